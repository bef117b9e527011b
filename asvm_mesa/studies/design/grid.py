"""The ``[parameters]`` table and the list of ``points``: values, lists and ranges."""

import itertools
import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from asvm_mesa.common import checks

MAX_POINTS = 100_000
_RANGE_KEYS = ("start", "stop", "step")


def listed_points(points: Any) -> Sequence[Mapping[str, Any]]:
    """The tables under ``points``. A study without any is one grid, to which nothing is added."""
    if points is None:
        return [{}]
    if isinstance(points, pd.DataFrame):
        points = points.to_dict("records")
    if not isinstance(points, list | tuple) or not all(isinstance(p, Mapping) for p in points):
        raise ValueError(
            "points must be a list of tables, like [{ p = 0.2, q = 0 }, { p = 0.6, q = 0.75 }]"
        )
    if not points:
        raise ValueError("points must have at least one point")
    return points


def combinations(tables: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """The full grid of each table, one after another."""
    grids = [{name: _choices(name, given) for name, given in table.items()} for table in tables]
    return _crossed(grids)


def _crossed(grids: Sequence[Mapping[str, list[Any]]]) -> list[dict[str, Any]]:
    if (size := sum(math.prod(map(len, grid.values())) for grid in grids)) > MAX_POINTS:
        raise ValueError(f"the grid has {size:,} points and the limit is {MAX_POINTS:,}")
    return [
        dict(zip(grid, values, strict=True))
        for grid in grids
        for values in itertools.product(*grid.values())
    ]


def _choices(name: str, given: Any) -> list[Any]:
    """A parameter's values. A table under ``initial`` is a generator, with a grid of its own."""
    if name != "initial":
        return _values(name, given)
    choices = []
    for value in [given] if isinstance(given, Mapping) else _values(name, given):
        if not isinstance(value, Mapping):
            choices.append(value)
        elif "generator" not in value:
            raise ValueError('a table as initial needs a key like generator = "gnm_random_graph"')
        else:
            choices += _crossed([{k: _values(f"initial.{k}", v) for k, v in value.items()}])
    return choices


def _values(name: str, given: Any) -> list[Any]:
    if isinstance(given, Mapping):
        return _range(name, given)
    values = list(given) if isinstance(given, list | tuple | range | np.ndarray) else [given]
    if not values:
        raise ValueError(f"{name} must have at least one value")
    return [value.item() if isinstance(value, np.generic) else value for value in values]


def _range(name: str, given: Mapping[str, Any]) -> list[Any]:
    """From start to stop inclusive, in decimal arithmetic, so that three steps of 0.1 give 0.3."""
    checks.known_names(f"key in the range of {name}:", given, _RANGE_KEYS)
    if len(given) < len(_RANGE_KEYS):
        raise ValueError(f"the range of {name} needs start, stop and step")
    start, stop, step = (
        Decimal(repr(checks.number(f"{name}.{key}", given[key], -1e18, 1e18)))
        for key in _RANGE_KEYS
    )
    if step == 0 or (stop - start) / step < 0:
        raise ValueError(f"the step of {name} must lead from start to stop, and {step} does not")
    count = int((stop - start) / step + Decimal("1e-9")) + 1
    if count > MAX_POINTS:
        raise ValueError(f"{name} has {count:,} values and the limit is {MAX_POINTS:,}")
    kind = int if all(isinstance(given[key], int) for key in _RANGE_KEYS) else float
    return [kind(start + i * step) for i in range(count)]
