"""Voters that react more, or less, than in proportion to the dissent around them.

asvm run --model asvm_mesa.examples:NonlinearVoter --seed 1 --animate majority.gif
"""

import math
from typing import Any, SupportsFloat

from asvm_mesa import SimplicialVoterModel, Voter
from asvm_mesa.primitives import random_voter

DEFAULTS: dict[str, Any] = {"q": 0, "on_depletion": "continue"}
RANDOM_GRAPH = {"simplex_density": 0, "triangle_density": 0}


class NonlinearVoter(SimplicialVoterModel):
    """The coevolving nonlinear voter model of Min and San Miguel (2017).

    A random voter acts with the chance (share of its neighbours that disagree)^alpha, and picks one
    of those. With probability p it moves that edge to a like-minded voter, and otherwise it gives
    in. Above alpha = 1 a majority grows, and below it the minority recovers.

    Their model has no simplices. With ``simplex_density`` and ``q``, the majority rule joins in.
    """

    def __init__(self, *, alpha: float = 2.0, p: float = 0.3, **arguments: Any) -> None:
        if not (isinstance(alpha, SupportsFloat) and 0 <= float(alpha) < math.inf):
            raise ValueError(f"alpha must be a finite number from 0 up, not {alpha!r}")
        self.alpha = float(alpha)
        if arguments.get("initial") is None:
            arguments = RANDOM_GRAPH | arguments
        super().__init__(p=p, **DEFAULTS | arguments)

    def pick_edge_ends(self) -> tuple[Voter, Voter]:
        """A voter and one of its opponents. One that does not act meets itself, to no effect."""
        voter = random_voter(self)
        opponents = [other for other in voter.neighbors if other.opinion != voter.opinion]
        if opponents and self.chance((len(opponents) / len(voter.neighbors)) ** self.alpha):
            return voter, self.choice(opponents)
        return voter, voter

    def order_edge_ends(self, a: Voter, b: Voter) -> tuple[Voter, Voter]:
        """The voter that acts is the one that keeps the edge or gives in."""
        return a, b

    def rules_can_end(self) -> bool:
        """Below alpha = 1, only a freak of chance may end the coexistence."""
        return self.alpha >= 1 or self.p == 1
