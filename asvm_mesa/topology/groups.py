"""From groups of any size to a complex: each stays whole, and gives its pairs and triples."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asvm_mesa.topology.arrays import TooManyTriples as TooManyTriples
from asvm_mesa.topology.arrays import distinct, distinct_rows
from asvm_mesa.topology.complex import SimplicialComplex, canonical_order, complex_of, from_rows


class Dropped(NamedTuple):
    """How much of the input is not in the complex."""

    self_loops: int
    repeated_members: int
    repeated_edges: int
    repeated_groups: int
    large_groups: int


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
    n_opinions: int | None = None,
) -> tuple[SimplicialComplex, Dropped]:
    """The complex of groups that follow each other in ``members`` and have the given ``sizes``.

    Members are places in ``listed``. Those of a group that is dropped stay as voters.

    >>> complex, dropped = expand(*numbered([], "abcdba"), [4, 2])
    >>> complex
    <SimplicialComplex: 4 voters, 6 edges, 4 simplices, 1 groups of up to 4, no opinions>
    """
    order = canonical_order(listed)
    labels = tuple(map(listed.__getitem__, order))
    number = np.empty(len(order), np.int32)
    number[order] = np.arange(len(order))
    voters = number[members]
    groups, dropped = _distinct_groups(voters, np.asarray(sizes, np.int64), len(labels), max_size)
    return complex_of(from_rows(labels, groups, opinions, n_opinions), listed), dropped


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
        size: distinct_rows(members[starts[sizes == size, None] + np.arange(size)], n)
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
