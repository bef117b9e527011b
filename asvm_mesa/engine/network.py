"""What the two networks share. ``live`` keeps agents on a grid, and ``arrays`` keeps arrays.

A primitive, such as ``move_edge``, is a method of ``LiveNetwork`` and a routine of the same name
in ``arrays``. The routine's annotations give ``ArrayNetwork`` and the compiler all they need.
"""

import dataclasses
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from asvm_mesa.engine import faults
from asvm_mesa.engine.audit import Indexes, audit
from asvm_mesa.engine.changing_edges import changes_edges
from asvm_mesa.engine.columns import Layout
from asvm_mesa.engine.start import Start
from asvm_mesa.engine.tally import Tally, recount
from asvm_mesa.engine.too_early import WhileVotersAreMade
from asvm_mesa.engine.voter import BaseVoter
from asvm_mesa.topology.arrays import ComplexArrays, canonical_arrays

Voters = tuple[BaseVoter, ...]

_UPDATES_PER_BLOCK = 4096


class Network(ABC):
    """The voters, edges and triangles of one model, with its counters and random streams."""

    tally: Tally
    voters: list[BaseVoter]  # by number
    by_label: Mapping[Hashable, BaseVoter]
    grid: Any
    chance: Callable[[float], bool]
    choice: Callable[[Any], Any]

    if TYPE_CHECKING:

        def __getattr__(self, primitive: str) -> Callable[..., Any]: ...

    def __init__(self, model: Any, start: Start) -> None:
        self.model, self.labels = model, start.labels
        self.sweep = len(start.edges)  # in updates
        model_class: Any = type(model)
        shape = start.n_opinions, 3 + len(start.cliques), changes_edges(model_class)
        self.layout = self._first_layout = Layout(*shape, tuple(model.extra_columns))
        self.has_agents = False  # whether the voters exist as objects, or are being made
        self._made: int | None = None  # the voters made so far, while they are being made
        self._samples: list[list[float]] = []
        self._block_ends, self._pause = _UPDATES_PER_BLOCK, 0

    def voter_classes(self) -> set[type]:
        return set(map(type, self.voters))

    def admit_voter(self) -> None:
        if self._made is None:
            raise ValueError(
                "a voter cannot join after the set-up: the model keeps N fixed. "
                "Override create_voter to choose who the voters are"
            )
        self._made += 1

    def has_time(self) -> bool:
        """Whether updates may go on, or the caller is to have control first."""
        if self.tally.updates < self._block_ends:
            return True
        self._block_ends = self.tally.updates + _UPDATES_PER_BLOCK
        return False

    def pause_at(self, updates: int) -> None:
        self._pause = updates

    def begin_update(self) -> bool:
        """Count an update, unless a pause is due."""
        tally = self.tally
        if tally.updates >= self._pause:
            return False
        tally.updates += 1
        return True

    def sample(self, detail: bool) -> list[float]:
        extras = [float(getattr(self.model, name)) for name in self.model.extra_columns]
        counters = [getattr(self.tally, name) for name in self.layout.sampled]
        return [*counters, *(self.details() if detail else (0, 0)), *extras]

    def keep_details_within(self, low: float, high: float) -> None:  # noqa: B027
        """Allow a run's samples to go without details where |m| is outside these bounds."""

    def keep_sample(self, detail: bool) -> None:
        self._samples.append(self.sample(detail))

    def take_samples(self) -> Any:
        samples, self._samples = self._samples, []
        return samples

    def set_opinion(self, voter: BaseVoter, opinion: int) -> None:
        """Give a voter an opinion that it does not hold."""
        if voter._number < 0:  # it is on no node, or on none yet
            voter._opinion = opinion
        elif self.tally.has_two_opinions:
            self.flip(voter)
        else:
            self.change_camp(voter, opinion)

    def spares(self, size: int) -> Sequence[Voters]:
        return _Spares(self, operator.index(size))

    def arrays(self) -> ComplexArrays:
        """The state in canonical form. Its groups are all simplices of over three, faces too."""
        opinions, edges, simplices = self.rows()
        triples = simplices.pop(3)
        return canonical_arrays(
            self.labels, edges, triples, opinions, simplices, self.tally.n_opinions
        )

    def verify(self) -> None:
        audit(self.arrays(), self.rows()[2], self.tally, self.indexes())

    def fingerprint(self) -> dict[str, Any]:
        """The state in a form that both networks share: texts and arrays, by what each is."""
        state = self.arrays()
        return {
            **{f"the counter {name}": str(count) for name, count in self.tally.counts().items()},
            "the opinions": state.opinions,
            "the edges": state.edges,
            "the simplices": state.simplices,
            **{f"the simplices of {size}": rows for size, rows in state.groups.items()},
            "the next random numbers": str(self.next_draws()),
        }

    def _number_of(self, voter: BaseVoter) -> int:
        number, voters = voter._number, self.voters
        if number >= len(voters) or voters[number] is not voter:
            raise faults.error(faults.NO_NODE)
        return number

    def _blank_tally(self) -> Tally:
        n, layout = len(self.labels), self._first_layout
        return Tally(n, layout.n_opinions, layout.group_size, edges_change=int(layout.edges_change))

    def _count(self, start: Start) -> Tally:
        """The tally that ``create_voter`` sees."""
        return recount(
            start.opinions, start.edges, start.triangles, start.cliques, start.n_opinions
        )

    def _show_changing_edges(self) -> None:
        """The column ``edges`` joins late where the class's code gave no sign of it."""
        self.tally.edges_change = 1
        if not self.layout.edges_change:
            self.layout = dataclasses.replace(self.layout, edges_change=True)
            if "edges" in self.layout.further and hasattr(self.model, "datacollector"):
                with suppress(AttributeError):  # a subclass may have a collector of its own
                    self.model.datacollector.add_number(
                        "edges", "_tally.edges", until_now=self.sweep
                    )

    def _create_voters(self, opinions: NDArray[Any]) -> list[BaseVoter]:
        self._made, self.has_agents, model = 0, True, self.model
        model._network = WhileVotersAreMade(self)
        try:
            voters = list(map(model.create_voter, self.labels, opinions.tolist()))
        finally:
            made, self._made, model._network = self._made, None, self
        for number, voter in enumerate(voters):
            if not isinstance(voter, BaseVoter) or voter._number >= 0:
                raise ValueError(f"create_voter must return a new Voter, not {voter!r}")
            voter._number = number
        if made > len(voters):  # `create_voter` threw some away
            for agent in list(model._all_agents):
                if isinstance(agent, BaseVoter) and agent._number < 0:
                    model.deregister_agent(agent)
        return voters

    def draw_towards(self, voter: BaseVoter) -> BaseVoter:
        """A random voter, for a loop that draws until it has one of this voter's opinion.

        Compiled code makes several of those draws at once.
        """
        return self.choice(self.voters)

    @abstractmethod
    def populate(self, start: Start) -> None:
        """Have the model make its voters, and place them."""

    @abstractmethod
    def reseed(self, seed: int) -> None: ...

    @abstractmethod
    def draws_undone(self) -> AbstractContextManager[None]:
        """A context after which both streams are where they were before it."""

    @abstractmethod
    def next_draws(self) -> tuple[float, float]:
        """The numbers that will make the next choice, and pick the next edge."""

    @abstractmethod
    def neighbors(self, voter: BaseVoter) -> list[BaseVoter]:
        """Oldest edge first."""

    @abstractmethod
    def details(self) -> Sequence[float]:
        """The columns ``simplex_edges`` and ``majority_pull``."""

    @abstractmethod
    def rows(self) -> tuple[Any, Any, dict[int, Any]]:
        """The opinions, the edges, and the simplices of each size, as arrays of voter numbers."""

    @abstractmethod
    def indexes(self) -> Indexes: ...


class _Spares(Sequence[Voters]):
    def __init__(self, network: Network, size: int) -> None:
        self._network, self._size = network, size

    def __len__(self) -> int:
        tally = self._network.tally
        return tally.spare_triangles if self._size == 3 else tally.larger_spares[self._size]

    def __getitem__(self, index: Any) -> Any:
        places, spare = range(len(self))[index], self._network.spare
        if isinstance(places, int):
            return spare(self._size, places)
        return [spare(self._size, place) for place in places]
