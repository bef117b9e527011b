"""Everything that users copy from runs: the pages' Python and commands, and ``batch/``."""

import shlex
import tomllib

import pytest

from asvm_mesa import cli, find_threshold, load_results, sweep
from tests.docs.pages import PAGES, ROOT, blocks, commands, each, run_python, save_files

README = ROOT / "README.md"
SMALL_SEARCH = "--n", 200, "--precision", 0.05


def is_cheap(command):
    """The app, the reproduction, clusters and the files of ``batch/`` have tests of their own."""
    needs_more = any(word in ("FILE", "--scheduler") or "batch/" in word for word in command)
    return command[0] in ("run", "info", "sweep", "threshold") and not needs_more


def test_the_readme_leads_to_a_first_plot(asvm, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert asvm(*next(filter(is_cheap, commands(README)))).status == 0
    exec(blocks(README, "python")[0].code, {})
    for picture in ("out/run.png", "run.png"):
        assert (tmp_path / picture).read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
@each(page for page in PAGES if blocks(page, "python"))
def test_the_python_on_a_page_runs_and_prints_what_it_shows(path, tmp_path):
    printed = run_python(path, tmp_path)
    for shown in blocks(path, "output"):
        assert shown.code in printed


@each(filter(commands, PAGES))
def test_the_commands_on_a_page_are_well_formed(path, asvm, monkeypatch):
    for module in cli.COMMANDS:
        monkeypatch.setattr(module, "execute", lambda arguments: 0)
    assert [said.err for command in commands(path) if (said := asvm(*command)).status] == []


@pytest.mark.slow
@each(page for page in PAGES if any(map(is_cheap, commands(page))))
def test_the_cheap_commands_on_a_page_run(path, python, tmp_path):
    save_files(path, tmp_path)
    for number, command in enumerate(filter(is_cheap, commands(path))):
        if command[0] == "threshold":
            command += [*SMALL_SEARCH, "--out", number]
        if "--animate" in command and path != README:  # one film is enough
            place = command.index("--animate")
            command[place : place + 2] = "--out", number
        assert python("-m", "asvm_mesa", *command, cwd=tmp_path)


@pytest.mark.slow
@each(page for page in PAGES if blocks(page, "console"))
def test_a_command_prints_what_the_page_shows(path, asvm, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_files(path, tmp_path)
    for block in blocks(path, "console"):
        command, _, shown = block.code.partition("\n")
        said = asvm(*shlex.split(command.removeprefix("$ asvm ")))
        assert shown in said.out + said.err


@pytest.mark.slow
@each(sorted(ROOT.glob("batch/*.py")))
def test_a_batch_script_runs(path, python, tmp_path):
    said = python(path, "--n", 100, "--runs", 2, "--processes", 2, "--out", tmp_path / "a.png")
    assert "0.75" in said and "nan" not in said.lower()
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
@each(sorted(ROOT.glob("batch/*.toml")))
def test_a_study_file_runs(path, tmp_path, monkeypatch):
    monkeypatch.chdir(path.parent)  # where its paths start
    study = tomllib.loads(path.read_text("utf-8"))
    study["parameters"]["n"] = [60, 80] if "n" in study["parameters"] else 60
    if "p" not in study["parameters"]:
        study["parameters"]["n"] = 200
        found = find_threshold(study, tmp_path, precision=0.05, workers=1, progress=False)
        assert found["p_c"].between(0.5, 0.8).all()
        return
    summary = sweep(study | {"runs": 2}, tmp_path, workers=1, progress=False)
    assert len(load_results(tmp_path)) == 2 * len(summary) > 2
