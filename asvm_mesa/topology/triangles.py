"""Finding every triangle of a graph."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.hints import prefetch, short_loop
from asvm_mesa.common.jit import inline, kernel
from asvm_mesa.common.parameters import MAX_TRIANGLES
from asvm_mesa.topology import ranksets
from asvm_mesa.topology.arrays import Triangles

Indices = NDArray[np.int32]


def find_triangles(n: int, edges: Indices, simplices: NDArray[np.int64]) -> Triangles:
    """The triangles of a graph, of which those with the colex ranks ``simplices`` are simplices.

    The order of the triangles is part of what a seed means.
    """
    starts, out = oriented(n, edges)
    mark = np.empty(n, np.int32)
    room = len(edges) // 2
    while True:
        voters, sides = np.empty((room, 3), np.int32), np.empty((room, 3), np.int32)
        mark.fill(-1)
        found = _list_triangles(starts, out, mark, voters, sides, MAX_TRIANGLES)
        if found > MAX_TRIANGLES:
            raise ValueError(f"the network has more triangles than the limit of {MAX_TRIANGLES:,}")
        if found <= room:
            triangles = Triangles(voters[:found], sides[:found], np.empty(found, bool))
            _look_up(triangles.voters, simplices, ranksets.new_set(len(simplices)), triangles[2])
            return triangles
        room = found


def oriented(n: int, edges: Indices) -> tuple[Indices, Indices]:
    """``out[starts[a]:starts[a + 1]]`` has the (voter, edge) pairs that ``a`` points to.

    Edges point from the lower degree to the higher, so a hub costs no more than its edges.
    """
    starts, out = np.zeros(n + 2, np.int32), np.empty((len(edges), 2), np.int32)
    _orient(edges, np.zeros(n, np.int32), starts, out)
    return starts, out


@kernel
def _orient(edges: Indices, degree: Indices, starts: Indices, out: Indices) -> None:
    for edge in range(len(edges)):
        degree[edges[edge, 0]] += 1
        degree[edges[edge, 1]] += 1
    for edge in range(len(edges)):
        starts[edges[edge, _tail(edges, edge, degree)] + 2] += 1
    for voter in range(2, len(starts)):
        starts[voter] += starts[voter - 1]
    for edge in range(len(edges)):
        tail = _tail(edges, edge, degree)
        slot = starts[edges[edge, tail] + 1]
        out[slot, 0], out[slot, 1] = edges[edge, 1 - tail], edge
        starts[edges[edge, tail] + 1] += 1


@kernel
def _look_up(
    voters: Indices, ranks: NDArray[Any], table: NDArray[Any], found: NDArray[Any]
) -> None:
    for rank in ranks:
        table[ranksets.slot_of(rank, table)] = rank + 1
    for row in range(len(voters)):
        rank = ranksets.triple_rank(voters[row, 0], voters[row, 1], voters[row, 2])
        found[row] = table[ranksets.slot_of(rank, table)] != 0


@inline
def _tail(edges: Indices, edge: int, degree: Indices) -> int:
    return int(degree[edges[edge, 0]] > degree[edges[edge, 1]])


@kernel
def _list_triangles(
    starts: Indices, out: Indices, mark: Indices, voters: Indices, sides: Indices, limit: int
) -> int:
    """Count the triangles, giving up past ``limit``, and store as many as there is room for."""
    found = 0
    for a in range(len(mark)):
        for slot in range(starts[a], starts[a + 1]):
            short_loop()
            mark[out[slot, 0]] = slot
            prefetch(starts, out[min(slot + 32, len(out) - 1), 0])
            prefetch(out, 2 * starts[out[min(slot + 16, len(out) - 1), 0]])
        for slot in range(starts[a], starts[a + 1]):
            b = out[slot, 0]
            for onward in range(starts[b], starts[b + 1]):
                short_loop()
                c = out[onward, 0]
                if mark[c] < starts[a]:
                    continue
                if found < len(voters):
                    i, j = int(a > b) + int(a > c), int(b > a) + int(b > c)
                    k = 3 - i - j
                    voters[found, i], sides[found, i] = a, out[onward, 1]
                    voters[found, j], sides[found, j] = b, out[mark[c], 1]
                    voters[found, k], sides[found, k] = c, out[slot, 1]
                found += 1
        if found > limit:
            break
    return found
