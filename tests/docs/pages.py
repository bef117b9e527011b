"""Reading the manual's pages, and running the code on them. See docs/contributing.md."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
FENCE = re.compile(r'^```(\w*)(?: title="(.+)")?(?: from="(.+)")?\n((?s:.*?))^```$', re.MULTILINE)


class Block(NamedTuple):
    language: str
    title: str
    source: str
    code: str


def each(paths):
    return pytest.mark.parametrize("path", list(paths), ids=lambda path: path.name)


def blocks(page, language=None):
    found = map(Block._make, FENCE.findall(page.read_text("utf-8")))
    return [block for block in found if language in (None, block.language)]


def prose(page):
    return FENCE.sub("", page.read_text("utf-8"))


def commands(page):
    """The arguments of each ``asvm`` command in a shell block, or in the README's table."""
    shell = "".join(block.code for block in blocks(page) if block.language in ("sh", "shell"))
    shell = shell.replace("\\\n", " ")
    lines = re.findall(r"(?:^|/|&& )asvm ([^&\n]+)", shell, re.MULTILINE)
    if page.name == "README.md":
        lines += re.findall(r"^\| `asvm ([^`]+)`", prose(page), re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


def save_files(page, folder):
    for block in blocks(page):
        if block.title:
            (folder / block.title).write_text(block.code, "utf-8")


def run_python(page, folder):
    """Run the page's Python blocks as one script. Return what it printed."""
    save_files(page, folder)
    script = [block.code for block in blocks(page, "python") if not block.title]
    (folder / "page.py").write_text("".join(script), "utf-8")
    done = subprocess.run(
        [sys.executable, "page.py"],
        cwd=folder,
        env=os.environ | {"MPLBACKEND": "Agg", "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        timeout=1800,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
