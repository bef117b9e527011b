"""The voter: what one agent can do."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

import mesa

if TYPE_CHECKING:
    from asvm_mesa.model import SimplicialVoterModel


class Voter(mesa.Agent):
    """An agent with the opinion +1 or −1, on the node ``pos`` of the model's grid.

    Examples
    --------
    >>> class Zealot(Voter):
    ...     def adopt(self, opinion):
    ...         pass
    """

    model: "SimplicialVoterModel"
    pos: Hashable

    def __init__(self, model: "SimplicialVoterModel", opinion: int) -> None:
        super().__init__(model)
        self._opinion = _checked(opinion)
        self._number = -1  # the network numbers the voter when it places it

    @property
    def opinion(self) -> int:
        """+1 or −1. Setting it keeps the model's counters right."""
        return self._opinion

    @opinion.setter
    def opinion(self, opinion: int) -> None:
        if opinion != self._opinion:
            if opinion != -self._opinion:
                _checked(opinion)
            if self._number >= 0:
                self.model._network.count_flip(self)
            self._opinion = -self._opinion

    @property
    def neighbors(self) -> list["Voter"]:
        """The voters that share an edge with this one."""
        return self.model._network.neighbors(self)

    def adopt(self, opinion: int) -> None:
        """Give in to a neighbour or to a majority."""
        self.opinion = opinion

    def rewire(self, neighbor: "Voter") -> None:
        """Drop ``neighbor`` for a new friend, if there is one."""
        friend = self.find_friend()
        if friend is not None:
            self.model.move_edge(self, neighbor, friend)

    def find_friend(self) -> "Voter | None":
        """A uniformly chosen voter of the same opinion that is not yet a neighbour."""
        network = self.model._network
        if not network.has_like_minded_stranger(self):
            return None
        while True:
            other = self.model.choice(network.voters)
            if other._opinion == self._opinion and network.are_strangers(self, other):
                return other

    def remove(self) -> None:
        raise ValueError("a voter cannot be removed: the model keeps N and E fixed")


def _checked(opinion: int) -> int:
    if opinion == 1 or opinion == -1:
        return int(opinion)
    raise ValueError(f"opinion must be +1 or -1, not {opinion!r}")
