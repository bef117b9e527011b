"""The larger primitives. Compiled once, they serve Python and every set of compiled rules.

Each takes the state's address and three integers. A negative result means that nothing was done.
"""

import math

from asvm_mesa.common.hints import short_loop, unlikely
from asvm_mesa.common.jit import inline, kernel
from asvm_mesa.engine.arrays import links, registry
from asvm_mesa.engine.arrays.draws import pick_edges
from asvm_mesa.engine.arrays.lanes import LANES, may_overlap
from asvm_mesa.engine.arrays.state import NEAR_ONLY, SIMPLEX, SPARE, WORK_PER_CALL, State, state_at


@kernel
def flip(address: int, a: int, _b: int, _c: int) -> int:
    s = state_at(address)
    voter, change, plus = s.voters[a], 1 - 2 * s.plus[a], links.plus_neighbors(s, a)
    s.plus_voters += change
    s.active_edges += change * (voter.degree - 2 * plus)
    s.plus_edges += change * plus
    corner = voter.first_corner
    while corner:
        before = registry.plus_voters(s, s.triangles[corner >> 2])
        s.by_plus[before] -= 1
        s.by_plus[before + change] += 1
        s.work += 1
        corner = s.at_voter[corner].next
    s.plus[a] ^= 1
    _pause_if_due(s)
    return 0


@kernel
def move_edge(address: int, keeper: int, old: int, new: int) -> int:
    """Return twice the simplices lost, plus 1 if the edge was in any triangle."""
    s = state_at(address)
    voter, friend, slot = s.voters[keeper], s.voters[new], links.slot_of(s, keeper, old)
    if new == keeper or slot < 0 or links.slot_of(s, keeper, new) >= 0 or s.cramped:
        return -1
    e = s.link_edges[slot]
    edge = s.edges[e]
    losses = 2 * edge.simplices + (edge.first_corner != 0)
    while edge.first_corner:
        registry.remove_triangle(s, edge.first_corner >> 2)
        s.work += 16

    edge.a, edge.b = keeper, new
    if max(voter.degree, friend.degree) > LANES or may_overlap(
        s.links, voter.start, voter.degree, friend.start, friend.degree
    ):
        _close_triangles(s, e, old)
        _check_room(s)
    links.remove_link(s, old, links.slot_of(s, old, keeper))
    links.renew_link(s, keeper, slot, new)
    if links.add_link(s, new, keeper, e):
        _check_room(s)
    gained = (s.plus[new] == s.plus[keeper]) - (s.plus[old] == s.plus[keeper])
    s.active_edges -= gained
    s.plus_edges += gained * s.plus[keeper]
    s.work += voter.degree + s.voters[old].degree + friend.degree
    _pause_if_due(s)
    return losses


@kernel
def promote(address: int, a: int, b: int, c: int) -> int:
    s = state_at(address)
    e = links.edge_between(s, a, b)
    corner = s.edges[e].first_corner if e >= 0 else 0
    while corner:
        triangle = s.triangles[corner >> 2]
        if triangle.voters[corner & 3] == c and triangle.kind == SPARE:
            registry.refile(s, corner >> 2, SIMPLEX)
            return 0
        corner = s.on_edge[corner].next
        s.work += 1
    return -1


@kernel
def write_sample(address: int, at: int, detail: int, _c: int) -> int:
    """Fill a row of ``samples``, as ``columns.SAMPLE_WIDTH`` describes it."""
    s = state_at(address)
    row = s.samples
    row[at], row[at + 1], row[at + 2] = s.updates, s.plus_voters, s.active_edges
    row[at + 3], row[at + 4], row[at + 9] = s.plus_edges, s.spare_triangles, s.tau
    for plus in range(4):
        row[at + 5 + plus] = s.by_plus[plus]
    if detail == NEAR_ONLY and not s.detail_from <= abs(2 * s.plus_voters - s.n) <= s.detail_to:
        row[at + 10], row[at + 11] = 0, math.nan
        return 0
    simplex_edges, pull = 0.0, 0.0
    for place in range(s.by_kind[SIMPLEX] if detail else 0):
        simplex = s.triangles[s.listed[3 * place + SIMPLEX]]
        majority = 2.0 * registry.plus_voters(s, simplex) - 3  # ±3 if the simplex is not active
        for j in range(3):
            share = 1 / s.edges[simplex.sides[j]].simplices
            simplex_edges += share
            pull += share * majority * (2.0 * s.plus[simplex.voters[j]] - 1 == majority)
    s.work += 3 * (detail > 0) * s.by_kind[SIMPLEX]
    row[at + 10], row[at + 11] = int(simplex_edges + 0.5), pull
    return 0


ROUTINES = (pick_edges, flip, move_edge, promote, write_sample)


@inline
def _pause_if_due(s: State) -> None:
    if unlikely((s.active_edges == 0) | (s.work >= WORK_PER_CALL)):
        s.pause = 0


@inline
def has_room(s: State) -> bool:
    """Whether the longest list could move, and the most triangles that one edge closes fit."""
    triangles = s.by_kind[SPARE] + s.by_kind[SIMPLEX] + s.max_degree
    return s.links_used + 2 * s.max_degree <= s.links_room and triangles < s.triangles_room


@inline
def _check_room(s: State) -> None:
    """Have Python make room: between two updates if it can, where Ctrl-C does no harm."""
    if not has_room(s):
        s.cramped, s.work = 1, max(s.work, WORK_PER_CALL)


@inline
def _close_triangles(s: State, e: int, old: int) -> None:
    """File the triangles on a new edge as spares, by increasing third voter."""
    keeper, new, found = s.edges[e].a, s.edges[e].b, 0
    start, end = s.voters[keeper].start, s.voters[keeper].start + s.voters[keeper].degree
    for slot in range(start, end):
        short_loop()
        s.mark[s.links[slot]] = slot
    s.mark[old] = -1
    for slot in range(s.voters[new].start, s.voters[new].start + s.voters[new].degree):
        short_loop()
        mark = s.mark[s.links[slot]]  # old marks need no clearing
        if (start <= mark) & (mark < end) and s.links[mark] == s.links[slot]:
            s.shared[found] = slot
            found += 1
    gap = found
    while gap > 1:  # Shell sort: there are nearly always none or one, yet may be thousands
        gap = (gap + 1) // 3
        for i in range(gap, found):
            j = i
            while j >= gap and s.links[s.shared[j - gap]] > s.links[s.shared[j]]:
                s.shared[j - gap], s.shared[j] = s.shared[j], s.shared[j - gap]
                j -= gap
    for i in range(found):
        slot, k = s.shared[i], registry.new_triangle(s)
        voters, sides = s.triangles[k].voters, s.triangles[k].sides
        voters[0], voters[1], voters[2] = keeper, new, s.links[slot]
        sides[0], sides[1], sides[2] = s.link_edges[slot], s.link_edges[s.mark[voters[2]]], e
        registry.enter_triangle(s, k, SPARE)
