"""Loops, generators, and the built-in functions that make one iterable of others."""

import ast
import itertools
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from asvm_mesa.engine.compiler import kinds, operators, sequences
from asvm_mesa.engine.compiler.kinds import BOOL, INT, Form, Value
from asvm_mesa.engine.compiler.operators import both

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator

T = TypeVar("T")
Visit = Callable[[Value], Any]


class Walk(NamedTuple):
    """An iterable that has been evaluated, and not yet gone through."""

    run: Callable[[Visit], str]  # writes the loop; returns the code for whether it went to the end
    most: str | None = None  # the code for the most items that it can give, if that is known
    items: Value | None = None  # if it is just a sequence

    def listed(self, t: "Translator") -> Value:
        """All the items, in a sequence that does not change."""
        if self.items:
            return sequences.snapshot(t, self.items)
        return sequences.collected(t, self.most, self.run)


Use = Callable[[Walk], T]


def walking(t: "Translator", node: ast.expr, use: Use[T]) -> T:
    """Evaluate what Python evaluates of an iterable before the arguments that follow it.

    ``use`` evaluates those, and goes through it. It may be called again, after an undo.
    """
    if isinstance(node, ast.GeneratorExp):
        return generating(t, node.elt, node.generators, use)
    if isinstance(node, ast.Call) and (adapter := _adapter(t, node)):
        named = {str(keyword.arg): keyword.value for keyword in node.keywords}
        return t.call_native(partial(adapter, t, use), node.args, named)
    return t.with_view(node, lambda value: use(_walk_of(t, value)))


def generating(
    t: "Translator", element: ast.expr, clauses: list[ast.comprehension], use: Use[T]
) -> T:
    """``walking``, for a generator or a comprehension. Only its first iterable is evaluated now."""
    first, *rest = clauses

    def take(visit: Visit, item: Value) -> None:
        t.bind(first.target, item)
        for condition in first.ifs:
            t.branch(t.test(condition), lambda: None, lambda: t.jump("continue"))
        if rest:
            done = generating(t, element, rest, lambda inner: inner.run(visit))
            stop_if(t, operators.negation(t, done))
        else:
            visit(t.value(element))

    def run(walk: Walk, visit: Visit) -> str:
        done = walk.run(partial(take, visit))
        for node in ast.walk(first.target):  # or each loop around it would carry its variables
            if isinstance(node, ast.Name):
                t.variables.pop(node.id, None)
        return done

    def filtered(walk: Walk) -> T:
        return use(Walk(partial(run, walk), None if rest else walk.most))

    return walking(t, first.iter, filtered)


def each(t: "Translator", node: ast.expr, visit: Visit) -> str:
    """Write a loop over an expression. Return the code for whether it went to the end."""
    return walking(t, node, lambda walk: walk.run(visit))


def through(t: "Translator", value: Value, visit: Visit) -> str:
    """``each``, for a value."""
    if value.kind.form == Form.MAPPING:
        voters = Value(kinds.Kind(Form.VOTERS, "", value.kind.of))
        return through(t, voters, lambda voter: visit(t.attribute(voter, "pos")))
    value = sequences.sequence(t, value)
    return sequences.go_through(t, [value], lambda index: visit(sequences.item(t, value, index)))


def listed(t: "Translator", node: ast.expr) -> Value:
    """The items of an iterable, in a sequence that does not change."""
    return walking(t, node, lambda walk: walk.listed(t))


def is_an_iterator(t: "Translator", node: ast.expr) -> bool:
    """Whether the expression gives its items only as they are asked for."""
    return isinstance(node, ast.GeneratorExp) or (
        isinstance(node, ast.Call) and _adapter(t, node) is not None
    )


def stop_if(t: "Translator", condition: str) -> None:
    """Leave the loop if the code ``condition`` holds."""
    t.branch(condition, lambda: t.jump("break"), lambda: None)


# The functions that make one iterable of others


def _walk_of(t: "Translator", value: Value) -> Walk:
    """A walk over a sequence, or over the labels of ``model.voters``."""
    if value.kind.form == Form.MAPPING:
        return Walk(partial(through, t, value), sequences.length(t, value))
    value = sequences.sequence(t, value)
    return Walk(partial(through, t, value), sequences.fixed_length(t, value), value)


def _adapter(t: "Translator", call: ast.Call) -> Callable[..., Any] | None:
    """The one that is called. Looking it up must have no effect, so only plain names count."""
    match call.func:
        case ast.Name():
            callee = t.value(call.func)
        case ast.Attribute(ast.Name() as owner, name) if t.value(owner) == kinds.constant(
            itertools
        ):
            callee = kinds.constant(getattr(itertools, name, None))
        case _:
            return None
    return next((f for thing, f in ADAPTERS.items() if callee == kinds.constant(thing)), None)


def _enumerate(
    t: "Translator", use: Use[T], iterable: ast.expr, start: ast.expr | None = None
) -> T:
    def counted(walk: Walk) -> T:
        first = operators.whole(t, t.value(start)) if start else kinds.number(0)

        def run(visit: Visit) -> str:
            count = t.name("#count")
            t.variables[count] = first

            def step(item: Value) -> None:
                number = t.variables[count]
                t.variables[count] = t.let(INT, f"{number.code} + 1")
                visit(kinds.tuple_of(number, item))

            done = walk.run(step)
            del t.variables[count]
            return done

        return use(Walk(run, walk.most))

    return walking(t, iterable, counted)


def _zip(
    t: "Translator", use: Use[T], first: ast.expr, /, *others: ast.expr, strict: Any = None
) -> T:
    """Each sequence is asked for its length at every turn, as its iterator would."""
    values = [t.value(node) for node in (first, *others)]
    is_strict = t.test(strict) if strict else "False"
    values = [sequences.sequence(t, value) for value in values]

    def compare_lengths() -> None:
        counts = [Value(INT, (sequences.length(t, value),)) for value in values]
        differ = operators.either(*(f"{count.code} != {counts[0].code}" for count in counts[1:]))
        t.check(differ, lambda *counts: list(zip(*map(range, counts), strict=True)), *counts)

    def run(visit: Visit) -> str:
        def at(index: str) -> None:
            visit(kinds.tuple_of(*(sequences.item(t, value, index) for value in values)))

        done = sequences.go_through(t, values, at)
        t.branch(t.let(BOOL, both(done, is_strict)).code, compare_lengths, lambda: None)
        return done

    return use(Walk(run, sequences.fixed_length(t, values[0])))


def _reversed(t: "Translator", use: Use[T], items: ast.expr, /) -> T:
    """The length is taken once. If the sequence then shrinks, a list ends and a view raises."""
    value = sequences.sequence(t, t.value(items))
    is_list, length = value.kind.form == Form.MUTABLE, sequences.length(t, value)
    is_fixed = sequences.fixed_length(t, value) is not None

    def run(visit: Visit) -> str:
        if length == "0":
            return "True"
        count = length if is_list else sequences.length(t, value)

        def is_there(turn: str) -> str:
            return f"{count} - {turn} <= {sequences.length(t, value)}" if is_list else "True"

        def at(turn: str) -> None:
            index = t.let(INT, f"{count} - 1 - {turn}")
            is_sure = is_list or is_fixed
            visit(
                sequences.item(t, value, index.code)
                if is_sure
                else sequences.subscript(t, value, index)
            )

        return sequences.go_through(t, [Value(sequences.RANGE, ("0", "1", count))], at, is_there)

    return use(Walk(run, length if is_list or is_fixed else None))


def _pairwise(t: "Translator", use: Use[T], iterable: ast.expr, /) -> T:
    def run(walk: Walk, visit: Visit) -> str:
        last = t.name("#last")

        def step(item: Value) -> None:
            has_one, before = t.is_bound(last), t.variables.get(last)
            t.variables[last] = item
            if before:
                before = kinds.inside(before) if before.kind.form == Form.UNSURE else before
                t.branch(has_one, lambda: visit(kinds.tuple_of(before, item)), lambda: None)

        done = walk.run(step)
        t.variables.pop(last, None)
        return done

    return walking(t, iterable, lambda walk: use(Walk(partial(run, walk), walk.most)))


def _combinations(t: "Translator", use: Use[T], iterable: ast.expr, r: ast.expr) -> T:
    """One loop within another for each place, over a copy of the items."""

    def prepared(walk: Walk) -> T:
        size = kinds.literal_int(t.value(r))
        if size is None or not 1 <= size <= 4:
            raise t.refuse("these combinations", "Write their size out, as a number from 1 to 4.")
        pool = walk.listed(t)

        def run(visit: Visit, chosen: tuple[Value, ...] = (), first: str = "0") -> str:
            if (count := sequences.length(t, pool)) == "0":
                return "True"

            def at(place: Value) -> None:
                items = (*chosen, sequences.item(t, pool, place.code))
                if len(items) == size:
                    visit(kinds.tuple_of(*items))
                else:
                    stop_if(t, operators.negation(t, run(visit, items, f"{place.code} + 1")))

            return through(t, t.let(sequences.RANGE, first, "1", f"{count} - ({first})"), at)

        return use(Walk(run))

    return walking(t, iterable, prepared)


ADAPTERS: dict[Any, Callable[..., Any]] = {
    enumerate: _enumerate,
    zip: _zip,
    reversed: _reversed,
    itertools.pairwise: _pairwise,
    itertools.combinations: _combinations,
}
