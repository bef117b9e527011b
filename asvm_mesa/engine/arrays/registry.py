"""Simplices and spare triangles on arrays, in the same orders as ``live.registry``."""

from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays.state import FREE, SIMPLEX, SPARE, Record, State, Table


@inline
def plus_voters(s: State, triangle: Record) -> int:
    return s.plus[triangle.voters[0]] + s.plus[triangle.voters[1]] + s.plus[triangle.voters[2]]


@inline
def new_triangle(s: State) -> int:
    """The number of an unused triangle, to be filled and then entered."""
    if s.by_kind[FREE]:
        s.by_kind[FREE] -= 1
        return s.listed[3 * s.by_kind[FREE] + FREE]
    s.triangles_used += 1
    return s.triangles_used - 1


@inline
def enter_triangle(s: State, k: int, kind: int) -> None:
    for j in range(3):
        edge = s.edges[s.triangles[k].sides[j]]
        edge.first_corner = _chain(s.on_edge, edge.first_corner, 4 * k + j)
    _file(s, k, kind)


@inline
def remove_triangle(s: State, k: int) -> None:
    for j in range(3):
        edge = s.edges[s.triangles[k].sides[j]]
        edge.first_corner = _unchain(s.on_edge, edge.first_corner, 4 * k + j)
    refile(s, k, FREE)


@inline
def refile(s: State, k: int, kind: int) -> None:
    """Make triangle ``k`` one of another kind. The last of its old kind takes its place."""
    triangle = s.triangles[k]
    s.by_kind[triangle.kind] -= 1
    last = s.listed[3 * s.by_kind[triangle.kind] + triangle.kind]
    s.listed[3 * triangle.place + triangle.kind], s.triangles[last].place = last, triangle.place
    if triangle.kind == SIMPLEX:
        s.by_plus[plus_voters(s, triangle)] -= 1
        for j in range(3):
            s.edges[triangle.sides[j]].simplices -= 1
            voter = s.voters[triangle.voters[j]]
            voter.first_corner = _unchain(s.at_voter, voter.first_corner, 4 * k + j)
    _file(s, k, kind)


@inline
def stack_simplices(s: State, e: int, start: int) -> None:
    """Copy the voters of an edge's simplices to the stack."""
    corner, end = s.edges[e].first_corner, start + 3 * s.edges[e].simplices
    while start < end:
        triangle = s.triangles[corner >> 2]
        for j in range(3):
            s.stack[start + j].tag = triangle.voters[j]
        start += 3 * (triangle.kind == SIMPLEX)  # a spare is overwritten
        corner = s.on_edge[corner].next
        s.work += 1


@inline
def _file(s: State, k: int, kind: int) -> None:
    triangle = s.triangles[k]
    triangle.kind, triangle.place = kind, s.by_kind[kind]
    s.listed[3 * triangle.place + kind] = k
    s.by_kind[kind] += 1
    s.spare_triangles = s.by_kind[SPARE]
    if kind == SIMPLEX:
        s.by_plus[plus_voters(s, triangle)] += 1
        for j in range(3):
            s.edges[triangle.sides[j]].simplices += 1
            voter = s.voters[triangle.voters[j]]
            voter.first_corner = _chain(s.at_voter, voter.first_corner, 4 * k + j)


@inline
def _chain(chains: Table, first: int, corner: int) -> int:
    """Put a corner at the front of a list, and return the list's first corner."""
    chains[corner].next, chains[corner].previous = first, 0
    chains[first].previous = corner
    return corner


@inline
def _unchain(chains: Table, first: int, corner: int) -> int:
    """Take a corner out of a list, and return the list's first corner."""
    after, before = chains[corner].next, chains[corner].previous
    chains[before].next, chains[after].previous = after, before
    return after if corner == first else first
