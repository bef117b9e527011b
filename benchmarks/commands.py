"""Whole commands, each in a process of its own, as a user waits for them."""

import itertools
from collections.abc import Iterator
from statistics import median

import numpy as np

from benchmarks.measure import Cost, Row, python, scratch, yardstick

_STUDY = """
runs = 500
[parameters]
p = { start = 0, stop = 1, step = 0.05 }
q = [0, 0.75]
"""


def asvm(*arguments: object, **environment: str) -> Cost:
    return python("-m", "asvm_mesa", *arguments, **environment)


def workers() -> Iterator[Row]:
    study = scratch() / "study.toml"
    study.write_text(_STUDY)
    two, one, again = (
        asvm("sweep", study, "--out", scratch(), "--workers", count).seconds for count in (2, 1, 2)
    )
    gain = one / ((two + again) / 2)
    measured = f"{gain:.2f} × one worker ({one:.0f} s)"
    yield Row("21,000 runs on two workers", measured, "≥ 1.7", gain >= 1.7)


def reproduce() -> Iterator[Row]:
    def c_seconds() -> float:
        grid = itertools.product(np.linspace(0, 1, 21), (0, 0.25, 0.5, 0.75))
        return sum(yardstick(500, p, q, 200, 10_000, True).cpu_seconds for p, q in grid)

    before, cost, after = c_seconds(), asvm("reproduce", "--out", scratch()), c_seconds()
    ratio = cost.cpu_seconds / ((before + after) / 2)
    measured = f"{ratio:.1f} × C ({cost.cpu_seconds:.0f} CPU s, {cost.seconds:.0f} s of waiting)"
    yield Row("`asvm reproduce`", measured, "≤ 4 × C", ratio <= 4)
    yield Row("its largest process", f"{cost.peak_gb:.2f} GB", "< 1 GB", cost.peak_gb < 1)


def start_up() -> Iterator[Row]:
    rounds = [
        (asvm("--help"), asvm("run", "--seed", 1), python("-c", "import mesa")) for _ in range(5)
    ]
    usage, warm, mesa = (
        median(cost.seconds for cost in costs) for costs in zip(*rounds, strict=True)
    )
    cold = asvm("run", "--seed", 1, NUMBA_CACHE_DIR=str(scratch())).seconds
    for case, seconds, limit in [
        ("`asvm --help`", usage, 0.3),
        ("a warm `asvm run`", warm, 3),
        ("the first compilation", cold - warm, 20),
    ]:
        measured = f"{seconds:.2g} s ({seconds / mesa:.2f} × importing Mesa)"
        yield Row(case, measured, f"≤ {limit} s", seconds <= limit)
