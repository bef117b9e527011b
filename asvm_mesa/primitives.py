"""What rules can ask of the network, as agents and compiled.

These are functions, so that they take no name from the attributes and methods of a subclass.
"""

from collections.abc import Sequence
from typing import Any, TypeVar

from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.engine.voter import BaseVoter

__all__ = [
    "are_joined",
    "has_like_minded_stranger",
    "promote",
    "random_edge",
    "random_voter",
    "spares",
]

V = TypeVar("V", bound=BaseVoter)


def random_edge(model: BaseVoterModel) -> tuple[Any, Any]:
    """The two voters at a uniformly chosen edge."""
    return model._network.random_edge()


def random_voter(model: BaseVoterModel) -> Any:
    """A uniformly chosen voter."""
    return model._network.choice(model._network.voters)


def are_joined(a: BaseVoter, b: BaseVoter) -> bool:
    """Whether two voters share an edge."""
    return a.model._network.are_joined(a, b)


def has_like_minded_stranger(voter: BaseVoter) -> bool:
    """Whether another voter holds the same opinion, and is no neighbour."""
    return voter.model._network.has_like_minded_stranger(voter)


def spares(model: BaseVoterModel) -> Sequence[tuple[Any, Any, Any]]:
    """The voters of each spare triangle. It is a view, and changes with the network."""
    return model._network.spares()


def promote(triangle: tuple[V, V, V]) -> None:
    """Make a simplex of the spare triangle on these three voters."""
    a, b, c = triangle
    a.model._network.promote((a, b, c))
