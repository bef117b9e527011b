"""The lists that rules make, their operators, and their methods.

A list starts out as a value that cannot change, which is the cheapest. When a rule turns out to
change one, its origin is noted, and the next translation makes it a MUTABLE there.
"""

import ast
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from asvm_mesa.engine.compiler import (
    iteration,
    kinds,
    mutables,
    operators,
    relations,
    sequences,
    sorting,
)
from asvm_mesa.engine.compiler.kinds import INT, NOTHING, Form, Kind, Value
from asvm_mesa.engine.compiler.refusal import LASTING

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator

_MOST_ITEMS = 2.0**50  # more than any memory holds, and so a MemoryError


def made(t: "Translator", items: Value) -> Value:
    """A new list of a sequence's present items, whose origin is the expression being translated."""
    items = kinds.with_origin(sequences.snapshot(t, items), origin := t.origin)
    if origin not in t.mutable:
        return items
    item = _item_kind(t, [t.mutable[origin], *kinds.item_kinds(items.kind)])
    t.mutable[origin] = item
    if items.kind.form == Form.VOTERS:
        items = sequences.copied(t, items)
    return kinds.with_origin(mutables.new(t, item, *t.stacked(items, item)), origin)


def like(t: "Translator", items: Value, source: Kind) -> Value:
    """``items`` as the type of sequence that a slice of ``source`` is."""
    if source.form == Form.RANGE:
        return kinds.with_origin(items, range)
    is_tuple = {origin is tuple for origin in kinds.origins_of(source)}
    if True not in is_tuple:
        return made(t, items)
    origins = frozenset({tuple, list} if False in is_tuple else {tuple})
    return Value(replace(items.kind, origins=origins), items.parts)


def list_of(t: "Translator", items: ast.expr | None = None, /) -> Value:
    """``list(items)``."""
    return made(t, iteration.listed(t, items) if items else kinds.tuple_of())


def tuple_of(t: "Translator", items: ast.expr | None = None, /) -> Value:
    """``tuple(items)``."""

    def frozen(walk: iteration.Walk) -> Value:
        if walk.items and kinds.python_type(walk.items.kind) is tuple:
            return walk.items
        return kinds.with_origin(walk.listed(t), tuple)

    return iteration.walking(t, items, frozen) if items else kinds.tuple_of()


def sorted_list(t: "Translator", items: ast.expr, /, **options: ast.expr) -> Value:
    """``sorted(items, key=…, reverse=…)``."""

    def sort(walk: iteration.Walk) -> Value:
        in_order = sorting.sorter(t, options)
        return in_order(walk.listed(t))

    return made(t, iteration.walking(t, items, sort))


def joined(t: "Translator", pieces: list[Value]) -> Value:
    """The items of several sequences, one after another."""
    if all(piece.kind.form == Form.TUPLE for piece in pieces):
        return kinds.tuple_of(*(item for piece in pieces for item in kinds.items_of(piece)))
    most = " + ".join(sequences.length(t, piece) for piece in pieces)
    return sequences.collected(
        t, f"({most})", lambda add: [iteration.through(t, piece, add) for piece in pieces]
    )


# Operators


def arithmetic(t: "Translator", sign: type, a: Value, b: Value) -> Value:
    """Any operator, on single values or on sequences."""
    if sign is ast.Add and relations.are_of_one_type(a, b):
        return like(t, joined(t, [a, b]), a.kind)
    for items, times in ((a, b), (b, a)) if sign is ast.Mult else ():
        if kinds.python_type(items.kind) in (list, tuple) and kinds.is_scalar(times.kind):
            return like(t, _repeated(t, items, times), items.kind)
    return operators.arithmetic(t, sign, a, b)


def in_place(t: "Translator", sign: type, a: Value, source: ast.expr) -> Value:
    """``a += source`` and its like, which change a list and replace anything else."""
    if kinds.is_scalar(a.kind) or kinds.python_type(a.kind) is tuple:
        return arithmetic(t, sign, a, t.value(source))
    if sign is not ast.Add:
        raise t.refuse(f"this operator on {kinds.in_words(a.kind)}", "Write x = x * n.")
    _extend(t, sequences.present(t, a, lambda none: none + []), source)  # noqa: RUF005
    return a


def store(t: "Translator", items: Value, key: Value, item: Value) -> None:
    """``items[key] = item``."""
    items = _own(t, items)
    index = sequences.checked_index(t, items, key, lambda: [].__delitem__(0))
    mutables.store(t, _mutable(t, items, item), index, item)


def delete(t: "Translator", items: Value, key: Value) -> None:
    """``del items[key]``."""
    items = _own(t, items)
    index = sequences.checked_index(t, items, key, lambda: [].__delitem__(0))
    mutables.delete(t, _mutable(t, items), index)


def _repeated(t: "Translator", items: Value, times: Value) -> Value:
    """The items of ``items * times``."""
    turns = sequences.make_range(t, operators.whole(t, times, lambda times: [] * times))
    size = f"float({turns.parts[-1]}) * {sequences.length(t, items)}"
    return sequences.collected(
        t,
        t.let(INT, f"int(min({size}, {_MOST_ITEMS}))").code,
        lambda add: sequences.go_through(t, [turns], lambda _: iteration.through(t, items, add)),
    )


# Methods


def _append(t: "Translator", items: Value, item: Value, /) -> Value:
    mutables.append(t, _mutable(t, items, item), item)
    return NOTHING


def _extend(t: "Translator", items: Value, others: ast.expr, /) -> Value:
    name = t.name("#extended")
    t.variables[name] = _own(t, items)  # so that the loop keeps what it grows into
    if iteration.is_an_iterator(t, others):  # which may look at the list as it grows
        iteration.each(t, others, lambda item: _append(t, items, item))
    else:
        iteration.through(t, iteration.listed(t, others), lambda item: _append(t, items, item))
    del t.variables[name]
    return NOTHING


def _insert(t: "Translator", items: Value, key: Value, item: Value, /) -> Value:
    items = _mutable(t, items, item)
    index = sequences.clamped(t, operators.whole(t, key).code, sequences.length(t, items))
    mutables.insert(t, items, index, item)
    return NOTHING


def _pop(t: "Translator", items: Value, key: Value | None = None, /) -> Value:
    key = operators.whole(t, key or kinds.number(-1))
    t.check(operators.negation(t, sequences.truth(t, _own(t, items))), lambda: [].pop())
    index = sequences.checked_index(t, items, key, lambda: [None].pop(1))
    item = sequences.item(t, items, index)
    mutables.delete(t, _mutable(t, items), index)
    return item


def _remove(t: "Translator", items: Value, item: Value, /) -> Value:
    index = _find(t, _own(t, items), item, lambda: t.fail(lambda: [0].remove(1)))
    mutables.delete(t, _mutable(t, items), index.code)
    return NOTHING


def _clear(t: "Translator", items: Value, /) -> Value:
    mutables.clear(t, _mutable(t, items))
    return NOTHING


def _reverse(t: "Translator", items: Value, /) -> Value:
    backwards = sequences.sliced(t, _own(t, items), NOTHING, NOTHING, kinds.number(-1))
    _clear(t, items)
    return _refill(t, items, backwards)


def _sort(t: "Translator", items: Value, /, **options: ast.expr) -> Value:
    in_order, before = sorting.sorter(t, options), sequences.snapshot(t, _own(t, items))
    _clear(t, items)  # as the key sees it in Python
    after = in_order(before)
    if items.kind.form == Form.MUTABLE:
        t.forbid(sequences.truth(t, items), "a key that changes the list", "Use sorted.")
    return _refill(t, items, after)


def _index(t: "Translator", items: Value, item: Value, /) -> Value:
    empty: Any = () if kinds.python_type(items.kind) is tuple else []
    named = item if kinds.can_be_passed(item.kind) else NOTHING
    return _find(t, items, item, lambda: t.fail(lambda item: empty.index(item), named))


def _count(t: "Translator", items: Value, item: Value, /) -> Value:
    name = t.name("#count")
    t.variables[name] = kinds.number(0)

    def visit(other: Value) -> None:
        is_equal = relations.equal_items(t, other, item)
        t.variables[name] = t.let(INT, f"{t.variables[name].code} + int({is_equal})")

    iteration.through(t, items, visit)
    return t.variables.pop(name)


def _find(t: "Translator", items: Value, item: Value, missing: Callable[[], Exception]) -> Value:
    """The first place of an item. ``missing`` ends the path on which there is none."""
    name = t.name("#place")
    t.variables[name] = kinds.number(0)

    def visit(index: str) -> None:
        t.variables[name] = Value(INT, (index,))
        iteration.stop_if(t, relations.equal_items(t, sequences.item(t, items, index), item))

    def fail() -> None:
        raise missing()

    t.branch(sequences.go_through(t, [items], visit), fail, lambda: None)
    return t.variables.pop(name)


def _refill(t: "Translator", items: Value, others: Value) -> Value:
    """Fill a list that was cleared with as many items as it had, which fit in its space."""
    iteration.through(t, others, lambda item: _append(t, items, item))
    return NOTHING


def _own(t: "Translator", items: Value) -> Value:
    """Refuse to change anything but a list that the rules have made."""
    items = sequences.present(t, items, lambda none: none.__setitem__)
    if kinds.is_the_rules_own(items.kind):
        return items
    if items.kind.form == Form.ANY:
        remedy = "A voter can hold no list: give each item an attribute, or a digit of one number."
        raise t.refuse("changing an item of an attribute", remedy)
    what = kinds.in_words(items.kind)
    if list in items.kind.origins:
        what = "a list that outlasts the update"
    raise t.refuse(f"changing {what}", LASTING)


def _mutable(t: "Translator", items: Value, *new: Value) -> Value:
    """The list as a MUTABLE that can hold ``new``, or a stand-in if the code is outdated."""
    kind = _own(t, items).kind
    if not (possible := [*kinds.item_kinds(kind), *(value.kind for value in new)]):
        return mutables.new(t, kinds.NONE)  # it is empty and stays so
    item = _item_kind(t, possible)
    if kind.form == Form.MUTABLE and item == kind.of:
        return items
    t.must_be_mutable(kind, item)
    return Value(Kind(Form.MUTABLE, "i", item, kind.origins), ("0",))


def _item_kind(t: "Translator", possible: list[Kind]) -> Kind:
    """The kind of the items of a list that may hold any of these."""
    return sequences.fit_for_a_list(t, kinds.join_all(possible))


# A method is given the list, and then its arguments: as values, or as syntax trees.
ON_VALUES: dict[str, Callable[..., Value]] = {
    "append": _append,
    "insert": _insert,
    "pop": _pop,
    "remove": _remove,
    "clear": _clear,
    "reverse": _reverse,
    "index": _index,
    "count": _count,
    "copy": made,
}
ON_SYNTAX: dict[str, Callable[..., Value]] = {"extend": _extend, "sort": _sort}


def has_method(kind: Kind, name: str) -> bool:
    """Whether a sequence of this kind has a method that compiles."""
    cls = kinds.python_type(kind)
    is_listed = name in ON_VALUES or name in ON_SYNTAX
    return is_listed and hasattr(cls if cls is list else tuple, name) and cls in (list, tuple, None)
