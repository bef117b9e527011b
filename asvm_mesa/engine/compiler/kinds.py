"""What the translator knows of a value: its kind, and the machine numbers that hold it.

A value whose type is not fixed, as every attribute is, has the kind ``ANY``: a float and a tag for
the Python type. So an attribute may hold 0 and then 0.5, and other values need no new code.
"""

import math
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any, NamedTuple

WHOLE_LIMIT = 2**53  # whole numbers stay below it, where a float holds each of them


class Form(StrEnum):
    """The sorts of kind. A comment gives the parts of such a value, and the kind's ``of``."""

    BOOL = auto()
    INT = auto()
    FLOAT = auto()
    NONE = auto()
    TEXT = auto()  # its number among the texts
    VOTER = auto()  # its number; of: the numbers of the classes that it may have
    MISSING = auto()  # only as a tag: an attribute that is not set
    ANY = auto()  # one of the above, as a float and a tag

    TUPLE = auto()  # the parts of its items; of: their kinds
    LIST = auto()  # where it starts on the stack, and its length; of: an item's kind
    RANGE = auto()  # start, step and length

    # Views, which are read in place. `of` is the kind of a voter.
    NEIGHBORS = auto()  # the number of the voter whose they are
    VOTERS = auto()
    SPARES = auto()  # their size, unless it is known to be 3
    GROUP = auto()  # its size, and a voter for each place that a group may have
    MAPPING = auto()  # `model.voters`, from labels to voters

    MODEL = auto()
    NETWORK = auto()
    TALLY = auto()
    CONSTANT = auto()  # of: the Identity of a class, a function or a module
    CLASS = auto()  # the number of a voter's class; of: all those classes
    METHOD = auto()  # its receiver's parts; of: its name or function, and the receiver's kind
    SUPER = auto()  # its receiver's parts; of: the class to look behind, and the receiver's kind

    # What a variable is where paths meet.
    MAYBE = auto()  # whether it is not None, and the value; of: the value's kind
    UNSURE = auto()  # whether it has been assigned, and the value; of: the value's kind
    UNBOUND = auto()
    CLASH = auto()  # of: in words, the two kinds that have no common one


@dataclass(frozen=True)
class Kind:
    """All that is known of a value when its rule is translated."""

    form: Form
    slots: str = ""  # the type of each part: b for bool, i for int, f for float
    of: Any = None


class Value(NamedTuple):
    kind: Kind
    parts: tuple[str, ...] = ()  # each a literal, or a variable that keeps its value

    @property
    def code(self) -> str:
        return self.parts[0]


@dataclass(frozen=True, eq=False)
class Identity:
    """Any object, compared as ``is`` would."""

    thing: Any

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Identity) and other.thing is self.thing

    def __hash__(self) -> int:
        return id(self.thing)


BOOL, INT, FLOAT = Kind(Form.BOOL, "b"), Kind(Form.INT, "i"), Kind(Form.FLOAT, "f")
NONE, TEXT, ANY = Kind(Form.NONE), Kind(Form.TEXT, "i"), Kind(Form.ANY, "fi")
MODEL, NETWORK, TALLY = Kind(Form.MODEL), Kind(Form.NETWORK), Kind(Form.TALLY)
UNBOUND = Kind(Form.UNBOUND)
NOTHING = Value(NONE)

NUMBERS = (BOOL, INT, FLOAT)
TAGS = {
    Form.BOOL: 0,
    Form.INT: 1,
    Form.FLOAT: 2,
    Form.NONE: 3,
    Form.TEXT: 4,
    Form.VOTER: 5,
    Form.MISSING: 6,
}

ZEROS = {"b": "False", "i": "0", "f": "0.0"}


def voter_of(classes: Any) -> Kind:
    """A voter of one of these classes, which are given by number."""
    return Kind(Form.VOTER, "i", frozenset(classes))


def tuple_of(*items: Value) -> Value:
    kinds = tuple(item.kind for item in items)
    kind = Kind(Form.TUPLE, "".join(kind.slots for kind in kinds), kinds)
    return Value(kind, tuple(part for item in items for part in item.parts))


def items_of(value: Value) -> list[Value]:
    parts = iter(value.parts)
    return [Value(kind, tuple(next(parts) for _ in kind.slots)) for kind in value.kind.of]


def list_of(item: Kind) -> Kind:
    """Where it starts on the stack, and its length. Each part of an item takes one cell."""
    return Kind(Form.LIST, "ii", item)


def constant(thing: Any) -> Value:
    """A class, a function or a module."""
    return Value(Kind(Form.CONSTANT, "", Identity(thing)))


def wrapped(form: Form, kind: Kind) -> Kind:
    """``maybe`` None, or ``unsure`` to be assigned yet. The first part says if there is a value."""
    return kind if kind.form == form else Kind(form, "b" + kind.slots, kind)


def inside(value: Value) -> Value:
    return Value(value.kind.of, value.parts[1:])


def is_scalar(kind: Kind) -> bool:
    return kind.form in TAGS or kind == ANY


def number(value: float) -> Value:
    if isinstance(value, float):
        code = repr(value) if math.isfinite(value) else f"math.{abs(value)}"
        return Value(FLOAT, (f"(-{code.lstrip('-')})" if repr(value)[0] == "-" else code,))
    return Value(BOOL if isinstance(value, bool) else INT, (repr(value),))


def literal_int(value: Value) -> int | None:
    is_literal = value.kind == INT and value.code.lstrip("-").isdigit()
    return int(value.code) if is_literal else None


def holds_list(kind: Kind) -> bool:
    inner = kind.of if isinstance(kind.of, tuple) else (kind.of,)
    return kind.form == Form.LIST or any(holds_list(k) for k in inner if isinstance(k, Kind))


def join(a: Kind, b: Kind) -> Kind:
    """The kind of a variable that may be either. A ``clash`` is refused if it is ever read."""
    if a == b:
        return a
    for form, empty in ((Form.UNSURE, UNBOUND), (Form.MAYBE, NONE)):
        if form == Form.MAYBE and is_scalar(a) and is_scalar(b):
            return voter_of(a.of | b.of) if a.form == b.form == Form.VOTER else ANY
        if form in (a.form, b.form) or empty in (a, b):
            rest = [k.of if k.form == form else k for k in (a, b) if k != empty]
            return wrapped(form, join(rest[0], rest[-1]))
    if Form.CLASH in (a.form, b.form):
        return a if a.form == Form.CLASH else b
    if a.form == b.form == Form.TUPLE and len(a.of) == len(b.of):
        return tuple_of(*(Value(join(x, y)) for x, y in zip(a.of, b.of, strict=True))).kind
    lists = {k.of for k in (a, b) if k.form == Form.LIST}
    if {a.form, b.form} <= {Form.LIST, Form.TUPLE} and len(lists) <= 1:
        item = join_all([*lists, *(x for k in (a, b) if k.form == Form.TUPLE for x in k.of)])
        if lists <= {item} and item.form != Form.CLASH:
            return list_of(item)
    return Kind(Form.CLASH, "", f"{in_words(a)} at one time and {in_words(b)} at another")


def join_all(kinds: list[Kind]) -> Kind:
    joined = kinds[0]
    for kind in kinds[1:]:
        joined = join(joined, kind)
    return joined


def in_words(kind: Kind) -> str:
    if kind.form == Form.CONSTANT:
        thing = kind.of.thing
        return getattr(thing, "__name__", None) or f"a {type(thing).__name__}"
    words = {
        Form.NONE: "None",
        Form.ANY: "a single value",
        Form.INT: "a number",
        Form.FLOAT: "a number",
    }
    words |= {Form.VOTERS: "the voters", Form.SPARES: "the spares", Form.NEIGHBORS: "a list"}
    return words.get(kind.form, f"a {kind.form}")


def can_be_passed(kind: Kind) -> bool:
    """Whether Python can be given a value of this kind."""
    if kind.form == Form.TUPLE:
        return all(map(can_be_passed, kind.of))
    return is_scalar(kind) or kind.form in (Form.MODEL, Form.NETWORK, Form.CONSTANT)
