"""What the translator knows of a value: its kind, and the machine numbers that hold it.

A value whose type is not fixed, as every attribute is, has the form ``ANY``: a float and a tag for
the Python type. So an attribute may hold 0 and then 0.5, and other values need no new code.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum, StrEnum, auto
from typing import Any, NamedTuple

WHOLE_LIMIT = 2**53  # whole numbers stay below it, where a float holds each of them


class Form(StrEnum):
    """The sorts of kind. A comment gives the parts of such a value, and the kind's ``of``."""

    BOOL = auto()
    INT = auto()
    FLOAT = auto()
    NONE = auto()
    TEXT = auto()  # a string or a member of an Enum: its number among the texts
    VOTER = auto()  # its number; of: the numbers of the classes that it may have
    MISSING = auto()  # an attribute that is not set
    ANY = auto()  # one of the above or a NumPy scalar, as a float and a tag; of: the possible tags

    TUPLE = auto()  # or a list of known length: the parts of its items; of: their kinds
    LIST = auto()  # where it starts on the stack, and its length; of: an item's kind
    MUTABLE = auto()  # a list that a rule changes: where its header is; of: an item's kind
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
    RANDOM = auto()  # `model.random`
    CONSTANT = auto()  # of: the Identity of a class, a function or a module
    CLASS = auto()  # the number of a voter's class; of: all those classes
    METHOD = auto()  # its receiver's parts; of: its name or function, and the receiver's kind
    SUPER = auto()  # its receiver's parts; of: the class to look behind, and the receiver's kind

    # What a variable is where paths meet.
    MAYBE = auto()  # whether it is not None, and the value; of: the value's kind
    UNSURE = auto()  # whether it has been assigned, and the value; of: the value's kind
    UNBOUND = auto()
    CLASH = auto()  # of: in words, the two kinds that have no common one


class Tag(IntEnum):
    """The Python type of a single value. A sum's is its operands', joined by ``|``."""

    BOOL, INT, FLOAT = 0, 1, 3
    NUMPY_BOOL, NUMPY_INT, NUMPY_FLOAT = 4, 5, 7
    NONE, TEXT, VOTER, MISSING = 8, 9, 10, 11


@dataclass(frozen=True)
class Kind:
    """All that is known of a value when its rule is translated.

    ``origins`` says what a sequence may be in Python. Each is the place at which the rules made a
    list, or else a type: of a tuple, say, or ``list`` for one that Python holds.
    """

    form: Form
    slots: str = ""  # the type of each part: b for bool, i for int, f for float
    of: Any = None
    origins: frozenset[Any] = frozenset()


class Value(NamedTuple):
    """A kind, and the code for each of the numbers that hold the value."""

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
NONE, TEXT = Kind(Form.NONE), Kind(Form.TEXT, "i")
ANY = Kind(Form.ANY, "fi", frozenset(Tag) - {Tag.MISSING})
MODEL, NETWORK, TALLY = Kind(Form.MODEL), Kind(Form.NETWORK), Kind(Form.TALLY)
RANDOM, UNBOUND = Kind(Form.RANDOM), Kind(Form.UNBOUND)
NOTHING = Value(NONE)

NUMBERS = (BOOL, INT, FLOAT)
TAGS = {Form[tag.name]: tag for tag in Tag if tag.name in Form.__members__}
NUMBER_TAGS = frozenset(tag for tag in Tag if tag < Tag.NONE)
NUMPY_TAGS = frozenset({Tag.NUMPY_BOOL, Tag.NUMPY_INT, Tag.NUMPY_FLOAT})
INTEGER_TAGS = frozenset({Tag.BOOL, Tag.INT, Tag.NUMPY_INT})  # what Python takes as an index
FLOAT_TAGS = frozenset({Tag.FLOAT, Tag.NUMPY_FLOAT})

ZEROS = {"b": "False", "i": "0", "f": "0.0"}


def one_of(tags: Iterable[int]) -> Kind:
    """The kind of a single value with one of these tags."""
    possible = frozenset(map(Tag, tags))
    fixed = (kind for kind in NUMBERS if possible == {TAGS[kind.form]})
    return next(fixed, Kind(Form.ANY, "fi", possible))


def tags_of(kind: Kind) -> frozenset[Tag]:
    """The tags that a single value of this kind may have."""
    return kind.of if kind.form == Form.ANY else frozenset({TAGS[kind.form]})


def voter_of(classes: Any) -> Kind:
    """A voter of one of these classes, which are given by number."""
    return Kind(Form.VOTER, "i", frozenset(classes))


def tuple_of(*items: Value) -> Value:
    """A tuple of these values. It takes no memory: its parts are theirs."""
    kinds = tuple(item.kind for item in items)
    kind = Kind(Form.TUPLE, "".join(kind.slots for kind in kinds), kinds)
    return Value(kind, tuple(part for item in items for part in item.parts))


def items_of(value: Value) -> list[Value]:
    """The items of a TUPLE."""
    parts = iter(value.parts)
    return [Value(kind, tuple(next(parts) for _ in kind.slots)) for kind in value.kind.of]


def places_of(value: Value) -> tuple[str, list[Value]]:
    """The code for the length of a TUPLE or a GROUP, and a value for each place that it has."""
    if value.kind.form == Form.TUPLE:
        return str(len(value.kind.of)), items_of(value)
    return value.code, [Value(value.kind.of, (part,)) for part in value.parts[1:]]


def list_of(item: Kind) -> Kind:
    """Where it starts on the stack, and its length. Each part of an item takes one cell."""
    return Kind(Form.LIST, "ii", item)


def constant(thing: Any) -> Value:
    """A class, a function or a module."""
    return Value(Kind(Form.CONSTANT, "", Identity(thing)))


def method(receiver: Value, name: Any) -> Value:
    """A METHOD, given as a function, or as a name that is looked up when it is called."""
    return Value(Kind(Form.METHOD, receiver.kind.slots, (name, receiver.kind)), receiver.parts)


def wrapped(form: Form, kind: Kind) -> Kind:
    """``MAYBE`` None, or ``UNSURE`` to be assigned yet. The first part says if there is a value."""
    return kind if kind.form == form else Kind(form, "b" + kind.slots, kind)


def inside(value: Value) -> Value:
    """The value in a MAYBE or an UNSURE, where it is known to hold one."""
    return Value(value.kind.of, value.parts[1:])


def is_scalar(kind: Kind) -> bool:
    """Whether it is a single value, such as an attribute can hold."""
    return kind.form in TAGS or kind.form == Form.ANY


def number(value: float) -> Value:
    """A Python number as a literal."""
    if isinstance(value, float):
        code = repr(value) if math.isfinite(value) else f"math.{abs(value)}"
        return Value(FLOAT, (f"(-{code.lstrip('-')})" if repr(value)[0] == "-" else code,))
    return Value(BOOL if isinstance(value, bool) else INT, (repr(value),))


def known(value: Value) -> Any:
    """A number that is known before the run, or such a text's number. Otherwise None."""
    if value.kind == BOOL:
        return {"True": True, "False": False}.get(value.code)
    if value.kind in (INT, FLOAT, TEXT):
        with suppress(ValueError):
            held = value.code.strip("()").replace("math.", "")
            return float(held) if value.kind == FLOAT else int(held)
    return None


def literal_int(value: Value) -> int | None:
    """The value, if it is an integer that is known before the run."""
    return known(value) if value.kind == INT else None


def holds_list(kind: Kind) -> bool:
    """Whether any part of such a value points into the stack."""
    inner = kind.of if isinstance(kind.of, tuple) else (kind.of,)
    on_the_stack = kind.form in (Form.LIST, Form.MUTABLE)
    return on_the_stack or any(holds_list(k) for k in inner if isinstance(k, Kind))


def mutables_in(value: Value) -> Iterator[Value]:
    """The lists that a rule could change by way of this value."""
    match value.kind.form:
        case Form.MUTABLE:
            yield value
        case Form.TUPLE:
            for item in items_of(value):
                yield from mutables_in(item)
        case Form.MAYBE | Form.UNSURE:
            yield from mutables_in(inside(value))
        case Form.METHOD:
            yield from mutables_in(Value(value.kind.of[1], value.parts))


def item_kinds(kind: Kind) -> list[Kind]:
    """Those of a tuple's items, or the one that all items of a list have."""
    return list(kind.of) if kind.form == Form.TUPLE else [kind.of]


def origins_of(kind: Kind) -> frozenset[Any]:
    """A sequence's ``origins``. Without any, a TUPLE is a tuple, and a LIST a list just made."""
    return kind.origins or frozenset({tuple} if kind.form in (Form.TUPLE, Form.GROUP) else ())


def with_origin(value: Value, origin: Any) -> Value:
    """The same items, as a sequence that comes from ``origin`` alone."""
    return Value(replace(value.kind, origins=frozenset({origin})), value.parts)


def python_type(kind: Kind) -> type | None:
    """Whether a sequence is a list, a tuple or another type. None if that is not fixed."""
    types = {origin if isinstance(origin, type) else list for origin in origins_of(kind)}
    if not types and kind.form in (Form.LIST, Form.NEIGHBORS):
        return list
    return types.pop() if len(types) == 1 else None


def is_the_rules_own(kind: Kind) -> bool:
    """Whether it is a list that the rules have made, which they may then change."""
    return bool(kind.origins) and not any(isinstance(origin, type) for origin in kind.origins)


def join(a: Kind, b: Kind) -> Kind:
    """The kind of a variable that may be either. A ``CLASH`` is refused if it is ever read."""
    if a == b:
        return a
    if a.form == b.form == Form.VOTER:
        return voter_of(a.of | b.of)
    if is_scalar(a) and is_scalar(b):
        return one_of(tags_of(a) | tags_of(b))
    for form, empty in ((Form.UNSURE, UNBOUND), (Form.MAYBE, NONE)):
        if form in (a.form, b.form) or empty in (a, b):
            rest = [k.of if k.form == form else k for k in (a, b) if k != empty]
            return wrapped(form, join(rest[0], rest[-1]))
    if Form.CLASH in (a.form, b.form):
        return a if a.form == Form.CLASH else b
    clash = Kind(Form.CLASH, "", f"{in_words(a)} at one time and {in_words(b)} at another")
    return _join_sequences(a, b) or clash


def _join_sequences(a: Kind, b: Kind) -> Kind | None:
    """The cheapest form that holds both: one in variables if it can be, or else on the stack."""
    forms = {a.form, b.form}
    if not forms <= {Form.TUPLE, Form.GROUP, Form.LIST, Form.MUTABLE, Form.VOTERS}:
        return None
    origins = origins_of(a) | origins_of(b)
    if forms == {Form.TUPLE} and len(a.of) == len(b.of):
        kind = tuple_of(*(Value(join(x, y)) for x, y in zip(a.of, b.of, strict=True))).kind
        return replace(kind, origins=origins) if a.origins or b.origins else kind
    if forms == {Form.VOTERS}:
        return replace(a, origins=origins)
    item = join_all([*item_kinds(a), *item_kinds(b)])
    if forms == {Form.TUPLE, Form.GROUP} and origins == {tuple} and item.form == Form.VOTER:
        group, other = (a, b) if a.form == Form.GROUP else (b, a)
        if len(other.slots) < len(group.slots):
            return group
    if item.form == Form.CLASH or holds_list(item):
        return None
    if forms <= {Form.TUPLE, Form.GROUP, Form.LIST}:
        return replace(list_of(item), origins=origins)
    is_own = is_the_rules_own(a) and is_the_rules_own(b)
    return Kind(Form.MUTABLE, "i", item, origins) if is_own else None


def join_all(kinds: list[Kind]) -> Kind:
    """The kind of a variable that may be any of these."""
    joined = kinds[0]
    for kind in kinds[1:]:
        joined = join(joined, kind)
    return joined


def in_words(kind: Kind) -> str:
    """What a refusal calls such a value."""
    if kind.form == Form.CONSTANT:
        thing = kind.of.thing
        return getattr(thing, "__name__", None) or f"a {type(thing).__name__}"
    if kind.form in (Form.TUPLE, Form.GROUP, Form.LIST, Form.MUTABLE, Form.NEIGHBORS):
        return f"a {(python_type(kind) or list).__name__}"
    if kind.form == Form.MAYBE:
        return f"{in_words(kind.of)} or None"
    words = {Form.NONE: "None", Form.ANY: "a single value", Form.RANDOM: "self.random"}
    words |= {Form.INT: "a number", Form.FLOAT: "a number"}
    words |= {Form.VOTERS: "the voters", Form.SPARES: "the spares"}
    return words.get(kind.form, f"a {kind.form}")


def can_be_passed(kind: Kind) -> bool:
    """Whether Python can be given a value of this kind."""
    if kind.form in (Form.TUPLE, Form.GROUP, Form.LIST):
        return all(map(can_be_passed, item_kinds(kind)))
    return is_scalar(kind) or kind.form in (Form.MODEL, Form.NETWORK, Form.CONSTANT)
