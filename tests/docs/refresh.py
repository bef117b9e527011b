"""``python -m tests.docs.refresh FILE…``: store a notebook's results, or a page's pictures."""

import base64
import io
import os
import re
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

from tests.docs.pages import run_python

WHERE_WARNED = re.compile(r"^\S+\.py:\d+: (\w*Warning: .*\n)(?:  .*\n)?", re.MULTILINE)
COMPILING = re.compile(r"^Compiling the model.*\n", re.MULTILINE)


def executed(path, folder):
    notebook = nbformat.read(path, as_version=4)
    options = {"record_timing": False, "coalesce_streams": True, "store_widget_state": False}
    resources = {"metadata": {"path": folder}}
    client = NotebookClient(notebook, timeout=1800, resources=resources, **options)
    return client.execute(
        env=os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    )


def shrunk(png):
    saved = io.BytesIO()
    Image.open(io.BytesIO(png)).convert("RGB").quantize(256).save(saved, "png", optimize=True)
    return saved.getvalue()


def tidied(notebook):
    """Warnings stay, without the path of the code that gave them."""
    notebook.metadata.language_info = {"name": "python"}
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        for output in cell.outputs:
            if "text" in output:
                output.text = COMPILING.sub("", WHERE_WARNED.sub(r"\1", output.text))
            if png := output.get("data", {}).get("image/png"):
                output.data["image/png"] = base64.b64encode(shrunk(base64.b64decode(png))).decode()
        cell.outputs = [output for output in cell.outputs if output.get("text") != ""]
    return notebook


def refresh(path, folder):
    if path.suffix == ".ipynb":
        nbformat.write(tidied(executed(path, folder)), path)
        return
    print(run_python(path, folder))
    for picture in folder.glob("*.png"):
        if f"({picture.name})" in path.read_text("utf-8"):
            path.with_name(picture.name).write_bytes(shrunk(picture.read_bytes()))


if __name__ == "__main__":
    for name in sys.argv[1:]:
        with tempfile.TemporaryDirectory() as scratch:
            refresh(Path(name), Path(scratch))
