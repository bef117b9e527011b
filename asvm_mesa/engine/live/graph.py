"""The primitives on agents: the live graph, the registry and the counters, kept in step."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np
from mesa.space import NetworkGrid

from asvm_mesa.common.randomness import Purpose, Stream
from asvm_mesa.engine import faults
from asvm_mesa.engine.audit import Indexes
from asvm_mesa.engine.live.camps import Camps
from asvm_mesa.engine.live.registry import Key, SimplexRegistry, key_of
from asvm_mesa.engine.network import Network, Voters
from asvm_mesa.engine.start import Start
from asvm_mesa.engine.voter import BaseVoter as Voter


class LiveNetwork(Network):
    """Voters on a ``NetworkGrid``. Each edge of its graph carries its number as ``"edge"``."""

    def __init__(self, model: Any, start: Start) -> None:
        super().__init__(model, start)
        self.tally = self._count(start)
        self._choices = Stream(model.seed, Purpose.CHOICES)
        self._picks = Stream(model.seed, Purpose.EDGES)
        self.chance, self.choice = self._choices.chance, self._choices.choice

    def populate(self, start: Start) -> None:
        self.voters = voters = self._create_voters(start.opinions)
        self.by_label = dict(zip(self.labels, voters, strict=True))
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
        # The last serves a voter that is on no node, whose number is −1.
        self._adjacent = [neighbors for _, neighbors in self.graph.adjacency()] + [{}]

        self.tally = tally = self._blank_tally()
        opinions = [voter._opinion for voter in voters]
        if tally.has_two_opinions:
            tally.plus_voters = opinions.count(1)
        else:
            self.camps = Camps(tally, opinions)
        for a, b in self.edges:
            self._count_edge(a, b, +1)
        self.registry = SimplexRegistry(tally)
        for rows, kinds in ((start.triangles.voters, start.triangles.is_simplex), *start.cliques):
            for numbers, is_simplex in zip(rows.tolist(), kinds.tolist(), strict=True):
                self.registry.add(tuple(map(voters.__getitem__, numbers)), is_simplex)

    def reseed(self, seed: int) -> None:
        self._choices.restart(seed)
        self._picks.restart(seed)

    @contextmanager
    def draws_undone(self) -> Iterator[None]:
        choices, picks = self._choices.place, self._picks.place
        yield
        self._choices.place, self._picks.place = choices, picks

    def next_draws(self) -> tuple[float, float]:
        return self._choices.peek(), self._picks.peek()

    # Opinions

    def flip(self, voter: Voter) -> None:
        change, tally = -voter._opinion, self.tally
        by_label, adjacent, around = self.by_label, self._adjacent[voter._number], 0
        for label in adjacent:
            around += by_label[label]._opinion
        tally.plus_voters += change
        tally.active_edges -= change * around
        tally.at_plus_edges += change * (around + len(adjacent)) // 2
        if tally.has_larger_groups:
            self.registry.set_opinion(voter, change)
        else:
            self.registry.flip(voter)
        if not tally.active_edges:
            self.pause_at(0)

    def change_camp(self, voter: Voter, opinion: int) -> None:
        around = [other._opinion for other in self.neighbors(voter)]
        self.tally.active_edges += around.count(voter._opinion) - around.count(opinion)
        self.camps.leave(voter._number, voter._opinion)
        self.camps.join(voter._number, opinion)
        self.registry.set_opinion(voter, opinion)
        self._pause_if_absorbed()

    def camp_size(self, opinion: int) -> int:
        tally = self.tally
        if tally.has_two_opinions:
            return tally.plus_voters if opinion > 0 else tally.n - tally.plus_voters
        return len(self.camps.members[opinion])

    def in_camp(self, opinion: int, place: int) -> Voter:
        return self.voters[self.camps.members[opinion][place]]

    def most_edges_in_a_camp(self) -> int:
        return max(sum(len(self._adjacent[a]) for a in camp) for camp in self.camps.members) // 2

    def has_like_minded_stranger(self, voter: Voter) -> bool:
        others = self.camp_size(voter._opinion) - 1
        if len(self._adjacent[voter._number]) < others:
            return True
        return sum(other._opinion == voter._opinion for other in self.neighbors(voter)) < others

    # Edges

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

    def move_edge(self, keeper: Voter, old: Voter, new: Voter) -> int:
        adjacent, tally, registry = self._adjacent, self.tally, self.registry
        at_new, at_keeper = adjacent[self._number_of(new)], adjacent[self._number_of(keeper)]
        key = self._key_of_edge(keeper, old)
        closed = self._cliques_closed_by(keeper, new, but=old)
        largest = registry.remove_above(key) if key in registry.above else 0
        at_keeper[new.pos] = at_new[keeper.pos] = attributes = at_keeper.pop(old.pos)
        del adjacent[old._number][keeper.pos]
        self.edges[attributes["edge"]] = keeper, new
        self.graph.__networkx_cache__.clear()  # from here, `_count_edge` twice in fewer steps
        gained = (new._opinion == keeper._opinion) - (old._opinion == keeper._opinion)
        tally.active_edges -= gained
        if keeper._opinion == 1 and tally.has_two_opinions:
            tally.at_plus_edges += gained
        for voters in closed:
            registry.add(voters, is_simplex=False)
        if not tally.active_edges:
            self.pause_at(0)
        return largest

    def add_edge(self, a: Voter, b: Voter) -> None:
        self._number_of(a), self._number_of(b)
        closed = self._cliques_closed_by(a, b, but=a)
        if len(self.edges) >= faults.LIMITS["edges"]:
            raise faults.error(faults.TOO_MANY_EDGES, a, b)
        attributes = {"edge": len(self.edges)}
        self._adjacent[a._number][b.pos] = self._adjacent[b._number][a.pos] = attributes
        self.edges.append((a, b))
        self._count_edge(a, b, +1)
        for voters in closed:
            self.registry.add(voters, is_simplex=False)
        self._pause_if_absorbed()
        self._show_changing_edges()

    def remove_edge(self, a: Voter, b: Voter) -> int:
        number, (c, d) = self._edge_between(a, b), self.edges[-1]
        self.edges[number], self._adjacent[c._number][d.pos]["edge"] = (c, d), number
        self.edges.pop()
        largest = self.registry.remove_above(self._key_of_edge(a, b))
        del self._adjacent[a._number][b.pos], self._adjacent[b._number][a.pos]
        self._count_edge(a, b, -1)
        self._pause_if_absorbed()
        self._show_changing_edges()
        return largest

    # Simplices

    def simplices_on(self, a: Voter, b: Voter) -> list[Voters]:
        simplices = []
        for triangle in self.registry.above.get(self._key_of_edge(a, b), ()):
            if triangle.is_simplex:
                simplices.append(triangle.voters)
        return simplices

    def simplices_of(self, voter: Voter) -> list[Voters]:
        held = reversed(self.registry.simplices_at.get(self._number_of(voter), {}))
        return [simplex.voters for simplex in held if len(simplex.key) == 3]

    def groups_on(self, a: Voter, b: Voter) -> list[Voters]:
        return [group.voters for group in self.registry.groups_above(self._key_of_edge(a, b))]

    def groups_of(self, voter: Voter) -> list[Voters]:
        held = reversed(self.registry.simplices_at.get(self._number_of(voter), {}))
        groups = [simplex.voters for simplex in filter(self.registry.is_group, held)]
        return sorted(groups, key=lambda group: len(group) > 3)

    def spare(self, size: int, place: int) -> Voters:
        return self.registry.spares[size][place].voters

    def promote(self, voters: Voters) -> None:
        clique = self.registry.by_key.get(tuple(sorted(map(self._number_of, voters))))
        if not clique or clique.is_simplex:
            raise faults.error(faults.NO_SPARE, *voters)
        self.registry.promote(clique)

    def demote(self, voters: Voters) -> None:
        clique = self.registry.by_key.get(tuple(sorted(map(self._number_of, voters))))
        if not clique or not clique.is_simplex:
            raise faults.error(faults.NO_SIMPLEX, *voters)
        self.registry.demote(clique)

    def note_tau(self, size: int) -> None:
        tau = float(max(self.tally.updates, 1))
        if size == 3:
            self.tally.tau = tau
        else:
            self.tally.larger_tau[size] = tau

    def details(self) -> list[float]:
        triangles = self.registry.simplices[3]
        sharing = Counter(edge for simplex in triangles for edge in simplex.faces)
        if self.tally.has_larger_groups or not self.tally.has_two_opinions:
            return [len(sharing), math.nan]
        pull = 0.0
        for simplex in triangles:
            majority = sum(voter._opinion for voter in simplex.voters)
            for voter, opposite in zip(simplex.voters, simplex.faces, strict=True):
                if voter._opinion == majority:  # so the simplex and that edge are active
                    pull += majority / sharing[opposite]
        return [len(sharing), pull]

    # The whole state

    def rows(self) -> tuple[Any, Any, dict[int, Any]]:
        edges = [key_of(map(self.by_label.__getitem__, ends)) for ends in self.graph.edges]
        simplices = {
            size: np.array([s.key for s in self.registry.simplices[size]], np.int32).reshape(
                -1, size
            )
            for size in range(3, self.tally.group_size + 1)
        }
        opinions = np.array([voter._opinion for voter in self.voters])
        return opinions, np.array(edges, np.int32).reshape(-1, 2), simplices

    def indexes(self) -> Indexes:
        registry, sizes = self.registry, range(3, self.tally.group_size + 1)
        camps = None if self.tally.has_two_opinions else self.camps
        return Indexes(
            edges=[(a._number, b._number) for a, b in self.edges],
            links=[
                (voter._number, self.by_label[label]._number, attributes.get("edge", -1))
                for voter in self.voters
                for label, attributes in self.graph[voter.pos].items()
            ],
            spares=[[(spare.key, spare.place) for spare in registry.spares[k]] for k in sizes],
            on_face=[
                (face, clique.key, sum(clique.key) - sum(face))
                for face, cliques in registry.above.items()
                for clique in cliques
            ],
            simplices_per_edge=[len(self.simplices_on(*ends)) for ends in self.edges],
            at_voter=[(a, s.key) for a, held in registry.simplices_at.items() for s in held],
            camps=[[(a, camps.places[a]) for a in camp] for camp in camps.members] if camps else [],
        )

    def _edge_between(self, a: Voter, b: Voter) -> int:
        try:
            return self._adjacent[self._number_of(a)][b.pos]["edge"]
        except KeyError:
            self._number_of(b)
            raise faults.error(faults.NO_EDGE, a, b) from None

    def _key_of_edge(self, a: Voter, b: Voter) -> Key:
        if b.pos not in self._adjacent[a._number]:
            self._edge_between(a, b)
        return (a._number, b._number) if a._number < b._number else (b._number, a._number)

    def _cliques_closed_by(self, a: Voter, b: Voter, but: Voter) -> list[Voters]:
        """What an edge a–b would close once a has left ``but``, each clique after its faces."""
        at_a, at_b = self._adjacent[a._number], self._adjacent[b._number]
        if a is b or b.pos in at_a:
            raise faults.error(faults.NO_STRANGER, a, b)
        if at_a.keys().isdisjoint(at_b):
            return []
        labels = (at_a.keys() & at_b.keys()) - {but.pos}
        shared = sorted(map(self.by_label.__getitem__, labels), key=lambda voter: voter._number)
        tally = self.tally
        if (
            shared
            and tally.simplices + tally.spare_triangles + len(shared) > faults.LIMITS["triangles"]
        ):
            raise faults.error(faults.TOO_MANY_TRIANGLES, a, b)
        triangles: list[Voters] = [(a, b, third) for third in shared]
        if not tally.has_larger_groups:
            return triangles
        room = faults.LIMITS["cliques"] - sum(tally.larger_simplices) - sum(tally.larger_spares)
        larger = list(islice(self._larger_cliques((a, b), shared), max(room, 0) + 1))
        if larger and len(larger) > room:
            raise faults.error(faults.TOO_MANY_CLIQUES, a, b)
        return triangles + larger

    def _larger_cliques(self, clique: Voters, joined_to_all: Sequence[Voter]) -> Iterator[Voters]:
        for place, voter in enumerate(joined_to_all):
            grown = (*clique, voter)
            if len(grown) > 3:
                yield grown
            if len(grown) < self.tally.group_size:
                earlier = [
                    other for other in joined_to_all[:place] if self.are_joined(voter, other)
                ]
                yield from self._larger_cliques(grown, earlier)

    def _count_edge(self, a: Voter, b: Voter, change: int) -> None:
        self.graph.__networkx_cache__.clear()  # as the graph's own, slower methods do
        tally = self.tally
        tally.n_edges += change
        if a._opinion != b._opinion:
            tally.active_edges += change
        elif a._opinion == 1 and tally.has_two_opinions:
            tally.at_plus_edges += change

    def _pause_if_absorbed(self) -> None:
        if not self.tally.active_edges:
            self.pause_at(0)
