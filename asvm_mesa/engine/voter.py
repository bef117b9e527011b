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
        self._opinion = checked_opinion(model, opinion)
        self._number = -1  # the network numbers the voter when it places it
        super().__init__(model)

    @property
    def opinion(self) -> int:
        """+1 or −1, or one of more from 0 up. Setting it keeps the model's counters right."""
        return self._opinion

    @opinion.setter
    def opinion(self, opinion: int) -> None:
        opinion = checked_opinion(self.model, opinion)
        if opinion != self._opinion:
            self.model._network.set_opinion(self, opinion)

    @property
    def neighbors(self) -> list[Self]:
        """The voters that share an edge with this one, oldest edge first, as a new list."""
        return self.model._network.neighbors(self)

    def remove(self) -> None:
        raise ValueError("a voter cannot be removed: the model keeps N fixed")


def checked_opinion(model: Any, opinion: int) -> int:
    tally = model._tally
    if not tally.has_two_opinions:
        last = tally.n_opinions - 1
        if not 0 <= opinion <= last or opinion != int(opinion):
            raise ValueError(f"opinion must be a whole number from 0 to {last}, not {opinion!r}")
    elif (opinion != 1) & (opinion != -1):  # one test: compiled, two would be hard to predict
        raise ValueError(f"opinion must be +1 or -1, not {opinion!r}")
    return int(opinion)
