"""The ``[parameters]`` table: values, lists and ranges."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from asvm_mesa.common import checks

MAX_POINTS = 100_000
_RANGE_KEYS = ("start", "stop", "step")


def expand(parameters: Mapping[str, Any]) -> dict[str, list[Any]]:
    """The list of values of each parameter."""
    grid = {name: _values(name, given) for name, given in parameters.items()}
    if (size := math.prod(map(len, grid.values()))) > MAX_POINTS:
        raise ValueError(f"the grid has {size:,} points and the limit is {MAX_POINTS:,}")
    return grid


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
