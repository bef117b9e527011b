"""Reading clean tables of a million edges, against pandas reading the same cells as text."""

import csv
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from typing import Any

import numpy as np
import pandas as pd

from asvm_mesa import read_complex
from benchmarks.measure import Row, at_most, scratch

_EDGES, _VOTERS = 1_000_000, 250_000


def reading() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    numbers = pd.DataFrame(rng.integers(_VOTERS, size=(_EDGES, 2)), columns=["Source", "Target"])
    names = "voter" + numbers.astype(str)
    weighted = names.assign(Weight=rng.uniform(0.1, 1, _EDGES).round(4))
    tables: list[tuple[str, pd.DataFrame, dict[str, Any]]] = [
        ("numbers under a header", numbers, {}),
        ("numbers between spaces, no header", numbers, {"sep": " ", "header": False}),
        ("quoted names with weights", weighted, {"quoting": csv.QUOTE_NONNUMERIC}),
    ]
    for case, table, layout in tables:
        path = scratch() / "edges.txt"
        table.to_csv(path, index=False, **layout)
        ours = partial(read_complex, path)
        theirs = partial(pd.read_csv, path, sep=layout.get("sep", ","), dtype=str)
        ratio = median(_cpu_seconds(ours) / _cpu_seconds(theirs) for _ in range(5))
        yield at_most(f"reading a million edges: {case}", ratio, "`pandas.read_csv`", 2)


def _cpu_seconds(read: Callable[[], object]) -> float:
    with warnings.catch_warnings(action="ignore"):  # chance makes a few repeats and self-loops
        start = time.process_time()
        read()
        return time.process_time() - start
