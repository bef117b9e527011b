"""Loops, generators, and the built-in functions that go through them."""

import ast
import itertools
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from asvm_mesa.engine.compiler import kinds, operators, sequences
from asvm_mesa.engine.compiler.kinds import BOOL, FLOAT, INT, NUMPY_TAGS, Form, Tag, Value
from asvm_mesa.engine.compiler.operators import both, has_tag

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator

T = TypeVar("T")
Visit = Callable[[Value], Any]

# The terms whose rounding errors this Python's `sum` keeps, once its total is a float.
_COMPENSATED = {
    tag
    for tag, one in ((Tag.BOOL, True), (Tag.INT, 1), (Tag.FLOAT, 1.0))
    if sum([1e16, one, -1e16])
}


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

    def filtered(walk: Walk) -> T:
        return use(Walk(lambda visit: walk.run(partial(take, visit)), None if rest else walk.most))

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
            t.variables[node.args.args[0].arg] = item
            return t.value(node.body)
        function = given.get("key", kinds.NOTHING)
        return item if function == kinds.NOTHING else t.kept(t.call_value(function, [item], {}))

    return key, given


# The functions that go through an iterable


def contains(t: "Translator", container: Value, value: Value) -> str:
    """The code for ``value in container``."""
    if container.kind.form == Form.NEIGHBORS and value.kind.form == Form.VOTER:
        return t.let(BOOL, f"are_joined(s, {container.code}, {value.code})").code
    if container.kind.form == Form.TUPLE:
        tests = [operators.equal_items(t, value, item) for item in kinds.items_of(container)]
        return t.let(BOOL, operators.either(*tests)).code
    if kinds.is_scalar(container.kind):
        operators.scalars(t, "the operator in", value)
        return t.ask(lambda text, part: part in text, [container, value], BOOL).code
    missed = through(t, container, lambda item: stop_if(t, operators.equal_items(t, value, item)))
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
        if when == "False":
            return value
        when = both(when, f"0 < abs({lost.code}) < math.inf")
        held = f"select({when}, {value.code} + {lost.code}, {value.code})"
        return t.let(value.kind, held, *value.parts[1:])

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
                return t.select(operators.ordered(t, sign, new, old).code, ranked, held)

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


# The functions that make one iterable of others


def _walk_of(t: "Translator", value: Value) -> Walk:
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
