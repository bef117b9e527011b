"""The notebooks run, and are stored with their results."""

import json
import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from tests.docs.pages import NOTEBOOKS, each
from tests.docs.refresh import executed, tidied

MOST_BYTES = 300_000
MACHINE_PATH = re.compile(r"(?<![\w./)])(?:/[\w.-]+){2,}|~/|\b[A-Z]:\\\\|site-packages")


def pictures(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return [output.data for output in outputs if "image/png" in output.get("data", {})]


def machine_paths(notebook):
    for picture in pictures(notebook):
        del picture["image/png"]
    return MACHINE_PATH.findall(json.dumps(notebook, ensure_ascii=False).replace("\\n", " "))


@each(NOTEBOOKS)
def test_a_notebook_is_stored_executed_small_and_without_paths(path):
    notebook = nbformat.read(path, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert "error" not in {output.output_type for cell in cells for output in cell.outputs}
    assert pictures(notebook)
    assert path.stat().st_size <= MOST_BYTES
    assert machine_paths(notebook) == []


def test_a_warning_is_stored_without_its_path():
    said = "Compiling the model\n/home/ann/cell.py:3: UserWarning: too few runs\n  sweep(study)\n"
    cell = new_code_cell(outputs=[new_output("stream", name="stderr", text=said)])
    notebook = new_notebook(cells=[cell])
    assert machine_paths(notebook) == ["/home/ann/cell.py"]
    assert tidied(notebook).cells[0].outputs[0].text == "UserWarning: too few runs\n"


@pytest.mark.slow
@each(NOTEBOOKS)
def test_a_notebook_runs_and_draws_as_many_pictures_as_it_stores(path, tmp_path):
    stored = nbformat.read(path, as_version=4)
    assert len(pictures(executed(path, tmp_path))) == len(pictures(stored))
