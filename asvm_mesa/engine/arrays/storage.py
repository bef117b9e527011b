"""The arrays of one compiled model, and the record that points to them."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.jit import address_of
from asvm_mesa.engine.arrays import kernels, state
from asvm_mesa.engine.arrays.routines import ROUTINES
from asvm_mesa.engine.arrays.state import OVERREAD, SIMPLEX, SPARE, STATE, TABLES

Array = NDArray[Any]


class Storage:
    """``fields`` is the state record, ``address`` its address, and ``tables`` what it points to.

    A pointer and its table change in one statement, so that Ctrl-C cannot come between them.
    """

    def __init__(self, record: Array, tables: Mapping[str, Array]) -> None:
        self.record, self.fields, self.address = record, record[0], _address(record)
        self.tables: dict[str, Array] = {}
        self.fields["routines"] = _routine_addresses()
        self.attach(tables)

    def __reduce__(self) -> Any:
        return Storage, (self.record, self.tables)

    def copy(self) -> "Storage":
        return Storage(self.record.copy(), {name: t.copy() for name, t in self.tables.items()})

    def attach(self, tables: Mapping[str, Array]) -> None:
        for name, table in tables.items():
            if self.tables.get(name) is not table:
                self.fields[name], self.tables[name] = _address(table), table
                if name in ("links", "triangles", "stack", "samples"):
                    self.fields[f"{name}_room"] = len(table) - OVERREAD * (name == "links")

    def grow(self, lengths: Mapping[str, int]) -> None:
        grown = zeros(lengths)
        for name, table in grown.items():
            table[: len(self.tables[name])] = self.tables[name]
        self.attach(grown)

    def make_room(self) -> None:
        """Grow the tables so that the next move of an edge fits, whatever it is."""
        s = self.fields
        max_degree = int(s["max_degree"])
        if s["links_used"] + 2 * max_degree > s["links_room"]:
            links = zeros(state.link_tables(s["n"], s["n_edges"], max_degree))
            packed = Storage(self.record.copy(), {**links, "voters": self.tables["voters"].copy()})
            kernels.repack(self.address, packed.address)
            self.record[:], self.tables = packed.record, self.tables | packed.tables
        n_triangles = int(s["by_kind"][SPARE] + s["by_kind"][SIMPLEX])
        if n_triangles + max_degree >= s["triangles_room"]:
            self.grow(state.triangle_tables(state.triangle_room(n_triangles, max_degree)))
        s["cramped"] = 0


def zeros(lengths: Mapping[str, int]) -> dict[str, Array]:
    return {name: np.zeros(length, TABLES[name]) for name, length in lengths.items()}


def empty_storage(n: int, n_edges: int) -> Storage:
    """Space for a network of this size, but for its triangles."""
    lengths = dict.fromkeys(("plus", "voters", "mark", "shared"), n)
    lengths |= state.link_tables(n, n_edges, 0) | {"stack": 256, "edges": max(n_edges, 1)}
    storage = Storage(np.zeros(1, STATE), zeros(lengths))
    s = storage.fields
    s["n"], s["n_edges"], s["detail_to"], s["one"] = n, n_edges, n, 1
    return storage


def _address(array: Array) -> int:
    return array.ctypes.data


@functools.cache
def _routine_addresses() -> list[int]:
    return [address_of(routine) for routine in ROUTINES]
