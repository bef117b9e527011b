"""A ``NetworkGrid`` that follows the arrays, for Python to read."""

from collections.abc import Hashable, Sequence
from typing import Any

import networkx as nx
import numpy as np
from mesa.space import NetworkGrid

from asvm_mesa.engine.arrays import reading
from asvm_mesa.engine.arrays.storage import Array, Storage

_WATCHED = "voters", "links", "link_edges"


class GridCopy:
    """Its graph has each voter's neighbours in their order, and each edge's number as ``edge``."""

    def __init__(self, labels: Sequence[Hashable], voters: Sequence[Any]) -> None:
        self.grid, self._labels = NetworkGrid(nx.empty_graph(labels)), labels
        for voter in voters:
            self.grid.G.nodes[voter.pos]["agent"].append(voter)
        self._adjacent = [neighbors for _, neighbors in self.grid.G.adjacency()]
        self._attributes: list[dict[str, Any]] = []  # of each edge
        self._shown: dict[str, Array] = {}

    def has_data_on_edges(self) -> bool:
        """Whether a user has put any there. They move with an edge, as they do among agents."""
        return max(map(len, self._attributes), default=0) > 1

    def refresh(self, storage: Storage) -> None:
        if storage.fields["edges_change"] and self.has_data_on_edges():
            self._attributes, self._shown = [], {}  # a number may now be another edge's
        attributes, labels = self._attributes, self._labels
        attributes += ({"edge": e} for e in range(len(attributes), storage.fields["n_edges"]))
        for number in self._changed_voters(storage.tables):
            adjacent = self._adjacent[number]
            adjacent.clear()
            for other, edge in reading.links_of(storage, number).items():
                adjacent[labels[other]] = attributes[edge]
        self.grid.G.__networkx_cache__.clear()  # as the graph's own methods do
        self._shown = {name: storage.tables[name].copy() for name in _WATCHED}

    def _changed_voters(self, tables: dict[str, Array]) -> Sequence[int]:
        shown = self._shown
        if not shown or len(shown["links"]) != len(tables["links"]):
            return range(len(self._labels))
        start, degree = tables["voters"]["start"], tables["voters"]["degree"]
        slots = np.flatnonzero(
            (tables["links"] != shown["links"]) | (tables["link_edges"] != shown["link_edges"])
        )
        changed = slots.searchsorted(start) != slots.searchsorted(start + degree)
        changed |= (start != shown["voters"]["start"]) | (degree != shown["voters"]["degree"])
        return np.flatnonzero(changed).tolist()
