"""Tuples, ranges, lists on the stack, and the views of the network that read like lists."""

import operator
from collections.abc import Callable
from typing import Any

from asvm_mesa.engine.arrays.state import WORK_PER_CALL
from asvm_mesa.engine.compiler import kinds, operators, views
from asvm_mesa.engine.compiler.kinds import ANY, BOOL, INT, MODEL, NETWORK, TAGS, Form, Kind, Value
from asvm_mesa.engine.compiler.refusal import remedy_for
from asvm_mesa.engine.compiler.writer import Writer

RANGE = Kind(Form.RANGE, "iii")  # start, step and length
SEQUENCES = (Form.TUPLE, Form.LIST, Form.RANGE, *views.NAMES)


def length(w: Writer, value: Value) -> str:
    kind = value.kind
    if kind.form == Form.MAYBE:
        return length(w, present(w, value))
    if kinds.is_scalar(kind):
        return w.ask(len, [value], INT).code
    if kind.form == Form.TUPLE:
        return str(len(kind.of))
    if kind.form in (Form.LIST, Form.RANGE):
        return value.parts[-1]
    if kind.form in (*views.NAMES, Form.MAPPING):
        return views.length(w, value)
    raise _no_sequence(w, kind)


def item(w: Writer, value: Value, index: str) -> Value:
    """The item at an index that is known to be in range."""
    kind = value.kind
    if kind.form == Form.LIST:
        return w.get(value.code, index, kind.of)
    if kind.form == Form.RANGE:
        return w.let(INT, f"{value.parts[0]} + {value.parts[1]} * {index}")
    if kind.form in views.NAMES:
        return views.item(w, value, index)
    items = kinds.items_of(value)
    if index.isdigit():
        return items[int(index)]
    chosen = items[-1]
    for place in reversed(range(len(items) - 1)):
        chosen = w.select(f"{index} == {place}", items[place], chosen)
    return usable(w, chosen)


def sequence(w: Writer, value: Value) -> Value:
    """``value`` where Python wants to go through it."""
    value = present(w, value)
    if kinds.is_scalar(value.kind):
        raise w.fail(_not_iterable, value)
    if value.kind.form not in SEQUENCES:
        raise _no_sequence(w, value.kind)
    return value


def subscript(w: Writer, value: Value, key: Value) -> Value:
    value = present(w, value)
    operators.scalars(w, "an index that is taken", key)
    if kinds.is_scalar(value.kind):
        return w.ask(operator.getitem, [value, key], ANY)
    if value.kind.form == Form.MAPPING:
        usual = w.let(value.kind.of, operators.as_int(key))
        unknown = "s.numbered == 0", f"{usual.code} < 0", f"{usual.code} >= s.n"
        unusual = operators.either(operators.tag_above(Form.INT, key), *unknown)
        return w.unless(unusual, usual, lambda model, key: model.voters[key], Value(MODEL), key)
    count, known = length(w, sequence(w, value)), kinds.literal_int(key)
    if known is not None and count.isdigit() and -int(count) <= known < int(count):
        return item(w, value, str(known % int(count)))
    index = operators.whole(w, key).code
    place = w.let(INT, f"{index} + {count} * ({index} < 0)").code
    outside = "True" if count == "0" else f"({place} < 0) | ({place} >= {count})"
    w.check(outside, _out_of_range(value.kind))
    return item(w, value, place)


def chosen(w: Writer, options: Value, draw: str) -> Value:
    """The item that a uniform number picks."""
    count = length(w, options)
    index = w.let(INT, f"int({draw} * {count})")
    if options.kind.form not in SEQUENCES:
        return subscript(w, options, index)
    w.check(str(count == "0") if count.isdigit() else f"{count} == 0", _out_of_range(options.kind))
    return item(w, options, index.code)


def sliced(w: Writer, value: Value, low: Value, high: Value) -> Value:
    bounds = [kinds.literal_int(bound) for bound in (low, high)]
    fixed = all(
        b is not None or v.kind == kinds.NONE for b, v in zip(bounds, (low, high), strict=True)
    )
    if value.kind.form == Form.TUPLE and fixed:
        return kinds.tuple_of(*kinds.items_of(value)[bounds[0] : bounds[1]])
    whole = copied(w, sequence(w, value))
    start, count = whole.parts
    ends = []
    for bound, default in ((low, "0"), (high, count)):
        at = default if bound.kind == kinds.NONE else operators.whole(w, bound).code
        ends.append(w.let(INT, f"min(max({at} + {count} * ({at} < 0), 0), {count})").code)
    width = len(whole.kind.of.slots)
    return w.let(whole.kind, f"{start} + {width} * {ends[0]}", f"max({ends[1]} - {ends[0]}, 0)")


def make_range(w: Writer, *arguments: Value) -> Value:
    codes = [operators.whole(w, argument).code for argument in arguments]
    start, stop, step = ["0", *codes, "1"] if len(codes) == 1 else [*codes, "1"][:3]
    if step == "1":
        return w.let(RANGE, start, step, f"max({stop} - {start}, 0)")
    w.check(f"{step} == 0", range, *arguments)
    return w.let(RANGE, start, step, f"max(-(({start} - {stop}) // {step}), 0)")


def go_through(w: Writer, values: list[Value], visit: Callable[[str], Any]) -> str:
    """Loop over the indices that all ``values`` have. Return as ``Writer.loop`` does."""
    if any(value.kind == kinds.tuple_of().kind for value in values):
        return "True"
    index = w.name("#index")
    w.variables[index] = kinds.number(0)
    polling = all(value.kind == RANGE for value in values)
    if not polling and values[0].kind.form != Form.TUPLE:
        count_work(w, length(w, values[0]))

    def test() -> str:
        at = w.variables[index].code
        return w.let(BOOL, operators.both(*(f"{at} < {length(w, v)}" for v in values))).code

    def body() -> None:
        at = w.variables[index].code
        w.variables[index] = w.let(INT, f"{at} + 1")
        if polling:
            count_work(w, "1")
        visit(at)

    done = w.loop(test, body)
    del w.variables[index]
    return done


def count_work(w: Writer, steps: str) -> None:
    """Keep even one endless update open to Ctrl-C."""
    if w.in_the_engine:
        return
    w.do(f"s.work += {steps}")
    with w.nested(f"if s.work > {4 * WORK_PER_CALL}:"):
        w.ask(_take_a_breath, [Value(NETWORK)], kinds.NONE)


def collected(w: Writer, most: str, produce: Callable[[Callable[[Value], None]], Any]) -> Value:
    """A list of the items, ``most`` at most, that ``produce`` hands to the function it is given."""
    kind: Kind | None = None
    seen: list[Kind] = []
    count = w.name("#count")

    def add(value: Value) -> None:
        seen.append(value.kind)
        if kind is not None and kinds.join(kind, value.kind) == kind:
            w.put(start, w.variables[count].code, w.coerce(value, kind))
        w.variables[count] = w.let(INT, f"{w.variables[count].code} + 1")

    while True:
        undo = w.checkpoint()
        start = w.reserve(f"{most} * {len(kind.slots) if kind else 0}")
        w.variables[count] = kinds.number(0)
        produce(add)
        found = kinds.join_all(seen) if seen else ANY
        if kinds.holds_list(usable(w, Value(found)).kind):
            raise w.refuse("a list of lists", "Use two loops, one within the other.")
        if found == kind:
            return Value(kinds.list_of(found), (start, w.variables.pop(count).code))
        kind = found
        undo()


def copied(w: Writer, value: Value) -> Value:
    if value.kind.form == Form.LIST:
        return value
    return collected(
        w, length(w, value), lambda add: go_through(w, [value], lambda i: add(item(w, value, i)))
    )


def kept(w: Writer, value: Value) -> Value:
    """``value`` in a form that stays as it is when edges move."""
    return copied(w, value) if value.kind.form == Form.NEIGHBORS else value


def present(w: Writer, value: Value) -> Value:
    if value.kind.form != Form.MAYBE:
        return value
    w.check(f"not {value.code}", _not_iterable, kinds.NOTHING)
    return kinds.inside(value)


def usable(w: Writer, value: Value) -> Value:
    kind = value.kind.of if value.kind.form == Form.MAYBE else value.kind
    if kind.form == Form.CLASH:
        raise w.refuse(f"a value that is {kind.of}", "Give each sort of value a name of its own.")
    return value


def truth(w: Writer, value: Value) -> str:
    kind = value.kind
    if kind == BOOL:
        return value.code
    if kind.form == Form.MAYBE:
        return w.let(BOOL, operators.both(value.code, truth(w, kinds.inside(value)))).code
    if kind == ANY:
        return w.let(BOOL, f"({value.code} != 0) | ({value.parts[1]} == {TAGS[Form.VOTER]})").code
    if kind.form in (*SEQUENCES, Form.MAPPING):
        return truth(w, Value(INT, (length(w, value),)))
    if kind.form in (Form.INT, Form.FLOAT, Form.TEXT):
        known = kinds.literal_int(value)
        return w.let(BOOL, f"{value.code} != 0").code if known is None else str(known != 0)
    if kind.form == Form.CONSTANT:
        raise _no_sequence(w, kind)
    return str(kind != kinds.NONE)


def _no_sequence(w: Writer, kind: Kind) -> Exception:
    remedy = "Use a tuple, a range, a comprehension, voter.neighbors or simplices_on(a, b)."
    if kind.form == Form.CONSTANT:
        remedy = remedy_for(kind.of.thing, remedy)
    return w.refuse(f"looking into {kinds.in_words(kind)}", remedy)


def _out_of_range(kind: Kind) -> Callable[[], Any]:
    empty: Any = {Form.TUPLE: tuple, Form.RANGE: range, **views.PYTHON_TYPES}.get(kind.form, list)
    return lambda: empty(*[0] * (empty is range))[0]


def _not_iterable(value: Any) -> None:
    iter(value)


def _take_a_breath(network: Any) -> None:
    network.storage.fields["work"], network.storage.fields["pause"] = WORK_PER_CALL, 0
