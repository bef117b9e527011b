"""How a list that changes is held: a header on the stack, which points to its items.

Every variable that holds the list holds the header's place, and so sees every change.
"""

from asvm_mesa.engine.arrays.workspace import COUNT, END, START
from asvm_mesa.engine.compiler import kinds
from asvm_mesa.engine.compiler.kinds import INT, Form, Kind, Value
from asvm_mesa.engine.compiler.writer import Writer


def new(w: Writer, item: Kind, start: str = "0", count: str = "0") -> Value:
    """A list that takes over ``count`` items on the stack, which nothing else may use."""
    made = Value(Kind(Form.MUTABLE, "i", item), (w.reserve("3"),))
    header = ", ".join(_field(made, field) for field in (START, COUNT, END))
    w.do(f"{header} = {start}, {count}, {start} + {len(item.slots)} * {count}")
    return made


def contents(w: Writer, items: Value) -> Value:
    """Its present items, as a LIST that is good until it next changes."""
    return w.let(kinds.list_of(items.kind.of), _field(items, START), _field(items, COUNT))


def store(w: Writer, items: Value, index: str, item: Value) -> None:
    """Replace the item at an index that is known to be in range."""
    w.put(contents(w, items).code, index, w.coerce(item, items.kind.of))


def append(w: Writer, items: Value, item: Value) -> None:
    """Add an item. A list that is full moves to twice the space."""
    start, count = contents(w, items).parts
    width = len(items.kind.of.slots)
    with w.nested(f"if {start} + {width} * {count} == {_field(items, END)}:"):
        moved = w.reserve(f"{width} * (2 * {count} + 8)")
        w.do(f"move_cells(s, {start}, {moved}, {width} * {count})")
        w.do(f"{_field(items, START)}, {_field(items, END)} = {moved}, s.stack_used")
    store(w, items, count, item)
    w.do(f"{_field(items, COUNT)} = {count} + 1")


def insert(w: Writer, items: Value, index: str, item: Value) -> None:
    """Add an item before an index from 0 to the length."""
    append(w, items, item)
    _shift(w, items, index, f"({index} + 1)")
    store(w, items, index, item)


def delete(w: Writer, items: Value, index: str) -> None:
    """Take out the item at an index that is known to be in range."""
    _shift(w, items, f"({index} + 1)", index)
    w.do(f"{_field(items, COUNT)} -= 1")


def clear(w: Writer, items: Value) -> None:
    """Take out all items."""
    w.do(f"{_field(items, COUNT)} = 0")


def _shift(w: Writer, items: Value, source: str, target: str) -> None:
    """Move the items from the index ``source`` on to the index ``target``."""
    start, count = contents(w, items).parts
    width = len(items.kind.of.slots)
    cells = w.let(INT, f"{width} * ({count} - max({source}, {target}))").code
    w.do(f"move_cells(s, {start} + {width} * {source}, {start} + {width} * {target}, {cells})")


def _field(items: Value, field: int) -> str:
    """The code for a cell of the header."""
    return f"s.stack[{items.code} + {field}].tag"
