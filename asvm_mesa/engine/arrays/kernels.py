"""What Python alone asks of a compiled state: to fill it, to repack it, and small questions."""

from typing import Any

from numpy.typing import NDArray

from asvm_mesa.common.hints import prefetch
from asvm_mesa.common.jit import inline, kernel
from asvm_mesa.common.sfc64 import keep_words, words_of
from asvm_mesa.engine.arrays import camps, cliques, draws, links, registry
from asvm_mesa.engine.arrays.edges import count_edge
from asvm_mesa.engine.arrays.state import (
    BLOCK,
    DRAWS_AHEAD,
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
    """Enter a starting network in a state that has its opinions, and whose counters are blank."""
    s = state_at(address)
    s.links_used = s.free_triangles = s.first_free_clique = s.last_edge = 0
    s.triangles_used = s.cliques_used = 1
    for a in range(s.n if s.n_opinions == 2 else 0):
        s.plus_voters += s.plus[a]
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
    voters, ends = s.voters, s.mark  # where each list ends so far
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
    links, link_edges = s.links, s.link_edges
    for e in range(len(edges)):
        soon = ends[edges[min(e + 24, len(edges) - 1), 0]]
        prefetch(links, soon)
        prefetch(link_edges, soon)
        a, b, edge = edges[e, 0], edges[e, 1], s.edges[e]
        edge.a, edge.b, edge.first_corner, edge.simplices = a, b, 0, 0
        for end, other in ((a, b), (b, a)):
            slot = ends[end]
            links[slot], link_edges[slot], ends[end] = other, e, slot + 1
        count_edge(s, a, b, 1)


@kernel
def fill_camps(address: int) -> None:
    s = state_at(address)
    for size in range(s.n + 1):
        s.camps_of_size[size] = 0
    for opinion in range(s.n_opinions):
        s.camps[opinion].size = 0
    for a in range(s.n):
        camp = s.camps[s.opinions[a]]
        s.camp_places[a], camp.size = camp.size, camp.size + 1
    for opinion in range(s.n_opinions):
        size = s.camps[opinion].size
        s.camps_of_size[size] += 1
        s.camp_squares, s.largest_camp = s.camp_squares + size * size, max(s.largest_camp, size)
    s.opinions_left = s.n_opinions - s.camps_of_size[0]
    camps.lay_out(s)


@kernel
def fill_cliques(address: int, voters: Array, is_simplex: Array) -> None:
    """Enter those of one size, after the smaller ones."""
    s = state_at(address)
    for row in range(len(voters)):
        for j in range(voters.shape[1]):
            s.members[j] = voters[row, j]
        cliques.enter_clique(s, voters.shape[1], SIMPLEX if is_simplex[row] else SPARE)


@kernel
def start_streams(address: int, choices: Array, picks: Array) -> None:
    s = state_at(address)
    keep_words(s.choices, words_of(choices))
    keep_words(s.picks, words_of(picks))
    s.drawn = BLOCK + DRAWS_AHEAD  # as if a block had been used up to its very end
    s.drawn = draws.draw_more(s)
    s.turn = s.ready = BLOCK
    draws.fill_with_draws(s.edge_draws, BLOCK, BLOCK + LOOKAHEAD, s.picks)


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
