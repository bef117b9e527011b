"""The agent model's bookkeeping: the live graph, the registry and the counters, kept in step."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np
from mesa.space import NetworkGrid

from asvm_mesa.common.randomness import Purpose, Stream
from asvm_mesa.engine import faults
from asvm_mesa.engine.audit import Indexes
from asvm_mesa.engine.live.registry import SimplexRegistry, Triangle
from asvm_mesa.engine.network import Network, Triple
from asvm_mesa.engine.start import Start
from asvm_mesa.engine.tally import recount
from asvm_mesa.engine.voter import BaseVoter as Voter
from asvm_mesa.topology.arrays import ComplexArrays, canonical_arrays


class LiveNetwork(Network):
    """Voters on a ``NetworkGrid``. Each edge of its graph carries its number as ``"edge"``."""

    def __init__(self, model: Any, start: Start) -> None:
        super().__init__(model, start)
        self.tally = recount(start.opinions, start.edges, start.triangles)
        self._choices = Stream(model.seed, Purpose.CHOICES)
        self._picks = Stream(model.seed, Purpose.EDGES)
        self.chance, self.choice = self._choices.chance, self._choices.choice

    def populate(self, start: Start) -> None:
        self.voters = voters = self._create_voters(start.opinions)
        self.edges = [(voters[a], voters[b]) for a, b in start.edges.tolist()]
        self.graph = nx.Graph()
        self.graph.add_nodes_from(self.labels)
        self.grid = NetworkGrid(self.graph)
        for label, voter in self.by_label.items():
            self.grid.place_agent(voter, label)
        self.graph.add_edges_from(
            (a.pos, b.pos, {"edge": i}) for i, (a, b) in enumerate(self.edges)
        )
        # The graph's own dictionaries, by voter number. Its views cost more than a whole update.
        self._adjacent = [neighbors for _, neighbors in self.graph.adjacency()]

        self.registry: SimplexRegistry[Voter] = SimplexRegistry(len(self.edges))
        rows = zip(*(part.tolist() for part in start.triangles), strict=True)
        for (a, b, c), sides, is_simplex in rows:
            self.registry.add(Triangle((voters[a], voters[b], voters[c]), tuple(sides), is_simplex))
        self.tally = recount(self._opinions(), start.edges, start.triangles)

    def reseed(self, seed: int) -> None:
        self._choices.restart(seed)
        self._picks.restart(seed)

    def next_draws(self) -> tuple[float, float]:
        return self._choices.peek(), self._picks.peek()

    def random_edge(self) -> tuple[Voter, Voter]:
        if not self.edges:
            raise faults.error(faults.NO_EDGES)
        return self._picks.choice(self.edges)

    def edge(self, number: int) -> tuple[Voter, Voter]:
        return self.edges[number]

    def neighbors(self, voter: Voter) -> list[Voter]:
        by_label = self.by_label
        return [by_label[label] for label in self._adjacent[voter._number]]

    def are_joined(self, a: Voter, b: Voter) -> bool:
        return b.pos in self._adjacent[a._number]

    def has_like_minded_stranger(self, voter: Voter) -> bool:
        tally = self.tally
        others = (tally.plus_voters if voter._opinion > 0 else tally.n - tally.plus_voters) - 1
        if len(self._adjacent[voter._number]) < others:
            return True
        return sum(other._opinion == voter._opinion for other in self.neighbors(voter)) < others

    def simplices_on(self, a: Voter, b: Voter) -> list[Triple]:
        simplices = []
        for triangle in self.registry.on_edge[self._edge_between(a, b)]:
            if triangle.is_simplex:
                simplices.append(triangle.voters)
        return simplices

    def spare(self, place: int) -> Triple:
        return self.registry.spares[place].voters

    def flip(self, voter: Voter) -> None:
        change = voter._opinion = -voter._opinion
        if voter._number < 0:
            return
        tally, by_label, adjacent = self.tally, self.by_label, self._adjacent[voter._number]
        around = 0
        for label in adjacent:
            around += by_label[label]._opinion
        tally.plus_voters += change
        tally.active_edges -= change * around
        tally.plus_edges += change * (around + len(adjacent)) // 2
        if not tally.active_edges:
            self.pause_at(0)
        for simplex in self.registry.simplices_at.get(voter, ()):
            plus = _plus_voters(simplex)
            tally.by_plus[plus - change] -= 1
            tally.by_plus[plus] += 1

    def move_edge(self, keeper: Voter, old: Voter, new: Voter) -> bool:
        edge, tally, registry = self._edge_between(keeper, old), self.tally, self.registry
        if new is keeper or self.are_joined(keeper, new):
            raise faults.error(faults.NO_STRANGER, keeper, new)
        broken = registry.on_edge[edge]
        for triangle in broken:
            registry.remove(triangle)
            if triangle.is_simplex:
                tally.by_plus[_plus_voters(triangle)] -= 1
                tally.simplices -= 1

        at_keeper, at_new = self._adjacent[keeper._number], self._adjacent[new._number]
        del self._adjacent[old._number][keeper.pos]
        at_keeper[new.pos] = at_new[keeper.pos] = at_keeper.pop(old.pos)
        self.graph.__networkx_cache__.clear()  # as the graph's own, slower methods do
        self.edges[edge] = keeper, new
        gained = (new._opinion == keeper._opinion) - (old._opinion == keeper._opinion)
        tally.active_edges -= gained
        tally.plus_edges += gained * (keeper._opinion > 0)
        if not tally.active_edges:
            self.pause_at(0)

        if shared := at_keeper.keys() & at_new.keys():
            for number in sorted(self.by_label[label]._number for label in shared):
                third = self.voters[number]
                sides = at_new[third.pos]["edge"], at_keeper[third.pos]["edge"], edge
                registry.add(Triangle((keeper, new, third), sides, is_simplex=False))
        tally.spare_triangles = len(registry.spares)
        return bool(broken)

    def promote(self, voters: Triple) -> None:
        a, b, c = voters
        triangles = self.registry.on_edge[self._edge_between(a, b)] if self.are_joined(a, b) else ()
        for spare in triangles:
            if c is not a and c is not b and c in spare.voters and not spare.is_simplex:
                self.registry.promote(spare)
                self.tally.by_plus[_plus_voters(spare)] += 1
                self.tally.simplices += 1
                self.tally.spare_triangles -= 1
                return
        raise faults.error(faults.NO_SPARE, *voters)

    def note_tau(self) -> None:
        self.tally.tau = float(max(self.tally.updates, 1))

    def details(self) -> list[float]:
        sharing = Counter(edge for simplex in self.registry.simplices for edge in simplex.sides)
        pull = 0.0
        for simplex in self.registry.simplices:
            majority = sum(voter._opinion for voter in simplex.voters)
            for voter, opposite in zip(simplex.voters, simplex.sides, strict=True):
                if voter._opinion == majority:  # so the simplex and that edge are active
                    pull += majority / sharing[opposite]
        return [len(sharing), pull]

    def arrays(self) -> ComplexArrays:
        edges = [_numbers(map(self.by_label.__getitem__, ends)) for ends in self.graph.edges]
        simplices = [_numbers(simplex.voters) for simplex in self.registry.simplices]
        return canonical_arrays(
            self.labels,
            np.array(edges, np.int32).reshape(-1, 2),
            np.array(simplices, np.int32).reshape(-1, 3),
            self._opinions(),
        )

    def indexes(self) -> Indexes:
        registry = self.registry
        return Indexes(
            edges=[(a._number, b._number) for a, b in self.edges],
            links=[
                (voter._number, self.by_label[label]._number, attributes.get("edge", -1))
                for voter in self.voters
                for label, attributes in self.graph[voter.pos].items()
            ],
            spares=[_numbers(spare.voters) for spare in registry.spares],
            spare_places=[spare.place for spare in registry.spares],
            on_edge=[
                (edge, _numbers(t.voters), t.voters[t.sides.index(edge)]._number)
                for edge, triangles in enumerate(registry.on_edge)
                for t in triangles
            ],
            simplices_per_edge=[sum(t.is_simplex for t in on) for on in registry.on_edge],
            at_voter=[
                (voter._number, _numbers(simplex.voters))
                for voter, simplices in registry.simplices_at.items()
                for simplex in simplices
            ],
        )

    def _edge_between(self, a: Voter, b: Voter) -> int:
        try:
            return self._adjacent[a._number][b.pos]["edge"]
        except KeyError:
            raise faults.error(faults.NO_EDGE, a, b) from None

    def _opinions(self) -> np.ndarray:
        return np.array([voter._opinion for voter in self.voters], np.int8)


def _plus_voters(triangle: Triangle[Voter]) -> int:
    a, b, c = triangle.voters
    return (a._opinion + b._opinion + c._opinion + 3) // 2


def _numbers(voters: Iterable[Voter]) -> tuple[int, ...]:
    return tuple(voter._number for voter in voters)
