"""The primitives that read and change simplices."""

import math

from asvm_mesa.common.hints import unlikely
from asvm_mesa.engine.arrays import links, registry
from asvm_mesa.engine.arrays.room import fail
from asvm_mesa.engine.arrays.routine import Done, Members, Triples, Voter, routine
from asvm_mesa.engine.arrays.state import SIMPLEX, SPARE, State
from asvm_mesa.engine.faults import NO_EDGE, NO_ROOM, NO_SPARE


@routine("fails", inlined=True)
def simplices_on(s: State, a: Voter, b: Voter) -> Triples:
    """Newest first."""
    e = links.edge_between(s, a, b)
    if unlikely(e < 0):
        return fail(s, NO_EDGE, a, b)
    corner, count, at = s.edges[e].first_corner, s.edges[e].simplices, 0
    if unlikely(3 * count > s.found_room):
        s.found_wanted = 3 * count
        return NO_ROOM
    while at < 3 * count:
        triangle = s.triangles[corner >> 2]
        for j in range(3):
            s.found[at + j] = triangle.voters[j]
        at += 3 * (triangle.kind == SIMPLEX)  # a spare is overwritten
        corner = s.on_edge[corner].next
        s.work += 1
    return count


@routine("changes", "fails")
def promote(s: State, size: Members) -> Done:
    e = links.edge_between(s, s.members[0], s.members[1])
    corner = s.edges[e].first_corner if e >= 0 else 0
    while corner:
        triangle = s.triangles[corner >> 2]
        if triangle.voters[corner & 3] == s.members[2] and triangle.kind == SPARE:
            registry.refile(s, corner >> 2, SIMPLEX)
            return 0
        corner = s.on_edge[corner].next
        s.work += 1
    s.n_members = size
    return NO_SPARE


@routine("changes", inlined=True)
def note_tau(s: State) -> Done:
    s.tau = max(s.updates, 1)
    return 0


@routine()
def count_details(s: State, within_bounds_only: int) -> Done:
    """Set ``simplex_edges`` and ``majority_pull``."""
    if within_bounds_only and not s.detail_from <= abs(2 * s.plus_voters - s.n) <= s.detail_to:
        s.simplex_edges, s.majority_pull = 0, math.nan
        return 0
    simplex_edges, pull = 0.0, 0.0
    for place in range(s.simplices):
        simplex = s.triangles[s.listed[3 * place + SIMPLEX]]
        majority = 2.0 * registry.plus_voters(s, simplex) - 3  # ±3 if the simplex is not active
        for j in range(3):
            share = 1 / s.edges[simplex.sides[j]].simplices
            simplex_edges += share
            pull += share * majority * (2.0 * s.plus[simplex.voters[j]] - 1 == majority)
    s.work += 3 * s.simplices
    s.simplex_edges, s.majority_pull = int(simplex_edges + 0.5), pull
    return 0
