"""The larger primitives. Compiled once, they serve Python and every set of compiled rules.

Each takes the state's address and three integers. A negative result means that nothing was done.
"""

from asvm_mesa.common.hints import short_loop
from asvm_mesa.common.jit import inline, kernel
from asvm_mesa.engine.arrays import links, registry
from asvm_mesa.engine.arrays.state import SIMPLEX, SPARE, WORK_PER_CALL, State, state_at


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
    return 0


@kernel
def move_edge(address: int, keeper: int, old: int, new: int) -> int:
    """Return twice the simplices lost, plus 1 if the edge was in any triangle."""
    s = state_at(address)
    links.mark_neighbors(s, keeper)
    voter = s.voters[keeper]
    possible = links.is_marked(s, voter, old) and not links.is_marked(s, voter, new)
    if new == keeper or not possible or not _has_room(s):
        return -1
    e = s.links[s.mark[old]].edge
    edge = s.edges[e]
    losses = 2 * edge.simplices + (edge.first_corner != 0)
    while edge.first_corner:
        registry.remove_triangle(s, edge.first_corner >> 2)
        s.work += 16

    edge.a, edge.b = keeper, new
    s.mark[old] = -1
    _close_triangles(s, e)
    links.remove_link(s, keeper, old)
    links.remove_link(s, old, keeper)
    links.add_link(s, keeper, new, e)
    links.add_link(s, new, keeper, e)
    s.marked = -1
    gained = (s.plus[new] == s.plus[keeper]) - (s.plus[old] == s.plus[keeper])
    s.active_edges -= gained
    s.plus_edges += gained * s.plus[keeper]
    s.work += voter.degree + s.voters[old].degree + s.voters[new].degree
    if not _has_room(s):  # have Python make some between two updates, where Ctrl-C does no harm
        s.work = WORK_PER_CALL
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
    simplex_edges, pull = 0.0, 0.0
    for place in range(s.by_kind[SIMPLEX] if detail else 0):
        simplex = s.triangles[s.listed[3 * place + SIMPLEX]]
        majority = 2.0 * registry.plus_voters(s, simplex) - 3  # ±3 if the simplex is not active
        for j in range(3):
            share = 1 / s.edges[simplex.sides[j]].simplices
            simplex_edges += share
            pull += share * majority * (2.0 * s.plus[simplex.voters[j]] - 1 == majority)
    s.work += 3 * detail * s.by_kind[SIMPLEX]
    row[at + 10], row[at + 11] = int(simplex_edges + 0.5), pull
    return 0


ROUTINES = (flip, move_edge, promote, write_sample)


@inline
def _has_room(s: State) -> bool:
    """Whether the longest list could move, and the most triangles that one edge closes fit."""
    triangles = s.by_kind[SPARE] + s.by_kind[SIMPLEX] + s.max_degree
    return s.links_used + 2 * s.max_degree <= s.links_room and triangles < s.triangles_room


@inline
def _close_triangles(s: State, e: int) -> None:
    """File the triangles on a new edge of the marked voter as spares, by increasing third voter."""
    keeper, new, found = s.edges[e].a, s.edges[e].b, 0
    for slot in range(s.voters[new].start, s.voters[new].start + s.voters[new].degree):
        short_loop()
        if links.is_marked(s, s.voters[keeper], s.links[slot].voter):
            s.shared[found] = slot
            found += 1
    gap = found
    while gap > 1:  # Shell sort: there are nearly always none or one, yet may be thousands
        gap = (gap + 1) // 3
        for i in range(gap, found):
            j = i
            while j >= gap and s.links[s.shared[j - gap]].voter > s.links[s.shared[j]].voter:
                s.shared[j - gap], s.shared[j] = s.shared[j], s.shared[j - gap]
                j -= gap
    for i in range(found):
        link, k = s.links[s.shared[i]], registry.new_triangle(s)
        voters, sides = s.triangles[k].voters, s.triangles[k].sides
        voters[0], voters[1], voters[2] = keeper, new, link.voter
        sides[0], sides[1], sides[2] = link.edge, s.links[s.mark[link.voter]].edge, e
        registry.enter_triangle(s, k, SPARE)
