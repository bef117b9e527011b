"""The paper's rules, written to be read and changed. ``compile_model`` makes them fast."""

from collections.abc import Hashable

from asvm_mesa.agents import Voter
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.primitives import (
    groups_on,
    has_like_minded_stranger,
    has_majority,
    leading_opinion,
    promote,
    random_edge,
    random_voter,
    spares,
)

Simplex = tuple[Voter, ...]


class SimplicialVoterModel(BaseVoterModel):
    """The adaptive voter model on a simplicial complex, with an agent for each voter.

    Override any method here. The columns stay right as long as opinions change through
    ``voter.opinion`` and edges through ``move_edge`` or the primitives.

    Examples
    --------
    >>> model = SimplicialVoterModel(n=100, p=0.9, seed=1)
    >>> trace = model.run()
    >>> model.outcome, model.rho
    ('fragmented', 0.0)
    """

    def create_voter(self, node: Hashable, opinion: int) -> Voter:
        """Make the agent for one node."""
        return Voter(self, opinion)

    def update(self) -> None:
        """Pick an edge and, if it is active, apply one of the three rules."""
        a, b = self.pick_edge_ends()
        if a.opinion == b.opinion:
            return
        if self.chance(self.p):
            self.rewire(a, b)
        elif (
            (groups := groups_on(a, b))  # its simplices, unless `group_size` is raised
            and self.chance(self.q)
            and has_majority(self, group := self.choice(groups))
        ):
            self.apply_majority(group)
        else:
            self.persuade(a, b)

    def rewire(self, a: Voter, b: Voter) -> None:
        """One end keeps the edge and moves it to a voter of its own opinion."""
        keeper, dropped = self.order_edge_ends(a, b)
        keeper.rewire(dropped)

    def apply_majority(self, simplex: Simplex) -> None:
        """The minority of an active simplex gives in."""
        majority = leading_opinion(self, simplex)
        for voter in simplex:
            if voter.opinion != majority:
                voter.adopt(majority)

    def persuade(self, a: Voter, b: Voter) -> None:
        """One end takes the opinion of the other."""
        listener, speaker = self.order_edge_ends(a, b)
        listener.adopt(speaker.opinion)

    def reconvert(self, size: int = 3) -> None:
        """Make up for one lost simplex with a random spare of its size, if there is one."""
        if spares(self, size):
            promote(self.choice(spares(self, size)))

    def pick_edge_ends(self) -> tuple[Voter, Voter]:
        """The two neighbours that an update is about. Without edges, one voter twice."""
        if not self.n_edges:
            voter = random_voter(self)
            return voter, voter
        return random_edge(self)

    def order_edge_ends(self, a: Voter, b: Voter) -> tuple[Voter, Voter]:
        """First the one who keeps the edge or gives in, and then the other."""
        return (a, b) if self.chance(0.5) else (b, a)

    def rules_can_rewire(self, voter: Voter) -> bool:
        """Whether ``voter`` could move an edge. At p = 1, it tells when a run is jammed."""
        return has_like_minded_stranger(voter)

    def rules_can_revive(self) -> bool:
        """Whether anything can still happen when no edge is active."""
        return False

    def rules_can_end(self) -> bool:
        """Whether a run can end other than at τ. If it cannot, ``run`` asks for a limit."""
        return not self.rules_can_revive()
