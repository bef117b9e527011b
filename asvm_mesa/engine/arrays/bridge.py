"""A network on arrays, as Python uses it: in a model's set-up, and between compiled runs."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, cached_property
from math import floor
from typing import Any

import numpy as np
from mesa.space import NetworkGrid

from asvm_mesa.common import jit
from asvm_mesa.common.randomness import Purpose
from asvm_mesa.common.sfc64 import new_stream
from asvm_mesa.engine import faults
from asvm_mesa.engine.arrays import kernels, reading, routine
from asvm_mesa.engine.arrays.counters import RecordTally, tally_of
from asvm_mesa.engine.arrays.grid import GridCopy
from asvm_mesa.engine.arrays.state import GROUP_WIDTH, STREAMS
from asvm_mesa.engine.arrays.storage import Storage, empty_storage
from asvm_mesa.engine.audit import Indexes
from asvm_mesa.engine.columns import COUNTED_ON_DEMAND
from asvm_mesa.engine.network import Network, Voters
from asvm_mesa.engine.start import Start
from asvm_mesa.engine.voter import BaseVoter as Voter


class ArrayNetwork(Network):
    """With a ``plain_class``, which all voters have, they become agents only when asked for.

    Each routine is a method, which takes and gives agents where the routine has numbers.
    """

    def __init__(self, model: Any, start: Start, plain_class: type | None) -> None:
        super().__init__(model, start)
        self.plain_class = plain_class
        self.storage = empty_storage(blank := self._blank_tally())
        self.tally = blank if plain_class else self._count(start)
        self._blank = self.storage.counters.copy()
        self._opinion_table = "plus" if blank.has_two_opinions else "opinions"
        self.storage.fields["numbered"] = _are_numbers(self.labels)
        self.attached: object = None  # the tables of the binding that the record points to
        self.grid_copy: GridCopy | None = None
        self._grid_is_current = False
        self.reseed(model.seed)

    def populate(self, start: Start) -> None:
        storage, opinions, two = self.storage, start.opinions, self.tally.has_two_opinions
        if not self.plain_class:
            self.voters = self._create_voters(opinions)
            opinions = np.array([voter._opinion for voter in self.voters])
        storage.tables[self._opinion_table][:] = opinions > 0 if two else opinions
        if self.has_agents:
            self._place_voters(self.voters)
        storage.counters[:], self.layout = self._blank, self._first_layout
        larger = sum(len(cliques.voters) for cliques in start.cliques)
        storage.reserve(len(start.edges), len(start.triangles.voters), larger)
        kernels.fill(storage.address, start.edges, *start.triangles)
        if not two:
            kernels.fill_camps(storage.address)
        if start.cliques:
            storage.tables["over_triangle"][:] = storage.tables["first_as_member"][:] = 0
        for cliques in start.cliques:
            kernels.fill_cliques(storage.address, *cliques)
        if not isinstance(self.tally, RecordTally):
            self.tally = tally_of(storage)

    def start_again(self, start: Start) -> None:
        """Begin another run of the same size, with the model's seed. There must be no agents."""
        self.reseed(self.model.seed)
        self.populate(start)

    @cached_property
    def voters(self) -> list[Voter]:  # type: ignore[override]
        return self._place_voters(self._create_voters(reading.opinions(self.storage)))

    @cached_property
    def by_label(self) -> dict[Any, Voter]:  # type: ignore[override]
        return dict(zip(self.labels, self.voters, strict=True))

    def _place_voters(self, voters: list[Voter]) -> list[Voter]:
        self._shown = self.storage.tables[self._opinion_table].copy()  # as the agents have them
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
        if self.grid_copy is None:
            self.grid_copy = GridCopy(self.labels, self.voters)
        if not self._grid_is_current:
            self.grid_copy.refresh(self.storage)
            self._grid_is_current = True
        return self.grid_copy.grid

    def forget_agents(self) -> None:
        """For agents that only a trial has asked for. They would slow every later call."""
        for voter in vars(self).pop("voters", ()):
            self.model.deregister_agent(voter)
        vars(self).pop("by_label", None)
        self.has_agents = False

    def catch_up(self) -> None:
        """Bring what Python sees up to date with the arrays."""
        self._note_moves()
        if self.has_agents:
            held = self.storage.tables[self._opinion_table]
            changed = np.flatnonzero(held != self._shown)
            opinions = reading.opinions(self.storage, changed).tolist()
            for number, opinion in zip(changed.tolist(), opinions, strict=True):
                self.voters[number]._opinion = opinion
            self._shown[:] = held

    def restore(self, storage: Storage) -> None:
        self.attached = None
        self.storage.become(storage)
        self.catch_up()

    def reseed(self, seed: int) -> None:
        streams = new_stream(seed, Purpose.CHOICES), new_stream(seed, Purpose.EDGES)
        kernels.start_streams(self.storage.address, *streams)

    @contextmanager
    def draws_undone(self) -> Iterator[None]:
        before = self.storage.record[STREAMS].copy()
        yield
        self.storage.record[STREAMS] = before

    def keep_details_within(self, low: float, high: float) -> None:
        fields = self.storage.fields
        fields["detail_from"], fields["detail_to"] = low * self.tally.n, high * self.tally.n

    def next_draws(self) -> tuple[float, float]:
        s = self.storage.fields
        return s["draws"].item(s["drawn"]), s["edge_draws"].item(s["turn"])

    def chance(self, probability: float) -> bool:
        return _draw()(self.storage.address) < probability

    def choice(self, options: Any) -> Any:
        return options[floor(_draw()(self.storage.address) * len(options))]

    def neighbors(self, voter: Voter) -> list[Voter]:
        if voter._number < 0:
            return []
        tables = self.storage.tables
        start, degree, _, _ = tables["voters"].item(voter._number)
        return self._agents(tables["links"][start : start + degree].tolist())

    def are_joined(self, a: Voter, b: Voter) -> bool:
        return a._number >= 0 and b._number >= 0 and _METHODS["are_joined"](self, a, b)

    def set_opinion(self, voter: Voter, opinion: int) -> None:
        super().set_opinion(voter, opinion)
        voter._opinion = opinion
        if voter._number >= 0:
            self._shown[voter._number] = max(opinion, 0)

    def details(self) -> Sequence[float]:
        self.count_details(False)
        return [self.storage.fields[name].item() for name in COUNTED_ON_DEMAND]

    def rows(self) -> tuple[Any, Any, dict[int, Any]]:
        return reading.rows(self.storage)

    def indexes(self) -> Indexes:
        return reading.indexes(self.storage)

    def mend(self, fault: int) -> None:
        """Make the room that a routine lacked, or else raise the error for its fault."""
        if fault != faults.NO_ROOM:
            raise faults.error(fault, *self._members(self.storage.fields["n_members"]))
        self.storage.make_room()

    def _note_moves(self) -> None:
        self._grid_is_current = False
        if self.tally.edges_change and not self.layout.edges_change:
            self._show_changing_edges()

    def _agents(self, numbers: Any) -> list[Voter]:
        return list(map(self.voters.__getitem__, numbers))

    def _pass_members(self, voters: Sequence[Voter]) -> int:
        self.storage.fields["members"][: len(voters)] = list(map(self._number_of, voters))
        return len(voters)

    def _ends(self, edge: int) -> tuple[Voter, Voter]:
        a, b, _, _ = self.storage.tables["edges"].item(edge)
        return self.voters[a], self.voters[b]

    def _triples(self, count: int) -> list[Voters]:
        voters = iter(self._agents(self.storage.tables["found"][: 3 * count].tolist()))
        return list(zip(voters, voters, voters, strict=True))

    def _groups(self, count: int) -> list[Voters]:
        rows = self.storage.tables["found"][: GROUP_WIDTH * count].reshape(-1, GROUP_WIDTH).tolist()
        return [tuple(self._agents(row[:size])) for size, *row in rows]

    def _members(self, count: int) -> Voters:
        return tuple(self._agents(self.storage.fields["members"][:count].tolist()))


_TO_NUMBERS: dict[Any, str] = {
    routine.Voter: "self._number_of({})",
    routine.Members: "self._pass_members({})",
    int: "int({})",
}
_FROM_NUMBERS: dict[Any, str] = {
    routine.Voter: "self.voters[result]",
    routine.Members: "self._members(result)",
    routine.Ends: "self._ends(result)",
    routine.Triples: "self._triples(result) if result else []",
    routine.Groups: "self._groups(result) if result else []",
    routine.Truth: "result != 0",
    routine.Done: "None",
    int: "result",
}
_AFTER = {"moves": "self._note_moves()", "changes": "self.tally.active_edges or self.pause_at(0)"}
_METHOD = """
def {name}(self, {parameters}):
    while (result := declared.from_python(self.storage.address, {numbers})) < 0:
        self.mend(result)
    {after}
    return {answer}
"""


def _method(declared: routine.Routine) -> Callable[..., Any]:
    """It is written out, since a loop over the arguments would take longer than the routine."""
    parameters = [f"given{place}" for place in range(len(declared.takes))]
    numbers = list(map(str.format, map(_TO_NUMBERS.__getitem__, declared.takes), parameters))
    source = _METHOD.format(
        name=declared.name,
        parameters=", ".join(parameters),
        numbers=", ".join(numbers + ["not self.tally.has_two_opinions"] * declared.asks_for_many),
        after="; ".join(line for effect, line in _AFTER.items() if effect in declared.effects),
        answer=_FROM_NUMBERS[declared.gives],
    )
    names: dict[str, Any] = {"__name__": __name__, "declared": declared}
    exec(compile(source, "<bridge>", "exec"), names)
    return names[declared.name]


_METHODS = {name: _method(declared) for name, declared in routine.ROUTINES.items()}
for _name in _METHODS.keys() - vars(ArrayNetwork).keys():
    setattr(ArrayNetwork, _name, _METHODS[_name])


@cache
def _draw() -> Callable[[int], float]:
    """The kernel's machine code. Numba's choice among its versions would take longer than it."""
    return jit.on_integers(kernels.draw).entry_point


def _are_numbers(labels: Sequence[Any]) -> bool:
    return isinstance(labels, range) or list(labels) == list(range(len(labels)))
