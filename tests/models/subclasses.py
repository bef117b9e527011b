"""Models as users write them, on the interface of release 0.1.0 alone."""

import math
from math import exp

from asvm_mesa import SimplicialVoterModel, Voter

TEMPERATURE = 2.5
WEIGHTS = (0.2, 0.9)


class Zealot(Voter):
    def adopt(self, opinion):
        pass


class WithZealots(SimplicialVoterModel):
    extra_columns = ("followers",)

    def __init__(self, zealots=5, **arguments):
        self.zealots = zealots
        super().__init__(**arguments)

    def create_voter(self, node, opinion):
        return Zealot(self, +1) if node < self.zealots else Voter(self, opinion)

    @property
    def followers(self):
        return sum(len(self.voters[node].neighbors) for node in range(self.zealots))


class HubsPersuade(SimplicialVoterModel):
    def persuade(self, a, b):
        weight_a, weight_b = len(a.neighbors), len(b.neighbors)
        speaker, listener = (a, b) if self.chance(weight_a / (weight_a + weight_b)) else (b, a)
        listener.adopt(speaker.opinion)


def fermi(gain, temperature=TEMPERATURE):
    return 1 / (1 + exp(-gain / temperature))


class Weary(Voter):
    """Its attributes have the names that a library would like for itself."""

    def __init__(self, model, opinion):
        super().__init__(model, opinion)
        self.changes = 0
        self.degree = 0  # and later a fraction
        self.can_rewire = True

    def allies(self):
        return sum(other.opinion == self.opinion for other in self.neighbors)

    def adopt(self, opinion):
        if self.model.chance(fermi(len(self.neighbors) - 2 * self.allies())):
            self.changes += 1
            self.can_rewire = not self.can_rewire
            super().adopt(opinion)
        else:
            self.degree += 0.5

    def rewire(self, neighbor):
        if self.can_rewire or self.degree > 2:
            super().rewire(neighbor)


class Introduced(Voter):
    """Its friends depend on the order of ``neighbors``."""

    tries = 2

    def find_friend(self):
        for _ in range(self.tries):
            other = self.model.choice(self.neighbors[-1].neighbors)
            if other is not self and other not in self.neighbors and other.opinion == self.opinion:
                return other
        return super().find_friend()


class Noise:
    """A mixin."""

    def update(self):
        if self.chance(self.noise):
            voter = self.random_voter()
            voter.adopt(-voter.opinion)
        else:
            super().update()

    def random_voter(self):
        return self.voters[self.choice(range(self.n // 2))]


class Mixed(Noise, SimplicialVoterModel):
    extra_columns = ("majorities", "effort", "most_changes")

    def __init__(self, noise=0.02, mode="fast", **arguments):
        super().__init__(**arguments)
        self.noise, self.mode = noise, mode
        self.random_edge = False

    majorities = effort = 0

    def create_voter(self, node, opinion):
        return (Weary, Introduced, Voter)[node % 3](self, opinion)

    def apply_majority(self, simplex):
        self.majorities += 1
        self.effort += math.sqrt(abs(self.m)) if self.updates % 2 else 1
        if self.mode == "fast" or all(len(voter.neighbors) > 5 for voter in simplex):
            super().apply_majority(simplex)

    def persuade(self, a, b):
        pressed = any(voter.opinion > 0 for s in self.simplices_on(a, b) for voter in s)
        if self.chance(min(WEIGHTS[pressed], max(self.rho, 0.3) * 2)):
            super().persuade(a, b)

    @property
    def most_changes(self):
        return max(voter.changes for voter in self.agents if isinstance(voter, Weary))


class Purge(SimplicialVoterModel):
    """One update moves many edges, inside a loop over the neighbours that they led to."""

    def rewire(self, a, b):
        for other in a.neighbors:
            if other.opinion != a.opinion and (friend := a.find_friend()) is not None:
                self.move_edge(a, other, friend)

    def reconvert(self):
        if self.chance(0.9):
            super().reconvert()
