"""The side registry: every clique of the live network, as a simplex or as a spare."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from asvm_mesa.engine.tally import Tally
from asvm_mesa.engine.voter import BaseVoter as Voter

Key = tuple[int, ...]  # the numbers of some voters, increasing


def key_of(voters: Iterable[Voter]) -> Key:
    return tuple(sorted([voter._number for voter in voters]))


@dataclass(slots=True, eq=False)
class Clique:
    voters: tuple[Voter, ...]
    key: Key
    is_simplex: bool
    faces: list[Key]  # the one opposite each voter
    place: int = -1  # in the registry's list of its kind and size


class SimplexRegistry:
    """Cliques by kind, by face and by voter, each change in local time. It counts them in a tally.

    The orders here decide what a random number picks, and how sums are rounded. So the compiled
    model keeps the same ones.
    """

    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        self.by_key: dict[Key, Clique] = {}
        self.simplices: dict[int, list[Clique]] = defaultdict(list)  # by size
        self.spares: dict[int, list[Clique]] = defaultdict(list)
        self.above: dict[Key, list[Clique]] = {}  # those of one voter more, newest first
        self.simplices_at: dict[int, dict[Clique, None]] = defaultdict(dict)  # oldest first

    def add(self, voters: tuple[Voter, ...], is_simplex: bool) -> None:
        """Its faces must be there already."""
        key = key_of(voters)
        clique = self.by_key[key] = Clique(voters, key, is_simplex, [])
        for voter in voters:
            opposite = key.index(voter._number)
            clique.faces.append(face := key[:opposite] + key[opposite + 1 :])
            self.above.setdefault(face, []).insert(0, clique)
        self._file(clique)

    def remove_above(self, key: Key) -> int:
        """Remove the cliques that hold these voters and more. Return the largest size, or 0."""
        above, largest = self.above, len(key) + 1 if key in self.above else 0
        while key in above:
            clique = above[key][0]
            if clique.key in above:
                largest = max(largest, self.remove_above(clique.key))
            for face in clique.faces:
                (on_face := above[face]).remove(clique)
                if not on_face:
                    del above[face]
            self._unfile(self.by_key.pop(clique.key))
        return largest

    def promote(self, spare: Clique) -> None:
        for face in map(self.by_key.get, spare.faces) if len(spare.key) > 3 else ():
            if face and not face.is_simplex:
                self.promote(face)
        self._refile(spare, is_simplex=True)

    def demote(self, simplex: Clique) -> None:
        for larger in self.above.get(simplex.key, ()):
            if larger.is_simplex:
                self.demote(larger)
        self._refile(simplex, is_simplex=False)

    def is_group(self, simplex: Clique) -> bool:
        return not any(larger.is_simplex for larger in self.above.get(simplex.key, ()))

    def groups_above(self, key: Key, last: int = -1) -> Iterator[Clique]:
        """Each is reached once, by adding its further voters in the order of their numbers."""
        for simplex in self.above.get(key, ()):
            if simplex.is_simplex and (added := sum(simplex.key) - sum(key)) > last:
                yield from self.groups_above(simplex.key, added)
                if self.is_group(simplex):
                    yield simplex

    def flip(self, voter: Voter) -> None:
        """``set_opinion`` for the paper's model, in one pass."""
        by_makeup, change = self._tally.by_makeup, -voter._opinion
        for simplex in self.simplices_at.get(voter._number, ()):
            a, b, c = simplex.voters
            before = (3 + a._opinion + b._opinion + c._opinion) // 2
            by_makeup[before] -= 1
            by_makeup[before + change] += 1
        voter._opinion = change

    def set_opinion(self, voter: Voter, opinion: int) -> None:
        simplices = self.simplices_at.get(voter._number, ())
        for simplex in simplices:
            self._count_makeup(simplex, -1)
        voter._opinion = opinion
        for simplex in simplices:
            self._count_makeup(simplex, +1)

    def _refile(self, clique: Clique, is_simplex: bool) -> None:
        self._unfile(clique)
        clique.is_simplex = is_simplex
        self._file(clique)

    def _file(self, clique: Clique) -> None:
        alike = (self.simplices if clique.is_simplex else self.spares)[len(clique.key)]
        clique.place = len(alike)
        alike.append(clique)
        if clique.is_simplex:
            self._count_makeup(clique, +1)
            for number in clique.key:
                self.simplices_at[number][clique] = None
        self._count(clique, len(alike))

    def _unfile(self, clique: Clique) -> None:
        alike = (self.simplices if clique.is_simplex else self.spares)[len(clique.key)]
        last = alike.pop()
        if last is not clique:
            alike[clique.place], last.place = last, clique.place
        if clique.is_simplex:
            self._count_makeup(clique, -1)
            for number in clique.key:
                del self.simplices_at[number][clique]
        self._count(clique, len(alike))

    def _count(self, like: Clique, count: int) -> None:
        tally, size = self._tally, len(like.key)
        if size > 3:
            (tally.larger_simplices if like.is_simplex else tally.larger_spares)[size] = count
        elif like.is_simplex:
            tally.simplices = count
        else:
            tally.spare_triangles = count

    def _count_makeup(self, simplex: Clique, change: int) -> None:
        tally, size = self._tally, len(simplex.voters)
        if size > 3:
            is_active = len({voter._opinion for voter in simplex.voters}) > 1
            tally.larger_active_simplices[size] += change * is_active
            return
        a, b, c = simplex.voters
        if tally.has_two_opinions:
            tally.by_makeup[(3 + a._opinion + b._opinion + c._opinion) // 2] += change
        else:
            tally.by_makeup[not a._opinion == b._opinion == c._opinion] += change
