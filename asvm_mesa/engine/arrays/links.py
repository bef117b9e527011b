"""Each voter's neighbours, as a stretch of one shared array."""

import numpy as np

from asvm_mesa.common.hints import short_loop
from asvm_mesa.common.jit import inline, kernel
from asvm_mesa.engine.arrays.state import SLACK, Records, State


@inline
def slots(voter: Records) -> range:
    """Where a voter's neighbours are in ``links``."""
    return range(np.uint64(voter.start), np.uint64(voter.start + voter.degree))


@inline
def plus_neighbors(s: State, a: int) -> int:
    plus = 0
    for slot in slots(s.voters[a]):
        short_loop()
        plus += s.plus[s.links[slot].voter]
    return plus


@inline
def mark_neighbors(s: State, a: int) -> None:
    for slot in slots(s.voters[a]):
        short_loop()
        s.mark[s.links[slot].voter] = slot


@inline
def is_marked(s: State, voter: Records, other: int) -> bool:
    """Whether ``other`` is a neighbour of the voter last marked. Old marks need no clearing."""
    slot = s.mark[other]
    return np.uint32(slot - voter.start) < voter.degree and s.links[slot].voter == other


@inline
def add_link(s: State, a: int, other: int, edge: int) -> None:
    counts, voter = s.counts[0], s.voters[a]
    if voter.degree == voter.room:
        counts.links_used = _move(voter, s.links, s.links, counts.links_used, 2 * voter.room)
    link = s.links[voter.start + voter.degree]
    link.voter, link.edge = other, edge
    voter.degree += 1
    counts.max_degree = max(counts.max_degree, voter.degree)


@inline
def remove_link(s: State, a: int, other: int) -> None:
    voter = s.voters[a]
    slot = np.uint64(voter.start)
    while s.links[slot].voter != other:
        slot += np.uint64(1)
    voter.degree -= 1
    s.links[slot] = s.links[voter.start + voter.degree]


@inline
def has_link_room(s: State) -> bool:
    """Whether the longest list could move once more."""
    counts = s.counts[0]
    return counts.links_used + 2 * counts.max_degree <= len(s.links)


@kernel
def repack(counts: Records, voters: Records, old: Records, new: Records) -> None:
    """Lay all lists out afresh in ``new``, without the gaps that moved lists left behind."""
    used = 0
    for a in range(len(voters)):
        used = _move(voters[a], old, new, used, voters[a].degree + SLACK)
    counts[0].links_used = used


@inline
def _move(voter: Records, old: Records, new: Records, start: int, room: int) -> int:
    for i in range(voter.degree):
        short_loop()
        new[start + i] = old[voter.start + i]
    voter.start, voter.room = start, room
    return start + room
