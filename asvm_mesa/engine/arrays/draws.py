"""The two random streams of a run. Their numbers are made in blocks, ahead of their use.

Which edge is picked does not depend on the state, so its data can be fetched some updates early.
"""

from asvm_mesa.common.hints import prefetch, unlikely
from asvm_mesa.common.jit import inline, kernel
from asvm_mesa.common.sfc64 import next_double
from asvm_mesa.engine.arrays.memory import call
from asvm_mesa.engine.arrays.state import BLOCK, LOOKAHEAD, State, state_at

CACHED_EDGES = 10_000  # a smaller network stays in the cache anyway


@kernel
def refill_choices(address: int, _a: int, _b: int, _c: int) -> int:
    s = state_at(address)
    words = s.choices[0], s.choices[1], s.choices[2], s.choices[3]
    for place in range(BLOCK):
        s.draws[place], words = next_double(words)
    s.choices[0], s.choices[1], s.choices[2], s.choices[3] = words
    return 0


@kernel
def refill_edges(address: int, count: int, _b: int, _c: int) -> int:
    """Move the edges that are left to the front, and pick ``count`` more at the end."""
    s = state_at(address)
    words, n_edges = (s.picks[0], s.picks[1], s.picks[2], s.picks[3]), s.n_edges
    for place in range(LOOKAHEAD):
        s.upcoming[place] = s.upcoming[BLOCK + place]
    for place in range(BLOCK + LOOKAHEAD - count, BLOCK + LOOKAHEAD):
        draw, words = next_double(words)
        s.upcoming[place] = int(draw * n_edges)
    s.picks[0], s.picks[1], s.picks[2], s.picks[3] = words
    return 0


REFILLS = (refill_choices, refill_edges)  # the first of the state's `routines`


@inline
def uniform(s: State) -> float:
    place = s.next_draw
    if unlikely(place == BLOCK):
        place = call(s.routines[0], s, 0, 0, 0)
    s.next_draw = place + 1
    return s.draws[place]


@inline
def next_edge(s: State) -> int:
    turn = s.turn
    if unlikely(turn == BLOCK):
        turn = call(s.routines[1], s, BLOCK, 0, 0)
    e = s.upcoming[turn]
    s.turn, s.last_edge = turn + 1, e
    prefetch(s.edges, s.upcoming[turn + LOOKAHEAD])
    if unlikely(s.n_edges > CACHED_EDGES):
        # Each stage reads what the stage before it fetched several updates ago.
        edge = s.edges[s.upcoming[turn + 18]]
        for end in (edge.a, edge.b):
            prefetch(s.plus, end)
            prefetch(s.voters, end)
        edge = s.edges[s.upcoming[turn + 8]]
        if s.plus[edge.a] != s.plus[edge.b]:
            prefetch(s.triangles, edge.first_corner >> 2)
            prefetch(s.on_edge, edge.first_corner)
            for end in (edge.a, edge.b):
                voter = s.voters[end]
                prefetch(s.links, voter.start)
                prefetch(s.links, voter.start + 16)
                prefetch(s.link_edges, voter.start + 2)
                prefetch(s.link_edges, voter.start + 18)
                prefetch(s.triangles, voter.first_corner >> 2)
                prefetch(s.at_voter, voter.first_corner)
    return e
