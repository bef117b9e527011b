"""A run's arrays as a data frame."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.engine.columns import COLUMNS


def trace_frame(numbers: Mapping[str, NDArray[Any]], outcome: str, seed: int) -> pd.DataFrame:
    """The columns in their usual order, with ``outcome`` in the last row."""
    rows = len(numbers["updates"])
    outcomes = pd.Series(["running", outcome]).array.repeat([rows - 1, 1])
    whole = {**numbers, "outcome": outcomes, "seed": np.full(rows, seed)}
    return pd.DataFrame({name: whole[name] for name in (*COLUMNS, *whole)}, copy=False)
