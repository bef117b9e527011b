"""What a model asks of its network. ``live`` answers with agents, and ``arrays`` with arrays."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.engine.audit import Indexes
from asvm_mesa.engine.columns import Layout, Tally
from asvm_mesa.engine.start import Start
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

    def __init__(self, model: Any, start: Start) -> None:
        self.model, self.labels = model, start.labels
        self.sweep = len(start.edges)  # in updates
        self.layout = Layout(len(start.opinions), self.sweep)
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

    def set_tau(self, tau: float) -> None:
        self.tally.tau = tau
        self.pause_at(0)

    def sample(self, detail: bool) -> list[float]:
        extras = [float(getattr(self.model, name)) for name in self.model.extra_columns]
        return [*self.tally.sample(), *(self.details() if detail else (0, 0)), *extras]

    def keep_details_within(self, low: float, high: float) -> None:  # noqa: B027
        """Allow a run's samples to go without details where |m| is outside these bounds."""

    def keep_sample(self, detail: bool) -> None:
        self._samples.append(self.sample(detail))

    def take_samples(self) -> Any:
        samples, self._samples = self._samples, []
        return samples

    def spares(self) -> Sequence[Triple]:
        return _Spares(self)

    def has_like_minded_stranger(self, voter: BaseVoter) -> bool:
        tally = self.tally
        others = (tally.plus_voters if voter._opinion > 0 else tally.n - tally.plus_voters) - 1
        if self.degree(voter) < others:
            return True
        return sum(other._opinion == voter._opinion for other in self.neighbors(voter)) < others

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
    def random_edge(self) -> tuple[BaseVoter, BaseVoter]: ...

    @abstractmethod
    def edge(self, number: int) -> tuple[BaseVoter, BaseVoter]: ...

    @abstractmethod
    def degree(self, voter: BaseVoter) -> int: ...

    @abstractmethod
    def neighbors(self, voter: BaseVoter) -> list[BaseVoter]: ...

    @abstractmethod
    def are_joined(self, a: BaseVoter, b: BaseVoter) -> bool: ...

    @abstractmethod
    def simplices_on(self, a: BaseVoter, b: BaseVoter) -> list[Triple]:
        """Newest first."""

    @abstractmethod
    def spare(self, place: int) -> Triple: ...

    @abstractmethod
    def flip(self, voter: BaseVoter) -> None: ...

    @abstractmethod
    def move_edge(self, keeper: BaseVoter, old: BaseVoter, new: BaseVoter) -> tuple[bool, int]:
        """Move an edge, and file the triangles that it closes as spares.

        Return whether it was in a triangle before, and in how many simplices.
        """

    @abstractmethod
    def promote(self, a: BaseVoter, b: BaseVoter, c: BaseVoter) -> None: ...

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


def no_edge(a: BaseVoter, b: BaseVoter) -> ValueError:
    return ValueError(f"there is no edge between {a.pos!r} and {b.pos!r}")


def no_stranger(keeper: BaseVoter, new: BaseVoter) -> ValueError:
    return ValueError(f"{new.pos!r} must be neither {keeper.pos!r} nor its neighbour")


def no_spare(*voters: BaseVoter) -> ValueError:
    return ValueError(f"there is no spare triangle on {tuple(voter.pos for voter in voters)!r}")
