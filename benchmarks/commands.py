"""Whole commands, each in a process of its own. Like C, they have one worker unless it says so."""

import itertools
from collections.abc import Iterator
from statistics import median

import numpy as np

from asvm_mesa import load_results
from benchmarks.measure import (
    ROOT,
    Cost,
    Row,
    at_least,
    at_most,
    example,
    python,
    scratch,
    yardstick,
)

_GRID = ROOT / "batch/paper_grid.toml"


def asvm(*arguments: object, **environment: str) -> Cost:
    return python("-m", "asvm_mesa", *arguments, **environment)


def sweeps() -> Iterator[Row]:
    grid = _GRID.read_text("utf-8")
    before, (seconds, stock), after = _c_grid(), _sweep(grid), _c_grid()
    ratio = 2 * seconds / (before + after)
    yield at_most("`asvm sweep batch/paper_grid.toml`", ratio, "C", 1.3, f"{seconds:.0f} s")
    hubs = f"model = '{example('hubs.py')}:HubsPersuade'\n"
    for name, study in (("closure 0.5", grid + "closure = 0.5\n"), ("`HubsPersuade`", hubs + grid)):
        _sweep(study.replace("runs = 200", "runs = 1"))  # compile it
        ratio = _sweep(study)[1] / stock
        yield at_most(f"that sweep with {name}, per update", ratio, "the stock sweep", 2)


def workers() -> Iterator[Row]:
    study = scratch() / "study.toml"
    study.write_text(_GRID.read_text("utf-8").replace("runs = 200", "runs = 600"), "utf-8")
    two, one, again = (
        asvm("sweep", study, "--out", scratch(), "--workers", count).seconds for count in (2, 1, 2)
    )
    gain = 2 * one / (two + again)
    yield at_least("50,400 runs on two workers", gain, "one worker's speed", 1.7, f"{two:.0f} s")


def reproduce() -> Iterator[Row]:
    before, cost, after = (
        _c_grid(),
        asvm("reproduce", "--out", scratch(), "--workers", 1),
        _c_grid(),
    )
    ratio, note = 2 * cost.cpu_seconds / (before + after), f"{cost.cpu_seconds:.0f} s"
    yield at_most("`asvm reproduce`", ratio, "C on the plain grid", 2.5, note)
    yield Row("its memory", f"{cost.peak_gb:.2f} GB", "≤ 1 GB", cost.peak_gb <= 1)


def start_up() -> Iterator[Row]:
    rounds = [
        (asvm("--help"), asvm("run", "--seed", 1), python("-c", "import mesa")) for _ in range(5)
    ]
    usage, warm, mesa = (
        median(cost.seconds for cost in costs) for costs in zip(*rounds, strict=True)
    )
    for case, seconds in [("`asvm --help`", usage), ("`asvm run`", warm)]:
        yield Row(case, f"{seconds / mesa:.2f} × importing Mesa ({seconds:.2g} s)")


def _c_grid() -> float:
    grid = itertools.product(np.linspace(0, 1, 21), (0, 0.25, 0.5, 0.75))
    return sum(yardstick(500, p, q, 200, 10_000, True).cpu_seconds for p, q in grid)


def _sweep(study: str) -> tuple[float, float]:
    """The CPU seconds of a study: in all, and for each update."""
    file, out = scratch() / "study.toml", scratch()
    file.write_text(study, "utf-8")
    seconds = asvm("sweep", file, "--out", out, "--workers", 1).cpu_seconds
    return seconds, seconds / load_results(out)["updates"].sum()
