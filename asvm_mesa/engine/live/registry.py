"""The side registry: every triangle of the live network, as a simplex or as a spare."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Generic, TypeVar

V = TypeVar("V")


@dataclass(slots=True, eq=False)
class Triangle(Generic[V]):
    voters: tuple[V, V, V]
    sides: tuple[int, int, int]  # the number of the edge opposite each voter
    is_simplex: bool
    place: int = -1  # of a spare, in the registry's list of spares


class SimplexRegistry(Generic[V]):
    """Triangles by kind, by edge and by voter, each change in constant or local time.

    The order of ``spares`` and of each list in ``on_edge`` decides what a random number picks, so
    the compiled model keeps the same orders.
    """

    def __init__(self, n_edges: int) -> None:
        self.simplices: dict[Triangle[V], None] = {}  # an ordered set
        self.spares: list[Triangle[V]] = []
        self.on_edge: list[tuple[Triangle[V], ...]] = [()] * n_edges  # newest first
        self.simplices_at: dict[V, dict[Triangle[V], None]] = defaultdict(dict)

    def add(self, triangle: Triangle[V]) -> None:
        for edge in triangle.sides:
            self.on_edge[edge] = (triangle, *self.on_edge[edge])
        self._file(triangle)

    def remove(self, triangle: Triangle[V]) -> None:
        for edge in triangle.sides:
            triangles = self.on_edge[edge]
            place = triangles.index(triangle)
            self.on_edge[edge] = triangles[:place] + triangles[place + 1 :]
        self._unfile(triangle)

    def promote(self, spare: Triangle[V]) -> None:
        self._unfile(spare)
        spare.is_simplex = True
        self._file(spare)

    def _file(self, triangle: Triangle[V]) -> None:
        if triangle.is_simplex:
            self.simplices[triangle] = None
            for voter in triangle.voters:
                self.simplices_at[voter][triangle] = None
        else:
            triangle.place = len(self.spares)
            self.spares.append(triangle)

    def _unfile(self, triangle: Triangle[V]) -> None:
        if triangle.is_simplex:
            del self.simplices[triangle]
            for voter in triangle.voters:
                del self.simplices_at[voter][triangle]
        else:
            last = self.spares.pop()
            if last is not triangle:
                self.spares[triangle.place], last.place = last, triangle.place
