"""What the benchmarks share: a line of the table, the cost of a process, and the C yardstick."""

import functools
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil

_SCRATCH = tempfile.TemporaryDirectory()


class Row(NamedTuple):
    case: str
    measured: str
    target: str
    met: bool


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float  # its workers' included
    peak_gb: float  # of its largest process
    stderr: str


def scratch() -> Path:
    """A new folder that lasts as long as the benchmarks."""
    return Path(tempfile.mkdtemp(dir=_SCRATCH.name))


def cost_of(*command: object, **environment: str) -> Cost:
    log, start = scratch() / "log", time.perf_counter()
    with log.open("w") as file:
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=subprocess.DEVNULL,
            stderr=file,
            env=os.environ | environment,
        )
        _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise RuntimeError(log.read_text())
    peak = usage.ru_maxrss * (1 if psutil.MACOS else 1024) / 1e9
    cpu = usage.ru_utime + usage.ru_stime
    return Cost(time.perf_counter() - start, cpu, peak, log.read_text())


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
