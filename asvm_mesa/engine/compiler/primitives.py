"""The methods of ``ArrayNetwork`` and the fields of its tally, in compiled code.

Most are routines, and the code that calls one follows from its annotations.
"""

from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from asvm_mesa.common.ownership import is_ours
from asvm_mesa.common.parameters import MAX_GROUP_SIZE
from asvm_mesa.engine.arrays import draws, routine
from asvm_mesa.engine.arrays.routine import ROUTINES, Routine
from asvm_mesa.engine.arrays.state import COUNTERS, WORK_PER_CALL
from asvm_mesa.engine.columns import COUNTED_ON_DEMAND
from asvm_mesa.engine.compiler import inert, kinds, operators, relations, sampling, sequences, views
from asvm_mesa.engine.compiler.kinds import BOOL, FLOAT, INT, NETWORK, TALLY, Form, Kind, Value
from asvm_mesa.engine.compiler.refusal import GRAPH
from asvm_mesa.engine.tally import OF_ONE_SIZE

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator


# What the code written here may name.
NAMES = {
    "uniform": draws.uniform,
    "draw_towards": draws.draw_towards,
    "fetch_voters": draws.fetch_voters,
    "fetch_link": draws.fetch_link,
    "skip_inert_edges": draws.skip_inert_edges,
    **{name: declared.in_compiled_code for name, declared in ROUTINES.items()},
}


def opinion_of(t: "Translator", voter: Value) -> Value:
    """``voter._opinion``."""
    held = "int(s.opinions[{}])" if _has_many(t) else "2 * s.plus[{}] - 1"
    return t.let(INT, held.format(voter.code))


def is_primitive(name: str) -> bool:
    """Whether compiled code can call the network's method of this name."""
    return name in ROUTINES or hasattr(_ByHand, name)


def call_primitive(t: "Translator", name: str, arguments: list[Value], keywords: Any) -> Value:
    """Write a call of a method of the network. Most trust the numbers that they are given."""
    if name not in ("chance", "choice") and not is_ours(t.frame.function):
        raise t.refuse(f"._network.{name}, which is private", GRAPH)
    if name in ROUTINES:
        return _call(t, ROUTINES[name], *arguments)
    return t.call_native(getattr(_ByHand(t), name), arguments, keywords)


def tally_field(t: "Translator", name: str) -> Value | None:
    """A counter, or a tuple for a list of them."""
    if name in ("has_two_opinions", "has_larger_groups"):
        return kinds.number(_shape(t, name))
    if name in OF_ONE_SIZE:
        counter, size = OF_ONE_SIZE[name]
        return kinds.items_of(tally_field(t, counter) or kinds.NOTHING)[size]
    if name not in (COUNTERS.names or ()):
        return None
    held = COUNTERS[name]
    kind = FLOAT if held.base.kind == "f" else INT
    if not held.shape:
        return t.let(kind, f"s.{name}")
    return kinds.tuple_of(*(t.let(kind, f"s.{name}[{k}]") for k in range(held.shape[0])))


def _shape(t: "Translator", name: str) -> bool:
    """A fact about the tally for which the code is specialised."""
    return t.assumptions.fact(t.model, name, attrgetter(f"_tally.{name}"))


def _has_many(t: "Translator") -> bool:
    return not _shape(t, "has_two_opinions")


def _call(t: "Translator", declared: Routine, *arguments: Value) -> Value:
    """After a fault, Python raises its error, or makes room for another try."""
    if not declared.inlined:
        declared.from_python  # noqa: B018  (this compiles it)
    numbers = [_passed(t, *pair) for pair in zip(declared.takes, arguments, strict=True)]
    numbers += [str(_has_many(t))] * declared.asks_for_many
    call = f"int({declared.name}({', '.join(['s', *numbers])}))"
    t.effects.update(effect for effect in declared.effects if effect != "fails")
    result = t.call(INT, call)
    if "fails" in declared.effects:
        with t.nested(f"while {result.code} < 0:"):
            t.ask(lambda network, fault: network.mend(fault), [Value(NETWORK), result], kinds.NONE)
            t.do(f"{result.code} = {call}")
    return _answered(t, declared.gives, result)


def _passed(t: "Translator", annotation: Any, value: Value) -> str:
    """The code for the number that a routine takes for an argument with this annotation."""
    if annotation == routine.Voter:
        return t.as_voter(value).code
    if annotation != routine.Members:
        return operators.as_int(value)
    count = sequences.length(t, value)

    def put(place: int) -> None:
        t.do(f"s.members[{place}] = {t.as_voter(sequences.item(t, value, str(place))).code}")

    for place in range(MAX_GROUP_SIZE):
        is_there = str(place < int(count)) if count.isdigit() else f"{place} < {count}"
        t.branch(is_there, partial(put, place), lambda: None)
    return count


def _answered(t: "Translator", annotation: Any, result: Value) -> Value:
    """The value that a routine's result stands for, by its annotation."""
    if annotation == routine.Ends:
        ends = (f"int(s.edges[{result.code}].{end})" for end in "ab")
        return kinds.tuple_of(*(t.let(t.any_voter, end) for end in ends))
    if annotation == routine.Triples:
        return _found(t, kinds.tuple_of(*[Value(t.any_voter)] * 3).kind, result.code)
    if annotation == routine.Groups:
        return _found(t, views.group_of(t.any_voter), result.code)
    if annotation == routine.Voter:
        return Value(t.any_voter, result.parts)
    if annotation == routine.Truth:
        return t.let(BOOL, f"{result.code} != 0")
    return kinds.NOTHING if annotation == routine.Done else result


def _found(t: "Translator", item: Kind, count: str) -> Value:
    """A list of the items that a routine has left in ``found``."""
    width, index = len(item.slots), t.name()
    start = t.reserve(f"{width} * {count}")
    with t.nested(f"for {index} in range({count}):"):
        parts = (f"int(s.found[{width} * {index} + {k}])" for k in range(width))
        t.put(start, index, t.let(item, *parts))
    return Value(kinds.list_of(item), (start, count))


class _ByHand:
    """The code for the network's methods that are no routines: each has that method's name."""

    def __init__(self, t: "Translator") -> None:
        self._t = t

    def chance(self, probability: Value) -> Value:
        return relations.ordered(self._t, "<", Value(FLOAT, (self._draw(),)), probability, True)

    def choice(self, options: Value) -> Value:
        draw = self._draw()
        if options.kind.form == Form.VOTERS:
            self._t.do("fetch_voters(s)")
        if options.kind.form == Form.NEIGHBORS:
            self._t.do(f"fetch_link(s, {options.code}, {draw})")
        return sequences.chosen(self._t, options, draw)

    def draw_towards(self, voter: Value) -> Value:
        t = self._t
        if not inert.reads_plain_opinions(t):
            return self.choice(t.attribute(Value(NETWORK), "voters"))
        t.effects["changes"] += 1
        drawn = t.call(t.any_voter, f"draw_towards(s, {t.as_voter(voter).code})")
        t.do("fetch_voters(s)")
        return drawn

    def set_opinion(self, voter: Value, opinion: Value) -> Value:
        if _has_many(self._t):
            return _call(self._t, ROUTINES["change_camp"], voter, opinion)
        return _call(self._t, ROUTINES["flip"], voter)

    def neighbors(self, voter: Value) -> Value:
        return Value(Kind(Form.NEIGHBORS, "i", self._t.any_voter), self._t.as_voter(voter).parts)

    def spares(self, size: Value) -> Value:
        """The caller has made sure that the model has this size."""
        t, size = self._t, operators.whole(self._t, size)
        if size.code == "3" or not _shape(t, "has_larger_groups"):
            return Value(Kind(Form.SPARES, "", t.any_voter))
        return Value(Kind(Form.SPARES, "i", t.any_voter), size.parts)

    def has_time(self) -> Value:
        return self._t.let(BOOL, f"s.work < {WORK_PER_CALL}")

    def pause_at(self, updates: Value) -> Value:
        self._t.do(f"s.pause = {operators.as_int(updates)}")
        self._t.do("s.work += max(s.pause - s.updates, 0)")
        return kinds.NOTHING

    def begin_update(self) -> Value:
        begun = self._t.let(BOOL, "s.updates < s.pause")
        with self._t.nested(f"if {begun.code}:"):
            self._t.do("s.updates += 1")
            if inert.ignores_inert_edges(self._t):
                self._t.do(f"skip_inert_edges(s, {_has_many(self._t)})")
        return begun

    def details(self) -> Value:
        """They go through fields of the state, since a block of samples may be full."""
        t = self._t
        _call(t, ROUTINES["count_details"], kinds.number(False))
        return kinds.tuple_of(t.let(INT, "s.simplex_edges"), t.let(FLOAT, "s.majority_pull"))

    def keep_sample(self, detail: Value) -> Value:
        sampling.keep_sample(self._t, lambda: self._write_counters(detail))
        return kinds.NOTHING

    def _write_counters(self, detail: Value) -> None:
        """Fill the network's part of the next row of samples."""
        t = self._t
        t.effects["changes"] += 1
        names = t.assumptions.fact(t.model, "sampled", lambda model: model._network.layout.sampled)
        row = [operators.as_float(t.attribute(Value(TALLY), name)) for name in names]
        t.do("s.simplex_edges = s.majority_pull = 0")
        with t.nested(f"if {sequences.truth(t, detail)}:"):
            _call(t, ROUTINES["count_details"], kinds.number(True))
        for place, code in enumerate([*row, *(f"s.{name}" for name in COUNTED_ON_DEMAND)]):
            t.do(f"s.samples[s.samples_used + {place}] = {code}")

    def _draw(self) -> str:
        self._t.effects["changes"] += 1
        return self._t.call(FLOAT, "uniform(s)").code
