"""The arrays of one compiled model, and the record that points to them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.engine.arrays import kernels
from asvm_mesa.engine.arrays.routine import ROUTINES
from asvm_mesa.engine.arrays.state import GROWING, OVERREAD, SLACK, STATE, TABLES

Array = NDArray[Any]


class Storage:
    """``fields`` is the state record, ``address`` its address, and ``tables`` what it points to.

    A pointer and its table change in one statement, so that Ctrl-C cannot come between them.
    """

    def __init__(self, record: Array, tables: Mapping[str, Array]) -> None:
        self.record, self.fields, self.address = record, record[0], _address(record)
        self.tables: dict[str, Array] = {}
        self.attach(tables)
        ROUTINES["pick_edges"].from_python  # noqa: B018  (other routines call it)

    def __reduce__(self) -> Any:
        return Storage, (self.record, self.tables)

    def copy(self) -> "Storage":
        return Storage(self.record.copy(), {name: t.copy() for name, t in self.tables.items()})

    def become(self, other: "Storage") -> None:
        """Take over its fields and its tables. The record stays where it is."""
        self.record[:], self.tables = other.record, self.tables | other.tables

    def attach(self, tables: Mapping[str, Array]) -> None:
        s = self.fields
        for name, table in tables.items():
            if self.tables.get(name) is not table:
                s[name], s[f"{name}_room"], self.tables[name] = _address(table), len(table), table

    def grow(self, lengths: Mapping[str, int]) -> None:
        grown = zeros(lengths)
        for name, table in grown.items():
            if (old := self.tables.get(name)) is not None:
                table[: len(old)] = old
        self.attach(grown)

    def make_room(self) -> None:
        """Grow each table that is nearly full, or too small for what a routine wanted of it."""
        s = self.fields
        for name in GROWING:
            wanted = int(s[f"{name}_wanted"])
            if 8 * wanted <= 7 * s[f"{name}_room"]:
                continue
            if name == "links":
                self._repack(wanted - s["links_used"])
            else:
                self.grow(_lengths(name, wanted + wanted // 2 + 64))
        s["cramped"] = 0

    def _repack(self, more: int) -> None:
        """Most of a full table of links is gaps, which lists left when they moved."""
        links = zeros(_lengths("links", link_room(self.fields["n"], self.fields["n_edges"], more)))
        packed = Storage(self.record.copy(), {**links, "voters": self.tables["voters"].copy()})
        kernels.repack(self.address, packed.address)
        self.become(packed)


def zeros(lengths: Mapping[str, int]) -> dict[str, Array]:
    return {name: np.zeros(length, TABLES[name]) for name, length in lengths.items()}


def link_room(n: int, n_edges: int, more: int = 0) -> int:
    """Space for all lists with their slack, and as much again for lists that outgrow theirs."""
    return 2 * (2 * n_edges + SLACK * n + max(more, 0) + OVERREAD)


def empty_storage(n: int, n_edges: int) -> Storage:
    """Space for a network of this size, but for its triangles."""
    lengths = dict.fromkeys(("plus", "voters", "mark", "shared"), n)
    lengths |= _lengths("links", link_room(n, n_edges))
    lengths |= {"stack": 256, "found": 256, "edges": max(n_edges, 1)}
    storage = Storage(np.zeros(1, STATE), zeros(lengths))
    s = storage.fields
    s["n"], s["n_edges"], s["detail_to"], s["one"] = n, n_edges, n, 1
    return storage


def _lengths(name: str, room: int) -> dict[str, int]:
    return {name: room} | {other: room * each for other, each in GROWING[name].items()}


def _address(array: Array) -> int:
    return array.ctypes.data
