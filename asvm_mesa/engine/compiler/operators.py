"""Arithmetic, comparisons and truth, with Python's results and Python's errors."""

import ast
import operator
from collections.abc import Callable
from typing import Any

from asvm_mesa.engine.compiler import kinds
from asvm_mesa.engine.compiler.kinds import (
    ANY,
    BOOL,
    FLOAT,
    INT,
    NONE,
    NUMBERS,
    TAGS,
    WHOLE_LIMIT,
    Form,
    Value,
)
from asvm_mesa.engine.compiler.refusal import GROWING
from asvm_mesa.engine.compiler.writer import Writer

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
ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_LIMIT = f"{WHOLE_LIMIT}.0"


def either(*conditions: str) -> str:
    """The code for "any of these", evaluated without jumps."""
    left = [f"({condition})" for condition in conditions if condition != "False"]
    return "True" if "True" in conditions else " | ".join(left) or "False"


def both(*conditions: str) -> str:
    left = [f"({condition})" for condition in conditions if condition != "True"]
    return "False" if "False" in conditions else " & ".join(left) or "True"


def negation(w: Writer, condition: str) -> str:
    known = {"True": "False", "False": "True"}
    return known.get(condition) or w.let(BOOL, f"not {condition}").code


def tag(value: Value) -> str:
    return value.parts[1] if value.kind == ANY else str(TAGS[value.kind.form])


def as_float(value: Value) -> str:
    if value.kind in (FLOAT, ANY):
        return value.code
    return f"float({value.code})" if value.parts else "0.0"


def as_int(value: Value) -> str:
    if not value.parts:
        return "0"
    return value.code if value.kind.slots == "i" else f"int({value.code})"


def tag_above(name: Form, *values: Value) -> str:
    """The code for whether any of them is no ``int``, or no ``float`` either."""
    return either(
        *(
            f"{tag(v)} > {TAGS[name]}" if v.kind == ANY else str(int(tag(v)) > TAGS[name])
            for v in values
        )
    )


def scalars(w: Writer, what: str, *values: Value) -> None:
    for value in values:
        if not kinds.is_scalar(value.kind):
            remedy = (
                GROWING if value.kind.form in (Form.LIST, Form.TUPLE) else "Use single values here."
            )
            raise w.refuse(f"{what} on {kinds.in_words(value.kind)}", remedy)


def whole(w: Writer, value: Value) -> Value:
    """``value`` where Python wants an integer."""
    scalars(w, "a count or an index that is taken", value)
    w.check(tag_above(Form.INT, value), operator.index, value)
    return w.let(INT, as_int(value))


def real(w: Writer, value: Value, misuse: Callable[[Any], Any]) -> str:
    """``value`` where Python wants a number. ``misuse`` raises for anything else."""
    scalars(w, "arithmetic", value)
    w.check(tag_above(Form.FLOAT, value), misuse, value)
    return as_float(value)


def arithmetic(w: Writer, node: type, a: Value, b: Value) -> Value:
    sign, function = _ARITHMETIC[node]
    scalars(w, f"the operator {sign}", a, b)
    no_numbers = tag_above(Form.FLOAT, a, b)
    if no_numbers == "True" or sign in ("<<", ">>", "@"):
        return w.ask(function, [a, b], ANY)
    if sign in "&|^":
        return _bitwise(w, sign, function, a, b)
    are_whole = a.kind in (BOOL, INT) and b.kind in (BOOL, INT)
    by_zero = "False"
    if sign in ("/", "//", "%") and not kinds.literal_int(b):
        by_zero = f"{as_float(b)} == 0"
    if are_whole and sign in ("+", "-", "*", "//", "%"):
        usual = w.let(INT, f"{as_int(a)} {sign} {as_int(b)}")
        size = f"{as_float(a)} * {as_float(b)}" if sign == "*" else usual.code
        too_large = f"abs({size}) >= {WHOLE_LIMIT}" if sign in "+-*" else "False"
        too_large = "False" if w.in_the_engine else too_large
        return w.unless(either(by_zero, too_large), usual, function, a, b)
    result = w.let(FLOAT, power(a, b) if sign == "**" else f"{as_float(a)} {sign} {as_float(b)}")
    unusual = either(no_numbers, by_zero, is_not_finite(result) if sign == "**" else "False")
    if sign == "/" or FLOAT in (a.kind, b.kind):
        return w.unless(unusual, result, function, a, b)
    fraction = f"2 * ({as_float(b)} < 0)" if sign == "**" else "1"
    usual = w.let(ANY, result.code, f"max({tag(a)}, {tag(b)}, {fraction}, 1)")
    too_large = both(f"{tag(usual)} == 1", f"abs({result.code}) >= {_LIMIT}")
    return w.unless(either(unusual, too_large), usual, function, a, b)


def power(a: Value, b: Value) -> str:
    """LLVM would replace a power with a known part by something that rounds differently."""
    return f"({as_float(a)} * s.one) ** ({as_float(b)} * s.one)"


def is_not_finite(value: Value) -> str:
    return f"not abs({value.code}) < math.inf"


def signed(w: Writer, function: Callable[[Any], Any], value: Value) -> Value:
    """``-value``, ``+value`` or ``abs(value)``."""
    scalars(w, function.__name__, value)
    form = {"neg": "-({})", "pos": "({})", "abs": "abs({})"}[function.__name__]
    if function is operator.neg and kinds.literal_int(value) is not None:
        return kinds.number(-int(value.code))
    if value.kind in NUMBERS:
        is_float = value.kind == FLOAT
        return w.let(
            FLOAT if is_float else INT, form.format(value.code if is_float else as_int(value))
        )
    usual = w.let(ANY, form.format(as_float(value)), f"max({tag(value)}, 1)")
    return w.unless(tag_above(Form.FLOAT, value), usual, function, value)


def ordered(w: Writer, sign: str, a: Value, b: Value) -> str:
    scalars(w, f"the comparison {sign}", a, b)
    usual = w.let(BOOL, _compared(sign, a, b))
    return w.unless(tag_above(Form.FLOAT, a, b), usual, ORDERS[sign], a, b).code


def equal(w: Writer, a: Value, b: Value, identical: bool = False) -> str:
    """``a == b``, or ``a is b``."""
    if b.kind.form == Form.MAYBE or (b.kind.form == Form.CLASS and a.kind.form == Form.CONSTANT):
        a, b = b, a
    names = a.kind.form, b.kind.form
    if names[0] == Form.MAYBE and b.kind == NONE:
        return negation(w, a.code)
    if names[0] == Form.MAYBE and names[1] != Form.MAYBE:
        return w.let(BOOL, both(a.code, equal(w, kinds.inside(a), b, identical))).code
    if kinds.is_scalar(a.kind) and kinds.is_scalar(b.kind):
        return w.let(BOOL, _equal_scalars(a, b, identical)).code
    if names == (Form.CLASS, Form.CONSTANT):
        numbers = [k for k, cls in enumerate(a.kind.of) if cls is b.kind.of.thing]
        return w.let(BOOL, either(*(f"{a.code} == {k}" for k in numbers))).code
    if names == (Form.CLASS, Form.CLASS):
        return w.let(BOOL, f"{a.code} == {b.code}").code
    if names == (Form.TUPLE, Form.TUPLE) and not identical:
        pairs = zip(kinds.items_of(a), kinds.items_of(b), strict=False)
        alike = str(len(a.kind.of) == len(b.kind.of))
        return w.let(BOOL, both(alike, *(equal(w, x, y) for x, y in pairs))).code
    if NONE in (a.kind, b.kind) or {*names} <= {Form.CONSTANT, Form.MODEL}:
        return str(a == b)
    compared = " with ".join(kinds.in_words(value.kind) for value in (a, b))
    raise w.refuse(f"comparing {compared}", "Compare single values, or tuples of them with ==.")


def _equal_scalars(a: Value, b: Value, identical: bool) -> str:
    if ANY not in (a.kind, b.kind):
        are_numbers = a.kind in NUMBERS and b.kind in NUMBERS and not identical
        if a.kind.form != b.kind.form and not are_numbers:
            return "False"
        return _compared("==", a, b) if a.parts else "True"
    fixed, free = (a, b) if b.kind == ANY else (b, a)
    alike = f"{tag(a)} == {tag(b)}"
    if fixed.kind == NONE:
        return alike
    if not identical and fixed.kind in (*NUMBERS, ANY):
        numbers = f"max({tag(a)}, {tag(b)}) <= {TAGS[Form.FLOAT]}"
        alike = (
            either(alike, numbers) if fixed.kind == ANY else f"{tag(free)} <= {TAGS[Form.FLOAT]}"
        )
    return both(alike, _compared("==", a, b))


def _compared(sign: str, a: Value, b: Value) -> str:
    if a.kind.slots == b.kind.slots == "i":
        return f"{a.code} {sign} {b.code}"
    return f"{as_float(a)} {sign} {as_float(b)}"


def _bitwise(w: Writer, sign: str, function: Callable[..., Any], a: Value, b: Value) -> Value:
    if a.kind == b.kind == BOOL:
        return w.let(BOOL, f"{a.code} {sign} {b.code}")
    usual = w.let(INT, f"{as_int(a)} {sign} {as_int(b)}")
    if ANY in (a.kind, b.kind):
        usual = w.let(ANY, as_float(usual), f"max({tag(a)}, {tag(b)})")
    return w.unless(tag_above(Form.INT, a, b), usual, function, a, b)
