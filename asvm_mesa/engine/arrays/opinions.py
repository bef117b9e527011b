"""The primitives that read and change opinions."""

from asvm_mesa.common.hints import short_loop, unlikely
from asvm_mesa.engine.arrays import links, registry
from asvm_mesa.engine.arrays.room import pause_if_due
from asvm_mesa.engine.arrays.routine import Done, Truth, Voter, routine
from asvm_mesa.engine.arrays.state import State


@routine("changes")
def flip(s: State, a: Voter) -> Done:
    voter, change, plus = s.voters[a], 1 - 2 * s.plus[a], links.plus_neighbors(s, a)
    s.plus_voters += change
    s.active_edges += change * (voter.degree - 2 * plus)
    s.plus_edges += change * plus
    corner = voter.first_corner
    while corner:
        before = registry.plus_voters(s, s.triangles[corner >> 2])
        s.by_plus[before] -= 1
        s.by_plus[before + change] += 1
        s.work += 1
        corner = s.at_voter[corner].next
    s.plus[a] ^= 1
    pause_if_due(s)
    return 0


@routine(inlined=True)
def has_like_minded_stranger(s: State, a: Voter) -> Truth:
    degree, plus = s.voters[a].degree, s.plus[a]
    others = s.n - s.plus_voters + plus * (2 * s.plus_voters - s.n) - 1  # without a jump
    if not unlikely(degree >= others):
        return True
    alike = 0
    for slot in range(s.voters[a].start, s.voters[a].start + degree):
        short_loop()
        alike += s.plus[s.links[slot]] == plus
    s.work += degree
    return alike < others
