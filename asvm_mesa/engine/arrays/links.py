"""Each voter's neighbours, oldest edge first, as a stretch of one shared table."""

from asvm_mesa.common.hints import short_loop, unlikely
from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays.lanes import LANES, count_bits, lowest_bit, matches, shift_down
from asvm_mesa.engine.arrays.room import fits
from asvm_mesa.engine.arrays.state import OVERREAD, Record, State

_HUB = 64  # from this degree on, it pays to look at the other end of a pair
_AT_ONCE = 12


@inline
def plus_neighbors(s: State, a: int) -> int:
    """Those beyond the list's end are read too, and masked, to spare a loop of varying length."""
    links, plus = s.links, s.plus
    start, left, count = s.voters[a].start, s.voters[a].degree, 0
    s.work += left
    while True:
        short_loop()
        bits = 0
        for i in range(_AT_ONCE):
            bits = 2 * bits + plus[links[start + _AT_ONCE - 1 - i]]
        count += count_bits(bits & ((1 << min(left, _AT_ONCE)) - 1))
        if left <= _AT_ONCE:
            return count
        start, left = start + _AT_ONCE, left - _AT_ONCE


@inline
def more_neighbors_with(s: State, a: int, one: int, other: int) -> int:
    """How many more hold ``one`` opinion than the ``other``, in the same way."""
    links, opinions = s.links, s.opinions
    start, left, count = s.voters[a].start, s.voters[a].degree, 0
    s.work += left
    while True:
        short_loop()
        for i in range(_AT_ONCE):
            held = opinions[links[start + i]]
            count += ((held == one) - (held == other)) * (i < left)
        if left <= _AT_ONCE:
            return count
        start, left = start + _AT_ONCE, left - _AT_ONCE


@inline
def slot_of(s: State, a: int, other: int) -> int:
    """Where ``other`` is in the list of ``a``, or −1."""
    start, left = s.voters[a].start, s.voters[a].degree
    while True:
        found = matches(s.links, start, left, other)
        if found:
            return start + lowest_bit(found)
        if left <= LANES:
            return -1
        start, left = start + LANES, left - LANES
        s.work += 1


@inline
def slot_between(s: State, a: int, b: int) -> int:
    if unlikely(s.voters[a].degree > _HUB) and s.voters[b].degree < s.voters[a].degree:
        a, b = b, a
    return slot_of(s, a, b)


@inline
def edge_between(s: State, a: int, b: int) -> int:
    """The edge's number, or −1."""
    edge = s.edges[s.last_edge]
    if (edge.a + edge.b == a + b) & ((edge.a == a) | (edge.a == b)) & (a != b):
        return s.last_edge
    slot = slot_between(s, a, b)
    return s.link_edges[slot] if slot >= 0 else -1


@inline
def lengthen(s: State, a: int) -> bool:
    """Move a full list to the end of the table, with twice the room, if the table has that."""
    voter = s.voters[a]
    s.links_wanted = s.links_used + 2 * voter.room + OVERREAD
    if not fits(s, s.links_wanted, s.links_room):
        return False
    s.links_used = move_list(voter, s, s, s.links_used, 2 * voter.room)
    return True


@inline
def add_link(s: State, a: int, other: int, edge: int) -> None:
    """The list must have room."""
    voter = s.voters[a]
    slot = voter.start + voter.degree
    s.links[slot], s.link_edges[slot] = other, edge
    voter.degree += 1


@inline
def renew_link(s: State, a: int, slot: int, other: int) -> None:
    """Lead a link to another voter, and make it the newest."""
    edge, last = s.link_edges[slot], s.voters[a].start + s.voters[a].degree - 1
    _close_gap(s, slot, last - slot)
    s.links[last], s.link_edges[last] = other, edge


@inline
def remove_link(s: State, a: int, slot: int) -> None:
    voter = s.voters[a]
    voter.degree -= 1
    _close_gap(s, slot, voter.start + voter.degree - slot)


@inline
def _close_gap(s: State, slot: int, left: int) -> None:
    while True:
        short_loop()
        shift_down(s.links, slot, left)
        shift_down(s.link_edges, slot, left)
        if left <= LANES:
            return
        slot, left = slot + LANES, left - LANES


@inline
def move_list(voter: Record, old: State, new: State, start: int, room: int) -> int:
    for i in range(voter.degree):
        short_loop()
        new.links[start + i] = old.links[voter.start + i]
        new.link_edges[start + i] = old.link_edges[voter.start + i]
    voter.start, voter.room = start, room
    return start + room
