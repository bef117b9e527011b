"""Picking edges some updates early, so that their data are in the cache when their turn comes.

Which edge is picked does not depend on the state. Prefetching only hints, so the trajectory is the
same with it and without.
"""

from asvm_mesa.common.hints import prefetch
from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays.draws import uniform
from asvm_mesa.engine.arrays.state import LOOKAHEAD, State

CACHED_EDGES = 10_000  # a smaller network stays in the cache anyway


@inline
def fill_ring(s: State) -> None:
    s.turn = 0
    for turn in range(LOOKAHEAD):
        s.upcoming[turn] = int(uniform(s.picks) * s.n_edges)


@inline
def next_edge(s: State) -> int:
    turn, latest = s.turn, int(uniform(s.picks) * s.n_edges)
    e = s.upcoming[turn]
    s.upcoming[turn], s.turn, s.last_edge = latest, (turn + 1) & (LOOKAHEAD - 1), e
    if s.n_edges > CACHED_EDGES:
        # Each stage reads what the stage before it fetched several updates ago.
        prefetch(s.edges, latest)
        edge = s.edges[s.upcoming[(turn + 16) & (LOOKAHEAD - 1)]]
        for end in (edge.a, edge.b):
            prefetch(s.plus, end)
            prefetch(s.voters, end)
        edge = s.edges[s.upcoming[(turn + 6) & (LOOKAHEAD - 1)]]
        if s.plus[edge.a] != s.plus[edge.b]:
            prefetch(s.triangles, edge.first_corner >> 2)
            prefetch(s.on_edge, edge.first_corner)
            for end in (edge.a, edge.b):
                voter = s.voters[end]
                prefetch(s.links, voter.start)
                prefetch(s.links, voter.start + voter.degree - 1)
                prefetch(s.triangles, voter.first_corner >> 2)
                prefetch(s.at_voter, voter.first_corner)
    return e
