"""A network on arrays, as Python uses it: in a model's set-up, and between compiled runs."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np
from mesa.space import NetworkGrid

from asvm_mesa.common.randomness import Purpose
from asvm_mesa.common.sfc64 import new_stream
from asvm_mesa.engine import faults
from asvm_mesa.engine.arrays import kernels, reading, routine
from asvm_mesa.engine.arrays.counters import RecordTally
from asvm_mesa.engine.arrays.state import DRAWS, SPARE
from asvm_mesa.engine.arrays.storage import Storage, empty_storage
from asvm_mesa.engine.audit import Indexes
from asvm_mesa.engine.columns import COUNTED_ON_DEMAND
from asvm_mesa.engine.network import Network, Triple
from asvm_mesa.engine.start import Start
from asvm_mesa.engine.tally import Tally, recount
from asvm_mesa.engine.voter import BaseVoter as Voter
from asvm_mesa.topology.arrays import ComplexArrays


class ArrayNetwork(Network):
    """With a ``plain_class``, which all voters have, they become agents only when asked for.

    Each routine is a method, which takes and gives agents where the routine has numbers.
    """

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
        self.storage.fields["triangles_wanted"] = 1 + len(start.triangles.voters)
        self.storage.make_room()
        kernels.fill(self.storage.address, start.edges, *start.triangles)
        if not isinstance(self.tally, RecordTally):
            self.tally = RecordTally(self.storage)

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
        self._grid_is_current = False
        if self.has_agents:
            plus = self.storage.tables["plus"]
            for number in np.flatnonzero(plus != self._shown).tolist():
                self.voters[number]._opinion = 1 if plus[number] else -1
            self._shown[:] = plus

    def restore(self, storage: Storage) -> None:
        self.storage.become(storage)
        self.catch_up()

    def reseed(self, seed: int) -> None:
        streams = new_stream(seed, Purpose.CHOICES), new_stream(seed, Purpose.EDGES)
        kernels.start_streams(self.storage.address, *streams)

    def keep_details_within(self, low: float, high: float) -> None:
        fields = self.storage.fields
        fields["detail_from"], fields["detail_to"] = low * self.tally.n, high * self.tally.n

    def next_draws(self) -> tuple[float, float]:
        s = self.storage.fields
        return s["draws"].item(s["drawn"] % DRAWS), s["edge_draws"].item(s["turn"])

    def chance(self, probability: float) -> bool:
        return kernels.draw(self.storage.address) < probability

    def choice(self, options: Any) -> Any:
        return options[int(kernels.draw(self.storage.address) * len(options))]

    def neighbors(self, voter: Voter) -> list[Voter]:
        return self._agents(reading.links_of(self.storage, voter._number))

    def spare(self, place: int) -> Triple:
        tables = self.storage.tables
        a, b, c = self._agents(tables["triangles"]["voters"][tables["listed"][3 * place + SPARE]])
        return a, b, c

    def flip(self, voter: Voter) -> None:
        voter._opinion = -voter._opinion
        if voter._number >= 0:
            self._shown[voter._number] ^= 1
            _METHODS["flip"](self, voter)

    def details(self) -> Sequence[float]:
        self.count_details(False)
        return [self.storage.fields[name].item() for name in COUNTED_ON_DEMAND]

    def arrays(self) -> ComplexArrays:
        return reading.arrays(self.storage, self.labels)

    def indexes(self) -> Indexes:
        return reading.indexes(self.storage)

    def mend(self, fault: int) -> None:
        """Make the room that a routine lacked, or else raise the error for its fault."""
        if fault != faults.NO_ROOM:
            s = self.storage.fields
            raise faults.error(fault, *self._agents(s["members"][: s["n_members"]]))
        self.storage.make_room()

    def _agents(self, numbers: Any) -> list[Voter]:
        return list(map(self.voters.__getitem__, numbers))

    def _number_of(self, voter: Voter) -> int:
        if self.voters[voter._number] is not voter:
            raise faults.error(faults.NO_NODE)
        return voter._number

    def _pass_members(self, voters: Sequence[Voter]) -> int:
        members = self.storage.fields["members"]
        members[: len(voters)] = list(map(self._number_of, voters))[: len(members)]
        return len(voters)

    def _ends(self, edge: int) -> tuple[Voter, Voter]:
        a, b, *_ = self.storage.tables["edges"].item(edge)
        return self.voters[a], self.voters[b]

    def _triples(self, count: int) -> list[Triple]:
        voters = iter(self._agents(self.storage.tables["found"][: 3 * count].tolist()))
        return list(zip(voters, voters, voters, strict=True))


_CONVERSIONS: dict[Any, Callable[[ArrayNetwork, Any], Any]] = {
    routine.Voter: ArrayNetwork._number_of,
    routine.Members: ArrayNetwork._pass_members,
    routine.Ends: ArrayNetwork._ends,
    routine.Triples: ArrayNetwork._triples,
    routine.Done: lambda _, result: None,
    int: lambda _, number: int(number),
    routine.Truth: lambda _, result: bool(result),
}


def _method(declared: routine.Routine) -> Callable[..., Any]:
    *ins, out = (_CONVERSIONS[kind] for kind in (*declared.takes, declared.gives))
    changes, moves = "changes" in declared.effects, "moves" in declared.effects

    def method(self: ArrayNetwork, *arguments: Any) -> Any:
        numbers = [convert(self, given) for convert, given in zip(ins, arguments, strict=True)]
        while (result := declared.from_python(self.storage.address, *numbers)) < 0:
            self.mend(result)
        if moves:
            self._grid_is_current = False
        if changes and not self.tally.active_edges:
            self.pause_at(0)
        return out(self, result)

    method.__name__ = declared.name
    return method


_METHODS = {name: _method(declared) for name, declared in routine.ROUTINES.items()}
for _name in _METHODS.keys() - vars(ArrayNetwork).keys():
    setattr(ArrayNetwork, _name, _METHODS[_name])


def _are_numbers(labels: Sequence[Any]) -> bool:
    return isinstance(labels, range) or list(labels) == list(range(len(labels)))
