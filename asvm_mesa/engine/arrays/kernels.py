"""What Python alone asks of a compiled state: to fill it, to repack it, and small questions."""

from typing import Any

from numpy.typing import NDArray

from asvm_mesa.common.hints import prefetch
from asvm_mesa.common.jit import kernel
from asvm_mesa.engine.arrays import draws, links, registry
from asvm_mesa.engine.arrays.state import SIMPLEX, SLACK, SPARE, state_at

Array = NDArray[Any]


@kernel
def fill(address: int, edges: Array, voters: Array, sides: Array, is_simplex: Array) -> None:
    """Enter the starting network in a state that has only its opinions and degrees."""
    s = state_at(address)
    for a in range(s.n):
        voter = s.voters[a]
        voter.start, voter.room, voter.degree = s.links_used, voter.degree + SLACK, 0
        s.links_used += voter.room
        s.plus_voters += s.plus[a]
    for e in range(len(edges)):
        prefetch(s.voters, edges[min(e + 16, len(edges) - 1), 0])
        soon = s.voters[edges[min(e + 8, len(edges) - 1), 0]]
        prefetch(s.links, soon.start + soon.degree)
        a, b = edges[e, 0], edges[e, 1]
        s.edges[e].a, s.edges[e].b = a, b
        links.add_link(s, a, b, e)
        links.add_link(s, b, a, e)
        s.active_edges += s.plus[a] ^ s.plus[b]
        s.plus_edges += s.plus[a] & s.plus[b]
    for row in range(len(voters)):
        k = registry.new_triangle(s)
        for j in range(3):
            s.triangles[k].voters[j], s.triangles[k].sides[j] = voters[row, j], sides[row, j]
        registry.enter_triangle(s, k, SIMPLEX if is_simplex[row] else SPARE)


@kernel
def repack(address: int, packed: int) -> None:
    """Lay all lists out afresh, without gaps, in a copy of the state that has new tables of links."""
    old, new = state_at(address), state_at(packed)
    new.links_used = 0
    for a in range(new.n):
        voter = new.voters[a]
        room = voter.degree + SLACK
        new.links_used = links.move_list(voter, old, new, new.links_used, room)


@kernel
def next_edge(address: int) -> int:
    return draws.next_edge(state_at(address))


@kernel
def draw(address: int) -> float:
    return draws.uniform(state_at(address))
