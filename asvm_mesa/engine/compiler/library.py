"""The built-in functions and those of ``math`` that rules may call."""

import ast
import math
import operator
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from asvm_mesa.engine.arrays import stack, twister
from asvm_mesa.engine.compiler import (
    iteration,
    kinds,
    lists,
    members,
    operators,
    reductions,
    sequences,
)
from asvm_mesa.engine.compiler.kinds import (
    ANY,
    BOOL,
    FLOAT,
    INT,
    WHOLE_LIMIT,
    Form,
    Kind,
    Tag,
    Value,
)

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator

# Python and Numba take these from the same C library. Python itself computes the others.
_FROM_C = [
    "exp",
    "expm1",
    "log",
    "log1p",
    "log2",
    "log10",
    "sqrt",
    "fabs",
    "erf",
    "erfc",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
]
_ROUNDING = {int: "np.trunc", round: "np.rint", math.trunc: "np.trunc"}
_ROUNDING |= {math.floor: "np.floor", math.ceil: "np.ceil"}
_TESTS = (math.isnan, math.isinf, math.isfinite)


def _numeric(function: Any, t: "Translator", /, *values: Value, **named: Value) -> Value:
    """A function of numbers."""
    operators.scalars(t, function.__name__, *values, *named.values())
    if named:
        return t.ask(
            lambda first, rest: function(*first, **dict(zip(named, rest, strict=True))),
            [kinds.tuple_of(*values), kinds.tuple_of(*named.values())],
            ANY,
        )
    for word in ("inf", "-inf", "nan") if function is float else ():  # Python would be slow
        if word in t.texts and values == (t.literal(word),):
            return kinds.number(float(word))
    usual_tags = kinds.NUMBER_TAGS
    if function in (round, math.trunc):  # which not all of NumPy's types have
        usual_tags -= {Tag.NUMPY_BOOL} if function is round else {Tag.NUMPY_BOOL, Tag.NUMPY_INT}
    unusual, held = operators.lacks_tag(usual_tags, *values), [*map(operators.as_float, values)]
    if len(values) == 2 and function is math.pow:
        usual = t.let(FLOAT, operators.power(*values))
        unusual = operators.either(unusual, operators.is_not_finite(usual))
    elif len(values) != 1:
        return t.ask(function, list(values), ANY)
    elif function is float:
        usual = t.let(FLOAT, held[0])
    elif function in _TESTS:
        usual = t.let(BOOL, f"math.{function.__name__}({held[0]})")
    elif function in _ROUNDING and values[0].kind == INT:
        return values[0]
    elif function in _ROUNDING:
        usual = t.let(INT, f"int({_ROUNDING[function]}({held[0]}))")
        unusual = operators.either(unusual, f"not abs({held[0]}) < {WHOLE_LIMIT}")
    elif function.__name__ in _FROM_C:
        usual = t.let(FLOAT, f"math.{function.__name__}({held[0]})")
        unusual = operators.either(unusual, operators.is_not_finite(usual))
    else:
        return t.ask(function, list(values), ANY)
    return t.unless(unusual, usual, function, *values)


def _isinstance(t: "Translator", value: Value, classes: Value, /) -> Value:
    """A voter's class is looked up in compiled code. Python answers for other values."""
    listed = kinds.items_of(classes) if classes.kind.form == Form.TUPLE else [classes]
    if any(item.kind.form != Form.CONSTANT for item in listed) or not kinds.is_scalar(value.kind):
        raise t.refuse("this use of isinstance", "Ask whether a voter is of a class that you name.")
    wanted = tuple(item.kind.of.thing for item in listed)
    numbers = [k for k, cls in enumerate(t.voter_classes) if issubclass(cls, wanted)]
    if value.kind.form == Form.VOTER:
        return Value(BOOL, (members.is_of(t, value, numbers),))
    return t.branch(
        t.let(BOOL, operators.has_tag(value, {Tag.VOTER})).code,
        lambda: _isinstance(t, t.let(t.any_voter, operators.as_int(value)), classes),
        lambda: t.ask(lambda other: isinstance(other, wanted), [value], BOOL),
    )


def _of_all(function: Any, t: "Translator", items: ast.expr, /) -> Value:
    """A function of a whole sequence of numbers, which Python computes."""
    values = iteration.listed(t, items)
    if not kinds.can_be_passed(values.kind):
        raise t.refuse(f"{function.__name__} of these values", "Give it numbers.")
    return t.ask(function, [values], ANY)


def _getattr(t: "Translator", owner: ast.expr, name: ast.expr, default: Any = None, /) -> Value:
    return members.read(t, t.value(owner), _written(t, name), default and t.value(default))


def _hasattr(t: "Translator", owner: ast.expr, name: ast.expr, /) -> Value:
    found = members.read(t, t.value(owner), _written(t, name), Value(Kind(Form.MISSING)))
    if not kinds.is_scalar(found.kind):
        raise t.refuse(f"hasattr for {kinds.in_words(found.kind)}", "Use isinstance.")
    return t.let(BOOL, operators.lacks_tag({Tag.MISSING}, found))


def _written(t: "Translator", name: ast.expr) -> str:
    """The name of an attribute, which must be written out."""
    if not (isinstance(name, ast.Constant) and isinstance(name.value, str)):
        raise t.refuse("an attribute whose name is computed", "Write the name out.")
    return name.value


def _super(t: "Translator", cls: Value | None = None, receiver: Value | None = None, /) -> Value:
    """A SUPER, on which names are looked up behind the class."""
    cls, receiver = cls or t.load("__class__"), receiver or t.frame.receiver
    if kinds.is_scalar(receiver.kind):
        receiver = t.as_voter(receiver)
    if cls.kind.form != Form.CONSTANT or receiver.kind.form not in (Form.MODEL, Form.VOTER):
        raise t.refuse("this use of super", "Call super() in a method of the model or of a voter.")
    if receiver.kind.form == Form.VOTER:
        base: Any = cls.kind.of.thing
        numbers = [k for k, own in enumerate(t.voter_classes) if issubclass(own, base)]
        is_other = operators.negation(t, members.is_of(t, receiver, numbers))
        t.check(is_other, lambda voter: super(base, voter), receiver)
    kind = Kind(Form.SUPER, receiver.kind.slots, (cls.kind.of.thing, receiver.kind))
    return Value(kind, receiver.parts)


def _divmod(t: "Translator", a: Value, b: Value, /) -> Value:
    return kinds.tuple_of(*(operators.arithmetic(t, op, a, b) for op in (ast.FloorDiv, ast.Mod)))


# These are given the syntax trees of their arguments.
ON_SYNTAX: dict[Any, Callable[..., Value]] = {
    sum: reductions.sum_of,
    any: reductions.any_of,
    all: reductions.all_of,
    min: partial(reductions.extreme, min),
    max: partial(reductions.extreme, max),
    next: reductions.next_of,
    list: lists.list_of,
    tuple: lists.tuple_of,
    sorted: lists.sorted_list,
    math.fsum: partial(_of_all, math.fsum),
    math.prod: partial(_of_all, math.prod),
    getattr: _getattr,
    hasattr: _hasattr,
    len: lambda t, items, /: Value(INT, (sequences.length(t, t.view(items)),)),
}
ON_VALUES: dict[Any, Callable[..., Value]] = {
    abs: lambda t, value, /: operators.signed(t, operator.abs, value),
    bool: lambda t, value, /: Value(BOOL, (sequences.truth(t, value),)),
    pow: lambda t, a, b, /: operators.arithmetic(t, ast.Pow, a, b),
    len: lambda t, items, /: Value(INT, (sequences.length(t, items),)),  # as a key
    operator.index: operators.whole,
    range: sequences.make_range,
    divmod: _divmod,
    isinstance: _isinstance,
    type: members.class_of,
    super: _super,
    **{
        function: partial(_numeric, function)
        for function in (int, float, round, *filter(callable, vars(math).values()))
    },
}

# The compiled helpers that the code for these functions may name.
NAMES: dict[str, Any] = {
    "in_use": stack.in_use,
    "move_cells": stack.move_cells,
    "sort_rows": stack.sort_rows,
    "twister_fraction": twister.twister_fraction,
    "twister_below": twister.twister_below,
}
