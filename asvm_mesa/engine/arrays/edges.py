"""The primitives that read and change edges."""

from asvm_mesa.common.hints import short_loop, unlikely
from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays import links, registry
from asvm_mesa.engine.arrays.lanes import LANES, may_overlap
from asvm_mesa.engine.arrays.room import fail, fits, pause_if_due
from asvm_mesa.engine.arrays.routine import Ends, Truth, Voter, routine
from asvm_mesa.engine.arrays.state import SPARE, State
from asvm_mesa.engine.faults import NO_EDGE, NO_ROOM, NO_STRANGER


@routine(inlined=True)
def edge(s: State, number: int) -> Ends:
    return number


@routine(inlined=True)
def are_joined(s: State, a: Voter, b: Voter) -> Truth:
    return links.slot_between(s, a, b) >= 0


@routine("changes", "moves", "fails")
def move_edge(s: State, keeper: Voter, old: Voter, new: Voter) -> Truth:
    """Return whether the edge was in a triangle. Those that it closes become spares."""
    voter, friend, slot = s.voters[keeper], s.voters[new], links.slot_of(s, keeper, old)
    if unlikely(slot < 0):
        return fail(s, NO_EDGE, keeper, old)
    if unlikely(new == keeper or links.slot_of(s, keeper, new) >= 0):
        return fail(s, NO_STRANGER, keeper, new)
    if unlikely(friend.degree == friend.room) and not links.lengthen(s, new):
        return NO_ROOM
    shared = 0
    if max(voter.degree, friend.degree) > LANES or may_overlap(
        s.links, voter.start, voter.degree, friend.start, friend.degree
    ):
        shared = _find_shared(s, keeper, new, old)
        s.triangles_wanted = 1 + s.simplices + s.spare_triangles + shared
        if not fits(s, s.triangles_wanted, s.triangles_room):
            return NO_ROOM

    e = s.link_edges[slot]
    moved = s.edges[e]
    broken = moved.first_corner != 0
    while moved.first_corner:
        registry.remove_triangle(s, moved.first_corner >> 2)
        s.work += 16
    moved.a, moved.b = keeper, new
    _close_triangles(s, e, shared)
    links.remove_link(s, old, links.slot_of(s, old, keeper))
    links.renew_link(s, keeper, slot, new)
    links.add_link(s, new, keeper, e)
    gained = (s.plus[new] == s.plus[keeper]) - (s.plus[old] == s.plus[keeper])
    s.active_edges -= gained
    s.plus_edges += gained * s.plus[keeper]
    s.work += voter.degree + s.voters[old].degree + friend.degree
    pause_if_due(s)
    return broken


@inline
def _find_shared(s: State, a: int, b: int, but: int) -> int:
    """Count the common neighbours, and put b's links to them in ``shared``, by their numbers."""
    start, end, found = s.voters[a].start, s.voters[a].start + s.voters[a].degree, 0
    for slot in range(start, end):
        short_loop()
        s.mark[s.links[slot]] = slot
    s.mark[but] = -1
    for slot in range(s.voters[b].start, s.voters[b].start + s.voters[b].degree):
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
    return found


@inline
def _close_triangles(s: State, e: int, shared: int) -> None:
    """File the triangles on a new edge as spares, before its links are made."""
    for i in range(shared):
        slot, k = s.shared[i], registry.new_triangle(s)
        voters, sides = s.triangles[k].voters, s.triangles[k].sides
        voters[0], voters[1], voters[2] = s.edges[e].a, s.edges[e].b, s.links[slot]
        sides[0], sides[1], sides[2] = s.link_edges[slot], s.link_edges[s.mark[voters[2]]], e
        registry.enter_triangle(s, k, SPARE)
