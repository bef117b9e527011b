"""The voters of each opinion, where there are more than two."""

from collections import Counter
from collections.abc import Sequence

from asvm_mesa.engine.tally import Tally


class Camps:
    """Lists of voter numbers, in the same order as on arrays. It counts them in a tally."""

    def __init__(self, tally: Tally, opinions: Sequence[int]) -> None:
        self._tally = tally
        self.members: list[list[int]] = [[] for _ in range(tally.n_opinions)]
        self.places = [0] * len(opinions)  # of each voter in its camp
        self._of_size = Counter({0: tally.n_opinions})
        for voter, opinion in enumerate(opinions):
            self.join(voter, opinion)

    def join(self, voter: int, opinion: int) -> None:
        camp = self.members[opinion]
        self.places[voter] = len(camp)
        camp.append(voter)
        self._count(len(camp) - 1, len(camp))

    def leave(self, voter: int, opinion: int) -> None:
        """The camp's last voter takes its place."""
        camp, place = self.members[opinion], self.places[voter]
        camp[place], self.places[camp[-1]] = camp[-1], place
        camp.pop()
        self._count(len(camp) + 1, len(camp))

    def _count(self, before: int, after: int) -> None:
        tally, of_size = self._tally, self._of_size
        of_size[before] -= 1
        of_size[after] += 1
        tally.camp_squares += after * after - before * before
        tally.opinions_left = tally.n_opinions - of_size[0]
        if after > tally.largest_camp or not of_size[tally.largest_camp]:
            tally.largest_camp = after
