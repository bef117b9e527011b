"""A complex as arrays of voter numbers: the form that the models, files and drawings work on."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.parameters import MAX_EDGES, MAX_VOTERS
from asvm_mesa.topology import colex

FACES = np.array([[0, 1], [0, 2], [1, 2]])


class Triangles(NamedTuple):
    """Every 3-clique of a complex."""

    voters: NDArray[np.int32]  # (T, 3), increasing along a row
    sides: NDArray[np.int32]  # (T, 3), the edge opposite each voter
    is_simplex: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class ComplexArrays:
    """Voter ``i`` is ``labels[i]``. Rows are increasing, distinct and in colex order.

    That form is canonical: equal complexes have equal arrays, and so equal runs.
    """

    labels: Sequence[Hashable]
    edges: NDArray[np.int32]  # (E, 2)
    simplices: NDArray[np.int32]  # (S, 3)
    opinions: NDArray[np.int8] | None

    def triangles(self) -> Triangles:
        from asvm_mesa.topology.triangles import find_triangles  # Numba is slow to import

        n = len(self.labels)
        return find_triangles(n, self.edges, colex.rank(self.simplices, n))


def canonical_arrays(
    labels: Sequence[Hashable],
    edges: NDArray[Any],
    simplices: NDArray[Any],
    opinions: NDArray[np.int8] | None,
) -> ComplexArrays:
    """Put rows of voter numbers in canonical form: faces added, repeats dropped, sorted."""
    n = len(labels)
    if n > MAX_VOTERS:
        raise ValueError(f"the complex has {n:,} voters and the limit is {MAX_VOTERS:,}")
    simplices = _distinct_rows(simplices, n)
    edges = _distinct_rows(np.concatenate([edges, faces(simplices)]), n)
    if len(edges) > MAX_EDGES:
        raise ValueError(f"the complex has {len(edges):,} edges and the limit is {MAX_EDGES:,}")
    return ComplexArrays(labels, edges, simplices, opinions)


def faces(triples: NDArray[Any]) -> NDArray[Any]:
    """The three edges of each triple, one after the other."""
    return triples[:, FACES].reshape(-1, 2)


def distinct(values: NDArray[np.int64]) -> NDArray[np.int64]:
    """Sorted, without repeats. Many times faster than the hash table of ``np.unique``."""
    values = np.sort(values)
    return np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])


def _distinct_rows(rows: NDArray[Any], n: int) -> NDArray[np.int32]:
    return colex.unrank(distinct(colex.rank(np.sort(rows, axis=1), n)), n, rows.shape[1])
