"""The rules on arrays. They draw the same numbers, in the same order, as ``model.py``."""

import numpy as np

from asvm_mesa.common.hints import select, short_loop
from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays import links, registry
from asvm_mesa.engine.arrays.draws import below, either, uniform
from asvm_mesa.engine.arrays.state import SIMPLEX, SPARE, Index, Records, State


@inline
def is_active(s: State, e: Index) -> bool:
    return s.plus[s.edges[e].a] != s.plus[s.edges[e].b]


@inline
def update(s: State, e: Index, p: float, q: float) -> bool:
    """Apply one of the three rules to an active edge, and return whether it was rewired."""
    edge = s.edges[e]
    a, b = edge.a, edge.b
    if uniform(s.choices) < p:
        keeper = either(s.choices, a, b)
        return rewire(s, e, keeper, np.uint32(a ^ b ^ keeper))
    if edge.simplices and uniform(s.choices) < q:
        loser = minority(s, edge)
    else:
        loser = either(s.choices, a, b)
    flip(s, loser)
    return False


@inline
def minority(s: State, edge: Records) -> int:
    """The minority voter of a random simplex on an active edge."""
    skip, corner = np.int64(below(s.choices, edge.simplices)), edge.first_corner
    while True:
        triangle = s.triangles[registry.triangle_of(corner)]
        skip -= triangle.kind == SIMPLEX
        if skip < 0:
            third = triangle.voters[corner & 3]
            return select(s.plus[third] == s.plus[edge.a], edge.b, edge.a)
        corner = s.on_edge[corner].next
        s.counts[0].work += 1


@inline
def flip(s: State, a: int) -> None:
    counts, voter = s.counts[0], s.voters[a]
    change, plus = 1 - 2 * s.plus[a], links.plus_neighbors(s, a)
    counts.plus_voters += change
    counts.active_edges += change * (voter.degree - 2 * plus)
    counts.plus_edges += change * plus
    counts.work += voter.degree
    corner = voter.first_corner
    while corner:
        before = np.int64(registry.plus_voters(s, s.triangles[registry.triangle_of(corner)]))
        counts.by_plus[before] -= 1
        counts.by_plus[before + change] += 1
        counts.work += 1
        corner = s.at_voter[corner].next
    s.plus[a] ^= 1


@inline
def rewire(s: State, e: Index, keeper: Index, dropped: Index) -> bool:
    counts, edge = s.counts[0], s.edges[e]
    counts.work += s.voters[keeper].degree
    if not has_like_minded_stranger(s, keeper):
        return False
    links.mark_neighbors(s, keeper)
    friend = find_friend(s, keeper)

    depletes = counts.by_kind[SIMPLEX] > 0 and edge.first_corner != 0
    lost = edge.simplices
    while edge.first_corner:
        registry.remove_triangle(s, registry.triangle_of(edge.first_corner))
        counts.work += 16

    edge.a, edge.b = keeper, friend
    s.links[s.mark[dropped]].voter = friend
    links.remove_link(s, dropped, keeper)
    close_triangles(s, e)
    links.add_link(s, friend, keeper, e)
    counts.active_edges -= 1
    counts.plus_edges += s.plus[keeper]
    counts.work += s.voters[dropped].degree + s.voters[friend].degree

    for _ in range(min(np.int64(lost), counts.by_kind[SPARE])):
        registry.refile(s, s.by_kind[below(s.choices, counts.by_kind[SPARE]), SPARE], SIMPLEX)
    if counts.by_kind[SPARE] == 0 and depletes and not counts.tau > 0:
        counts.tau = counts.updates
    return True


@inline
def has_like_minded_stranger(s: State, a: int) -> bool:
    counts, degree = s.counts[0], np.int64(s.voters[a].degree)
    others = (counts.plus_voters if s.plus[a] else len(s.plus) - counts.plus_voters) - 1
    if degree < others:
        return True
    plus = links.plus_neighbors(s, a)
    return (plus if s.plus[a] else degree - plus) < others


@inline
def find_friend(s: State, a: int) -> int:
    """A uniform like-minded stranger of the marked voter ``a``, who must have one."""
    while True:
        other = below(s.choices, len(s.plus))
        s.counts[0].work += 1
        if s.plus[other] == s.plus[a] and other != a and not links.is_marked(s, s.voters[a], other):
            return other


@inline
def close_triangles(s: State, e: Index) -> None:
    """File the triangles on a new edge as spares, by increasing third voter."""
    keeper, friend, found = s.edges[e].a, s.edges[e].b, 0
    for slot in links.slots(s.voters[friend]):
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
        link = s.links[s.shared[i]]
        sides = link.edge, s.links[s.mark[link.voter]].edge, e
        registry.add_triangle(s, (keeper, friend, link.voter), sides, SPARE)


@inline
def is_jammed(s: State) -> bool:
    """Whether no active edge can be rewired; see ``LiveNetwork.is_jammed``."""
    counts = s.counts[0]
    for _ in range(len(s.edges)):
        a, b = s.edges[counts.rewirable].a, s.edges[counts.rewirable].b
        if s.plus[a] != s.plus[b]:
            for end in (a, b):
                counts.work += s.voters[end].degree
                if has_like_minded_stranger(s, end):
                    return False
        counts.rewirable = (counts.rewirable + 1) % len(s.edges)
    return True
