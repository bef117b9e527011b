"""What the translator knows of a value: its kind, and the machine numbers that hold it.

A value whose type is not fixed, as every attribute is, has the kind ``ANY``: a float and a tag for
the Python type. So an attribute may hold 0 and then 0.5, and other values need no new code.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

WHOLE_LIMIT = 2**53  # whole numbers stay below it, where a float holds each of them


@dataclass(frozen=True)
class Kind:
    name: str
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


BOOL, INT, FLOAT = Kind("bool", "b"), Kind("int", "i"), Kind("float", "f")
NONE, TEXT, ANY = Kind("none"), Kind("text", "i"), Kind("any", "fi")
MODEL, NETWORK, TALLY = Kind("model"), Kind("network"), Kind("tally")
UNBOUND = Kind("unbound")
NOTHING = Value(NONE)

NUMBERS = (BOOL, INT, FLOAT)
TAGS = {"bool": 0, "int": 1, "float": 2, "none": 3, "text": 4, "voter": 5, "missing": 6}

ZEROS = {"b": "False", "i": "0", "f": "0.0"}


def voter_of(classes: Any) -> Kind:
    """A voter of one of these classes, which are given by number."""
    return Kind("voter", "i", frozenset(classes))


def tuple_of(*items: Value) -> Value:
    kinds = tuple(item.kind for item in items)
    kind = Kind("tuple", "".join(kind.slots for kind in kinds), kinds)
    return Value(kind, tuple(part for item in items for part in item.parts))


def items_of(value: Value) -> list[Value]:
    parts = iter(value.parts)
    return [Value(kind, tuple(next(parts) for _ in kind.slots)) for kind in value.kind.of]


def list_of(item: Kind) -> Kind:
    """Where it starts on the stack, and its length. Each part of an item takes one cell."""
    return Kind("list", "ii", item)


def constant(thing: Any) -> Value:
    """A class, a function or a module."""
    return Value(Kind("constant", "", Identity(thing)))


def wrapped(name: str, kind: Kind) -> Kind:
    """``maybe`` None, or ``unsure`` to be assigned yet. The first part says if there is a value."""
    return kind if kind.name == name else Kind(name, "b" + kind.slots, kind)


def inside(value: Value) -> Value:
    return Value(value.kind.of, value.parts[1:])


def is_scalar(kind: Kind) -> bool:
    return kind.name in TAGS or kind == ANY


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
    return kind.name == "list" or any(holds_list(k) for k in inner if isinstance(k, Kind))


def join(a: Kind, b: Kind) -> Kind:
    """The kind of a variable that may be either. A ``clash`` is refused if it is ever read."""
    if a == b:
        return a
    for name, empty in (("unsure", UNBOUND), ("maybe", NONE)):
        if name == "maybe" and is_scalar(a) and is_scalar(b):
            return voter_of(a.of | b.of) if a.name == b.name == "voter" else ANY
        if name in (a.name, b.name) or empty in (a, b):
            rest = [k.of if k.name == name else k for k in (a, b) if k != empty]
            return wrapped(name, join(rest[0], rest[-1]))
    if "clash" in (a.name, b.name):
        return a if a.name == "clash" else b
    if a.name == b.name == "tuple" and len(a.of) == len(b.of):
        return tuple_of(*(Value(join(x, y)) for x, y in zip(a.of, b.of, strict=True))).kind
    lists = {k.of for k in (a, b) if k.name == "list"}
    if {a.name, b.name} <= {"list", "tuple"} and len(lists) <= 1:
        item = join_all([*lists, *(x for k in (a, b) if k.name == "tuple" for x in k.of)])
        if lists <= {item} and item.name != "clash":
            return list_of(item)
    return Kind("clash", "", f"{in_words(a)} at one time and {in_words(b)} at another")


def join_all(kinds: list[Kind]) -> Kind:
    joined = kinds[0]
    for kind in kinds[1:]:
        joined = join(joined, kind)
    return joined


def in_words(kind: Kind) -> str:
    if kind.name == "constant":
        thing = kind.of.thing
        return getattr(thing, "__name__", None) or f"a {type(thing).__name__}"
    words = {"none": "None", "any": "a single value", "int": "a number", "float": "a number"}
    words |= {"voters": "the voters", "spares": "the spares", "neighbors": "a list"}
    return words.get(kind.name, f"a {kind.name}")


def can_be_passed(kind: Kind) -> bool:
    """Whether Python can be given a value of this kind."""
    if kind.name == "tuple":
        return all(map(can_be_passed, kind.of))
    return is_scalar(kind) or kind.name in ("model", "network", "constant")
