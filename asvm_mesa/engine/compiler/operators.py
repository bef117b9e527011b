"""Arithmetic on single values, with the results and errors of Python and NumPy.

Each writes the usual case as machine arithmetic, and leaves every other to Python.
"""

import ast
import functools
import itertools
import operator
from collections.abc import Callable, Set
from contextlib import suppress
from typing import Any

from asvm_mesa.engine.compiler import kinds
from asvm_mesa.engine.compiler.kinds import (
    ANY,
    BOOL,
    FLOAT,
    FLOAT_TAGS,
    INT,
    INTEGER_TAGS,
    NUMBER_TAGS,
    NUMPY_TAGS,
    TAGS,
    WHOLE_LIMIT,
    Form,
    Tag,
    Value,
    tags_of,
)
from asvm_mesa.engine.compiler.writer import CASTS, Writer

_ARITHMETIC: dict[type, tuple[str, Callable[..., Any]]] = {
    ast.Add: ("+", operator.add),
    ast.Sub: ("-", operator.sub),
    ast.Mult: ("*", operator.mul),
    ast.Div: ("/", operator.truediv),
    ast.FloorDiv: ("//", operator.floordiv),
    ast.Mod: ("%", operator.mod),
    ast.Pow: ("**", operator.pow),
    ast.BitAnd: ("&", operator.and_),
    ast.BitOr: ("|", operator.or_),
    ast.BitXor: ("^", operator.xor),
    ast.LShift: ("<<", operator.lshift),
    ast.RShift: (">>", operator.rshift),
    ast.MatMult: ("@", operator.matmul),
}
_PYTHONS_INTEGERS = frozenset({Tag.BOOL, Tag.INT})

# Conditions. Each is code, and just "True" or "False" if it is known before the run.


def either(*conditions: str) -> str:
    """The code for "any of these", evaluated without jumps."""
    left = [condition for condition in conditions if condition != "False"]
    return "True" if "True" in left else _combined("|", left) or "False"


def both(*conditions: str) -> str:
    """The code for "all of these", evaluated without jumps."""
    left = [condition for condition in conditions if condition != "True"]
    return "False" if "False" in left else _combined("&", left) or "True"


def _combined(sign: str, conditions: list[str]) -> str:
    return f" {sign} ".join(f"({c})" if conditions[1:] else c for c in conditions)


def negation(w: Writer, condition: str) -> str:
    """The code for "not this"."""
    known = {"True": "False", "False": "True"}
    return known.get(condition) or w.let(BOOL, f"not {condition}").code


def has_tag(value: Value, tags: Set[Tag]) -> str:
    """The code for whether a single value is of one of these types."""
    hits, misses = tags_of(value.kind) & tags, tags_of(value.kind) - tags
    if not (hits and misses):
        return str(bool(hits))
    if min(hits) > max(misses):
        return f"{tag(value)} >= {min(hits)}"
    if len(hits) == 1:
        return f"{tag(value)} == {min(hits)}"
    return f"{sum(1 << hit for hit in hits)} >> {tag(value)} & 1 != 0"


def lacks_tag(tags: Set[Tag], *values: Value) -> str:
    """The code for whether any of the values is of none of these types."""
    return either(*(has_tag(value, set(Tag) - tags) for value in values))


def is_not_finite(value: Value) -> str:
    """The code for whether a float is infinite or NaN."""
    return f"not abs({value.code}) < math.inf"


# The parts of a single value


def tag(value: Value) -> str:
    """The code for its ``Tag``."""
    return value.parts[1] if value.kind.form == Form.ANY else str(TAGS[value.kind.form])


def as_float(value: Value) -> str:
    """The code for it as a float, whatever its type."""
    if value.kind.slots[:1] == "f":
        return value.code
    return f"float({value.code})" if value.parts else "0.0"


def as_int(value: Value) -> str:
    """The code for it as an integer, whatever its type."""
    if not value.parts:
        return "0"
    return value.code if value.kind.slots == "i" else f"int({value.code})"


def scalars(w: Writer, what: str, *values: Value) -> None:
    """Refuse ``what`` unless all are single values."""
    for value in values:
        if not kinds.is_scalar(value.kind):
            raise w.refuse(f"{what} on {kinds.in_words(value.kind)}", "Use single values here.")


def whole(w: Writer, value: Value, misuse: Callable[[Any], Any] = operator.index) -> Value:
    """``value`` where Python wants an integer. ``misuse`` raises for anything else."""
    scalars(w, "a count or an index that is taken", value)
    w.check(lacks_tag(INTEGER_TAGS, value), misuse, value)
    return w.let(INT, as_int(value))


def real(w: Writer, value: Value, misuse: Callable[[Any], Any]) -> str:
    """``value`` where Python wants a number. ``misuse`` raises for anything else."""
    scalars(w, "arithmetic", value)
    w.check(lacks_tag(NUMBER_TAGS, value), misuse, value)
    return as_float(value)


# Arithmetic


def arithmetic(w: Writer, node: type, a: Value, b: Value) -> Value:
    """``a + b``, or whichever operator has this class of syntax node."""
    sign, function = _ARITHMETIC[node]
    scalars(w, f"the operator {sign}", a, b)
    may_take_long = sign in ("**", "<<") and abs(kinds.known(b) or 0) > 64
    if not may_take_long and (folded := _folded(function, a, b)):
        return folded
    no_numbers = lacks_tag(NUMBER_TAGS, a, b)
    if no_numbers == "True" or sign in ("<<", ">>", "@"):
        return w.ask(function, [a, b], ANY)
    if sign in "&|^":
        return _bitwise(w, sign, function, a, b)
    by_zero = "False"
    if sign in ("/", "//", "%") and not kinds.literal_int(b):
        by_zero = f"{as_float(b)} == 0"
    tags = tags_of(a.kind) | tags_of(b.kind)
    if tags <= _PYTHONS_INTEGERS and sign not in ("/", "**"):
        usual = w.let(INT, f"{as_int(a)} {sign} {as_int(b)}")
        size = f"{as_float(a)} * {as_float(b)}" if sign == "*" else usual.code
        too_large = f"abs({size}) >= {WHOLE_LIMIT}" if sign in "+-*" else "False"
        too_large = "False" if w.in_the_engine else too_large
        return w.unless(either(by_zero, too_large), usual, function, a, b)

    result = w.let(FLOAT, power(a, b) if sign == "**" else f"{as_float(a)} {sign} {as_float(b)}")
    usual = _promoted(w, result.code, _least_type(w, sign, b), a, b)
    is_whole = has_tag(usual, INTEGER_TAGS)
    if sign in ("*", "//", "%") and usual.kind.form == Form.ANY:  # an integer has no negative zero
        zero = w.select(is_whole, kinds.number(0.0), kinds.number(-0.0)).code
        usual = w.let(usual.kind, f"{result.code} + {zero}", tag(usual))
    unusual = [no_numbers, by_zero, both(is_whole, f"abs({result.code}) >= {WHOLE_LIMIT}.0")]
    others = (
        {Tag.TEXT} & tags if sign in ("+", "*", "%") and FLOAT not in (a.kind, b.kind) else set()
    )
    if sign == "**":  # NumPy has other routines than C's for all but its floats
        odd = either(*(has_tag(v, {Tag.NUMPY_BOOL, Tag.NUMPY_INT}) for v in (a, b)))
        unusual += is_not_finite(result), both(odd, lacks_tag({Tag.NUMPY_FLOAT}, a))
    elif sign != "/" and all(tags_of(v.kind) & {Tag.BOOL, Tag.NUMPY_BOOL} for v in (a, b)):
        others |= {Tag.NUMPY_BOOL} & tags  # NumPy's True + True is True
        unusual.append(
            both(str(Tag.NUMPY_BOOL in tags), f"{tag(a)} | {tag(b)} == {Tag.NUMPY_BOOL}")
        )
    return w.unless(either(*unusual), _or_else(w, usual, others), function, a, b)


def power(a: Value, b: Value) -> str:
    """LLVM would replace a power with a known part by something that rounds differently."""
    return f"({as_float(a)} * s.one) ** ({as_float(b)} * s.one)"


def signed(w: Writer, function: Callable[[Any], Any], value: Value) -> Value:
    """``-value``, ``+value`` or ``abs(value)``."""
    scalars(w, function.__name__, value)
    form = {"neg": "-({})", "pos": "({})", "abs": "abs({})"}[function.__name__]
    if folded := _folded(function, value):
        return folded
    if tags_of(value.kind) <= _PYTHONS_INTEGERS:
        return w.let(INT, form.format(as_int(value)))
    unusual = lacks_tag(NUMBER_TAGS - {Tag.NUMPY_BOOL}, value)
    if unusual == "True":
        return w.ask(function, [value], ANY)
    result = w.let(FLOAT, form.format(value.code))
    if function is operator.neg:  # an integer has no negative zero
        result = w.select(has_tag(value, FLOAT_TAGS), result, w.let(FLOAT, f"0.0 - {value.code}"))
    usual = _promoted(w, result.code, kinds.number(0), value)
    return w.unless(unusual, _or_else(w, usual, tags_of(value.kind) & NUMPY_TAGS), function, value)


def _folded(function: Callable[..., Any], *operands: Value) -> Value | None:
    """The result as a literal, if the operands are. Any error is left for the run to meet."""
    numbers = [kinds.known(value) if value.kind in kinds.NUMBERS else None for value in operands]
    if None not in numbers:
        with suppress(ArithmeticError, TypeError, ValueError):
            result = function(*numbers)
            if isinstance(result, float) or (isinstance(result, int) and abs(result) < WHOLE_LIMIT):
                return kinds.number(result)
    return None


def _least_type(w: Writer, sign: str, b: Value) -> Value:
    """A value of the type that the result has if both operands are Python's integers."""
    if sign == "**" and (kinds.literal_int(b) or -1) < 0:
        is_negative = w.let(BOOL, f"{as_float(b)} < 0").code
        return w.select(is_negative, kinds.number(0.0), kinds.number(0))
    return kinds.number(0.0 if sign == "/" else 0)


def _promoted(w: Writer, held: str, *operands: Value) -> Value:
    """The float ``held``, with the type that arithmetic gives if the operands are numbers."""
    cases = itertools.product(*(tags_of(value.kind) & NUMBER_TAGS for value in operands))
    kind = kinds.one_of(functools.reduce(operator.or_, case) for case in cases)
    if kind.form == Form.ANY:
        return w.let(kind, held, " | ".join(map(tag, operands)))
    return w.let(kind, held if kind == FLOAT else CASTS[kind.slots].format(held))


def _or_else(w: Writer, usual: Value, tags: Set[Tag]) -> Value:
    """``usual``, as a kind that can also hold a result of Python's with one of these tags."""
    return w.coerce(usual, kinds.one_of(tags_of(usual.kind) | tags))


def _bitwise(w: Writer, sign: str, function: Callable[..., Any], a: Value, b: Value) -> Value:
    """``&``, ``|`` or ``^``, which gives a boolean for two booleans."""
    if a.kind == b.kind and a.kind in (BOOL, INT):
        return w.let(a.kind, f"{a.code} {sign} {b.code}")
    usual = _promoted(w, f"float({as_int(a)} {sign} {as_int(b)})", a, b)
    return w.unless(lacks_tag(NUMBER_TAGS - FLOAT_TAGS, a, b), usual, function, a, b)
