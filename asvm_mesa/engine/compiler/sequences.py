"""Tuples, ranges, lists on the stack, and the views of the network that read like lists."""

import operator
from collections.abc import Callable
from typing import Any

from asvm_mesa.engine.arrays.state import WORK_PER_CALL
from asvm_mesa.engine.compiler import kinds, mutables, operators, views
from asvm_mesa.engine.compiler.kinds import ANY, BOOL, INT, MODEL, NETWORK, Form, Kind, Tag, Value
from asvm_mesa.engine.compiler.refusal import remedy_for
from asvm_mesa.engine.compiler.writer import MOST_PARTS, Writer

RANGE = Kind(Form.RANGE, "iii")  # start, step and length
SEQUENCES = (Form.TUPLE, Form.LIST, Form.MUTABLE, Form.RANGE, *views.NAMES)
DICT_VALUES: type = type({}.values())
# Those that stay as they are while a rule uses them. For the neighbours, `with_view` sees to it.
_FIXED = (Form.TUPLE, Form.GROUP, Form.LIST, Form.RANGE, Form.VOTERS, Form.NEIGHBORS)


def length(w: Writer, value: Value) -> str:
    """The code for ``len(value)``."""
    kind = value.kind
    if kind.form == Form.MAYBE:
        return length(w, present(w, value, len))
    if kind.form == Form.MUTABLE:
        return mutables.contents(w, value).parts[1]
    if kinds.is_scalar(kind):
        return w.ask(len, [value], INT).code
    if kind.form == Form.TUPLE:
        return str(len(kind.of))
    if kind.form in (Form.LIST, Form.RANGE):
        return value.parts[-1]
    if kind.form in (*views.NAMES, Form.MAPPING):
        return views.length(w, value)
    raise _no_sequence(w, kind)


def fixed_length(w: Writer, value: Value) -> str | None:
    """The code for a sequence's length, if nothing that a rule does can change it."""
    return length(w, value) if value.kind.form in _FIXED else None


def item(w: Writer, value: Value, index: str) -> Value:
    """The item at an index that is known to be in range."""
    kind = value.kind
    if kind.form == Form.MUTABLE:
        return item(w, mutables.contents(w, value), index)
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
    value = present(w, value, iter)
    if kinds.is_scalar(value.kind):
        raise w.fail(iter, value)
    if value.kind.form not in SEQUENCES:
        raise _no_sequence(w, value.kind)
    return value


def subscript(w: Writer, value: Value, key: Value) -> Value:
    """``value[key]``."""
    value = present(w, value, lambda none: none[0])
    operators.scalars(w, "an index that is taken", key)
    if kinds.is_scalar(value.kind):
        return w.ask(operator.getitem, [value, key], ANY)
    if value.kind.form == Form.MAPPING:
        usual = w.let(value.kind.of, operators.as_int(key))
        unknown = "s.numbered == 0", f"{usual.code} < 0", f"{usual.code} >= s.n"
        unusual = operators.either(operators.lacks_tag(kinds.INTEGER_TAGS, key), *unknown)
        return w.unless(unusual, usual, lambda model, key: model.voters[key], Value(MODEL), key)
    _refuse_if_unordered(w, sequence(w, value).kind)
    return item(w, value, checked_index(w, value, key, _out_of_range(value.kind)))


def checked_index(w: Writer, value: Value, key: Value, out_of_range: Callable[[], Any]) -> str:
    """The code for the place that ``key`` stands for, counted from the start and in range."""
    count, known = length(w, value), kinds.literal_int(key)
    if known is not None and count.isdigit() and -int(count) <= known < int(count):
        return str(known % int(count))
    index = operators.whole(w, key, lambda key: _empty(value.kind)[key]).code
    place = w.let(INT, f"{index} + {count} * ({index} < 0)").code
    w.check("True" if count == "0" else f"({place} < 0) | ({place} >= {count})", out_of_range)
    return place


def clamped(w: Writer, index: str, count: str, low: int = 0) -> str:
    """The code for where an index falls in a slice: from ``low`` to ``count + low``."""
    place = f"{index} + {count} * ({index} < 0)"
    return w.let(INT, f"min(max({place}, {low}), {count} + {low})").code


def chosen(w: Writer, options: Value, draw: str) -> Value:
    """The item that a uniform number picks."""
    count = length(w, options)
    index = w.let(INT, f"int({draw} * {count})")
    if options.kind.form not in SEQUENCES:
        return subscript(w, options, index)
    _refuse_if_unordered(w, options.kind)
    w.check(str(count == "0") if count.isdigit() else f"{count} == 0", _out_of_range(options.kind))
    return item(w, options, index.code)


def sliced(w: Writer, value: Value, low: Value, high: Value, step: Value) -> Value:
    """The items of ``value[low:high:step]``, in a sequence that does not change."""
    by = 1 if step.kind == kinds.NONE else kinds.literal_int(step)
    if not by:
        raise w.refuse("this step in a slice", "Write the step out, or loop over a range.")
    _refuse_if_unordered(w, value.kind)
    bounds = [bound for bound in (low, high) if bound.kind != kinds.NONE]
    if value.kind.form == Form.TUPLE and None not in map(kinds.literal_int, bounds):
        return kinds.tuple_of(
            *kinds.items_of(value)[kinds.literal_int(low) : kinds.literal_int(high) : by]
        )
    count = length(w, value)
    defaults = ("0", count) if by > 0 else (f"{count} - 1", "-1")
    start, stop = (
        w.let(INT, default).code
        if bound.kind == kinds.NONE
        else clamped(w, operators.whole(w, bound, lambda end: ()[:end]).code, count, -(by < 0))
        for bound, default in zip((low, high), defaults, strict=True)
    )
    places = make_range(w, Value(INT, (start,)), Value(INT, (stop,)), kinds.number(by))
    if count == "0":
        return kinds.tuple_of()
    if value.kind.form == Form.LIST and by == 1:  # nothing need be copied
        first = f"{value.code} + {len(value.kind.of.slots)} * {start}"
        return w.let(kinds.list_of(value.kind.of), first, places.parts[-1])

    def produce(add: Callable[[Value], None]) -> None:
        go_through(w, [places], lambda i: add(item(w, value, item(w, places, i).code)))

    return collected(w, places.parts[-1], produce)


def make_range(w: Writer, *arguments: Value) -> Value:
    """``range(*arguments)``."""
    if not 1 <= len(arguments) <= 3:
        raise w.refuse("this call of range", "Check its arguments.")
    codes = [operators.whole(w, argument).code for argument in arguments]
    start, stop, step = ["0", *codes, "1"] if len(codes) == 1 else [*codes, "1"][:3]
    if step == "1":
        return w.let(RANGE, start, step, f"max({stop} - {start}, 0)")
    w.check(str(step == "0") if step.lstrip("-").isdigit() else f"{step} == 0", range, *arguments)
    return w.let(RANGE, start, step, f"max(-(({start} - {stop}) // {step}), 0)")


def go_through(
    w: Writer,
    values: list[Value],
    visit: Callable[[str], Any],
    goes_on: Callable[[str], str] = lambda index: "True",
) -> str:
    """Loop over the indices that all ``values`` have at the time. Return as ``loop`` does."""
    if any(value.kind.form == Form.TUPLE and not value.kind.of for value in values):
        return "True"
    index = w.name("#index")
    w.variables[index] = kinds.number(0)
    polling = all(value.kind.form in (Form.RANGE, Form.MUTABLE) for value in values)
    if not polling and values[0].kind.form != Form.TUPLE:
        count_work(w, length(w, values[0]))

    def test() -> str:
        at = w.variables[index].code
        within = [f"{at} < {length(w, value)}" for value in values]
        return w.let(BOOL, operators.both(*within, goes_on(at))).code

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


def collected(
    w: Writer, most: str | None, produce: Callable[[Callable[[Value], None]], Any]
) -> Value:
    """A LIST of the items that ``produce`` hands to the function it is given, or an empty TUPLE.

    ``most`` is the code for a bound on their number. Without one, the list grows as it must. The
    loop is written again until the kind of its items has settled.
    """
    kind: Kind | None = None
    seen: list[Kind] = []
    name = w.name("#collected")  # the count so far, or else the list that grows

    def add(value: Value) -> None:
        seen.append(value.kind)
        if kind is None or kinds.join(kind, value.kind) != kind:
            return
        if most is None:
            mutables.append(w, w.variables[name], value)
        else:
            w.put(start, w.variables[name].code, w.coerce(value, kind))
            w.variables[name] = w.let(INT, f"{w.variables[name].code} + 1")

    while True:
        undo = w.checkpoint()
        start = w.reserve(f"{most} * {len(kind.slots)}") if kind and most else ""
        w.variables[name] = mutables.new(w, kind) if kind and not most else kinds.number(0)
        produce(add)
        held = w.variables.pop(name)
        if not seen:
            return kinds.tuple_of()
        found = fit_for_a_list(w, kinds.join_all(seen))
        if found == kind:
            is_counted = most is not None
            return (
                Value(kinds.list_of(found), (start, held.code))
                if is_counted
                else mutables.contents(w, held)
            )
        kind = found
        undo()


def fit_for_a_list(w: Writer, kind: Kind) -> Kind:
    """Refuse items that a list cannot hold."""
    if kinds.holds_list(usable(w, Value(kind)).kind):
        raise w.refuse("a list of lists", "Use one flat list, or two loops, one within the other.")
    if len(kind.slots) > MOST_PARTS:
        raise w.refuse("a list of such long tuples", "Keep indices to them in the list.")
    return kind


def copied(w: Writer, value: Value) -> Value:
    """A sequence's items, copied to the stack."""
    return collected(
        w, length(w, value), lambda add: go_through(w, [value], lambda i: add(item(w, value, i)))
    )


def snapshot(w: Writer, value: Value) -> Value:
    """A sequence's present items, as a TUPLE, a LIST or the VOTERS, none of which can change."""
    return value if value.kind.form in (Form.TUPLE, Form.LIST, Form.VOTERS) else copied(w, value)


def present(w: Writer, value: Value, misuse: Callable[[Any], Any]) -> Value:
    """A value that may be None, where it must not be. ``misuse`` raises for None."""
    if value.kind.form != Form.MAYBE:
        return value
    w.check(f"not {value.code}", misuse, kinds.NOTHING)
    return kinds.inside(value)


def usable(w: Writer, value: Value) -> Value:
    """Refuse a variable that holds values of different sorts on different paths."""
    kind = value.kind.of if value.kind.form == Form.MAYBE else value.kind
    if kind.form == Form.CLASH:
        raise w.refuse(f"a value that is {kind.of}", "Give each sort of value a name of its own.")
    return value


def truth(w: Writer, value: Value) -> str:
    """The code for ``bool(value)``."""
    kind = value.kind
    if kind == BOOL:
        return value.code
    if kind.form == Form.MAYBE:
        return w.let(BOOL, operators.both(value.code, truth(w, kinds.inside(value)))).code
    if kind.form == Form.ANY:
        is_voter = operators.has_tag(value, {Tag.VOTER})
        return w.let(BOOL, operators.either(f"{value.code} != 0", is_voter)).code
    if kind.form in (*SEQUENCES, Form.MAPPING):
        return truth(w, Value(INT, (length(w, value),)))
    if kind.form in (Form.INT, Form.FLOAT, Form.TEXT):
        known = kinds.known(value)
        return w.let(BOOL, f"{value.code} != 0").code if known is None else str(known != 0)
    if kind.form == Form.CONSTANT:
        raise _no_sequence(w, kind)
    return str(kind != kinds.NONE)


def _no_sequence(w: Writer, kind: Kind) -> Exception:
    remedy = "Use a tuple, a range, a comprehension, voter.neighbors or simplices_on(a, b)."
    if kind.form == Form.CONSTANT:
        remedy = remedy_for(kind.of.thing, remedy)
    return w.refuse(f"looking into {kinds.in_words(kind)}", remedy)


def _refuse_if_unordered(w: Writer, kind: Kind) -> None:
    if DICT_VALUES in kind.origins:
        raise w.refuse("an index into a dictionary's values", "Put list(…) around them.")


def _empty(kind: Kind) -> Any:
    """An empty sequence that raises the errors that one of this kind raises."""
    cls = range if kind.form == Form.RANGE else kinds.python_type(kind)
    cls = cls or views.PYTHON_TYPES.get(kind.form)
    return range(0) if cls is range else () if cls is tuple else []


def _out_of_range(kind: Kind) -> Callable[[], Any]:
    return lambda: _empty(kind)[0]


def _take_a_breath(network: Any) -> None:
    """Python sees any Ctrl-C during this call, and gets control back after the update."""
    network.storage.fields["work"], network.storage.fields["pause"] = WORK_PER_CALL, 0
