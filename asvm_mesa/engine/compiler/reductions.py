"""The functions that go through an iterable and give one value: ``sum``, ``min`` and their like."""

import ast
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from asvm_mesa.engine.compiler import kinds, operators, relations, sequences
from asvm_mesa.engine.compiler.iteration import (
    Visit,
    Walk,
    each,
    is_an_iterator,
    stop_if,
    through,
    walking,
)
from asvm_mesa.engine.compiler.kinds import BOOL, FLOAT, NUMPY_TAGS, Form, Tag, Value
from asvm_mesa.engine.compiler.operators import both, has_tag

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator

# The terms whose rounding errors this Python's `sum` keeps, once its total is a float.
_COMPENSATED = {
    tag
    for tag, one in ((Tag.BOOL, True), (Tag.INT, 1), (Tag.FLOAT, 1.0))
    if sum([1e16, one, -1e16])
}


def key_and_options(
    t: "Translator", options: dict[str, ast.expr], other: str
) -> tuple[Callable[[Value], Value], dict[str, Value]]:
    """Evaluate the keywords ``key`` and ``other`` in their order. The key comes as a function."""
    if unknown := options.keys() - {"key", other}:
        raise t.refuse(f"the argument {min(unknown)}", f"Give only key and {other}.")
    node = options.get("key")
    names = node.args if isinstance(node, ast.Lambda) else None
    in_place = names is not None and len(names.args) == 1 and len(list(ast.walk(names))) == 2
    given = {name: t.value(n) for name, n in options.items() if not (in_place and name == "key")}

    def key(item: Value) -> Value:
        if isinstance(node, ast.Lambda):
            t.variables[name := node.args.args[0].arg] = item
            result = t.value(node.body)
            del t.variables[name]
            return result
        function = given.get("key", kinds.NOTHING)
        return item if function == kinds.NOTHING else t.kept(t.call_value(function, [item], {}))

    return key, given


def contains(t: "Translator", container: Value, value: Value) -> str:
    """The code for ``value in container``."""
    if container.kind.form == Form.NEIGHBORS and value.kind.form == Form.VOTER:
        return t.let(BOOL, f"are_joined(s, {container.code}, {value.code})").code
    if container.kind.form == Form.TUPLE:
        tests = [relations.equal_items(t, value, item) for item in kinds.items_of(container)]
        return t.let(BOOL, operators.either(*tests)).code
    if kinds.is_scalar(container.kind):
        operators.scalars(t, "the operator in", value)
        return t.ask(lambda text, part: part in text, [container, value], BOOL).code
    missed = through(t, container, lambda item: stop_if(t, relations.equal_items(t, value, item)))
    return operators.negation(t, missed)


def any_of(t: "Translator", items: ast.expr, /) -> Value:
    """``any``."""
    none = each(t, items, lambda item: stop_if(t, sequences.truth(t, item)))
    return Value(BOOL, (operators.negation(t, none),))


def all_of(t: "Translator", items: ast.expr, /) -> Value:
    """``all``."""

    def visit(item: Value) -> None:
        stop_if(t, operators.negation(t, sequences.truth(t, item)))

    return Value(BOOL, (each(t, items, visit),))


def sum_of(t: "Translator", items: ast.expr, /, start: ast.expr | None = None) -> Value:
    """``sum``, which rounds as this version of Python does."""
    return walking(t, items, lambda walk: _sum(t, walk, t.value(start) if start else None))


def _sum(t: "Translator", walk: Walk, start: Value | None) -> Value:
    """From Python 3.12 the rounding errors of floats are kept aside, and added at the end."""
    total, error = t.name("#total"), t.name("#error")
    t.variables[total] = start = start or kinds.number(0)
    t.variables[error] = exact = kinds.number(0.0)
    operators.scalars(t, "a sum that starts", start)
    t.check(has_tag(start, {Tag.TEXT}), lambda text: sum((), text), start)
    may_compensate = operators.lacks_tag({Tag.BOOL}, start)

    def corrected(when: str) -> Value:
        """The total, with the errors added if ``when`` holds and it is Python's own float."""
        value, lost = t.variables[total], t.variables[error]
        when = both(when, has_tag(value, {Tag.FLOAT}), str(lost != exact))

        def with_errors() -> Value:
            is_finite = f"0 < abs({lost.code}) < math.inf"
            held = f"select({is_finite}, {value.code} + {lost.code}, {value.code})"
            return t.let(value.kind, held, *value.parts[1:])

        return t.branch(when, with_errors, lambda: value)  # a jump, or each term waits for `lost`

    def add(term: Value) -> None:
        operators.scalars(t, "a sum that goes", term)
        before = corrected(has_tag(term, NUMPY_TAGS))
        after = t.variables[total] = operators.arithmetic(t, ast.Add, before, term)
        keeps = both(may_compensate, has_tag(before, {Tag.FLOAT}), has_tag(term, _COMPENSATED))
        if keeps != "False":
            a, b, c = map(operators.as_float, (before, term, after))
            lost = f"select(abs({a}) >= abs({b}), ({a} - {c}) + {b}, ({b} - {c}) + {a})"
            so_far = t.variables[error].code
            t.variables[error] = t.let(FLOAT, f"{so_far} + select({keeps}, {lost}, 0.0)")

    walk.run(add)
    result = corrected("True")
    del t.variables[total], t.variables[error]
    return result


def extreme(function: Any, t: "Translator", /, *items: ast.expr, **options: ast.expr) -> Value:
    """``min`` or ``max``."""
    sign = "<" if function is min else ">"

    def search(run: Callable[[Visit], Any]) -> Value:
        best, (key, given) = t.name("#best"), key_and_options(t, options, "default")

        def consider(item: Value) -> None:
            ranked = kinds.tuple_of(item, key(item))

            def compare() -> Value:
                held = t.load(best)
                new, old = (kinds.items_of(pair)[1] for pair in (ranked, held))
                return t.select(relations.ordered(t, sign, new, old).code, ranked, held)

            t.variables[best] = t.branch(t.is_bound(best), compare, lambda: ranked)

        run(consider)
        return _found(t, best, given.get("default"), lambda: function(()))

    if len(items) == 1:
        return walking(t, items[0], lambda walk: search(walk.run))
    if not items or "default" in options:
        raise t.refuse(f"this call of {function.__name__}", "Check its arguments.")
    values = [t.value(node) for node in items]
    return search(lambda consider: [consider(value) for value in values])


def next_of(t: "Translator", items: ast.expr, default: ast.expr | None = None, /) -> Value:
    """``next``."""
    if not is_an_iterator(t, items):
        raise t.refuse("next on anything but a generator expression", "Index the sequence instead.")

    def search(walk: Walk) -> Value:
        first, fallback = t.name("#first"), t.value(default) if default else None

        def take(item: Value) -> None:
            t.variables[first] = kinds.tuple_of(item)
            t.jump("break")

        walk.run(take)
        return _found(t, first, fallback, lambda: next(iter(())))

    return walking(t, items, search)


def _found(t: "Translator", name: str, default: Value | None, empty: Callable[[], Any]) -> Value:
    """The first item of the variable ``name``, if a loop has set it."""

    def missing() -> Value:
        if default is None:
            raise t.fail(empty)
        return default

    result = t.branch(t.is_bound(name), lambda: kinds.items_of(t.load(name))[0], missing)
    t.variables.pop(name, None)
    return sequences.usable(t, result)
