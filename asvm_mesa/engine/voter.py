"""A voter without its rules."""

from collections.abc import Hashable
from typing import Any, Self

import mesa


class BaseVoter(mesa.Agent):
    """An agent whose opinion and neighbours the model's network keeps track of."""

    model: Any
    pos: Hashable

    def __init__(self, model: Any, opinion: int) -> None:
        model._network.admit_voter()
        self._opinion = _checked(opinion)
        self._number = -1  # the network numbers the voter when it places it
        super().__init__(model)

    @property
    def opinion(self) -> int:
        """+1 or −1. Setting it keeps the model's counters right."""
        return self._opinion

    @opinion.setter
    def opinion(self, opinion: int) -> None:
        if _checked(opinion) != self._opinion:
            self.model._network.flip(self)

    @property
    def neighbors(self) -> list[Self]:
        """The voters that share an edge with this one, oldest edge first, as a new list."""
        return self.model._network.neighbors(self)

    def remove(self) -> None:
        raise ValueError("a voter cannot be removed: the model keeps N and E fixed")


def _checked(opinion: int) -> int:
    if (opinion != 1) & (opinion != -1):  # one test: compiled, two would be hard to predict
        raise ValueError(f"opinion must be +1 or -1, not {opinion!r}")
    return int(opinion)
