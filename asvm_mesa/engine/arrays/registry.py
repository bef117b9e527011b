"""Simplices and spare triangles on arrays, in the same orders as ``topology.registry``."""

import numpy as np

from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays.state import FREE, SIMPLEX, SPARE, Index, Records, State


@inline
def triangle_of(corner: int) -> Index:
    return np.uint32(corner >> 2)


@inline
def plus_voters(s: State, triangle: Records) -> int:
    return s.plus[triangle.voters[0]] + s.plus[triangle.voters[1]] + s.plus[triangle.voters[2]]


@inline
def add_triangle(s: State, voters: Records, sides: Records, kind: int) -> None:
    counts = s.counts[0]
    if counts.by_kind[FREE]:
        counts.by_kind[FREE] -= 1
        k = np.uint32(s.by_kind[counts.by_kind[FREE], FREE])
    else:
        k = np.uint32(counts.triangles_used)
        counts.triangles_used += 1
    triangle = s.triangles[k]
    for j in range(3):
        triangle.voters[j], triangle.sides[j] = voters[j], sides[j]
        edge = s.edges[triangle.sides[j]]
        edge.first_corner = _chain(s.on_edge, edge.first_corner, np.uint32(4 * k + j))
    _file(s, k, kind)


@inline
def remove_triangle(s: State, k: Index) -> None:
    for j in range(3):
        edge = s.edges[s.triangles[k].sides[j]]
        edge.first_corner = _unchain(s.on_edge, edge.first_corner, np.uint32(4 * k + j))
    refile(s, k, FREE)


@inline
def refile(s: State, k: Index, kind: int) -> None:
    """Make triangle ``k`` one of another kind. The last of its old kind takes its place."""
    counts, triangle = s.counts[0], s.triangles[k]
    counts.by_kind[triangle.kind] -= 1
    last = s.by_kind[counts.by_kind[triangle.kind], triangle.kind]
    s.by_kind[triangle.place, triangle.kind], s.triangles[last].place = last, triangle.place
    if triangle.kind == SIMPLEX:
        counts.by_plus[plus_voters(s, triangle)] -= 1
        for j in range(3):
            s.edges[triangle.sides[j]].simplices -= 1
            voter = s.voters[triangle.voters[j]]
            voter.first_corner = _unchain(s.at_voter, voter.first_corner, np.uint32(4 * k + j))
    _file(s, k, kind)


@inline
def has_triangle_room(s: State) -> bool:
    """Whether the most triangles that one edge could close would fit."""
    counts = s.counts[0]
    return counts.by_kind[SPARE] + counts.by_kind[SIMPLEX] + counts.max_degree < len(s.triangles)


@inline
def _file(s: State, k: Index, kind: int) -> None:
    counts, triangle = s.counts[0], s.triangles[k]
    triangle.kind, triangle.place = kind, counts.by_kind[kind]
    s.by_kind[triangle.place, kind] = k
    counts.by_kind[kind] += 1
    if kind == SIMPLEX:
        counts.by_plus[plus_voters(s, triangle)] += 1
        for j in range(3):
            s.edges[triangle.sides[j]].simplices += 1
            voter = s.voters[triangle.voters[j]]
            voter.first_corner = _chain(s.at_voter, voter.first_corner, np.uint32(4 * k + j))


@inline
def _chain(chains: Records, first: Index, corner: Index) -> Index:
    """Put a corner at the front of a list, and return the list's first corner."""
    chains[corner].next, chains[corner].previous = first, 0
    chains[first].previous = corner
    return corner


@inline
def _unchain(chains: Records, first: Index, corner: Index) -> Index:
    """Take a corner out of a list, and return the list's first corner."""
    after, before = chains[corner].next, chains[corner].previous
    chains[before].next, chains[after].previous = after, before
    return after if corner == first else first
