"""Checks on what users pass in. Each error names the argument and what is allowed."""

import difflib
import math
from collections.abc import Collection, Iterable
from contextlib import suppress
from itertools import islice
from numbers import Integral, Real
from typing import Any


def number(name: str, value: Any, low: float, high: float = math.inf) -> float:
    """Return ``value`` as a finite float between ``low`` and ``high``."""
    if _is_number(value) and low <= value <= min(high, 1e300):
        return float(value) + 0.0  # turns -0.0 into 0.0
    allowed = f"of at least {low:g}" if high == math.inf else f"in [{low:g}, {high:g}]"
    raise ValueError(f"{name} must be a finite number {allowed}, not {value!r}")


def whole_number(name: str, value: Any, low: int, high: int = 2**62) -> int:
    """Return ``value`` as an int between ``low`` and ``high``. ``5.0`` counts as whole."""
    in_range = _is_number(value) and low <= value <= high
    if in_range and (isinstance(value, int | Integral) or float(value).is_integer()):
        return int(value)
    raise ValueError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}")


def as_number(text: str) -> Any:
    """The number in ``text``, or else the text, for a later check to take or refuse."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


def one_of(name: str, value: Any, options: Collection[str]) -> str:
    """Return ``value`` if it is among ``options``."""
    if isinstance(value, str) and value in options:
        return str(value)
    raise ValueError(f"{name} must be {' or '.join(map(repr, options))}, not {value!r}")


def known_names(kind: str, names: Iterable[str], allowed: Collection[str]) -> None:
    """Refuse the first of ``names`` that is not allowed, and suggest the nearest one that is."""
    for name in names:
        if name not in allowed:
            nearest = difflib.get_close_matches(str(name).lower(), allowed, n=1, cutoff=0.5)
            hint = f": did you mean {nearest[0]!r}?" if nearest else ""
            raise ValueError(f"unknown {kind} {name!r}{hint} (allowed: {', '.join(allowed)})")


def some(items: Collection[Any], most: int = 5) -> str:
    """Name the first few of ``items`` for an error message.

    >>> some(range(8), most=2)
    '0, 1 and 6 more'
    """
    named = ", ".join(map(repr, islice(items, most)))
    return named if len(items) <= most else f"{named} and {len(items) - most:,} more"


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | Real) and not isinstance(value, bool)
