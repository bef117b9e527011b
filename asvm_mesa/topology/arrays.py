"""A complex as arrays of voter numbers: the form that the models, files and drawings work on."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.parameters import MAX_EDGES, MAX_VOTERS
from asvm_mesa.topology import colex

MAX_TRIPLES = 10_000_000  # from listed groups of more than three; one group of 393 is past it

Groups = Mapping[int, NDArray[np.int32]]  # by size, each group a row


class Triangles(NamedTuple):
    """Every 3-clique of a complex."""

    voters: NDArray[np.int32]  # (T, 3), increasing along a row
    sides: NDArray[np.int32]  # (T, 3), the edge opposite each voter
    is_simplex: NDArray[np.bool_]


class Cliques(NamedTuple):
    """Every clique of one size above three."""

    voters: NDArray[np.int32]  # (C, k), increasing along a row, and the rows in colex order
    is_simplex: NDArray[np.bool_]


class TooManyTriples(ValueError):
    """The groups are too large to expand. Those of up to ``size_that_fits`` members are not."""

    size_that_fits: int


@dataclass(frozen=True, eq=False)
class ComplexArrays:
    """Voter ``i`` is ``labels[i]``. Rows are increasing, distinct and in colex order.

    That form is canonical: equal complexes give equal runs.
    """

    labels: Sequence[Hashable]
    edges: NDArray[np.int32]  # (E, 2)
    simplices: NDArray[np.int32]  # (S, 3), with the faces of the groups
    opinions: NDArray[Any] | None  # +1 and -1 as int8, or 0 to n_opinions - 1 as int32
    groups: Groups = field(default_factory=dict)  # of more than three, by increasing size
    n_opinions: int = 2

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"groups": {}} | state)  # a stored pickle may have none

    def triangles(self) -> Triangles:
        from asvm_mesa.topology.triangles import find_triangles  # Numba is slow to import

        n = len(self.labels)
        return find_triangles(n, self.edges, colex.rank(self.simplices, n))

    def cliques(self, triangles: Triangles, group_size: int) -> tuple[Cliques, ...]:
        """The cliques of each size from 4 to ``group_size``. Faces of the groups are simplices."""
        if group_size <= 3:
            return ()
        from asvm_mesa.topology.cliques import find_cliques

        return find_cliques(len(self.labels), self.edges, triangles, self.groups, group_size)

    def outermost(self) -> dict[int, NDArray[np.int32]]:
        """The simplices of each size, from three up, that lie in no larger one."""
        if not self.groups:
            return {3: self.simplices}
        from asvm_mesa.topology.cliques import lie_within

        kept = {}
        for size, rows in {3: self.simplices, **self.groups}.items():
            larger = [listed for k, listed in self.groups.items() if k > size]
            kept[size] = rows[~lie_within(rows, larger, len(self.labels))]
        return {size: rows for size, rows in kept.items() if size == 3 or len(rows)}


def canonical_arrays(
    labels: Sequence[Hashable],
    edges: NDArray[Any],
    simplices: NDArray[Any],
    opinions: NDArray[Any] | None,
    groups: Mapping[int, NDArray[Any]] | None = None,
    n_opinions: int = 2,
) -> ComplexArrays:
    """Put rows of voter numbers in canonical form: faces added, repeats dropped, sorted."""
    n = len(labels)
    if n > MAX_VOTERS:
        raise ValueError(f"the complex has {n:,} voters and the limit is {MAX_VOTERS:,}")
    groups = {k: distinct_rows(rows, n) for k, rows in sorted((groups or {}).items()) if len(rows)}
    triples = [simplices, *(faces(rows, 3) for rows in groups.values())]
    simplices = distinct_rows(np.concatenate(triples), n)
    edges = distinct_rows(np.concatenate([edges, faces(simplices)]), n)
    if len(edges) > MAX_EDGES:
        raise ValueError(f"the complex has {len(edges):,} edges and the limit is {MAX_EDGES:,}")
    if opinions is not None:
        opinions = opinions.astype(np.int8 if n_opinions == 2 else np.int32, copy=False)
    return ComplexArrays(labels, edges, simplices, opinions, groups, n_opinions)


def check_triples(groups: Groups) -> None:
    """Refuse groups that would give too many triples, before any is made."""
    counts = {size: len(groups[size]) * math.comb(size, 3) for size in sorted(groups) if size > 3}
    total, fits = 0, 3
    for size, count in counts.items():
        total += count
        if total <= MAX_TRIPLES:
            fits = size
    if total > MAX_TRIPLES:
        error = TooManyTriples(
            f"the groups, of up to {max(counts):,} voters, would give {total:,} triples and the "
            f"limit is {MAX_TRIPLES:,}"
        )
        error.size_that_fits = fits
        raise error


def faces(rows: NDArray[Any], size: int = 2) -> NDArray[Any]:
    """The faces of that size of each row, one after the other."""
    whole = rows.shape[1]
    return rows[:, colex.unrank(np.arange(math.comb(whole, size)), whole, size)].reshape(-1, size)


def distinct(values: NDArray[np.int64]) -> NDArray[np.int64]:
    """Sorted, without repeats. Many times faster than the hash table of ``np.unique``."""
    values = np.sort(values)
    return np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])


def distinct_rows(rows: NDArray[Any], n: int) -> NDArray[np.int32]:
    """Rows of voters below ``n`` as sets: each increasing, none twice, and in colex order."""
    rows = np.sort(rows, axis=1)
    if rows.shape[1] <= 3:
        return colex.unrank(distinct(colex.rank(rows, n)), n, rows.shape[1])
    return rows[first_places(rows, n)].astype(np.int32, copy=False)


def first_places(rows: NDArray[Any], n: int) -> NDArray[np.intp]:
    """Where each distinct row first stands, for the rows in colex order."""
    order = colex_order(rows, n)
    ordered = rows[order]
    return np.concatenate([order[:1], order[1:][(ordered[1:] != ordered[:-1]).any(axis=1)]])


def colex_order(rows: NDArray[Any], n: int) -> NDArray[np.intp]:
    """The stable order of increasing rows of any length, whose ranks need not fit in a word."""
    in_a_word = 63 // max(n, 2).bit_length()
    keys = []
    for first in range(0, rows.shape[1], in_a_word):
        key = np.zeros(len(rows), np.int64)
        for column in rows.T[first : first + in_a_word][::-1]:
            key *= n
            key += column
        keys.append(key)
    return np.lexsort(keys)
