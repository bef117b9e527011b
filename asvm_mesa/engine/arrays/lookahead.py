"""Picking edges some updates early, so that their data are in the cache when their turn comes.

Which edge an update picks does not depend on the state. Prefetching only hints, so the trajectory
is the same with it and without.
"""

from asvm_mesa.common.hints import prefetch
from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays.draws import below
from asvm_mesa.engine.arrays.registry import triangle_of
from asvm_mesa.engine.arrays.state import LOOKAHEAD, Index, State

CACHED_EDGES = 10_000  # a smaller network stays in the cache anyway


@inline
def next_edge(s: State, update: int) -> Index:
    """The edge for the update after number ``update``."""
    turn = update & (LOOKAHEAD - 1)
    e = s.upcoming[turn]
    s.upcoming[turn] = below(s.picks, len(s.edges))
    if len(s.edges) > CACHED_EDGES:
        # Each stage reads what the stage before it fetched several updates ago.
        prefetch(s.edges, s.upcoming[turn])
        edge = s.edges[s.upcoming[(turn + 16) & (LOOKAHEAD - 1)]]
        for end in (edge.a, edge.b):
            prefetch(s.plus, end)
            prefetch(s.voters, end)
        edge = s.edges[s.upcoming[(turn + 6) & (LOOKAHEAD - 1)]]
        if s.plus[edge.a] != s.plus[edge.b]:
            prefetch(s.triangles, triangle_of(edge.first_corner))
            prefetch(s.on_edge, edge.first_corner)
            for end in (edge.a, edge.b):
                voter = s.voters[end]
                prefetch(s.links, voter.start)
                prefetch(s.links, voter.start + voter.degree - 1)
                prefetch(s.triangles, triangle_of(voter.first_corner))
                prefetch(s.at_voter, voter.first_corner)
    return e
