"""A value as a text that is the same in every process, and under every version of Python."""

import argparse
import datetime
import enum
import functools
import inspect
import numbers
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from types import ModuleType, SimpleNamespace
from typing import Any

import mesa
import networkx as nx
import numpy as np
import pandas as pd

from asvm_mesa.common.ownership import owner_of
from asvm_mesa.studies.digest import digest
from asvm_mesa.studies.fingerprint.writes import Writes
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of

NAMESPACES = SimpleNamespace, argparse.Namespace
_PLAIN = numbers.Number | str | bytes | range | slice | None
_TIMES = datetime.date | datetime.time | datetime.timedelta
# Where a library's wrapper keeps the function or the arguments that it was given.
_WRAPPED = (
    *("__wrapped__", "__func__", "__self__", "fget", "fset", "registry", "pyfunc"),
    *("func", "args", "keywords", "kwds"),
)


class Description:
    """``text`` stands for the value. ``is_whole`` is false if some of it could not be read.

    ``label_of`` names a function, class or module of the user's, and gives None for all else.
    The attributes that the code ``writes`` to are left out, and so is the folder ``home`` from the
    start of a text, since a project may move. ``is_defined`` says that a statement was found to
    stand in for what cannot be read.
    """

    def __init__(
        self,
        value: Any,
        label_of: Callable[[Any], str | None],
        writes: Writes,
        home: str,
        is_defined: bool,
    ) -> None:
        self._label_of, self._writes = label_of, writes
        self._home, self._is_defined = home, is_defined
        self._seen: dict[int, tuple[Any, str]] = {}  # it holds the object, so that no id is reused
        self.is_whole = True
        try:
            text = self._text(value)
        except Exception:  # nested too deeply, or a library's object that resists
            text, self.is_whole = type(value).__name__, False
        is_number = value is None or isinstance(value, numbers.Number)
        self.text = text if is_number and len(text) < 30 else f"#{digest(text)}"

    def _text(self, value: Any) -> str:
        if isinstance(value, np.generic):
            value = value.item()
        if self._home and type(value) is str and (value + os.sep).startswith(self._home + os.sep):
            return f"home {value.removeprefix(self._home)!a}"
        if isinstance(value, _PLAIN | _TIMES | re.Pattern) and not isinstance(value, enum.Enum):
            return hex(value) if type(value) is int and abs(value) > 2**64 else ascii(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "itself"
            self._seen[id(value)] = value, self._label_of(value) or digest(*self._parts(value))
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> Iterator[str | bytes]:
        own_class = self._label_of(type(value))
        if isinstance(value, mesa.Model | mesa.Agent):
            self.is_whole = False
        elif isinstance(value, enum.Enum):
            yield from (own_class or "", str(value.name), self._text(value.value))
        elif isinstance(value, os.PathLike) and os.path.isabs(value) and self._is_defined:
            self.is_whole = False
            yield os.path.splitext(value)[1] and os.path.basename(value)
        elif (content := _content(value)) is not None:
            yield from (part if type(part) is bytes else self._text(part) for part in content)
            if own_class:
                yield from (own_class, *self._attributes(value))
        elif isinstance(value, Set):
            yield from ("set", *sorted(map(self._text, value)))
        elif own_class or isinstance(value, NAMESPACES):
            yield from (own_class or "", *self._attributes(value))
        elif isinstance(value, type | ModuleType):
            yield value.__name__
        else:
            yield from self._foreign(value)

    def _attributes(self, value: Any) -> Iterator[str]:
        for name, part in sorted(_state(value).items()):
            if self._writes.to_field(value, name, part):
                self.is_whole = False
            elif not isinstance(getattr(type(value), name, None), functools.cached_property):
                yield from (name, self._text(part))

    def _foreign(self, value: Any) -> Iterator[str]:
        """A library's function is known by its name, and a wrapper by what it wraps."""
        is_function = inspect.isroutine(value) or isinstance(value, np.ufunc | property)
        self.is_whole &= is_function or isinstance(value, functools.partial)
        name = None if isinstance(value, property) else _attribute(value, "__name__")
        yield name if isinstance(name, str) else type(value).__name__
        for name in _WRAPPED:
            if not isinstance(part := _attribute(value, name), ModuleType | None):
                yield self._text(part)
        library = getattr(sys.modules.get(type(value).__module__), "__dict__", {})
        is_wrapper = is_function or _attribute(value, "__wrapped__") or _attribute(value, "pyfunc")
        if not (is_wrapper or any(value is ready_made for ready_made in library.values())):
            yield from sorted(set(self._data(value)))

    def _data(self, value: Any) -> Iterator[str]:
        """The arrays in a spline or the like, and its settings if no statement tells of those.

        Where they are kept, and under which names, is the library's to change.
        """
        holders = [value]
        for holder in holders:  # the list grows
            for name, part in _state(holder).items():
                if not _is_numeric(holder):
                    counts = isinstance(part, _PLAIN | np.ndarray) and not self._is_defined
                elif isinstance(part, _PLAIN):
                    counts = not (self._is_defined or name.startswith("_"))
                elif not (counts := isinstance(part, np.ndarray)) and _is_numeric(part):
                    holders += [part] * all(part is not other for other in holders)
                if counts:
                    yield self._text(part)


def _is_numeric(value: Any) -> bool:
    return owner_of(type(value).__module__) == "library" and not inspect.isroutine(value)


def _state(value: Any) -> dict[str, Any]:
    """What an object holds in its dictionary and its slots."""
    state: Any = None if isinstance(value, type) else object.__getstate__(value)
    return {**(state[0] or {}), **state[1]} if isinstance(state, tuple) else state or {}


def _content(value: Any) -> Sequence[Any] | None:
    """What data of a known kind consists of, in order."""
    if isinstance(value, np.ndarray):
        if value.dtype.kind not in "biufc":
            return "array", value.tolist()
        little = value.dtype.newbyteorder("<")
        return "array", little.str, value.shape, value.astype(little).tobytes()
    if isinstance(value, pd.DataFrame):
        return "frame", value.index, *value.items()
    if isinstance(value, pd.Series):
        return "series", value.index, value.to_numpy()
    if isinstance(value, pd.Index):
        return "index", value.to_numpy()
    if isinstance(value, nx.Graph):
        return "graph", value.is_directed(), *value.nodes(data=True), *value.edges(data=True)
    if isinstance(value, SimplicialComplex):
        arrays = arrays_of(value)
        content = arrays.edges, arrays.simplices, arrays.groups, arrays.opinions
        return "complex", list(arrays.labels), *content
    if hasattr(type(value), "tocoo"):  # SciPy's sparse arrays
        return "sparse", value.shape, *value.nonzero(), value.tocoo().data
    if isinstance(value, os.PathLike):
        return "path", os.fspath(value)
    if isinstance(value, Mapping) and value is not os.environ:
        return "mapping", getattr(value, "default_factory", None), *value.items()
    return ("sequence", *value) if isinstance(value, Sequence) else None


def _attribute(value: Any, name: str) -> Any:
    try:
        return getattr(value, name, None)
    except Exception:  # a library's object may compute its attributes
        return None
