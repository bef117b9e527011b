"""What the two networks share. ``live`` keeps agents on a grid, and ``arrays`` keeps arrays.

A primitive, such as ``move_edge``, is a method of ``LiveNetwork`` and a routine of the same name
in ``arrays``. The routine's annotations give ``ArrayNetwork`` and the compiler all they need.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.engine.audit import Indexes
from asvm_mesa.engine.columns import Layout
from asvm_mesa.engine.start import Start
from asvm_mesa.engine.tally import Tally
from asvm_mesa.engine.voter import BaseVoter
from asvm_mesa.topology.arrays import ComplexArrays

Triple = tuple[BaseVoter, BaseVoter, BaseVoter]

_UPDATES_PER_BLOCK = 4096


class Network(ABC):
    """The voters, edges and triangles of one model, with its counters and random streams."""

    tally: Tally
    voters: list[BaseVoter]  # by number
    grid: Any
    chance: Callable[[float], bool]
    choice: Callable[[Any], Any]

    if TYPE_CHECKING:

        def __getattr__(self, primitive: str) -> Callable[..., Any]: ...

    def __init__(self, model: Any, start: Start) -> None:
        self.model, self.labels = model, start.labels
        self.sweep = len(start.edges)  # in updates
        self.layout = Layout()
        self._made: int | None = None  # the voters made so far, while they are being made
        self._samples: list[list[float]] = []
        self._block_ends, self._pause = _UPDATES_PER_BLOCK, 0

    @cached_property
    def by_label(self) -> Mapping[Hashable, BaseVoter]:
        return dict(zip(self.labels, self.voters, strict=True))

    @property
    def has_agents(self) -> bool:
        """Whether the voters exist as objects."""
        return "voters" in vars(self) or self._made is not None

    def voter_classes(self) -> set[type]:
        return set(map(type, self.voters))

    def admit_voter(self) -> None:
        if self._made is None:
            raise ValueError(
                "a voter cannot join after the set-up: the model keeps N and E fixed. "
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

    def spares(self) -> Sequence[Triple]:
        return _Spares(self)

    def fingerprint(self) -> dict[str, Any]:
        """The state in a form that both networks share: texts and arrays, by what each is."""
        state = self.arrays()
        return {
            **{f"the counter {name}": str(count) for name, count in self.tally.counts().items()},
            "the opinions": state.opinions,
            "the edges": state.edges,
            "the simplices": state.simplices,
            "the next random numbers": str(self.next_draws()),
        }

    def _create_voters(self, opinions: NDArray[np.int8]) -> list[BaseVoter]:
        self._made, model = 0, self.model
        try:
            voters = list(map(model.create_voter, self.labels, opinions.tolist()))
        finally:
            made, self._made = self._made, None
        for number, voter in enumerate(voters):
            if not isinstance(voter, BaseVoter) or voter._number >= 0:
                raise ValueError(f"create_voter must return a new Voter, not {voter!r}")
            voter._number = number
        if made > len(voters):  # `create_voter` threw some away
            for agent in list(model._all_agents):
                if isinstance(agent, BaseVoter) and agent._number < 0:
                    model.deregister_agent(agent)
        return voters

    @abstractmethod
    def populate(self, start: Start) -> None:
        """Have the model make its voters, and place them."""

    @abstractmethod
    def reseed(self, seed: int) -> None: ...

    @abstractmethod
    def next_draws(self) -> tuple[float, float]:
        """The numbers that will make the next choice, and pick the next edge."""

    @abstractmethod
    def neighbors(self, voter: BaseVoter) -> list[BaseVoter]:
        """Oldest edge first."""

    @abstractmethod
    def spare(self, place: int) -> Triple: ...

    @abstractmethod
    def details(self) -> Sequence[float]:
        """The columns ``simplex_edges`` and ``majority_pull``."""

    @abstractmethod
    def arrays(self) -> ComplexArrays: ...

    @abstractmethod
    def indexes(self) -> Indexes: ...


class _Spares(Sequence[Triple]):
    def __init__(self, network: Network) -> None:
        self._network = network

    def __len__(self) -> int:
        return self._network.tally.spare_triangles

    def __getitem__(self, index: Any) -> Any:
        place = range(len(self))[index]
        spare = self._network.spare
        return spare(place) if isinstance(place, int) else list(map(spare, place))
