"""The field's standard variants of the rules. They use only what any subclass may use."""

from collections.abc import Hashable
from numbers import Real
from typing import Any

from asvm_mesa.agents import Voter
from asvm_mesa.common.parameters import Variants
from asvm_mesa.common.warning import warn
from asvm_mesa.model import SimplicialVoterModel
from asvm_mesa.primitives import are_joined, other_opinion, random_voter

__all__ = ["GeneralVoter", "GeneralVoterModel"]

PAPER = Variants()
_RULE_ARGUMENTS = "rewire_to", "closure", "noise", "zealots_plus", "zealots_minus", "pick"


class GeneralVoter(Voter):
    """A voter that may be a zealot, and that finds friends as its model's arguments say."""

    is_zealot = False

    def adopt(self, opinion: int) -> None:
        if not self.is_zealot:
            super().adopt(opinion)

    def find_friend(self) -> Voter | None:
        model = self.model
        if model.closure and model.chance(model.closure):
            other = model.choice(model.choice(self.neighbors).neighbors)
            if self.may_befriend(other):
                return other
        if model.rewire_to == "same":
            return super().find_friend()
        if not self.has_stranger():
            return None
        while True:
            other = random_voter(model)
            if self.may_befriend(other):
                return other

    def may_befriend(self, other: Voter) -> bool:
        suits = self.model.rewire_to == "random" or other.opinion == self.opinion
        return suits and other is not self and not are_joined(self, other)

    def has_stranger(self) -> bool:
        return len(self.neighbors) < self.model.n - 1


class GeneralVoterModel(SimplicialVoterModel):
    """The paper's model with further arguments, in any combination. The defaults change nothing.

    Parameters
    ----------
    rewire_to
        A new friend is of the ``"same"`` opinion, or ``"random"``: of any.
    closure
        The chance that a voter who rewires first tries whom it reaches in two steps along edges.
    noise
        The chance that an update instead asks a uniform voter to adopt another opinion.
    zealots_plus, zealots_minus
        How many of the voters that start with each opinion never change it.
    pick
        An update picks a uniform ``"edge"``, or a ``"voter"`` and then one of its neighbours. The
        voter picked is the one that keeps the edge or gives in.
    n_opinions
        With more than two, up to N, they are 0, 1, 2 and so on, and start in equal shares.
    group_size
        The most voters in a simplex, from 3 to 8. The random complex is planted with that size.

    Examples
    --------
    >>> model = GeneralVoterModel(n=50, zealots_plus=5, p=0.1, on_depletion="continue", seed=1)
    >>> trace = model.run()
    >>> model.outcome, int(model.voter_frame()["is_zealot"].sum())
    ('consensus', 5)
    """

    def __init__(
        self,
        *,
        rewire_to: str = PAPER.rewire_to,
        closure: float = PAPER.closure,
        noise: float = PAPER.noise,
        zealots_plus: int = PAPER.zealots_plus,
        zealots_minus: int = PAPER.zealots_minus,
        pick: str = PAPER.pick,
        n_opinions: int = PAPER.n_opinions,
        group_size: int = PAPER.group_size,
        **arguments: Any,
    ) -> None:
        checked = Variants(
            rewire_to=rewire_to,
            closure=closure,
            noise=noise,
            zealots_plus=zealots_plus,
            zealots_minus=zealots_minus,
            pick=pick,
            n_opinions=n_opinions,
            group_size=group_size,
        )
        for name in _RULE_ARGUMENTS:
            fixed, used = getattr(type(self), name, None), getattr(checked, name)
            if isinstance(fixed, str | Real) and fixed != used == getattr(PAPER, name):
                warn(
                    f"the class attribute {type(self).__name__}.{name} = {fixed!r} has no effect, "
                    f"and the run has {used!r}: pass {name} as an argument instead"
                )
        self.rewire_to, self.closure = checked.rewire_to, checked.closure
        self.noise, self.pick = checked.noise, checked.pick
        self.zealots_plus, self.zealots_minus = checked.zealots_plus, checked.zealots_minus
        self._set_shape(checked.n_opinions, checked.group_size)
        super().__init__(**arguments)
        if type(self).create_voter is not GeneralVoterModel.create_voter and not all(
            isinstance(voter, GeneralVoter) for voter in self.voters.values()
        ):
            raise ValueError("create_voter must return a GeneralVoter, which follows the variants")
        self.draw_zealots("zealots_plus", +1)
        self.draw_zealots("zealots_minus", -1)

    def create_voter(self, node: Hashable, opinion: int) -> Voter:
        return GeneralVoter(self, opinion)

    def draw_zealots(self, argument: str, opinion: int) -> None:
        if not (count := getattr(self, argument)):
            return
        free = [voter for voter in self.voters.values() if voter.opinion == opinion]
        if count > len(free):
            raise ValueError(
                f"{argument} must be at most the {len(free):,} voters that start at {opinion:+}, "
                f"not {count:,}"
            )
        for _ in range(count):
            place = self.choice(range(len(free)))
            free[place].is_zealot = True
            free[place] = free[-1]
            free.pop()

    def update(self) -> None:
        if self.noise and self.chance(self.noise):
            voter = random_voter(self)
            voter.adopt(other_opinion(voter))
        elif self.n_edges:
            super().update()

    def pick_edge_ends(self) -> tuple[Voter, Voter]:
        if self.pick == "edge":
            return super().pick_edge_ends()
        voter = random_voter(self)
        return voter, self.choice(voter.neighbors) if voter.neighbors else voter

    def order_edge_ends(self, a: Voter, b: Voter) -> tuple[Voter, Voter]:
        return super().order_edge_ends(a, b) if self.pick == "edge" else (a, b)

    def rules_are_the_papers(self) -> bool:
        are_defaults = all(getattr(self, name) == getattr(PAPER, name) for name in _RULE_ARGUMENTS)
        return are_defaults and super().rules_are_the_papers()

    def rules_can_rewire(self, voter: Any) -> bool:
        return super().rules_can_rewire(voter) if self.rewire_to == "same" else voter.has_stranger()

    def rules_can_revive(self) -> bool:
        return self.noise > 0

    def rules_can_end(self) -> bool:
        """Whether an end can be counted on. One that needs a freak of chance cannot."""
        if not super().rules_can_end():
            return False
        if self.p == 1:  # opinions are fixed, so the run jams or each edge finds room in a camp
            return self.rewire_to == "same" or self._tally.like_minded_pairs() >= self.n_edges
        if self.zealots_plus and self.zealots_minus:
            return False
        majorities_hold_out = self.p == 0 and self.q > 0
        return not (majorities_hold_out and (self.zealots_plus or self.zealots_minus))
