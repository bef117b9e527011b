"""A run's arrays as a data frame. Pandas' own constructor takes as long as a short run."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.engine.columns import COLUMNS, OUTCOMES

try:
    from pandas.api.internals import create_dataframe_from_blocks
except ImportError:  # before pandas 3
    create_dataframe_from_blocks = None

_OUTCOMES = pd.Series(OUTCOMES).array
_KEPT_ROWS = 2048


def trace_frame(numbers: Mapping[str, NDArray[Any]], outcome: str, seed: int) -> pd.DataFrame:
    """The columns in their usual order, with ``outcome`` in the last row. Nothing is copied."""
    rows = len(numbers["updates"])
    whole = {**numbers, "outcome": _outcome_column(outcome, rows), "seed": np.full(rows, seed)}
    names = tuple(dict.fromkeys([*COLUMNS, *whole]))
    if create_dataframe_from_blocks is None or _OUTCOMES.dtype != "str":
        return pd.DataFrame({name: whole[name] for name in names})
    blocks = [
        (whole[name] if name == "outcome" else whole[name][None], np.array([place]))
        for place, name in enumerate(names)
    ]
    return create_dataframe_from_blocks(blocks, pd.RangeIndex(rows), _index(names).view())


def _outcome_column(outcome: str, rows: int) -> Any:
    if rows > _KEPT_ROWS:
        return _running_until(outcome, rows)
    return _kept_column(outcome, _KEPT_ROWS)[-rows:].copy()


def _running_until(outcome: str, rows: int) -> Any:
    outcomes = np.full(rows, OUTCOMES.index("running"))
    outcomes[-1] = OUTCOMES.index(outcome)
    return _OUTCOMES.take(outcomes)


_kept_column = functools.cache(_running_until)


@functools.lru_cache(maxsize=8)
def _index(names: tuple[str, ...]) -> pd.Index:
    return pd.Index(names)
