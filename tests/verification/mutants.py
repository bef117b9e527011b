"""The model with one rule broken at a time. The checks must catch every one."""

import math

from asvm_mesa import SimplicialVoterModel, Voter
from asvm_mesa.primitives import promote, spares


class InertUpdatesSkipped(SimplicialVoterModel):
    def update(self):
        before = self.m, self.rho
        super().update()
        if (self.m, self.rho) == before:
            super().update()


class RewiringTooRare(SimplicialVoterModel):
    def rewire(self, a, b):
        (super().rewire if self.chance(0.8) else self.persuade)(a, b)


class FirstEndKeepsTheEdge(SimplicialVoterModel):
    def rewire(self, a, b):
        a.rewire(b)


class FriendOfAnyOpinion(SimplicialVoterModel):
    class Agent(Voter):
        def find_friend(self):
            strangers = [v for v in self.model.agents if v not in (self, *self.neighbors)]
            return self.model.choice(strangers) if strangers else None

    def create_voter(self, node, opinion):
        return self.Agent(self, opinion)


class FirstFriendTaken(FriendOfAnyOpinion):
    class Agent(Voter):
        def find_friend(self):
            strangers = [v for v in self.model.agents if v not in (self, *self.neighbors)]
            return next((v for v in strangers if v.opinion == self.opinion), None)


class NewTrianglesNotSpare(SimplicialVoterModel):
    def move_edge(self, keeper, old, new):
        self.keeper, self.new = keeper, new
        super().move_edge(keeper, old, new)

    def reconvert(self):
        if older := [t for t in spares(self) if not (self.keeper in t and self.new in t)]:
            promote(self.choice(older))


class NoReconversion(SimplicialVoterModel):
    def reconvert(self):
        pass


class FirstSpareTaken(SimplicialVoterModel):
    def reconvert(self):
        for spare in spares(self)[:1]:
            promote(spare)


class TauOnlyFromSimplices(SimplicialVoterModel):
    noted = math.nan

    @property
    def tau(self):
        return self.noted

    def move_edge(self, keeper, old, new):
        was_in_a_simplex = len(self.simplices_on(keeper, old)) > 0
        super().move_edge(keeper, old, new)
        if was_in_a_simplex and not self.spare_triangles and not self.noted > 0:
            self.noted = float(max(self.updates, 1))


class MajorityWithChanceP(SimplicialVoterModel):
    """Rule R1 as the paper prints it."""

    def apply_majority(self, simplex):
        if self.chance(self.p):
            super().apply_majority(simplex)


class MinorityWins(SimplicialVoterModel):
    def apply_majority(self, simplex):
        minority = -sum(voter.opinion for voter in simplex)
        for voter in simplex:
            voter.adopt(minority)


class FirstSimplexTaken(SimplicialVoterModel):
    def simplices_on(self, a, b):
        return super().simplices_on(a, b)[:1]


class NoPeerPressure(SimplicialVoterModel):
    def simplices_on(self, a, b):
        return []


class PersuasionFavoursPlus(SimplicialVoterModel):
    def persuade(self, a, b):
        a.opinion = b.opinion = 1 if self.chance(0.6) else -1


class JamOverlooked(SimplicialVoterModel):
    def rules_can_rewire(self, voter):
        return self.updates <= 100


MUTANTS = [
    cls
    for cls in list(globals().values())
    if isinstance(cls, type)
    and issubclass(cls, SimplicialVoterModel)
    and cls.__module__ == __name__
]
