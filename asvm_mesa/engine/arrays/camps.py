"""The voters of each of more than two opinions, in the same order as ``live.camps``."""

from asvm_mesa.common.hints import unlikely
from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays.state import SLACK, State


@inline
def lay_out(s: State) -> None:
    """Give each camp twice the room that it needs. That takes half of ``campers``."""
    s.campers_used = 0
    for opinion in range(s.n_opinions):
        camp = s.camps[opinion]
        camp.start, camp.room = s.campers_used, 2 * camp.size + SLACK
        s.campers_used += camp.room
    for a in range(s.n):
        s.campers[s.camps[s.opinions[a]].start + s.camp_places[a]] = a
    s.work += s.n


@inline
def move(s: State, a: int, opinion: int) -> None:
    """The last voter of its old camp takes its place there, and it becomes the last of the new."""
    old, new = s.camps[s.opinions[a]], s.camps[opinion]
    if unlikely(new.size == new.room):
        _lengthen(s, opinion)
    old.size -= 1
    last, place = s.campers[old.start + old.size], s.camp_places[a]
    s.campers[old.start + place], s.camp_places[last] = last, place
    s.campers[new.start + new.size], s.camp_places[a], s.opinions[a] = a, new.size, opinion
    new.size += 1
    _count(s, old.size + 1, old.size)
    _count(s, new.size - 1, new.size)


@inline
def _lengthen(s: State, opinion: int) -> None:
    camp = s.camps[opinion]
    if s.campers_used + 2 * camp.room > s.campers_room:
        lay_out(s)
        return
    for place in range(camp.size):
        s.campers[s.campers_used + place] = s.campers[camp.start + place]
    camp.start, camp.room = s.campers_used, 2 * camp.room
    s.campers_used += camp.room


@inline
def _count(s: State, before: int, after: int) -> None:
    s.camps_of_size[before] -= 1
    s.camps_of_size[after] += 1
    s.camp_squares += after * after - before * before
    s.opinions_left = s.n_opinions - s.camps_of_size[0]
    is_largest = (after > s.largest_camp) | (s.camps_of_size[s.largest_camp] == 0)
    s.largest_camp += is_largest * (after - s.largest_camp)
