"""The primitives that read and change edges."""

from asvm_mesa.common.hints import short_loop, unlikely
from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays import cliques, links, registry
from asvm_mesa.engine.arrays.lanes import LANES, lowest_bit, overlap
from asvm_mesa.engine.arrays.room import fail, fits, pause_if_due
from asvm_mesa.engine.arrays.routine import Done, Ends, Truth, Voter, routine, subroutine
from asvm_mesa.engine.arrays.state import SPARE, State
from asvm_mesa.engine.faults import (
    NO_EDGE,
    NO_ROOM,
    NO_STRANGER,
    TOO_MANY_CLIQUES,
    TOO_MANY_EDGES,
    TOO_MANY_TRIANGLES,
)


@routine(inlined=True)
def edge(s: State, number: int) -> Ends:
    return number


@routine(inlined=True)
def are_joined(s: State, a: Voter, b: Voter) -> Truth:
    return links.slot_between(s, a, b) >= 0


@routine("changes", "moves", "fails")
def move_edge(s: State, keeper: Voter, old: Voter, new: Voter) -> int:
    """Return the size of the largest clique that the edge was in, or 0.

    Those that it closes become spares.
    """
    slot = links.slot_of(s, keeper, old)
    if unlikely(slot < 0):
        return fail(s, NO_EDGE, keeper, old)
    shared = _prepare_to_join(s, keeper, new, old)
    if unlikely(shared < 0):
        return shared

    e = s.link_edges[slot]
    largest = _break_cliques(s, e) if s.edges[e].first_corner else 0
    s.edges[e].a, s.edges[e].b = keeper, new
    if shared:
        _close_triangles(s, e, shared)
    links.remove_link(s, old, links.slot_of(s, old, keeper))
    links.renew_link(s, keeper, slot, new)
    links.add_link(s, new, keeper, e)
    _close_larger_cliques(s, keeper, new, shared)
    if s.n_opinions == 2:  # `count_edge` twice, in fewer steps
        gained = s.plus[new] - s.plus[old]
        s.active_edges += gained * (1 - 2 * s.plus[keeper])
        s.at_plus_edges += gained * s.plus[keeper]
    else:
        s.active_edges += registry.differ(s, keeper, new, True)
        s.active_edges -= registry.differ(s, keeper, old, True)
    s.work += s.voters[keeper].degree + s.voters[old].degree + s.voters[new].degree
    pause_if_due(s)
    return largest


@routine("changes", "moves", "fails")
def add_edge(s: State, a: Voter, b: Voter) -> Done:
    """The cliques that it closes become spares."""
    if unlikely(s.voters[a].degree == s.voters[a].room) and not links.lengthen(s, a):
        return NO_ROOM
    shared = _prepare_to_join(s, a, b, a)
    if unlikely(shared < 0):
        return shared
    if unlikely(s.n_edges >= s.most_edges):
        return fail(s, TOO_MANY_EDGES, a, b)
    s.edges_wanted = s.n_edges + 1
    if not fits(s, s.edges_wanted, s.edges_room):
        return NO_ROOM

    e = s.n_edges
    s.edges[e].a, s.edges[e].b, s.edges[e].first_corner, s.edges[e].simplices = a, b, 0, 0
    if shared:
        _close_triangles(s, e, shared)
    links.add_link(s, a, b, e)
    links.add_link(s, b, a, e)
    _close_larger_cliques(s, a, b, shared)
    _note_a_change(s, a, b, +1)
    return 0


@routine("changes", "moves", "fails")
def remove_edge(s: State, a: Voter, b: Voter) -> int:
    """Return as ``move_edge`` does. The last edge takes its number."""
    slot = links.slot_of(s, a, b)
    if unlikely(slot < 0):
        return fail(s, NO_EDGE, a, b)
    e, last = s.link_edges[slot], s.edges[s.n_edges - 1]
    largest = _break_cliques(s, e) if s.edges[e].first_corner else 0
    for end, other in ((last.a, last.b), (last.b, last.a)):
        s.link_edges[links.slot_of(s, end, other)] = e
    corner = last.first_corner
    while corner:
        s.triangles[corner >> 2].sides[corner & 3] = e
        corner = s.on_edge[corner].next
    gap = s.edges[e]
    gap.a, gap.b = last.a, last.b
    gap.first_corner, gap.simplices = last.first_corner, last.simplices
    last.a = last.b = 0  # or `last_edge` might still find it
    links.remove_link(s, a, slot)
    links.remove_link(s, b, links.slot_of(s, b, a))
    _note_a_change(s, a, b, -1)
    return largest


@inline
def count_edge(s: State, a: int, b: int, change: int) -> None:
    s.n_edges += change
    s.active_edges += change * registry.differ(s, a, b, s.n_opinions > 2)
    if s.n_opinions == 2:
        s.at_plus_edges += change * (s.plus[a] & s.plus[b])


@inline
def _note_a_change(s: State, a: int, b: int, change: int) -> None:
    count_edge(s, a, b, change)
    s.ready, s.edges_change = s.turn, 1
    s.work += 8 + s.voters[a].degree + s.voters[b].degree
    pause_if_due(s)


@inline
def _prepare_to_join(s: State, a: int, b: int, but: int) -> int:
    """Return a fault, or how many neighbours other than ``but`` the two share."""
    one, other = s.voters[a], s.voters[b]
    if unlikely(a == b or links.slot_of(s, a, b) >= 0):
        return fail(s, NO_STRANGER, a, b)
    if unlikely(other.degree == other.room) and not links.lengthen(s, b):
        return NO_ROOM
    if unlikely(max(one.degree, other.degree) > LANES):
        return _prepare_to_close(s, a, b, but, 0)
    suspects = overlap(s.links, one.start, one.degree, other.start, other.degree)
    return _prepare_to_close(s, a, b, but, suspects) if suspects else 0


@subroutine()
def _prepare_to_close(s: State, a: int, b: int, but: int, suspects: int) -> int:
    """``suspects`` has a bit for each link of b that may lead to a neighbour of a, if known."""
    shared = _confirm_shared(s, a, b, but, suspects) if suspects else _find_shared(s, a, b, but)
    _sort_shared(s, shared)
    s.triangles_wanted = 1 + s.simplices + s.spare_triangles + shared  # number 0 is not used
    if shared and s.triangles_wanted > 1 + s.most_triangles:
        return fail(s, TOO_MANY_TRIANGLES, a, b)
    if shared > 1 and s.group_size > 3:
        closed = cliques.grow_cliques(s, 2, shared, False)
        if closed and cliques.count_all(s) + closed > s.most_cliques:
            return fail(s, TOO_MANY_CLIQUES, a, b)
        s.cliques_wanted = 1 + cliques.count_all(s) + closed
    has_room = fits(s, s.cliques_wanted, s.cliques_room)
    return shared if fits(s, s.triangles_wanted, s.triangles_room) and has_room else NO_ROOM


@subroutine()
def _break_cliques(s: State, e: int) -> int:
    largest = 3
    while s.edges[e].first_corner:
        k = s.edges[e].first_corner >> 2
        if s.group_size > 3:
            largest = max(largest, cliques.remove_above(s, 3, k))
        registry.remove_triangle(s, k)
        s.work += 16
    return largest


@inline
def _close_larger_cliques(s: State, a: int, b: int, shared: int) -> None:
    """The links must be there, so that the faces can be found."""
    if unlikely(shared > 1) and s.group_size > 3:
        s.members[0], s.members[1] = a, b
        cliques.grow_cliques(s, 2, shared, True)


@inline
def _confirm_shared(s: State, a: int, b: int, but: int, suspects: int) -> int:
    """Count the common neighbours. Put b's links to them in ``shared``, and a's in ``mark``."""
    found = 0
    while suspects:
        short_loop()
        slot = s.voters[b].start + lowest_bit(suspects)
        other = s.links[slot]
        s.shared[found], s.mark[other] = slot, links.slot_of(s, a, other)
        found += (s.mark[other] >= 0) & (other != but)
        suspects &= suspects - 1
    return found


@inline
def _find_shared(s: State, a: int, b: int, but: int) -> int:
    """The same for lists of any length."""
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
    return found


@inline
def _sort_shared(s: State, found: int) -> None:
    """By the numbers of the voters that they lead to."""
    gap = found
    while gap > 1:  # Shell sort: there are nearly always none or one, yet may be thousands
        gap = (gap + 1) // 3
        for i in range(gap, found):
            j = i
            while j >= gap and s.links[s.shared[j - gap]] > s.links[s.shared[j]]:
                s.shared[j - gap], s.shared[j] = s.shared[j], s.shared[j - gap]
                j -= gap


@subroutine()
def _close_triangles(s: State, e: int, shared: int) -> Done:
    """File the triangles on a new edge as spares, before its links are made."""
    for i in range(shared):
        slot, k = s.shared[i], registry.new_triangle(s)
        voters, sides = s.triangles[k].voters, s.triangles[k].sides
        voters[0], voters[1], voters[2] = s.edges[e].a, s.edges[e].b, s.links[slot]
        sides[0], sides[1], sides[2] = s.link_edges[slot], s.link_edges[s.mark[voters[2]]], e
        registry.enter_triangle(s, k, SPARE)
    return 0
