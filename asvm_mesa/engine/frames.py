"""A run's arrays as a data frame.

Pandas takes a third of a small run's time to turn words into arrays, so those are made only once.
"""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.engine.columns import COLUMNS

_KEPT_ROWS = 2048


def trace_frame(numbers: Mapping[str, NDArray[Any]], outcome: str, seed: int) -> pd.DataFrame:
    """The columns in their usual order, with ``outcome`` in the last row."""
    rows = len(numbers["updates"])
    outcomes = _kept(outcome)[-rows:].copy() if rows <= _KEPT_ROWS else _ending(outcome, rows)
    whole = dict.fromkeys(COLUMNS) | {**numbers, "outcome": outcomes, "seed": np.full(rows, seed)}
    frame = pd.DataFrame(dict(enumerate(whole.values())), copy=False)
    frame.columns = _index(tuple(whole)).view()
    return frame


def _ending(outcome: str, rows: int = _KEPT_ROWS) -> Any:
    return pd.Series(["running", outcome]).array.repeat([rows - 1, 1])


_kept = functools.lru_cache(maxsize=16)(_ending)
_index = functools.lru_cache(maxsize=16)(pd.Index)
