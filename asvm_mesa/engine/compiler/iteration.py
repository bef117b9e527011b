"""Loops, and the built-in functions that go through a sequence or a generator."""

import ast
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from asvm_mesa.engine.compiler import kinds, operators, sequences
from asvm_mesa.engine.compiler.kinds import BOOL, FLOAT, INT, Form, Value

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator

Visit = Callable[[Value], Any]


def each(t: "Translator", node: ast.expr, visit: Visit) -> str:
    """Write a loop over an expression. Return the code for whether it went to the end."""
    if isinstance(node, ast.GeneratorExp):
        return _generate(t, node.generators, lambda: visit(t.value(node.elt)))
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        callee = t.value(node.func)
        for adapter in (enumerate, zip, reversed):
            if callee == kinds.constant(adapter):
                return _adapted(t, adapter, node, visit)
    return t.with_view(node, lambda value: through(t, value, visit))


def through(t: "Translator", value: Value, visit: Visit) -> str:
    if value.kind.form == Form.MAPPING:
        voters = Value(kinds.Kind(Form.VOTERS, "", value.kind.of))
        return through(t, voters, lambda voter: visit(t.attribute(voter, "pos")))
    value = sequences.sequence(t, value)
    return sequences.go_through(t, [value], lambda index: visit(sequences.item(t, value, index)))


def comprehension(t: "Translator", node: ast.ListComp | ast.GeneratorExp) -> Value:
    first, *others = node.generators
    if others:
        remedy = "Hand a generator to sum, any, all, min or max, or write the loops out."
        raise t.refuse("a list from several for clauses", remedy)

    def collect(source: Value) -> Value:
        def produce(add: Visit) -> None:
            through(t, source, lambda item: _filter(t, first, item, lambda: add(t.value(node.elt))))

        return sequences.collected(t, sequences.length(t, source), produce)

    return t.with_view(first.iter, collect)


def contains(t: "Translator", container: Value, value: Value) -> str:
    if container.kind.form == Form.NEIGHBORS and value.kind.form == Form.VOTER:
        return t.let(BOOL, f"are_joined(s, {container.code}, {value.code})").code
    if container.kind.form == Form.TUPLE:
        tests = [operators.equal(t, value, item) for item in kinds.items_of(container)]
        return t.let(BOOL, operators.either(*tests)).code
    if kinds.is_scalar(container.kind):
        operators.scalars(t, "the operator in", value)
        return t.ask(lambda text, part: part in text, [container, value], BOOL).code
    missed = through(t, container, lambda item: _stop_if(t, operators.equal(t, value, item)))
    return operators.negation(t, missed)


def any_of(t: "Translator", items: ast.expr, /) -> Value:
    none = each(t, items, lambda item: _stop_if(t, sequences.truth(t, item)))
    return Value(BOOL, (operators.negation(t, none),))


def all_of(t: "Translator", items: ast.expr, /) -> Value:
    def visit(item: Value) -> None:
        _stop_if(t, operators.negation(t, sequences.truth(t, item)))

    return Value(BOOL, (each(t, items, visit),))


def sum_of(t: "Translator", items: ast.expr, /, start: ast.expr | None = None) -> Value:
    total, error = t.name("#total"), t.name("#error")
    t.variables[total] = t.value(start) if start else kinds.number(0)
    t.variables[error] = exact = kinds.number(0.0)

    def add(term: Value) -> None:
        before = t.variables[total]
        after = t.variables[total] = operators.arithmetic(t, ast.Add, before, term)
        if sys.version_info >= (3, 12) and after.kind != INT:  # Python keeps the rounding errors
            a, b, c = map(operators.as_float, (before, term, after))
            lost = f"({a} - {c}) + {b} if abs({a}) >= abs({b}) else ({b} - {c}) + {a}"
            t.variables[error] = t.let(FLOAT, f"{t.variables[error].code} + ({lost})")

    each(t, items, add)
    result, lost = t.variables.pop(total), t.variables.pop(error)
    if lost == exact:
        return result
    matters = t.let(BOOL, f"0 < abs({lost.code}) < math.inf").code
    return t.branch(matters, lambda: operators.arithmetic(t, ast.Add, result, lost), lambda: result)


def extreme(
    function: Any,
    t: "Translator",
    /,
    *items: ast.expr,
    key: ast.expr | None = None,
    default: ast.expr | None = None,
) -> Value:
    """``min`` or ``max``."""
    best, sign = t.name("#best"), "<" if function is min else ">"

    def consider(item: Value) -> None:
        ranked = kinds.tuple_of(item, _keyed(t, key, item))

        def compare() -> Value:
            held = t.load(best)
            better = operators.ordered(t, sign, *(kinds.items_of(v)[1] for v in (ranked, held)))
            return t.select(better, ranked, held)

        t.variables[best] = t.branch(t.is_bound(best), compare, lambda: ranked)

    if len(items) == 1:
        each(t, items[0], consider)
    else:
        for item in [t.value(node) for node in items]:
            consider(item)
    return _found(t, best, default, lambda: function(()))


def next_of(t: "Translator", items: ast.expr, default: ast.expr | None = None, /) -> Value:
    if not isinstance(items, ast.GeneratorExp):
        raise t.refuse("next on anything but a generator expression", "Index the sequence instead.")
    first = t.name("#first")

    def take(item: Value) -> None:
        t.variables[first] = kinds.tuple_of(item)
        t.jump("break")

    each(t, items, take)
    return _found(t, first, default, lambda: next(iter(())))


def list_from(t: "Translator", items: ast.expr, /) -> Value:
    if isinstance(items, ast.GeneratorExp):
        return comprehension(t, items)
    value = sequences.sequence(t, t.value(items))
    return sequences.copied(t, value) if value.kind.form == Form.SPARES else value


def _found(t: "Translator", name: str, default: ast.expr | None, empty: Callable[[], Any]) -> Value:
    fallback = t.value(default) if default else None

    def missing() -> Value:
        if fallback is None:
            raise t.fail(empty)
        return fallback

    result = t.branch(t.is_bound(name), lambda: kinds.items_of(t.load(name))[0], missing)
    t.variables.pop(name, None)
    return sequences.usable(t, result)


def _keyed(t: "Translator", key: ast.expr | None, item: Value) -> Value:
    if isinstance(key, ast.Lambda) and len(key.args.args) == 1:
        t.variables[key.args.args[0].arg] = item
        return t.value(key.body)
    return item if key is None else t.call_value(t.value(key), [item], {})


def _stop_if(t: "Translator", condition: str) -> None:
    t.branch(condition, lambda: t.jump("break"), lambda: None)


def _generate(t: "Translator", clauses: list[ast.comprehension], emit: Callable[[], Any]) -> str:
    first, *rest = clauses

    def inner() -> None:
        _stop_if(t, operators.negation(t, _generate(t, rest, emit)))

    return each(t, first.iter, lambda item: _filter(t, first, item, inner if rest else emit))


def _filter(
    t: "Translator", clause: ast.comprehension, item: Value, then: Callable[[], Any]
) -> None:
    t.bind(clause.target, item)
    for condition in clause.ifs:
        t.branch(t.test(condition), lambda: None, lambda: t.jump("continue"))
    then()


def _adapted(t: "Translator", adapter: Any, node: ast.Call, visit: Visit) -> str:
    keywords = [keyword for keyword in node.keywords if ast.unparse(keyword) != "strict=False"]
    if any(keyword.arg != "start" for keyword in keywords) or not node.args:
        raise t.refuse(f"these arguments of {adapter.__name__}", "Give it sequences alone.")
    values = [t.value(part) for part in (*node.args, *(keyword.value for keyword in keywords))]
    start = operators.whole(t, values.pop()).code if adapter is enumerate and values[1:] else "0"
    values = [sequences.sequence(t, value) for value in values]

    def at(index: str) -> None:
        if adapter is reversed:
            index = t.let(INT, f"{sequences.length(t, values[0])} - 1 - {index}").code
        items = [sequences.item(t, value, index) for value in values]
        counted = [t.let(INT, f"{start} + {index}")] if adapter is enumerate else []
        visit(items[0] if adapter is reversed else kinds.tuple_of(*counted, *items))

    return sequences.go_through(t, values, at)
