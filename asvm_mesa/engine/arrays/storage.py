"""The arrays of one compiled model, and the record that points to them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.engine.arrays import kernels
from asvm_mesa.engine.arrays.routine import link_subroutines
from asvm_mesa.engine.arrays.state import COUNTERS, GROWING, OVERREAD, SLACK, STATE, TABLES
from asvm_mesa.engine.faults import LIMITS
from asvm_mesa.engine.tally import Tally

Array = NDArray[Any]


class Storage:
    """``fields`` is the state record, ``address`` its address, and ``tables`` what it points to.

    A pointer and its table change in one statement, so that Ctrl-C cannot come between them.
    """

    def __init__(self, record: Array, tables: Mapping[str, Array]) -> None:
        self.record, self.fields, self.address = record, record[0], _address(record)
        self.counters = record.view(np.uint8)[: COUNTERS.itemsize]  # the tally's, as bytes
        self.tables: dict[str, Array] = {}
        self.attach(tables)
        link_subroutines(has_larger_groups=self.fields["group_size"] > 3)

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

    def reserve(self, edges: int, triangles: int, cliques: int) -> None:
        """Have room for a starting network."""
        s = self.fields
        for name, room in {"links": self._link_room(edges), "edges": max(edges, 1)}.items():
            if s[f"{name}_room"] < room:
                self.attach(zeros(self._lengths(name, room)))
        s["links_wanted"] = s["edges_wanted"] = 0
        s["triangles_wanted"] = 1 + triangles
        s["cliques_wanted"] = 1 + cliques if s["group_size"] > 3 else 0
        self.make_room()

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
                self.grow(self._lengths(name, wanted + wanted // 2 + 64))
        s["cramped"] = 0

    def _repack(self, more: int) -> None:
        """Most of a full table of links is gaps, which lists left when they moved."""
        links = zeros(self._lengths("links", self._link_room(self.fields["n_edges"], more)))
        packed = Storage(self.record.copy(), {**links, "voters": self.tables["voters"].copy()})
        kernels.repack(self.address, packed.address)
        self.become(packed)

    def _link_room(self, edges: int, more: int = 0) -> int:
        """Space for all lists with their slack, and as much again for lists that outgrow theirs."""
        return 2 * (2 * edges + SLACK * self.fields["n"] + max(more, 0) + OVERREAD)

    def _lengths(self, name: str, room: int) -> dict[str, int]:
        """Those of a table and of the tables that grow with it."""
        size = self.fields["group_size"]
        for_each = {
            "links": {"link_edges": 1},
            "triangles": {"on_edge": 4, "at_voter": 4, "listed": 3, "over_triangle": size > 3},
            "cliques": {"corners": size, "on_face": size, "at_member": size},
        }
        for_each["cliques"]["larger_listed"] = size - 3
        return {name: room} | {other: room * k for other, k in for_each.get(name, {}).items()}


def zeros(lengths: Mapping[str, int]) -> dict[str, Array]:
    return {name: np.zeros(length, TABLES[name]) for name, length in lengths.items()}


def empty_storage(tally: Tally) -> Storage:
    """Space for the voters of a network with this tally."""
    n, record = tally.n, np.zeros(1, STATE)
    for name, value in {**tally.counts(), "detail_to": n, "one": 1}.items():
        record[name] = value
    for name, limit in LIMITS.items():
        record[f"most_{name}"] = limit
    lengths = dict.fromkeys(("voters", "mark", "shared"), n) | {"stack": 256, "found": 256}
    if tally.has_two_opinions:
        lengths["plus"] = n
    else:
        lengths |= {"opinions": n, "camp_places": n, "camps_of_size": n + 1}
        lengths |= {"camps": tally.n_opinions, "campers": 2 * (2 * n + SLACK * tally.n_opinions)}
    if tally.has_larger_groups:
        lengths["first_as_member"] = n
    return Storage(record, zeros(lengths))


def _address(array: Array) -> int:
    return array.ctypes.data
