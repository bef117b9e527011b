"""A network on arrays, as Python uses it: in a model's set-up, and between compiled runs."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np
from mesa.space import NetworkGrid

from asvm_mesa.common.randomness import Purpose
from asvm_mesa.common.sfc64 import new_stream
from asvm_mesa.engine.arrays import kernels, reading, routines
from asvm_mesa.engine.arrays.state import SIMPLEX, SPARE, triangle_room, triangle_tables
from asvm_mesa.engine.arrays.storage import Storage, empty_storage, zeros
from asvm_mesa.engine.audit import Indexes
from asvm_mesa.engine.columns import SAMPLE_WIDTH, Tally, recount
from asvm_mesa.engine.network import Network, Triple, no_edge, no_spare, no_stranger
from asvm_mesa.engine.start import Start
from asvm_mesa.engine.voter import BaseVoter as Voter
from asvm_mesa.topology.arrays import ComplexArrays


class ArrayNetwork(Network):
    """With a ``plain_class``, which all voters have, they become agents only when asked for."""

    def __init__(self, model: Any, start: Start, plain_class: type | None) -> None:
        super().__init__(model, start)
        edges, n = start.edges, len(start.opinions)
        self.plain_class = plain_class
        self.tally = (
            Tally(n, len(edges)) if plain_class else recount(start.opinions, edges, start.triangles)
        )
        self.storage = empty_storage(n, len(edges))
        self.storage.fields["numbered"] = _are_numbers(self.labels)
        self._grid: NetworkGrid | None = None
        self._grid_is_current = False
        self.reseed(model.seed)

    def populate(self, start: Start) -> None:
        plus = self.storage.tables["plus"]
        plus[:] = start.opinions > 0
        if not self.plain_class:
            plus[:] = [voter._opinion > 0 for voter in self.voters]
            self._shown = plus.copy()
        if (n_triangles := len(start.triangles.voters)) >= self.storage.fields["triangles_room"]:
            self.storage.attach(zeros(triangle_tables(triangle_room(n_triangles, 32))))
        kernels.fill(self.storage.address, start.edges, *start.triangles)
        reading.copy_counts(self.storage, self.tally)

    def start_again(self, start: Start) -> None:
        """Begin another run of the same size, with the model's seed. There must be no agents."""
        self.reseed(self.model.seed)
        self.populate(start)

    @cached_property
    def voters(self) -> list[Voter]:  # type: ignore[override]
        self._shown = self.storage.tables["plus"].copy()  # the opinions that the agents have
        voters = self._create_voters(reading.opinions(self.storage))
        for label, voter in zip(self.labels, voters, strict=True):
            voter.pos = label
        return voters

    def voter_classes(self) -> set[type]:
        if self.plain_class and not self.has_agents:
            return {self.plain_class}
        return super().voter_classes()

    @property
    def grid(self) -> NetworkGrid:
        """A grid whose edges are copied from the arrays, if they have changed."""
        if self._grid is None:
            self._grid = NetworkGrid(nx.empty_graph(self.labels))
            for voter in self.voters:
                self._grid.G.nodes[voter.pos]["agent"].append(voter)
        if not self._grid_is_current:
            graph, attributes = self._grid.G, [{"edge": e} for e in range(self.tally.n_edges)]
            graph.clear_edges()
            for number, (_, adjacent) in enumerate(graph.adjacency()):
                for other, edge in reading.links_of(self.storage, number).items():
                    adjacent[self.labels[other]] = attributes[edge]
            self._grid_is_current = True
        return self._grid

    def catch_up(self) -> None:
        """Bring what Python sees up to date with the arrays."""
        reading.copy_counts(self.storage, self.tally)
        self._grid_is_current = False
        if self.has_agents:
            plus = self.storage.tables["plus"]
            for number in np.flatnonzero(plus != self._shown).tolist():
                self.voters[number]._opinion = 1 if plus[number] else -1
            self._shown[:] = plus

    def restore(self, storage: Storage) -> None:
        self.storage = storage
        self.catch_up()

    def reseed(self, seed: int) -> None:
        streams = new_stream(seed, Purpose.CHOICES), new_stream(seed, Purpose.EDGES)
        kernels.start_streams(self.storage.address, *streams)

    def keep_details_within(self, low: float, high: float) -> None:
        fields = self.storage.fields
        fields["detail_from"], fields["detail_to"] = low * self.tally.n, high * self.tally.n

    def begin_update(self) -> bool:
        begun = super().begin_update()
        self.storage.fields["updates"] = self.tally.updates
        return begun

    def set_tau(self, tau: float) -> None:
        super().set_tau(tau)
        self.storage.fields["tau"] = tau

    def chance(self, probability: float) -> bool:
        return kernels.draw(self.storage.address) < probability

    def choice(self, options: Any) -> Any:
        return options[int(kernels.draw(self.storage.address) * len(options))]

    def random_edge(self) -> tuple[Voter, Voter]:
        return self.edge(kernels.next_edge(self.storage.address))

    def edge(self, number: int) -> tuple[Voter, Voter]:
        if not self.tally.n_edges:
            raise IndexError("list index out of range")
        a, b, *_ = self.storage.tables["edges"].item(number)
        return self.voters[a], self.voters[b]

    def degree(self, voter: Voter) -> int:
        return len(reading.links_of(self.storage, voter._number))

    def neighbors(self, voter: Voter) -> list[Voter]:
        return self._agents(reading.links_of(self.storage, voter._number))

    def are_joined(self, a: Voter, b: Voter) -> bool:
        return b._number in reading.links_of(self.storage, a._number)

    def simplices_on(self, a: Voter, b: Voter) -> list[Triple]:
        edges = reading.links_of(self.storage, a._number)
        if b._number not in edges:
            raise no_edge(a, b)
        triangles = reading.triangles_on(self.storage, edges[b._number])
        return [self._triple(triangle) for triangle in triangles if triangle["kind"] == SIMPLEX]

    def spare(self, place: int) -> Triple:
        tables = self.storage.tables
        return self._triple(tables["triangles"][tables["listed"][3 * place + SPARE]])

    def flip(self, voter: Voter) -> None:
        voter._opinion = -voter._opinion
        if voter._number >= 0:
            self._shown[voter._number] ^= 1
            self._call(routines.flip, voter._number)

    def move_edge(self, keeper: Voter, old: Voter, new: Voter) -> tuple[bool, int]:
        if not self.are_joined(keeper, old):
            raise no_edge(keeper, old)
        if new is keeper or self.are_joined(keeper, new):
            raise no_stranger(keeper, new)
        self.storage.make_room()
        self._grid_is_current = False
        losses = self._call(routines.move_edge, keeper._number, old._number, new._number)
        return bool(losses & 1), losses >> 1

    def promote(self, a: Voter, b: Voter, c: Voter) -> None:
        if self._call(routines.promote, a._number, b._number, c._number) < 0:
            raise no_spare(a, b, c)

    def details(self) -> Sequence[float]:
        row = np.empty(SAMPLE_WIDTH)
        self.storage.attach({"samples": row})
        routines.write_sample(self.storage.address, 0, 1, 0)
        return row[-2:].tolist()

    def arrays(self) -> ComplexArrays:
        return reading.arrays(self.storage, self.labels)

    def indexes(self) -> Indexes:
        return reading.indexes(self.storage)

    def _call(self, routine: Any, a: int, b: int = 0, c: int = 0) -> int:
        result = routine(self.storage.address, a, b, c)
        reading.copy_counts(self.storage, self.tally)
        if not self.tally.active_edges:
            self.pause_at(0)
        return result

    def _agents(self, numbers: Any) -> list[Voter]:
        return list(map(self.voters.__getitem__, numbers))

    def _triple(self, triangle: Any) -> Triple:
        a, b, c = self._agents(triangle["voters"].tolist())
        return a, b, c


def _are_numbers(labels: Sequence[Any]) -> bool:
    return isinstance(labels, range) or list(labels) == list(range(len(labels)))
