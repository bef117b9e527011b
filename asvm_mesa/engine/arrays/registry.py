"""Triangles on arrays, in the same orders as ``live.registry``."""

from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays.links import edge_between
from asvm_mesa.engine.arrays.routine import Done, HasMany, subroutine
from asvm_mesa.engine.arrays.state import FREE, SIMPLEX, SPARE, Record, State, Table


@inline
def opinion_at(s: State, a: int) -> int:
    """From 0 up, also for two opinions."""
    return s.opinions[a] if s.n_opinions > 2 else s.plus[a]


@inline
def differ(s: State, a: int, b: int, many: HasMany) -> int:
    return s.opinions[a] != s.opinions[b] if many else s.plus[a] ^ s.plus[b]


@inline
def plus_voters(s: State, triangle: Record) -> int:
    return s.plus[triangle.voters[0]] + s.plus[triangle.voters[1]] + s.plus[triangle.voters[2]]


@inline
def makeup(s: State, triangle: Record) -> int:
    """Its place in ``by_makeup``."""
    if s.n_opinions == 2:
        return plus_voters(s, triangle)
    voters = triangle.voters
    return differ(s, voters[0], voters[1], True) | differ(s, voters[0], voters[2], True)


@inline
def find_triangle(s: State, a: int, b: int, c: int) -> int:
    """Its number, or 0."""
    e = edge_between(s, a, b)
    corner = s.edges[e].first_corner if e >= 0 else 0
    while corner and s.triangles[corner >> 2].voters[corner & 3] != c:
        corner = s.on_edge[corner].next
        s.work += 1
    return corner >> 2


@inline
def new_triangle(s: State) -> int:
    """The number of an unused triangle, to be filled and then entered."""
    if s.free_triangles:
        s.free_triangles -= 1
        return s.listed[3 * s.free_triangles + FREE]
    s.triangles_used += 1
    return s.triangles_used - 1


@inline
def enter_triangle(s: State, k: int, kind: int) -> None:
    for j in range(3):
        edge = s.edges[s.triangles[k].sides[j]]
        edge.first_corner = chain(s.on_edge, edge.first_corner, 4 * k + j)
    _file(s, k, kind)


@inline
def remove_triangle(s: State, k: int) -> None:
    for j in range(3):
        edge = s.edges[s.triangles[k].sides[j]]
        edge.first_corner = unchain(s.on_edge, edge.first_corner, 4 * k + j)
    refile(s, k, FREE)


@subroutine()
def refile(s: State, k: int, kind: int) -> Done:
    """Make triangle ``k`` one of another kind. The last of its old kind takes its place."""
    triangle = s.triangles[k]
    if triangle.kind == SIMPLEX:
        left = s.simplices = s.simplices - 1
        s.by_makeup[makeup(s, triangle)] -= 1
        for j in range(3):
            s.edges[triangle.sides[j]].simplices -= 1
            voter = s.voters[triangle.voters[j]]
            voter.first_corner = unchain(s.at_voter, voter.first_corner, 4 * k + j)
    else:
        left = s.spare_triangles = s.spare_triangles - 1
    last = s.listed[3 * left + triangle.kind]
    s.listed[3 * triangle.place + triangle.kind], s.triangles[last].place = last, triangle.place
    _file(s, k, kind)
    return 0


@inline
def _file(s: State, k: int, kind: int) -> None:
    triangle = s.triangles[k]
    if kind == SIMPLEX:
        place, s.simplices = s.simplices, s.simplices + 1
        s.by_makeup[makeup(s, triangle)] += 1
        for j in range(3):
            s.edges[triangle.sides[j]].simplices += 1
            voter = s.voters[triangle.voters[j]]
            voter.first_corner = chain(s.at_voter, voter.first_corner, 4 * k + j)
    elif kind == SPARE:
        place, s.spare_triangles = s.spare_triangles, s.spare_triangles + 1
    else:
        place, s.free_triangles = s.free_triangles, s.free_triangles + 1
    triangle.kind, triangle.place, s.listed[3 * place + kind] = kind, place, k


@inline
def chain(chains: Table, first: int, corner: int) -> int:
    """Put a corner at the front of a list, and return the list's first corner."""
    chains[corner].next, chains[corner].previous = first, 0
    chains[first].previous = corner
    return corner


@inline
def unchain(chains: Table, first: int, corner: int) -> int:
    """Take a corner out of a list, and return the list's first corner."""
    after, before = chains[corner].next, chains[corner].previous
    chains[before].next, chains[after].previous = after, before
    return after if corner == first else first
