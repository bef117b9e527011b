"""The agent model's bookkeeping: the live graph, the registry and the counters, kept in step."""

from collections import Counter
from collections.abc import Hashable, Iterable

import networkx as nx
import numpy as np
from mesa.space import NetworkGrid

from asvm_mesa.agents import Voter
from asvm_mesa.engine.audit import Indexes
from asvm_mesa.engine.columns import Tally, recount
from asvm_mesa.engine.live.registry import SimplexRegistry, Triangle
from asvm_mesa.engine.start import Start
from asvm_mesa.topology.arrays import ComplexArrays, canonical_arrays


class LiveNetwork:
    """Voters on a ``NetworkGrid``. Each edge of its graph carries its number as ``"edge"``."""

    def __init__(self, start: Start, voters: list[Voter]) -> None:
        self.labels = start.network.labels
        self.voters = voters
        self.by_label: dict[Hashable, Voter] = dict(zip(self.labels, voters, strict=True))
        self.edges = [(voters[a], voters[b]) for a, b in start.network.edges.tolist()]
        self.graph = nx.Graph()
        self.graph.add_nodes_from(self.labels)
        self.grid = NetworkGrid(self.graph)
        for number, (label, voter) in enumerate(self.by_label.items()):
            self.grid.place_agent(voter, label)
            voter._number = number
        self.graph.add_edges_from(
            (a.pos, b.pos, {"edge": i}) for i, (a, b) in enumerate(self.edges)
        )
        # The graph's own dictionaries, by voter number. Its views cost more than a whole update.
        self._adjacent = [neighbors for _, neighbors in self.graph.adjacency()]

        self.registry: SimplexRegistry[Voter] = SimplexRegistry(len(self.edges))
        rows = zip(*(part.tolist() for part in start.triangles), strict=True)
        for (a, b, c), sides, is_simplex in rows:
            self.registry.add(Triangle((voters[a], voters[b], voters[c]), tuple(sides), is_simplex))
        self.tally: Tally = recount(self._opinions(), start.network.edges, start.triangles)
        self._rewirable = 0  # the edge that last showed that the network is not jammed

    def neighbors(self, voter: Voter) -> list[Voter]:
        return [self.by_label[label] for label in self._adjacent[voter._number]]

    def are_strangers(self, a: Voter, b: Voter) -> bool:
        return a is not b and b.pos not in self._adjacent[a._number]

    def edge_between(self, a: Voter, b: Voter) -> int:
        try:
            return self._adjacent[a._number][b.pos]["edge"]
        except KeyError:
            raise ValueError(f"there is no edge between {a.pos!r} and {b.pos!r}") from None

    def has_like_minded_stranger(self, voter: Voter) -> bool:
        tally = self.tally
        others = (tally.plus_voters if voter._opinion > 0 else tally.n - tally.plus_voters) - 1
        if len(self._adjacent[voter._number]) < others:
            return True
        return sum(other._opinion == voter._opinion for other in self.neighbors(voter)) < others

    def is_jammed(self) -> bool:
        """Whether no active edge can be rewired.

        The search goes on from the edge last found. At p = 1 an edge that was passed over stays
        useless, so a whole run makes two passes at most.
        """
        for _ in self.edges:
            a, b = self.edges[self._rewirable]
            if a._opinion != b._opinion and any(map(self.has_like_minded_stranger, (a, b))):
                return False
            self._rewirable = (self._rewirable + 1) % len(self.edges)
        return True

    def count_flip(self, voter: Voter) -> None:
        """Update the counters for a voter that is about to change its opinion."""
        tally, by_label, change = self.tally, self.by_label, -voter._opinion
        adjacent = self._adjacent[voter._number]
        around = 0
        for label in adjacent:
            around += by_label[label]._opinion
        tally.plus_voters += change
        tally.active_edges -= change * around
        tally.plus_edges += change * (around + len(adjacent)) // 2
        for simplex in self.registry.simplices_at.get(voter, ()):
            a, b, c = simplex.voters  # `_plus_voters`, without the call
            plus = (a._opinion + b._opinion + c._opinion + 3) // 2
            tally.by_plus[plus] -= 1
            tally.by_plus[plus + change] += 1

    def move_edge(self, keeper: Voter, old: Voter, new: Voter) -> tuple[Triangle[Voter], ...]:
        """Move an edge, file the triangles that it closes as spares, and return those it broke."""
        edge, tally, registry = self.edge_between(keeper, old), self.tally, self.registry
        if not self.are_strangers(keeper, new):
            raise ValueError(f"{new.pos!r} must be neither {keeper.pos!r} nor its neighbour")
        broken = registry.on_edge[edge]
        for triangle in broken:
            registry.remove(triangle)
            if triangle.is_simplex:
                tally.by_plus[_plus_voters(triangle)] -= 1

        at_keeper, at_new = self._adjacent[keeper._number], self._adjacent[new._number]
        del self._adjacent[old._number][keeper.pos]
        at_keeper[new.pos] = at_new[keeper.pos] = at_keeper.pop(old.pos)
        self.graph.__networkx_cache__.clear()  # as the graph's own, slower methods do
        self.edges[edge] = keeper, new
        gained = (new._opinion == keeper._opinion) - (old._opinion == keeper._opinion)
        tally.active_edges -= gained
        tally.plus_edges += gained * (keeper._opinion > 0)

        if shared := at_keeper.keys() & at_new.keys():
            for number in sorted(self.by_label[label]._number for label in shared):
                third = self.voters[number]
                sides = at_new[third.pos]["edge"], at_keeper[third.pos]["edge"], edge
                registry.add(Triangle((keeper, new, third), sides, is_simplex=False))
        tally.spare_triangles = len(registry.spares)
        return broken

    def promote(self, spare: Triangle[Voter]) -> None:
        self.registry.promote(spare)
        self.tally.by_plus[_plus_voters(spare)] += 1
        self.tally.spare_triangles -= 1

    def details(self) -> list[float]:
        """The columns ``simplex_edges`` and ``majority_pull``."""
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

    def _opinions(self) -> np.ndarray:
        return np.array([voter._opinion for voter in self.voters], np.int8)


def _plus_voters(triangle: Triangle[Voter]) -> int:
    a, b, c = triangle.voters
    return (a._opinion + b._opinion + c._opinion + 3) // 2


def _numbers(voters: Iterable[Voter]) -> tuple[int, ...]:
    return tuple(voter._number for voter in voters)
