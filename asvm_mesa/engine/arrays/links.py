"""Each voter's neighbours, oldest edge first, as a stretch of one shared table."""

from asvm_mesa.common.hints import short_loop
from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays.state import Record, State, Table

_HUB = 64  # from this degree on, it pays to look at the other end of a pair


@inline
def plus_neighbors(s: State, a: int) -> int:
    voter, links, plus, count = s.voters[a], s.links, s.plus, 0
    for slot in range(voter.start, voter.start + voter.degree):
        short_loop()
        count += plus[links[slot].voter]
    s.work += voter.degree
    return count


@inline
def mark_neighbors(s: State, a: int) -> None:
    if s.marked != a:
        voter, links, mark = s.voters[a], s.links, s.mark
        for slot in range(voter.start, voter.start + voter.degree):
            short_loop()
            mark[links[slot].voter] = slot
        s.marked = a
        s.work += voter.degree


@inline
def is_marked(s: State, voter: Record, other: int) -> bool:
    """Whether ``other`` is a neighbour of the marked voter. Old marks need no clearing."""
    slot = s.mark[other]
    return (slot - voter.start) & 0xFFFFFFFF < voter.degree and s.links[slot].voter == other


@inline
def are_joined(s: State, a: int, b: int) -> bool:
    if s.voters[a].degree > _HUB and s.marked != a and s.voters[b].degree < s.voters[a].degree:
        a, b = b, a
    mark_neighbors(s, a)
    return is_marked(s, s.voters[a], b)


@inline
def edge_between(s: State, a: int, b: int) -> int:
    """The edge's number, or −1."""
    edge = s.edges[s.last_edge]
    if (edge.a + edge.b == a + b) & ((edge.a == a) | (edge.a == b)):
        return s.last_edge
    if s.voters[a].degree > _HUB and s.voters[b].degree < s.voters[a].degree:
        a, b = b, a
    voter = s.voters[a]
    s.work += voter.degree
    for slot in range(voter.start, voter.start + voter.degree):
        short_loop()
        if s.links[slot].voter == b:
            s.last_edge = s.links[slot].edge
            return s.last_edge
    return -1


@inline
def has_like_minded_stranger(s: State, a: int) -> bool:
    degree, plus = s.voters[a].degree, s.plus[a]
    others = s.n - s.plus_voters + plus * (2 * s.plus_voters - s.n) - 1  # without a jump
    if degree < others:
        return True
    around = plus_neighbors(s, a)
    return (around if plus else degree - around) < others


@inline
def add_link(s: State, a: int, other: int, edge: int) -> None:
    voter = s.voters[a]
    if voter.degree == voter.room:
        s.links_used = move_list(voter, s.links, s.links, s.links_used, 2 * voter.room)
    link = s.links[voter.start + voter.degree]
    link.voter, link.edge = other, edge
    voter.degree += 1
    s.max_degree = max(s.max_degree, voter.degree)


@inline
def remove_link(s: State, a: int, other: int) -> None:
    voter, links, found = s.voters[a], s.links, 0
    voter.degree -= 1
    for slot in range(voter.start, voter.start + voter.degree):
        short_loop()
        found |= links[slot].voter == other
        links[slot] = links[slot + found]


@inline
def move_list(voter: Record, old: Table, new: Table, start: int, room: int) -> int:
    for i in range(voter.degree):
        short_loop()
        new[start + i] = old[voter.start + i]
    voter.start, voter.room = start, room
    return start + room
