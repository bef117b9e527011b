"""The primitives that read and change opinions."""

from asvm_mesa.common.hints import short_loop, unlikely
from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays import camps, cliques, links, registry
from asvm_mesa.engine.arrays.room import pause_if_due
from asvm_mesa.engine.arrays.routine import Done, HasMany, Truth, Voter, routine
from asvm_mesa.engine.arrays.state import State


@routine("changes")
def flip(s: State, a: Voter) -> Done:
    """Give a voter the other of two opinions."""
    voter, change, plus = s.voters[a], 1 - 2 * s.plus[a], links.plus_neighbors(s, a)
    s.plus_voters += change
    s.active_edges += change * (voter.degree - 2 * plus)
    s.at_plus_edges += change * plus
    pause_if_due(s)
    corner = voter.first_corner
    while corner:
        before = registry.plus_voters(s, s.triangles[corner >> 2])
        s.by_makeup[before] -= 1
        s.by_makeup[before + change] += 1
        s.work += 1
        corner = s.at_voter[corner].next
    _count_larger(s, a, -1)
    s.plus[a] ^= 1
    _count_larger(s, a, +1)
    return 0


@routine("changes")
def change_camp(s: State, a: Voter, opinion: int) -> Done:
    """Give a voter another of more than two opinions."""
    voter, old = s.voters[a], s.opinions[a]
    s.active_edges += links.more_neighbors_with(s, a, old, opinion)
    corner, activated = voter.first_corner, 0
    while corner:
        members, j = s.triangles[corner >> 2].voters, corner & 3
        one, other = s.opinions[members[int(j == 0)]], s.opinions[members[2 - (j == 2)]]
        activated += (one == other) * ((one == old) - (one == opinion))
        s.work += 1
        corner = s.at_voter[corner].next
    s.by_makeup[0] -= activated
    s.by_makeup[1] += activated
    _count_larger(s, a, -1)
    camps.move(s, a, opinion)
    _count_larger(s, a, +1)
    pause_if_due(s)
    return 0


@routine(inlined=True)
def camp_size(s: State, opinion: int, many: HasMany) -> int:
    if many:
        return s.camps[opinion].size
    return s.n - s.plus_voters + (opinion > 0) * (2 * s.plus_voters - s.n)  # without a jump


@routine(inlined=True)
def in_camp(s: State, opinion: int, place: int) -> Voter:
    return s.campers[s.camps[opinion].start + place]


@routine()
def most_edges_in_a_camp(s: State) -> int:
    """It holds where no edge is active."""
    most = 0
    for opinion in range(s.n_opinions):
        camp, ends = s.camps[opinion], 0
        for place in range(camp.start, camp.start + camp.size):
            ends += s.voters[s.campers[place]].degree
        most = max(most, ends // 2)
    s.work += s.n
    return most


@routine(inlined=True)
def has_like_minded_stranger(s: State, a: Voter, many: HasMany) -> Truth:
    voter = s.voters[a]
    others = camp_size(s, s.opinions[a] if many else s.plus[a], many) - 1
    if not unlikely(voter.degree >= others):
        return True
    for slot in range(voter.start, voter.start + voter.degree):
        short_loop()
        others -= 1 - registry.differ(s, a, s.links[slot], many)
    s.work += voter.degree
    return others > 0


@inline
def _count_larger(s: State, a: int, change: int) -> None:
    if unlikely(s.group_size > 3) and s.voters[a].first_corner:
        cliques.count_active_at(s, a, change)
