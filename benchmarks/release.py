"""Compiled rules against the hand-written loop of release 0.1.0, which is taken from git.

That release also needs the package filelock.
"""

import io
import subprocess
import tarfile
from collections.abc import Iterator
from importlib.util import find_spec
from statistics import median

from benchmarks.measure import ROOT, Row, at_least, at_most, example, python, scratch

_COMMIT = "ca5f12a"


def release() -> Iterator[Row]:
    archive = subprocess.run(
        ["git", "archive", _COMMIT, "asvm_mesa"], cwd=ROOT, capture_output=True
    )
    if archive.returncode or not find_spec("filelock"):
        yield Row("release 0.1.0", "not measured: it needs the git history, and filelock")
        return
    old = scratch()
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(old, filter="data")
    theirs, ours = (
        {"PYTHONPATH": str(path), "NUMBA_CACHE_DIR": str(scratch())} for path in (old, ROOT)
    )

    def compiling(environment: dict[str, str], *flags: object) -> float:
        command = "-P", "-m", "asvm_mesa", "run", "--seed", 1, *flags
        cold, warm = (python(*command, **environment).cpu_seconds for _ in range(2))
        return cold - warm

    before, first = compiling(theirs), compiling(ours)
    subclass = compiling(ours, "--model", f"{example('hubs.py')}:HubsPersuade")
    whole = "0.1.0's first compilation"
    yield Row("the first compilation", f"{first / before:.2f} × {whole} ({first:.0f} s)")
    yield at_most("compiling `HubsPersuade`", subclass / before, whole, 1, f"{subclass:.1f} s")

    def speed(environment: dict[str, str], n: int, runs: int) -> float:
        script = ROOT / "benchmarks/loop.py"
        return float(python("-P", script, n, runs, **environment).stderr.split()[-1])

    for n, runs in ((500, 200), (100_000, 1)):
        ratio = median(speed(ours, n, runs) / speed(theirs, n, runs) for _ in range(5))
        yield at_least(f"the stock rules, N = {n:,}", ratio, "the speed of 0.1.0's loop", 0.9)
