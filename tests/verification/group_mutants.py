"""Models that each break one rule for larger groups or for more opinions."""

import math
from collections import Counter
from itertools import combinations

from asvm_mesa import GeneralVoterModel
from asvm_mesa.primitives import groups_on, promote, random_voter, spares


class Restated(GeneralVoterModel):
    """The right rules, in steps that a mutant can replace. It runs as agents only."""

    def update(self):
        if self.chance(self.noise):
            voter = random_voter(self)
            voter.adopt(self.choice(self.noisy_opinions(voter)))
            return
        a, b = self.pick_edge_ends()
        if a.opinion == b.opinion:
            return
        if self.chance(self.p):
            self.rewire(a, b)
        elif (groups := self.groups(a, b)) and self.chance(self.q):
            self.meet(self.choice(groups), a, b)
        else:
            self.persuade(a, b)

    def noisy_opinions(self, voter):
        opinions = (1, -1) if self.n_opinions == 2 else range(self.n_opinions)
        return [opinion for opinion in opinions if opinion != voter.opinion]

    def groups(self, a, b):
        return groups_on(a, b)

    def meet(self, group, a, b):
        if 2 * max(Counter(voter.opinion for voter in group).values()) > len(group):
            self.apply_majority(group)
        else:
            self.tie(group, a, b)

    def tie(self, group, a, b):
        self.persuade(a, b)

    def move_edge(self, keeper, old, new):
        before = {size: self.count(size) for size in range(self.group_size, 2, -1)}
        largest = self._network.move_edge(keeper, old, new)
        self.replace(before)
        for size in range(3, largest + 1):
            if self.is_depleted(size, before):
                self._network.note_tau(size)

    def count(self, size):
        return self.simplices if size == 3 else getattr(self, f"simplices_{size}")

    def replace(self, before):
        for size, count in before.items():
            while self.count(size) < count and spares(self, size):
                self.reconvert(size)

    def is_depleted(self, size, before):
        is_first = math.isnan(self.tau if size == 3 else getattr(self, f"tau_{size}"))
        return is_first and before[size] and not spares(self, size)


class NoiseMayKeepTheOpinion(Restated):
    def noisy_opinions(self, voter):
        return range(self.n_opinions)


class NoiseTakesAHeldOpinion(Restated):
    def noisy_opinions(self, voter):
        return sorted({other.opinion for other in self.agents} - {voter.opinion})


class LowerOpinionPersuades(Restated):
    def persuade(self, a, b):
        a.opinion = b.opinion = (min if self.chance(0.65) else max)(a.opinion, b.opinion)


class PluralityWins(Restated):
    def tie(self, group, a, b):
        self.apply_majority(group)


class NothingWithoutMajority(Restated):
    def tie(self, group, a, b):
        pass


class MajorityAmongTriples(Restated):
    def groups(self, a, b):
        return self.simplices_on(a, b)


class FacesCountAsGroups(Restated):
    def groups(self, a, b):
        others = [sorted({v.pos for v in group} - {a.pos, b.pos}) for group in groups_on(a, b)]
        faces = {face for rest in others for k in (1, 2, 3) for face in combinations(rest, k)}
        return [(a, b, *map(self.voters.get, face)) for face in sorted(faces)]


class LargestGroupTaken(Restated):
    def groups(self, a, b):
        return sorted(groups_on(a, b), key=len)[-1:]


class OnlyOneGivesIn(Restated):
    def apply_majority(self, simplex):
        ((majority, _),) = Counter(voter.opinion for voter in simplex).most_common(1)
        self.choice([voter for voter in simplex if voter.opinion != majority]).adopt(majority)


class OnlyTriplesReplaced(Restated):
    def replace(self, before):
        super().replace({3: before[3]})


class FirstLargerSpareTaken(Restated):
    def reconvert(self, size=3):
        promote(spares(self, size)[0] if size > 3 else self.choice(spares(self)))


class SmallestReplacedFirst(Restated):
    def replace(self, before):
        super().replace(dict(sorted(before.items())))


class EveryLossReplaced(Restated):
    """The faces of a promoted spare do not count towards the smaller sizes."""

    def replace(self, before):
        for size, lost in [(size, count - self.count(size)) for size, count in before.items()]:
            for _ in range(lost):
                self.reconvert(size)


class FacesNotPromoted(Restated):
    def reconvert(self, size=3):
        registry = self._network.registry
        registry._refile(self.choice(registry.spares[size]), is_simplex=True)


class TauBeforePromotions(Restated):
    def replace(self, before):
        self.had_spares = {size for size in before if size > 3 and spares(self, size)}
        super().replace(before)

    def is_depleted(self, size, before):
        return size not in self.had_spares and super().is_depleted(size, before)


class TauWithoutSimplices(Restated):
    def is_depleted(self, size, before):
        return super().is_depleted(size, dict.fromkeys(before, 1))
