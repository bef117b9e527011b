"""What the benchmarks share: a line of the table, the cost of a process, and the C yardstick."""

import functools
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
_SCRATCH = tempfile.TemporaryDirectory()

# A process inherits its parent's peak memory, so a small one stands in between.
_TIMER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


class Row(NamedTuple):
    case: str
    measured: str
    target: str = ""
    met: bool | None = None


def at_most(case: str, ratio: float, of: str, target: float, note: str = "") -> Row:
    return Row(case, f"{ratio:.2f} × {of}{note and f' ({note})'}", f"≤ {target}", ratio <= target)


def at_least(case: str, ratio: float, of: str, target: float, note: str = "") -> Row:
    shown = f"{ratio:.2f}" if ratio < 10 else f"{ratio:.0f}"
    return Row(case, f"{shown} × {of}{note and f' ({note})'}", f"≥ {target}", ratio >= target)


def in_turns(
    ours: Callable[[], float], other: Callable[[], float], rounds: int
) -> tuple[float, float]:
    """The medians of the ratio and of our own figure. A machine's speed drifts."""
    pairs = [(ours(), other()) for _ in range(rounds)]
    return median(a / b for a, b in pairs), median(a for a, _ in pairs)


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float  # its workers' included
    peak_gb: float  # of its largest process
    stderr: str


def example(name: str) -> Path:
    """A file of docs/extending.md, as it stands there."""
    page = (ROOT / "docs/extending.md").read_text("utf-8")
    path = scratch() / name
    path.write_text(page.partition(f'title="{name}"')[2].partition("```")[0], "utf-8")
    return path


def scratch() -> Path:
    """A new folder that lasts as long as the benchmarks."""
    return Path(tempfile.mkdtemp(dir=_SCRATCH.name))


def cost_of(*command: object, **environment: str) -> Cost:
    timed = [sys.executable, "-S", "-c", _TIMER, *map(str, command)]
    done = subprocess.run(timed, capture_output=True, text=True, env=os.environ | environment)
    if done.returncode:
        raise RuntimeError(done.stderr)
    seconds, cpu_seconds, peak = map(float, done.stdout.split())
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(seconds, cpu_seconds, peak * unit / 1e9, done.stderr)


def python(*arguments: object, **environment: str) -> Cost:
    return cost_of(sys.executable, *arguments, **environment)


def yardstick(n: int, p: float, q: float, runs: int, sweeps: int, stop_at_tau: bool) -> Cost:
    """The C program on the paper's complex."""
    return cost_of(_built(), n, 8, 0.2, 0.8, p, q, runs, sweeps, int(stop_at_tau), 1)


@functools.cache
def _built() -> Path:
    program, source = scratch() / "yardstick", Path(__file__).with_name("yardstick.c")
    cost_of("cc", "-O3", "-march=native", "-o", program, source, "-lm")
    return program
