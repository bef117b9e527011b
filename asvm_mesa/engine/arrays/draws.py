"""The two random streams of a run. Their numbers are made ahead of their use.

Which edge is picked does not depend on the state, so the next ones can be looked at early.
"""

from typing import Any

import numpy as np

from asvm_mesa.common.hints import prefetch, select, short_loop, unlikely
from asvm_mesa.common.jit import inline
from asvm_mesa.common.sfc64 import keep_words, next_double, words_of
from asvm_mesa.engine.arrays.lanes import lowest_bit
from asvm_mesa.engine.arrays.registry import differ
from asvm_mesa.engine.arrays.routine import Ends, HasMany, routine, subroutine
from asvm_mesa.engine.arrays.state import BLOCK, DRAWS_AHEAD, LOOKAHEAD, State, Table
from asvm_mesa.engine.faults import NO_EDGES

CACHED_EDGES = 10_000  # a smaller network stays in the cache anyway
_AT_ONCE = 6
_TRIES = 5


@subroutine()
def draw_more(s: State) -> int:
    """Make the next block of ``draws``, and return the place of the next one in it."""
    for place in range(DRAWS_AHEAD):
        s.draws[place] = s.draws[BLOCK + place]
    fill_with_draws(s.draws, DRAWS_AHEAD, BLOCK + DRAWS_AHEAD, s.choices)
    return s.drawn - BLOCK


@inline
def _next_place(s: State) -> int:
    return draw_more(s) if unlikely(s.drawn >= BLOCK) else s.drawn


@inline
def uniform(s: State) -> float:
    place = _next_place(s)
    s.drawn = place + 1
    return s.draws[place]


@inline
def draw_towards(s: State, a: int) -> int:
    """Draw voters until one has the opinion of ``a``, or for a few times, and return the last."""
    place, made = _next_place(s), _TRIES
    last = int(s.draws[place + _TRIES - 1] * s.n)
    for i in range(_TRIES - 2, -1, -1):
        drawn = int(s.draws[place + i] * s.n)
        is_alike = s.plus[drawn] == s.plus[a]
        last, made = select(is_alike, drawn, last), select(is_alike, i + 1, made)
    s.drawn = place + made
    return last


@inline
def fetch_voters(s: State) -> None:
    """A rule has drawn a voter, and so any of the next numbers may draw another."""
    if unlikely(s.n_edges > CACHED_EDGES):
        for ahead in range(1, 9):
            short_loop()
            voter = int(s.draws[s.drawn + ahead] * s.n)
            prefetch(s.voters, voter)
            if ahead < 5:
                prefetch(s.links, s.voters[voter].start + 4)
                prefetch(s.link_edges, s.voters[voter].start + 4)


@inline
def fetch_link(s: State, a: int, draw: float) -> None:
    """A rule is drawing a neighbour of ``a``, and will probably use the two and their edge."""
    if unlikely(s.n_edges > CACHED_EDGES):
        voter = s.voters[a]
        slot = voter.start + int(draw * voter.degree)
        prefetch(s.edges, s.link_edges[slot])
        prefetch(s.links, s.voters[s.links[slot]].start + 4)
        _fetch_cells(s, a)
        prefetch(s.triangles, voter.first_corner >> 2)
        prefetch(s.at_voter, voter.first_corner)


@inline
def _fetch_cells(s: State, a: int) -> None:
    if s.voter_cells_room:  # a fetch from a table that is not there is slow too
        prefetch(s.voter_cells, a)


@inline
def fill_with_draws(table: Table, first: int, end: int, stream: Table) -> None:
    words = words_of(stream)
    for place in range(first, end):
        table[place], words = next_double(words)
    keep_words(stream, words)


@subroutine()
def pick_edges(s: State) -> int:
    """Make more of ``upcoming`` ready, and return the turn.

    After the number of edges has changed it does only a few, since that may soon happen again.
    """
    turn, n_edges = s.turn, s.n_edges
    end = min(turn + _AT_ONCE, BLOCK)
    if turn == BLOCK:
        for place in range(LOOKAHEAD):
            s.edge_draws[place] = s.edge_draws[BLOCK + place]
        fill_with_draws(s.edge_draws, LOOKAHEAD, BLOCK + LOOKAHEAD, s.picks)
        turn, end = 0, BLOCK + LOOKAHEAD
    for place in range(turn, end):
        s.upcoming[place] = np.int32(s.edge_draws[place] * n_edges)
    s.ready = min(end, BLOCK)
    return turn


@inline
def skip_inert_edges(s: State, many: HasMany) -> None:
    """Count the updates before the next active edge as made, short of the pause."""
    if s.n_edges > CACHED_EDGES:
        return
    turn, end = s.turn, min(s.ready, s.turn + s.pause - s.updates)
    while True:
        short_loop()
        active = 1
        for i in range(_AT_ONCE):
            edge = s.edges[s.upcoming[turn + _AT_ONCE - 1 - i]]
            active = 2 * active + differ(s, edge.a, edge.b, many)
        inert = lowest_bit(active)
        turn += inert
        if unlikely(turn >= end):
            turn = end
            break
        if inert < _AT_ONCE:
            break
    s.updates, s.turn = s.updates + turn - s.turn, turn


@routine("changes", "fails", inlined=True)
def random_edge(s: State, many: HasMany) -> Ends:
    turn = s.turn
    if unlikely(turn == s.ready):
        if s.n_edges == 0:
            return NO_EDGES
        turn = pick_edges(s)
    e: Any = np.int64(np.uint32(s.upcoming[turn]))  # so that it is seen to be no fault
    s.turn, s.last_edge = turn + 1, e
    if unlikely(s.n_edges > CACHED_EDGES):
        _fetch_ahead(s, turn, many)
    return e


@inline
def _fetch_ahead(s: State, turn: int, many: HasMany) -> None:
    """Each stage reads what the stage before it fetched several updates ago."""
    prefetch(s.edges, s.upcoming[turn + LOOKAHEAD])
    edge = s.edges[s.upcoming[turn + 18]]
    for end in (edge.a, edge.b):
        prefetch(s.opinions, end) if many else prefetch(s.plus, end)
        prefetch(s.voters, end)
    edge = s.edges[s.upcoming[turn + 8]]
    if differ(s, edge.a, edge.b, many):
        prefetch(s.triangles, edge.first_corner >> 2)
        prefetch(s.on_edge, edge.first_corner)
        for end in (edge.a, edge.b):
            voter = s.voters[end]
            _fetch_cells(s, end)
            if many:
                prefetch(s.camp_places, end)
            prefetch(s.links, voter.start)
            prefetch(s.links, voter.start + 16)
            prefetch(s.link_edges, voter.start)
            prefetch(s.link_edges, voter.start + 16)
            prefetch(s.triangles, voter.first_corner >> 2)
            prefetch(s.at_voter, voter.first_corner)
