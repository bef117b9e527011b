"""What a routine does when it cannot go on: for a fault of its caller's, or for lack of room."""

from asvm_mesa.common.hints import unlikely
from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays.state import WORK_PER_CALL, State


@inline
def fail(s: State, fault: int, a: int, b: int) -> int:
    """Leave the two voters that a fault concerns where its message will find them."""
    s.members[0], s.members[1], s.n_members = a, b, 2
    return fault


@inline
def fits(s: State, wanted: int, room: int) -> bool:
    """If little is left, have Python make room between two updates, where Ctrl-C does no harm."""
    if unlikely(8 * wanted > 7 * room):
        s.cramped, s.work = 1, max(s.work, WORK_PER_CALL)
    return wanted <= room


@inline
def pause_if_due(s: State) -> None:
    if unlikely((s.active_edges == 0) | (s.work >= WORK_PER_CALL)):
        s.pause = 0
