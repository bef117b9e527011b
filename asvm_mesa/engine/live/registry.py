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
    place: int = -1  # in the registry's list of its kind


class SimplexRegistry(Generic[V]):
    """Triangles by kind, by edge and by voter, each change in constant or local time.

    The order of ``spares`` and of each list in ``on_edge`` decides what a random number picks,
    and that of ``simplices`` how sums are rounded. So the compiled model keeps the same orders.
    """

    def __init__(self, n_edges: int) -> None:
        self.simplices: list[Triangle[V]] = []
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
        alike = self.simplices if triangle.is_simplex else self.spares
        triangle.place = len(alike)
        alike.append(triangle)
        if triangle.is_simplex:
            for voter in triangle.voters:
                self.simplices_at[voter][triangle] = None

    def _unfile(self, triangle: Triangle[V]) -> None:
        alike = self.simplices if triangle.is_simplex else self.spares
        last = alike.pop()
        if last is not triangle:
            alike[triangle.place], last.place = last, triangle.place
        if triangle.is_simplex:
            for voter in triangle.voters:
                del self.simplices_at[voter][triangle]
