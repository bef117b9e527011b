"""What compiled rules do to the cells of their lists, where a loop written out would be long."""

from asvm_mesa.common.hints import short_loop
from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays.state import State


@inline
def in_use(s: State, place: int) -> int:
    """``place``. With ``ASVM_CHECK_INDICES=1`` every index of the stack goes through here."""
    if not 0 <= place < s.stack_used:
        raise IndexError("a cell of the stack that no list holds")
    return place


@inline
def move_cells(s: State, source: int, target: int, count: int) -> None:
    """Copy cells to a stretch that may overlap theirs."""
    for i in range(count):
        short_loop()
        k = i if target < source else count - 1 - i
        old, new = s.stack[source + k], s.stack[target + k]
        new.value, new.tag = old.value, old.tag
    s.work += count


@inline
def sort_rows(s: State, rows: int, count: int, width: int, order: int, reverse: bool) -> int:
    """Sort the numbers of rows of ``width`` floats, keeping equal rows in their order.

    ``order`` is space for ``2 * count`` cells. Return where in it the result is, or −1 if the
    result hangs on a NaN.
    """
    stack, other, run = s.stack, order + count, 1
    for i in range(count):
        short_loop()
        stack[order + i].tag = i
    while run < count:
        for start in range(0, count, 2 * run):
            middle, end = min(start + run, count), min(start + 2 * run, count)
            i, j = start, middle
            for place in range(start, end):
                takes_right = i == middle
                if i < middle and j < end:
                    left, right = stack[order + i].tag, stack[order + j].tag
                    for k in range(width):
                        a = stack[rows + width * left + k].value
                        b = stack[rows + width * right + k].value
                        if a != a or b != b:
                            return -1
                        if a != b:
                            takes_right = (b < a) != reverse
                            break
                stack[other + place].tag = stack[order + (j if takes_right else i)].tag
                i, j = i + (not takes_right), j + takes_right
        order, other, run = other, order, 2 * run
        s.work += count
    return order
