"""The primitives that read and change simplices."""

import math

from asvm_mesa.common.hints import unlikely
from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays import cliques, links, registry
from asvm_mesa.engine.arrays.room import fail
from asvm_mesa.engine.arrays.routine import Done, Groups, Members, Triples, Voter, routine
from asvm_mesa.engine.arrays.state import GROUP_WIDTH, SIMPLEX, SPARE, State
from asvm_mesa.engine.faults import NO_EDGE, NO_ROOM, NO_SIMPLEX, NO_SPARE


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


@routine("fails")
def simplices_of(s: State, a: Voter) -> Triples:
    """Newest first."""
    corner, s.found_wanted = s.voters[a].first_corner, 0
    while corner:
        s.found_wanted += 3
        for j in range(3 if s.found_wanted <= s.found_room else 0):
            s.found[s.found_wanted - 3 + j] = s.triangles[corner >> 2].voters[j]
        corner = s.at_voter[corner].next
        s.work += 1
    return _items_found(s, 3)


@routine("fails", inlined=True)
def groups_on(s: State, a: Voter, b: Voter) -> Groups:
    """Only for a ``group_size`` above 3, as is ``groups_of``."""
    e = links.edge_between(s, a, b)
    if unlikely(e < 0):
        return fail(s, NO_EDGE, a, b)
    if not s.edges[e].simplices:
        return 0
    corner, s.found_wanted = s.edges[e].first_corner, 0
    while corner:
        triangle = s.triangles[corner >> 2]
        if triangle.kind == SIMPLEX:
            cliques.collect_groups(s, 3, corner >> 2, triangle.voters[corner & 3])
        corner = s.on_edge[corner].next
        s.work += 1
    return _items_found(s, GROUP_WIDTH)


@routine("fails")
def groups_of(s: State, a: Voter) -> Groups:
    """The triples and then the larger ones, each newest first."""
    corner, s.found_wanted = s.voters[a].first_corner, 0
    while corner:
        cliques.collect_groups(s, 3, corner >> 2, s.n)
        corner = s.at_voter[corner].next
    corner = s.first_as_member[a]
    while corner:
        c = s.corners[corner].clique
        cliques.collect_groups(s, s.cliques[c].size, c, s.n)
        corner = s.at_member[corner].next
    return _items_found(s, GROUP_WIDTH)


@inline
def _items_found(s: State, width: int) -> int:
    return s.found_wanted // width if s.found_wanted <= s.found_room else NO_ROOM


@routine(inlined=True)
def spare(s: State, size: int, place: int) -> Members:
    c = cliques.spare_at(s, size, place)
    for j in range(size):
        s.members[j] = cliques.member(s, size, c, j)
    return size


@routine("changes", "fails")
def promote(s: State, size: Members) -> Done:
    c, s.n_members = cliques.find(s, size), size
    if not c or cliques.kind_of(s, size, c) != SPARE:
        return NO_SPARE
    return registry.refile(s, c, SIMPLEX) if size == 3 else cliques.promote_with_faces(s, size, c)


@routine("changes", "fails")
def demote(s: State, size: Members) -> Done:
    c, s.n_members = cliques.find(s, size), size
    if not c or cliques.kind_of(s, size, c) != SIMPLEX:
        return NO_SIMPLEX
    return cliques.demote_above(s, size, c) if s.group_size > 3 else registry.refile(s, c, SPARE)


@routine("changes", inlined=True)
def note_tau(s: State, size: int) -> Done:
    if size == 3:
        s.tau = max(s.updates, 1)
    else:
        s.larger_tau[size] = max(s.updates, 1)
    return 0


@routine()
def count_details(s: State, within_bounds_only: int) -> Done:
    """Set ``simplex_edges`` and ``majority_pull``."""
    has_pull = s.n_opinions == 2 and s.group_size == 3
    if within_bounds_only and not s.detail_from <= abs(2 * s.plus_voters - s.n) <= s.detail_to:
        s.simplex_edges, s.majority_pull = 0, math.nan
        return 0
    simplex_edges, pull = 0.0, 0.0
    for place in range(s.simplices):
        simplex = s.triangles[s.listed[3 * place + SIMPLEX]]
        majority = 2.0 * registry.makeup(s, simplex) - 3  # ±3 if the simplex is not active
        for j in range(3):
            share = 1 / s.edges[simplex.sides[j]].simplices
            simplex_edges += share
            pull += (
                share * majority * (2.0 * registry.opinion_at(s, simplex.voters[j]) - 1 == majority)
            )
    s.work += 3 * s.simplices
    s.simplex_edges, s.majority_pull = int(simplex_edges + 0.5), pull if has_pull else math.nan
    return 0
