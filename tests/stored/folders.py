"""Working on a copy of the study folders that one release stored."""

import json
import shutil
import tomllib
from pathlib import Path

QUIETLY = {"workers": 1, "progress": False}


def enter_a_copy(release, tmp_path, monkeypatch):
    stored = Path(__file__).parent / "version1" / release
    monkeypatch.chdir(shutil.copytree(stored, tmp_path / "home"))


def study(name, **changes):
    return tomllib.loads(Path(f"{name}.toml").read_text()) | {"agents": True} | changes


def parts(folder):
    """Not the list of columns, which each sweep writes anew, naming its version of PyArrow."""
    files = Path(folder).glob("*/*.parquet")
    return {file: file.read_bytes() for file in files if file.name != "0-columns.parquet"}


def points(folder):
    return json.loads(Path(folder, "manifest.json").read_text())["study"]["points"]
