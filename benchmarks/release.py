"""This tree against any commit, which is taken from git. The two take turns."""

import io
import subprocess
import tarfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import ROOT, Row, at_least, at_most, example, in_turns, python, scratch

LAST_RELEASE = "751c644"


class Tree:
    """A copy of the package, with an empty cache of machine code."""

    def __init__(self, path: Path) -> None:
        self.python = partial(python, "-P", PYTHONPATH=str(path), NUMBA_CACHE_DIR=str(scratch()))

    def seconds(self, *command: object) -> float:
        return self.python("-m", "asvm_mesa", *command).cpu_seconds

    def compiling(self, *flags: object) -> float:
        cold, warm = (self.seconds("run", "--seed", 1, *flags) for _ in range(2))
        return cold - warm

    def speed(self, n: int, runs: int) -> float:
        return float(self.python(ROOT / "benchmarks/loop.py", n, runs).stderr.split()[-1])

    def study(self, *command: object) -> float:
        return self.seconds(*command, "--out", scratch(), "--workers", 1)


def release(commit: str = LAST_RELEASE) -> Iterator[Row]:
    ours, theirs, of = Tree(ROOT), Tree(_checked_out(commit)), f"{commit}'s"
    before, first = theirs.compiling(), ours.compiling()
    yield Row("the first compilation", f"{first / before:.2f} × {of} ({first:.0f} s)")
    subclass = ours.compiling("--model", f"{example('hubs.py')}:HubsPersuade")
    yield at_most("compiling `HubsPersuade`", subclass / first, "that", 1, f"{subclass:.1f} s")

    for n, runs, rounds in ((500, 200, 9), (100_000, 1, 5)):
        ratio, _ = in_turns(partial(ours.speed, n, runs), partial(theirs.speed, n, runs), rounds)
        yield at_least(f"the loop, N = {n:,}", ratio, f"{of} speed", 1)

    for case, command in {
        "`asvm sweep batch/paper_grid.toml`": ("sweep", ROOT / "batch/paper_grid.toml"),
        "`asvm reproduce`": ("reproduce",),
    }.items():
        ratio, _ = in_turns(partial(ours.study, *command), partial(theirs.study, *command), 3)
        yield at_most(case, ratio, f"{of} time", 1)


def _checked_out(commit: str) -> Path:
    command = ["git", "archive", "--end-of-options", commit, "asvm_mesa"]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"git cannot give {commit!r}: {archive.stderr.decode().strip()}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder := scratch(), filter="data")
    return folder
