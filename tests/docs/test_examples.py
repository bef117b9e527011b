"""Everything that users copy from runs: the docs' Python, the notebooks, and ``batch/``."""

import re
import tomllib
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import asvm_mesa
from asvm_mesa import analysis, find_threshold, load_results, sweep

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: title=\"(.+)\")?\n((?s:.*?))^```$", re.MULTILINE)


def each(pattern):
    return pytest.mark.parametrize("path", sorted(ROOT.glob(pattern)), ids=lambda path: path.name)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text("utf-8")], ids=lambda p: p.name
)
def test_the_python_on_a_page_runs(page, python, tmp_path):
    """A block with a title is saved as that file. The other Python blocks make one script."""
    script = "import matplotlib; matplotlib.use('Agg')\n"
    for language, title, code in BLOCK.findall(page.read_text("utf-8")):
        if title:
            (tmp_path / title).write_text(code, "utf-8")
        elif language == "python":
            script += code
    (tmp_path / "page.py").write_text(script, "utf-8")
    assert python("page.py", cwd=tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_api_page_names_the_whole_public_interface():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    names = [*asvm_mesa.__all__, *analysis.__all__, *asvm_mesa.CompiledVoterModel(n=50).run(0)]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", page)] == []


@each("notebooks/*.ipynb")
def test_a_notebook_runs_and_draws(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)


@each("batch/*.py")
def test_a_batch_script_runs(path, python, tmp_path):
    said = python(path, "--n", 100, "--runs", 2, "--processes", 2, "--out", tmp_path / "a.png")
    assert "0.75" in said and "nan" not in said.lower()
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@each("batch/*.toml")
def test_a_study_file_runs(path, tmp_path):
    study = tomllib.loads(path.read_text())
    study["parameters"]["n"] = [60, 80] if "n" in study["parameters"] else 60
    if "p" not in study["parameters"]:
        study["parameters"]["n"] = 200
        found = find_threshold(study, tmp_path, precision=0.05, workers=1, progress=False)
        assert found["p_c"].between(0.5, 0.8).all()
        return
    summary = sweep(study | {"runs": 2}, tmp_path, workers=1, progress=False)
    assert len(load_results(tmp_path)) == 2 * len(summary) > 2
