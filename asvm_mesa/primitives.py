"""What rules can ask of the network, as agents and compiled.

These are functions, so that they take no name from the attributes and methods of a subclass.
A simplex, a spare or a group is a tuple of its voters.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from asvm_mesa.common.parameters import MAX_GROUP_SIZE
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.engine.losses import make_up_for_losses, simplex_counts
from asvm_mesa.engine.voter import BaseVoter, checked_opinion

__all__ = [
    "add_edge",
    "are_joined",
    "camp_size",
    "demote",
    "groups_of",
    "groups_on",
    "has_like_minded_stranger",
    "has_majority",
    "leading_opinion",
    "other_opinion",
    "promote",
    "random_edge",
    "random_like_minded",
    "random_voter",
    "remove_edge",
    "simplices_of",
    "spares",
]

Voters = tuple[Any, ...]

# Voters and opinions


def random_voter(model: BaseVoterModel) -> Any:
    """A uniformly chosen voter."""
    return model._network.choice(model._network.voters)


def camp_size(model: BaseVoterModel, opinion: int) -> int:
    """How many voters hold an opinion."""
    return model._network.camp_size(checked_opinion(model, opinion))


def random_like_minded(voter: BaseVoter) -> Any:
    """A uniformly chosen voter of the same opinion, which may be this one or a neighbour."""
    model = voter.model
    network, size = model._network, model._network.camp_size(voter._opinion)
    if not size:
        raise ValueError("no voter on the network holds this voter's opinion")
    if not model._tally.has_two_opinions:
        return network.in_camp(voter._opinion, network.choice(range(size)))
    while True:
        other = network.draw_towards(voter)
        if other.opinion == voter.opinion:
            return other


def has_like_minded_stranger(voter: BaseVoter) -> bool:
    """Whether another voter holds the same opinion, and is no neighbour."""
    return voter.model._network.has_like_minded_stranger(voter)


def other_opinion(voter: BaseVoter) -> int:
    """The opinion that a voter does not hold, or a uniformly chosen one if there are several."""
    tally = voter.model._tally
    if tally.has_two_opinions:
        return -voter.opinion
    drawn = voter.model._network.choice(range(tally.n_opinions - 1))
    return drawn + (drawn >= voter.opinion)


def leading_opinion(model: BaseVoterModel, group: Sequence[BaseVoter]) -> int:
    """The opinion that most of these voters hold. ``has_majority`` says if it is a majority's."""
    if model._tally.has_two_opinions:
        return 1 if sum(voter.opinion for voter in group) > 0 else -1
    return max(group, key=lambda voter: _holders(group, voter.opinion)).opinion


def has_majority(model: BaseVoterModel, group: Sequence[BaseVoter]) -> bool:
    """Whether more than half of these voters hold one opinion."""
    is_certain = model._tally.has_two_opinions and len(group) == 3
    return is_certain or 2 * _holders(group, leading_opinion(model, group)) > len(group)


def _holders(group: Sequence[BaseVoter], opinion: int) -> int:
    return sum(voter.opinion == opinion for voter in group)


# Edges


def random_edge(model: BaseVoterModel) -> tuple[Any, Any]:
    """The two voters at a uniformly chosen edge."""
    return model._network.random_edge()


def are_joined(a: BaseVoter, b: BaseVoter) -> bool:
    """Whether two voters share an edge."""
    return a.model._network.are_joined(a, b)


def add_edge(a: BaseVoter, b: BaseVoter) -> None:
    """Join two strangers. The cliques that the edge closes become spares."""
    a.model._network.add_edge(a, b)


def remove_edge(a: BaseVoter, b: BaseVoter) -> None:
    """Part two neighbours. As in a rewiring, the simplices lost are replaced, and τ is noted."""
    model = a.model
    before = simplex_counts(model)
    if largest := model._network.remove_edge(a, b):
        make_up_for_losses(model, before, largest)


# Simplices


def simplices_of(voter: BaseVoter) -> list[Voters]:
    """The simplices of three that hold a voter, the newest first."""
    return voter.model._network.simplices_of(voter)


def groups_on(a: BaseVoter, b: BaseVoter) -> list[Voters]:
    """The simplices on an edge that lie in no larger one. By default, ``simplices_on(a, b)``."""
    model = a.model
    if model._tally.has_larger_groups:
        return model._network.groups_on(a, b)
    return model.simplices_on(a, b)


def groups_of(voter: BaseVoter) -> list[Voters]:
    """The simplices that hold a voter and lie in no larger one."""
    if voter.model._tally.has_larger_groups:
        return voter.model._network.groups_of(voter)
    return simplices_of(voter)


def spares(model: BaseVoterModel, size: int = 3) -> Sequence[Voters]:
    """The cliques of one size that are no simplices. It is a view, and changes with the network."""
    if size != 3 and not 3 <= size <= model._tally.group_size:
        raise ValueError(f"size must be from 3 to the model's group_size, not {size!r}")
    return model._network.spares(size)


def promote(triangle: Iterable[BaseVoter]) -> None:
    """Make a simplex of the spare on these voters, three or more, and of each of its faces."""
    voters = _clique(triangle)
    voters[0].model._network.promote(voters)


def demote(simplex: Iterable[BaseVoter]) -> None:
    """Make a spare of a simplex, and of each that contains it. Nothing replaces them."""
    voters = _clique(simplex)
    voters[0].model._network.demote(voters)


def _clique(members: Iterable[BaseVoter]) -> Voters:
    voters = tuple(members)
    if not 3 <= (size := len(voters)) <= MAX_GROUP_SIZE:
        raise ValueError(f"a clique has from 3 to {MAX_GROUP_SIZE} voters, not {size}")
    return voters
