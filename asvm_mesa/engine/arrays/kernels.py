"""What Python alone asks of a compiled state: to fill it, to repack it, and small questions."""

import math
from typing import Any

from numpy.typing import NDArray

from asvm_mesa.common.hints import prefetch
from asvm_mesa.common.jit import inline, kernel
from asvm_mesa.common.sfc64 import keep_words, words_of
from asvm_mesa.engine.arrays import draws, links, registry
from asvm_mesa.engine.arrays.state import (
    BLOCK,
    DRAWS,
    LOOKAHEAD,
    SIMPLEX,
    SLACK,
    SPARE,
    State,
    state_at,
)

Array = NDArray[Any]


@kernel
def fill(address: int, edges: Array, voters: Array, sides: Array, is_simplex: Array) -> None:
    """Enter a starting network in a state that has its opinions, and else may hold another run."""
    s = state_at(address)
    s.updates = s.plus_voters = s.simplices = s.spare_triangles = 0
    s.links_used = s.free_triangles = s.last_edge = 0
    s.tau, s.triangles_used = math.nan, 1
    for count in range(4):
        s.by_plus[count] = 0
    _enter_edges(s, edges)
    for row in range(len(voters)):
        for j in range(3):
            prefetch(s.edges, sides[min(row + 16, len(voters) - 1), j])
        k = registry.new_triangle(s)
        for j in range(3):
            s.triangles[k].voters[j], s.triangles[k].sides[j] = voters[row, j], sides[row, j]
        registry.enter_triangle(s, k, SIMPLEX if is_simplex[row] else SPARE)


@inline
def _enter_edges(s: State, edges: Array) -> None:
    voters, plus, ends = s.voters, s.plus, s.mark  # where each list ends so far
    for a in range(s.n):
        ends[a] = 0
    for e in range(len(edges)):
        ends[edges[e, 0]] += 1
        ends[edges[e, 1]] += 1
    for a in range(s.n):
        voter, degree = voters[a], ends[a]
        voter.start, voter.degree, voter.room = s.links_used, degree, degree + SLACK
        voter.first_corner, ends[a] = 0, s.links_used
        s.links_used += voter.room
        s.plus_voters += plus[a]
    links, link_edges, active, both = s.links, s.link_edges, 0, 0
    for e in range(len(edges)):
        soon = ends[edges[min(e + 24, len(edges) - 1), 0]]
        prefetch(links, soon)
        prefetch(link_edges, soon)
        a, b, edge = edges[e, 0], edges[e, 1], s.edges[e]
        edge.a, edge.b, edge.first_corner, edge.simplices = a, b, 0, 0
        for end, other in ((a, b), (b, a)):
            slot = ends[end]
            links[slot], link_edges[slot], ends[end] = other, e, slot + 1
        active += plus[a] ^ plus[b]
        both += plus[a] & plus[b]
    s.active_edges, s.plus_edges = active, both


@kernel
def start_streams(address: int, choices: Array, picks: Array) -> None:
    s = state_at(address)
    keep_words(s.choices, words_of(choices))
    keep_words(s.picks, words_of(picks))
    s.drawn = 0
    for _ in range(DRAWS):
        draws.uniform(s)
    s.turn = BLOCK
    draws.pick_edges(s, LOOKAHEAD)


@kernel
def repack(address: int, packed: int) -> None:
    """Lay all lists out afresh, without gaps, in a copy of the state with new tables of links."""
    old, new = state_at(address), state_at(packed)
    new.links_used = new.links_wanted = 0
    for a in range(new.n):
        voter = new.voters[a]
        room = voter.degree + SLACK
        new.links_used = links.move_list(voter, old, new, new.links_used, room)


@kernel
def draw(address: int) -> float:
    return draws.uniform(state_at(address))
