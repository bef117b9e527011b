"""``sorted`` and ``list.sort``. Numbers are sorted in compiled code, and other keys by Python."""

import ast
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from asvm_mesa.engine.compiler import iteration, kinds, operators, reductions, sequences
from asvm_mesa.engine.compiler.kinds import BOOL, INT, NETWORK, NUMBER_TAGS, Form, Value

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator


def sorter(t: "Translator", options: dict[str, ast.expr]) -> Callable[[Value], Value]:
    """Evaluate ``key`` and ``reverse``. The result sorts a sequence that does not change."""
    key, given = reductions.key_and_options(t, options, "reverse")
    reverse = operators.whole(t, given.get("reverse", kinds.number(0)), _misuse_as_reverse).code

    def in_order(items: Value) -> Value:
        keys = _mapped(t, items, key)
        if keys.kind.form != Form.LIST:  # there are none
            return items
        if not kinds.can_be_passed(keys.kind):
            problem = f"sorting by {kinds.in_words(keys.kind.of)}"
            raise t.refuse(problem, "Give a key that is a number, or a tuple of numbers.")
        rows = _mapped(t, keys, lambda key: kinds.tuple_of(*_as_floats(t, key)))
        count, width = keys.parts[1], len(rows.kind.of.slots)
        space = t.reserve(f"2 * {count}")
        found = t.call(INT, f"sort_rows(s, {rows.code}, {count}, {width}, {space}, {reverse} != 0)")
        operands = Value(NETWORK), keys, Value(INT, (reverse,)), Value(INT, (space,))
        order = t.unless(f"{found.code} < 0", found, _sort_in_python, *operands).code
        places = Value(kinds.list_of(INT), (order, count))
        return _mapped(t, places, lambda place: sequences.item(t, items, place.code))

    return in_order


def _mapped(t: "Translator", items: Value, function: Callable[[Value], Value]) -> Value:
    """A list of ``function(item)`` for each item."""
    return sequences.collected(
        t,
        sequences.length(t, items),
        lambda add: iteration.through(t, items, lambda item: add(function(item))),
    )


def _as_floats(t: "Translator", key: Value) -> Iterator[Value]:
    """The numbers in a key, with NaN for anything else."""
    if key.kind.form == Form.TUPLE and kinds.python_type(key.kind):
        for item in kinds.items_of(key):
            yield from _as_floats(t, item)
    elif kinds.is_scalar(key.kind):
        is_number = t.let(BOOL, operators.has_tag(key, NUMBER_TAGS)).code
        held = t.let(kinds.FLOAT, operators.as_float(key))
        yield t.select(is_number, held, kinds.number(float("nan")))
    else:
        yield kinds.number(float("nan"))


def _sort_in_python(network: Any, keys: list[Any], reverse: int, space: int) -> int:
    """Do the work of ``sort_rows``, for keys that hold words or NaN."""
    order = sorted(range(len(keys)), key=keys.__getitem__, reverse=bool(reverse))
    network.storage.tables["stack"]["tag"][space : space + len(keys)] = order
    return space


def _misuse_as_reverse(value: Any) -> None:
    sorted((), reverse=value)
