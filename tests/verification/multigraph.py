"""Holme and Newman's rules with loops and double edges allowed, and none of the package's code."""

import numba
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components


def largest_community(n, p, seed):
    """Its share of the voters at the end of a run, at mean degree 4 with N/10 opinions."""
    rng = np.random.default_rng(seed)
    ends, opinions = rng.integers(n, size=4 * n), rng.integers(n // 10, size=n)
    _run(ends, opinions, p, seed)
    graph = sparse.coo_array((np.ones(2 * n), (ends[::2], ends[1::2])), shape=(n, n))
    return np.bincount(connected_components(graph, directed=False)[1]).max() / n


@numba.njit(boundscheck=True)
def _run(ends, opinions, p, seed):
    """The voters ``ends[e]`` and ``ends[e ^ 1]`` share an edge."""
    np.random.seed(seed)
    n = len(opinions)
    ends_at, camps = _filed(ends, n, 64), _filed(opinions, n // 10, n)
    while (opinions[ends[::2]] != opinions[ends[1::2]]).any():
        for _ in range(n):
            voter = int(np.random.random() * n)
            if ends_at[1][voter]:
                far = _any(ends_at, voter) ^ 1
                if np.random.random() < p:
                    _move(ends_at, ends, far, _any(camps, opinions[voter]))
                elif opinions[voter] != opinions[ends[far]]:
                    _move(camps, opinions, voter, opinions[ends[far]])


@numba.njit(boundscheck=True)
def _filed(rows, count, room):
    """For each value in ``rows``, the items that have it, and their number; each item's place."""
    table, sizes, places = np.zeros((count, room), np.int32), np.zeros(count, np.int32), rows.copy()
    for item, row in enumerate(rows):
        table[row, sizes[row]], places[item] = item, sizes[row]
        sizes[row] += 1
    return table, sizes, places


@numba.njit(inline="always")
def _any(filed, row):
    table, sizes, _ = filed
    return table[row, int(np.random.random() * sizes[row])]


@numba.njit(inline="always")
def _move(filed, rows, item, new):
    table, sizes, places = filed
    old = rows[item]
    sizes[old] -= 1
    last = table[old, sizes[old]]
    table[old, places[item]], places[last] = last, places[item]
    table[new, sizes[new]], places[item], rows[item] = item, sizes[new], new
    sizes[new] += 1
