"""Finding every clique of more than three voters, and which of them lie in a group."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.jit import inline, kernel
from asvm_mesa.topology.arrays import Cliques, Groups, Triangles, colex_order
from asvm_mesa.topology.triangles import Indices, oriented

MAX_CLIQUES = 20_000_000  # of more than three voters, all sizes together


class TooManyCliques(ValueError):
    """The cliques are past the limit, and those of up to ``size_that_fits`` voters are not."""

    size_that_fits: int


def too_many_cliques(group_size: int, fits: int) -> TooManyCliques:
    error = TooManyCliques(
        f"with group_size={group_size} the network has more cliques of over three voters than the "
        f"limit of {MAX_CLIQUES:,}: group_size={fits} (--group-size {fits}) would fit"
    )
    error.size_that_fits = fits
    return error


def find_cliques(
    n: int, edges: Indices, triangles: Triangles, groups: Groups, group_size: int
) -> tuple[Cliques, ...]:
    """The cliques of 4 to ``group_size`` voters. Those that lie in one of ``groups`` are simplices.

    Each size is in colex order, which is part of what a seed means.
    """
    counts = count_cliques(n, edges, triangles, group_size)
    found = []
    for size, graph in _graphs(n, edges, triangles, group_size):
        rows = np.empty((counts[size], size), np.int32)
        if len(rows):
            _search(graph, rows, len(rows))
        rows.sort(axis=1)
        rows = rows[colex_order(rows, n)]
        large_enough = [listed for k, listed in groups.items() if k >= size]
        found.append(Cliques(rows, lie_within(rows, large_enough, n)))
    return tuple(found)


def count_cliques(n: int, edges: Indices, triangles: Triangles, group_size: int) -> dict[int, int]:
    """How many there are of each size from 4 up. It stores none, and gives up at the limit."""
    counts: dict[int, int] = {}
    for size, graph in _graphs(n, edges, triangles, group_size):
        room = MAX_CLIQUES - sum(counts.values())
        counts[size] = _search(graph, np.empty((0, size), np.int32), room)
        if counts[size] > room:
            raise too_many_cliques(group_size, size - 1)
    return counts


def lie_within(rows: Indices, groups: Iterable[Indices], n: int) -> NDArray[np.bool_]:
    """For each of ``rows``, whether one group holds all its voters. All rows are increasing.

    No faces are listed, since large groups that overlap have far more of them than there are rows.
    """
    found = np.zeros(len(rows), bool)
    if len(rows) and (groups := list(groups)):
        members = np.concatenate([listed.ravel() for listed in groups])
        sizes = np.concatenate([np.full(len(listed), listed.shape[1]) for listed in groups])
        owners = np.repeat(np.arange(len(sizes)), sizes)[members.argsort(kind="stable")]
        of_voter = _starts(np.bincount(members, minlength=n))
        _find_holders(rows, members, _starts(sizes), owners, of_voter, found)
    return found


def _starts(lengths: NDArray[Any]) -> NDArray[np.int64]:
    return np.concatenate([[0], lengths.cumsum()])


def _graphs(
    n: int, edges: Indices, triangles: Triangles, group_size: int
) -> Iterator[tuple[int, tuple[Indices, Indices]]]:
    """For each size, the edges that lie in enough triangles to be in a clique of it."""
    shared = np.bincount(triangles.sides.ravel(), minlength=len(edges))
    for size in range(4, group_size + 1):
        starts, out = oriented(n, edges[shared >= size - 2])
        yield size, (starts, out[:, 0].copy())


def _search(graph: tuple[Indices, Indices], rows: Indices, limit: int) -> int:
    starts, heads = graph
    size, widest = rows.shape[1], max(int(np.diff(starts).max()), 1)
    depths, candidates = np.zeros(len(starts), np.int32), np.empty((size, widest), np.int32)
    counts, tried, path = np.zeros((3, size), np.int32)
    return _list_cliques(starts, heads, depths, candidates, counts, tried, path, rows, limit)


@kernel
def _list_cliques(
    starts: Indices,
    heads: Indices,
    depths: Indices,
    candidates: Indices,
    counts: Indices,
    tried: Indices,
    path: Indices,
    rows: Indices,
    limit: int,
) -> int:
    """Count the cliques, giving up past ``limit``, and store as many as there is room for.

    A clique grows along ``path``, depth first. ``candidates[d]`` are the voters that all of
    ``path[:d]`` point to, and a voter's entry in ``depths`` is the last such list that it is in.
    """
    size, found = len(path), 0
    for first in range(len(starts) - 2):
        path[0], depth, grown = first, 0, True
        while grown or depth > 0:
            if grown:  # keep the candidates that the newest member points to
                voter, count = path[depth], 0
                for slot in range(starts[voter], starts[voter + 1]):
                    if depths[heads[slot]] == depth:
                        depths[heads[slot]] = depth + 1
                        candidates[depth + 1, count] = heads[slot]
                        count += 1
                depth += 1
                counts[depth], tried[depth], grown = count, 0, False
            elif tried[depth] == counts[depth] or depth + counts[depth] < size:
                for place in range(counts[depth]):
                    depths[candidates[depth, place]] = depth - 1
                depth -= 1
            else:
                path[depth] = candidates[depth, tried[depth]]
                tried[depth] += 1
                grown = depth + 1 < size
                if not grown:
                    if found < len(rows):
                        for place in range(size):
                            rows[found, place] = path[place]
                    found += 1
                    if found > limit:
                        return found
    return found


@kernel
def _find_holders(
    rows: Indices,
    members: Indices,
    of_group: NDArray[np.int64],
    owners: NDArray[np.int64],
    of_voter: NDArray[np.int64],
    found: NDArray[np.bool_],
) -> None:
    """Try the groups of the voter in each row that has the fewest."""
    for row in range(len(rows)):
        first, last = 0, len(owners)
        for place in range(rows.shape[1]):
            voter = rows[row, place]
            if of_voter[voter + 1] - of_voter[voter] < last - first:
                first, last = of_voter[voter], of_voter[voter + 1]
        for slot in range(first, last):
            if _holds(members, of_group[owners[slot]], of_group[owners[slot] + 1], rows, row):
                found[row] = True
                break


@inline
def _holds(members: Indices, first: int, last: int, rows: Indices, row: int) -> bool:
    matched = 0
    for slot in range(first, last):
        if members[slot] > rows[row, matched]:
            break
        matched += members[slot] == rows[row, matched]
        if matched == rows.shape[1]:
            return True
    return False
