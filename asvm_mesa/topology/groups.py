"""From groups of any size to a complex: each group gives all its pairs and triples."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asvm_mesa.topology import colex
from asvm_mesa.topology.arrays import canonical_arrays, distinct
from asvm_mesa.topology.complex import (
    SimplicialComplex,
    canonical_order,
    complex_of,
    opinion_array,
)

MAX_TRIPLES = 10_000_000  # from groups of more than three; one group of 393 is past it


class Dropped(NamedTuple):
    """How much of the input is not in the complex."""

    self_loops: int
    repeated_members: int
    repeated_edges: int
    repeated_groups: int
    large_groups: int


class TooManyTriples(ValueError):
    """The groups are too large to expand. Those of up to ``size_that_fits`` members are not."""

    size_that_fits: int


def numbered(
    nodes: Iterable[Hashable], members: Sequence[Hashable]
) -> tuple[list[Hashable], NDArray[np.int32]]:
    """Each label once, in the order given, and the place of each member among them."""
    listed = list(dict.fromkeys(chain(nodes, members)))
    number = dict(zip(listed, range(len(listed)), strict=True))
    return listed, np.fromiter(map(number.__getitem__, members), np.int32, len(members))


def expand(
    listed: Sequence[Hashable],
    members: NDArray[Any],
    sizes: ArrayLike,
    max_size: int | None = None,
    opinions: Mapping[Any, int] | None = None,
) -> tuple[SimplicialComplex, Dropped]:
    """The complex of groups that follow each other in ``members`` and have the given ``sizes``.

    Members are places in ``listed``. Those of a group that is dropped stay as voters.

    >>> complex, dropped = expand(*numbered([], "abcdba"), [4, 2])
    >>> complex
    <SimplicialComplex: 4 voters, 6 edges, 4 simplices, no opinions>
    """
    order = canonical_order(listed)
    labels = tuple(map(listed.__getitem__, order))
    number = np.empty(len(order), np.int32)
    number[order] = np.arange(len(order))
    voters = number[members]
    groups, dropped = _distinct_groups(voters, np.asarray(sizes, np.int64), len(labels), max_size)
    _check_triples(groups)
    edges = groups.pop(2, np.empty((0, 2), np.int32))
    triples = np.concatenate([np.empty((0, 3), np.int32), *map(_triples, groups.values())])
    held = None if opinions is None else opinion_array(opinions, dict.fromkeys(labels))
    return complex_of(canonical_arrays(labels, edges, triples, held), listed), dropped


def _distinct_groups(
    voters: NDArray[np.int32], given: NDArray[np.int64], n: int, max_size: int | None
) -> tuple[dict[int, NDArray[np.int32]], Dropped]:
    """For each size from two up, its groups as distinct, increasing rows."""
    owners, members = np.divmod(distinct(np.repeat(np.arange(len(given)), given) * n + voters), n)
    sizes = np.bincount(owners, minlength=len(given))
    starts = sizes.cumsum() - sizes
    loops = (sizes == 1) & (given > 1)
    large = sizes > (max_size or n)
    kept = (sizes > 1) & ~large
    groups = {
        size: _distinct_rows(members[starts[sizes == size, None] + np.arange(size)], n)
        for size in distinct(sizes[kept]).tolist()
    }
    repeats = {size: int((sizes == size).sum()) - len(rows) for size, rows in groups.items()}
    return groups, Dropped(
        self_loops=int(loops.sum()),
        repeated_members=int((given - sizes)[kept].sum()),
        repeated_edges=repeats.pop(2, 0),
        repeated_groups=sum(repeats.values()),
        large_groups=int(large.sum()),
    )


def _distinct_rows(rows: NDArray[np.int64], n: int) -> NDArray[np.int32]:
    size = rows.shape[1]
    if size == 2:
        return colex.unrank(distinct(colex.rank(rows, n)), n, size)
    whole_rows = rows.astype(np.int32).view(f"V{4 * size}")
    return np.unique(whole_rows).view(np.int32).reshape(-1, size)


def _check_triples(groups: dict[int, NDArray[np.int32]]) -> None:
    counts = {size: len(rows) * math.comb(size, 3) for size, rows in groups.items() if size > 3}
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


def _triples(rows: NDArray[np.int32]) -> NDArray[np.int32]:
    size = rows.shape[1]
    return rows[:, colex.unrank(np.arange(math.comb(size, 3)), size, 3)].reshape(-1, 3)
