"""The methods of ``ArrayNetwork`` and the fields of its tally, in compiled code."""

from typing import TYPE_CHECKING, Any

from asvm_mesa.engine.arrays import draws, links, registry, routines
from asvm_mesa.engine.arrays.state import COUNTERS, NEAR_ONLY, WORK_PER_CALL
from asvm_mesa.engine.columns import SAMPLE_WIDTH
from asvm_mesa.engine.compiler import inert, kinds, operators, sampling, sequences
from asvm_mesa.engine.compiler.kinds import BOOL, FLOAT, INT, NETWORK, Form, Kind, Value

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator


# What the code written here may name.
NAMES = {
    "uniform": draws.uniform,
    "fetch_voters": draws.fetch_voters,
    "fetch_link": draws.fetch_link,
    "next_edge": draws.next_edge,
    "skip_inert_edges": draws.skip_inert_edges,
    "are_joined": links.are_joined,
    "edge_between": links.edge_between,
    "has_like_minded_stranger": links.has_like_minded_stranger,
    "stack_simplices": registry.stack_simplices,
}


def opinion_of(t: "Translator", voter: Value) -> Value:
    return t.let(INT, f"2 * s.plus[{voter.code}] - 1")


def is_primitive(name: str) -> bool:
    """Whether compiled code can call the network's method of this name."""
    return hasattr(Primitives, name)


def call_primitive(t: "Translator", name: str, arguments: list[Value], keywords: Any) -> Value:
    return t.call_native(getattr(Primitives(t), name), arguments, keywords)


def tally_field(t: "Translator", name: str) -> Value | None:
    if name == "by_plus":
        return kinds.tuple_of(*(t.let(INT, f"s.by_plus[{plus}]") for plus in range(4)))
    if name in (*COUNTERS, "n", "n_edges"):
        return t.let(FLOAT if name == "tau" else INT, f"s.{name}")
    return None


class Primitives:
    """Each method writes the code for the network's method of the same name."""

    def __init__(self, t: "Translator") -> None:
        self._t = t

    def chance(self, probability: Value) -> Value:
        t, draw = self._t, self._draw()
        return t.let(BOOL, f"{draw} < {operators.real(t, probability, lambda p: p > 0.0)}")

    def choice(self, options: Value) -> Value:
        draw = self._draw()
        if options.kind.form == Form.VOTERS:
            self._t.do("fetch_voters(s)")
        if options.kind.form == Form.NEIGHBORS:
            self._t.do(f"fetch_link(s, {options.code}, {draw})")
        return sequences.chosen(self._t, options, draw)

    def random_edge(self) -> Value:
        t = self._t
        t.effects["changes"] += 1
        t.check("s.n_edges == 0", _method("random_edge"), Value(NETWORK))
        return self.edge(t.call(INT, "next_edge(s)"))

    def edge(self, number: Value) -> Value:
        t = self._t
        ends = (f"int(s.edges[{number.code}].{end})" for end in "ab")
        return kinds.tuple_of(*(t.let(t.any_voter, end) for end in ends))

    def neighbors(self, voter: Value) -> Value:
        return Value(Kind(Form.NEIGHBORS, "i", self._t.any_voter), self._t.as_voter(voter).parts)

    def spares(self) -> Value:
        return Value(Kind(Form.SPARES, "", self._t.any_voter))

    def are_joined(self, a: Value, b: Value) -> Value:
        return self._t.let(BOOL, f"are_joined(s, {self._numbers(a, b)})")

    def has_like_minded_stranger(self, voter: Value) -> Value:
        return self._t.let(BOOL, f"has_like_minded_stranger(s, {self._numbers(voter)})")

    def simplices_on(self, a: Value, b: Value) -> Value:
        t = self._t
        edge = t.let(INT, f"edge_between(s, {self._numbers(a, b)})").code
        t.check(f"{edge} < 0", _method("simplices_on"), Value(NETWORK), a, b)
        count = t.let(INT, f"int(s.edges[{edge}].simplices)").code
        start = t.reserve(f"3 * {count}")
        t.do(f"stack_simplices(s, {edge}, {start})")
        return Value(kinds.list_of(kinds.tuple_of(*[Value(t.any_voter)] * 3).kind), (start, count))

    def flip(self, voter: Value) -> Value:
        self._run(routines.flip, f"{self._numbers(voter)}, 0, 0")
        return kinds.NOTHING

    def move_edge(self, keeper: Value, old: Value, new: Value) -> Value:
        t = self._t
        t.effects["moves"] += 1
        losses = self._run(routines.move_edge, self._numbers(keeper, old, new))
        usual = kinds.tuple_of(t.let(BOOL, f"{losses} & 1 != 0"), t.let(INT, f"{losses} >> 1"))
        operands = Value(NETWORK), keeper, old, new
        return t.unless(f"{losses} < 0", usual, _method("move_edge"), *operands)

    def promote(self, a: Value, b: Value, c: Value) -> Value:
        status = self._run(routines.promote, self._numbers(a, b, c))
        self._t.check(f"{status} < 0", _method("promote"), Value(NETWORK), a, b, c)
        return kinds.NOTHING

    def set_tau(self, tau: Value) -> Value:
        self._t.effects["changes"] += 1
        self._t.do(f"s.tau, s.pause = {operators.real(self._t, tau, float)}, 0")
        return kinds.NOTHING

    def has_time(self) -> Value:
        return self._t.let(BOOL, f"s.work < {WORK_PER_CALL}")

    def pause_at(self, updates: Value) -> Value:
        self._t.do(f"s.pause = {operators.as_int(updates)}")
        self._t.do("s.work += s.pause - s.updates")
        return kinds.NOTHING

    def begin_update(self) -> Value:
        begun = self._t.let(BOOL, "s.updates < s.pause")
        with self._t.nested(f"if {begun.code}:"):
            self._t.do("s.updates += 1")
            if inert.ignores_inert_edges(self._t):
                self._t.do("skip_inert_edges(s)")
        return begun

    def details(self) -> Value:
        """They are written to the row that the next sample will take."""
        t = self._t
        t.do(f"call({_address(routines.write_sample)}, s, s.samples_used, 1, 0)")
        places = (SAMPLE_WIDTH - 2, SAMPLE_WIDTH - 1)
        return kinds.tuple_of(*(t.let(FLOAT, f"s.samples[s.samples_used + {k}]") for k in places))

    def keep_sample(self, detail: Value) -> Value:
        arguments = f"s.samples_used, {NEAR_ONLY} * {operators.as_int(detail)}, 0"
        sampling.keep_sample(self._t, lambda: self._run(routines.write_sample, arguments))
        return kinds.NOTHING

    def _draw(self) -> str:
        self._t.effects["changes"] += 1
        return self._t.call(FLOAT, "uniform(s)").code

    def _numbers(self, *voters: Value) -> str:
        return ", ".join(self._t.as_voter(voter).code for voter in voters)

    def _run(self, routine: Any, arguments: str) -> str:
        self._t.effects["changes"] += 1
        return self._t.call(INT, f"call({_address(routine)}, s, {arguments})").code


def _address(routine: Any) -> str:
    return f"s.routines[{routines.ROUTINES.index(routine)}]"


def _method(name: str) -> Any:
    return lambda network, *arguments: getattr(network, name)(*arguments)
