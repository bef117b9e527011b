"""Order, equality and identity, between single values and between sequences."""

import operator

from asvm_mesa.engine.compiler import kinds, sequences
from asvm_mesa.engine.compiler.kinds import (
    BOOL,
    FLOAT_TAGS,
    INT,
    NONE,
    NUMBER_TAGS,
    NUMPY_TAGS,
    Form,
    Tag,
    Value,
    tags_of,
)
from asvm_mesa.engine.compiler.operators import (
    as_float,
    both,
    either,
    has_tag,
    lacks_tag,
    negation,
    scalars,
    tag,
)
from asvm_mesa.engine.compiler.writer import Writer

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_OTHER_TAGS = frozenset(Tag) - NUMBER_TAGS


def ordered(w: Writer, sign: str, a: Value, b: Value, is_kept: bool = False) -> Value:
    """``a < b`` and its like. Unless it is kept, only its truth matters, and it is a BOOL."""
    a = sequences.present(w, a, lambda none: _ORDERS[sign](none, ()))
    b = sequences.present(w, b, lambda none: _ORDERS[sign]((), none))
    if a.kind.form == b.kind.form == Form.TUPLE and are_of_one_type(a, b):
        return _ordered_items(w, sign, kinds.items_of(a), kinds.items_of(b), is_kept)
    scalars(w, f"the comparison {sign}", a, b)
    usual = w.let(BOOL, _compared(sign, a, b))
    unusual = lacks_tag(NUMBER_TAGS, a, b)
    holds = w.unless(unusual, usual, lambda a, b: bool(_ORDERS[sign](a, b)), a, b)
    return outcome(w, holds.code, a, b) if is_kept else holds


def equal(w: Writer, a: Value, b: Value, identical: bool = False) -> str:
    """The code for ``a == b``, or for ``a is b``."""
    if b.kind.form == Form.MAYBE or (b.kind.form == Form.CLASS and a.kind.form == Form.CONSTANT):
        a, b = b, a
    forms = a.kind.form, b.kind.form
    if forms[0] == Form.MAYBE and b.kind == NONE:
        return negation(w, a.code)
    if forms[0] == Form.MAYBE and not kinds.is_scalar(b.kind) and forms[1] != Form.MAYBE:
        return w.branch(  # where it is None, its other parts point to no list
            a.code,
            lambda: Value(BOOL, (equal(w, kinds.inside(a), b, identical),)),
            lambda: kinds.number(False),
        ).code
    if kinds.is_scalar(a.kind) and kinds.is_scalar(b.kind):
        return _identical(w, a, b) if identical else w.let(BOOL, _equal_scalars(a, b)).code
    if forms == (Form.CLASS, Form.CONSTANT):
        numbers = [k for k, cls in enumerate(a.kind.of) if cls is b.kind.of.thing]
        return w.let(BOOL, either(*(f"{a.code} == {k}" for k in numbers))).code
    if forms == (Form.CLASS, Form.CLASS):
        return w.let(BOOL, f"{a.code} == {b.code}").code
    if not identical and are_of_one_type(a, b):
        are_short = {*forms} <= {Form.TUPLE, Form.GROUP}
        return _equal_places(w, a, b) if are_short else _equal_in_turn(w, a, b)
    are_objects = {*forms} <= {Form.CONSTANT, Form.MODEL} and (identical or _have_no_value(a, b))
    if NONE in (a.kind, b.kind) or are_objects:
        return str(a == b)
    compared = " with ".join(kinds.in_words(value.kind) for value in (a, b))
    raise w.refuse(
        f"comparing {compared}", "Compare single values, two tuples or two lists, by ==."
    )


def equal_items(w: Writer, a: Value, b: Value) -> str:
    """``equal`` as a sequence sees it, to which a NaN is equal if it is the very same object."""
    if kinds.is_scalar(a.kind) and kinds.is_scalar(b.kind):
        nans = (
            both(str(bool(tags_of(v.kind) & FLOAT_TAGS)), f"math.isnan({as_float(v)})")
            for v in (a, b)
        )
        w.forbid(both(*nans), "looking for a NaN in a sequence", "Test with math.isnan.")
    return equal(w, a, b)


def outcome(w: Writer, holds: str, a: Value, b: Value) -> Value:
    """A comparison's result as a value. It is NumPy's boolean if an operand is NumPy's."""
    if not (kinds.is_scalar(a.kind) and kinds.is_scalar(b.kind)):
        return Value(BOOL, (holds,))
    is_numpys = either(has_tag(a, NUMPY_TAGS), has_tag(b, NUMPY_TAGS))
    if is_numpys == "False":
        return Value(BOOL, (holds,))
    odd = both(is_numpys, lacks_tag(NUMBER_TAGS, a, b))
    usual = w.unless(odd, w.let(BOOL, is_numpys), lambda a, b: type(a == b) is not bool, a, b)
    kind = kinds.one_of({Tag.BOOL, Tag.NUMPY_BOOL})
    return w.let(kind, f"float({holds})", f"{Tag.NUMPY_BOOL} * int({usual.code})")


def are_of_one_type(a: Value, b: Value) -> bool:
    """Whether both are lists, or both tuples."""
    return {kinds.python_type(a.kind), kinds.python_type(b.kind)} in ({list}, {tuple})


def _have_no_value(*values: Value) -> bool:
    """Whether these constants, as classes and functions are, are equal to themselves alone."""
    return all(v.kind.form == Form.MODEL or callable(v.kind.of.thing) for v in values)


def _ordered_items(w: Writer, sign: str, a: list[Value], b: list[Value], is_kept: bool) -> Value:
    """Tuples go by the first items that differ."""
    if not (a and b):
        return kinds.number(_ORDERS[sign](len(a), len(b)))
    return w.branch(
        equal_items(w, a[0], b[0]),
        lambda: _ordered_items(w, sign, a[1:], b[1:], is_kept),
        lambda: ordered(w, sign, a[0], b[0], is_kept),
    )


def _equal_places(w: Writer, a: Value, b: Value) -> str:
    """Compare two short sequences place by place, without a loop."""
    (count, left), (other, right) = kinds.places_of(a), kinds.places_of(b)
    size = Value(INT, (count,))
    alike = [
        either(_compared("<=", size, kinds.number(place)), equal_items(w, *pair))
        for place, pair in enumerate(zip(left, right, strict=False))
    ]
    return w.let(BOOL, both(_compared("==", size, Value(INT, (other,))), *alike)).code


def _equal_in_turn(w: Writer, a: Value, b: Value) -> str:
    """Compare two sequences in a loop."""

    def compare(index: str) -> None:
        pair = (sequences.item(w, value, index) for value in (a, b))
        w.branch(equal_items(w, *pair), lambda: None, lambda: w.jump("break"))

    return w.branch(
        w.let(BOOL, f"{sequences.length(w, a)} == {sequences.length(w, b)}").code,
        lambda: Value(BOOL, (sequences.go_through(w, [a, b], compare),)),
        lambda: kinds.number(False),
    ).code


def _identical(w: Writer, a: Value, b: Value) -> str:
    """``a is b``. Whether two equal numbers are one object is Python's secret."""
    shared = tags_of(a.kind) & tags_of(b.kind)
    if not shared or shared == {Tag.NONE}:
        return w.let(BOOL, both(has_tag(a, shared), has_tag(b, shared))).code
    alike = f"{tag(a)} == {tag(b)}" if Form.ANY in (a.kind.form, b.kind.form) else "True"
    are_numbers = has_tag(a, shared & NUMBER_TAGS - {Tag.BOOL, Tag.NUMPY_BOOL})
    may_be = f"not ({_compared('<', a, b)} or {_compared('>', a, b)})"
    w.forbid(both(alike, are_numbers, may_be), "is between equal numbers", "Compare them with ==.")
    return w.let(BOOL, both(alike, _compared("==", a, b))).code


def _equal_scalars(a: Value, b: Value) -> str:
    alike = [both(has_tag(a, NUMBER_TAGS), has_tag(b, NUMBER_TAGS))]
    if shared := tags_of(a.kind) & tags_of(b.kind) & _OTHER_TAGS:
        if shared == tags_of(a.kind) == tags_of(b.kind) and len(shared) == 1:
            return _compared("==", a, b) if a.parts else "True"
        alike.append(f"{tag(a)} == {tag(b)}")
    return both(either(*alike), _compared("==", a, b))


def _compared(sign: str, a: Value, b: Value) -> str:
    """The code that compares what two values hold, whatever their types."""
    if None not in (known := (kinds.known(a), kinds.known(b))):
        return str(_ORDERS.get(sign, operator.eq)(*known))
    if a.kind.slots == b.kind.slots == "i":
        return f"{a.code} {sign} {b.code}"
    return f"{as_float(a)} {sign} {as_float(b)}"
