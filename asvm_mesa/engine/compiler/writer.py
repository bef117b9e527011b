"""Writing functions of plain numbers: lines, branches, loops, and variables where paths meet."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from asvm_mesa.common.jit import CHECKED
from asvm_mesa.engine.arrays.workspace import END, MOST_PASSED
from asvm_mesa.engine.compiler import kinds
from asvm_mesa.engine.compiler.kinds import BOOL, NOTHING, UNBOUND, ZEROS, Form, Kind, Value
from asvm_mesa.engine.compiler.lines import Block, Line
from asvm_mesa.engine.compiler.refusal import NotCompilable, Place, refusal

RESULT = "#result"  # among the variables: the value of a branch or of a function
MOST_PARTS = 256  # of a value in a loop or a list, whose cells then number under 2**63
CASTS = {"b": "({} != 0)", "i": "int({})", "f": "float({})"}
_HELD_ALIKE = Form.VOTER, Form.ANY, Form.VOTERS  # whatever else their kinds say


class Unreachable(Exception):
    """The path that is being written has ended, by a jump or an error."""


Variables = dict[str, Value]


class Exit(NamedTuple):
    """The end of one path, where lines can still be added."""

    block: Block
    variables: Variables


class Site(NamedTuple):
    """A case that Python takes. ``function`` is given the operands."""

    function: Callable[..., Any]
    operands: tuple[Kind, ...]
    result: Kind | None  # None if it is to raise
    place: Place | None


@dataclass
class Jumps:
    """The paths that leave the present function, and each of its loops by each keyword."""

    returns: list[Exit] = field(default_factory=list)
    loops: list[dict[str, list[Exit]]] = field(default_factory=list)


class Writer:
    """The code written so far, and what each of the rule's variables stands for at its end.

    Nothing here knows of syntax. A method that takes "code" takes the text of an expression.
    """

    def __init__(self) -> None:
        self.block: Block = []
        self.variables: Variables = {}
        self.jumps = Jumps()
        self.place: Place | None = None  # the user's line that led here
        self.in_the_engine = False  # whose loops and counts are known to be bounded
        self.sites: list[Site] = []
        self.effects: Counter[str] = Counter()  # "moves", "changes" and "lists" written so far
        # The lists that the rules change, by origin, and the kind of their items. That shows only
        # after the code that makes them is written, which is then outdated and written again.
        self.mutable: dict[Any, Kind] = {}
        self.is_outdated = False
        self._numbers = itertools.count()

    def start_again(self) -> None:
        """Forget the code, but not what was learnt about lists."""
        self.block, self.variables, self.jumps, self.sites = [], {}, Jumps(), []
        self.effects, self.is_outdated, self._numbers = Counter(), False, itertools.count()

    def refuse(self, problem: str, remedy: str) -> NotCompilable:
        """The error to raise for what cannot be compiled, at the user's present line."""
        return refusal(self.place, problem, remedy)

    def name(self, prefix: str = "v") -> str:
        """A name that nothing else has."""
        return f"{prefix}{next(self._numbers)}"

    def fresh(self, kind: Kind) -> Value:
        """New variables for a value, still to be assigned."""
        return Value(kind, tuple(self.name() for _ in kind.slots))

    def do(self, text: str) -> None:
        """Write a statement."""
        self.block.append(Line(text))

    def let(self, kind: Kind, *codes: str) -> Value:
        """Evaluate expressions now. They must have no effect, and are dropped if not used."""
        return Value(kind, tuple(c if _is_atom(c) else self._set(self.name(), c) for c in codes))

    def call(self, kind: Kind, code: str) -> Value:
        """Evaluate an expression that may have an effect."""
        result = self.fresh(kind)
        self.do(f"{', '.join(result.parts)} = {code}" if result.parts else code)
        return result

    def assign(self, target: Value, value: Value) -> None:
        """Set the variables that ``fresh`` gave."""
        for part, code in zip(target.parts, self.coerce(value, target.kind).parts, strict=True):
            if part != code:
                self._set(part, code)

    def coerce(self, value: Value, kind: Kind) -> Value:
        """``value`` as a kind that its own was joined into."""
        have = value.kind
        if have == kind or (have.form == kind.form and kind.form in _HELD_ALIKE):
            return Value(kind, value.parts)
        if kind.form == Form.CLASH:
            return Value(kind)
        if kind.form == Form.ANY:
            held = f"float({value.code})" if value.parts else "0.0"
            return self.let(kind, held, str(kinds.TAGS[have.form]))
        if kind.form in (Form.MAYBE, Form.UNSURE):
            if have == (UNBOUND if kind.form == Form.UNSURE else kinds.NONE):
                return Value(kind, tuple(ZEROS[slot] for slot in kind.slots))
            flag, value = (
                (value.code, kinds.inside(value)) if have.form == kind.form else ("True", value)
            )
            return Value(kind, (flag, *self.coerce(value, kind.of).parts))
        if kind.form == Form.TUPLE:
            items = map(self.coerce, kinds.items_of(value), kind.of)
            return Value(kind, kinds.tuple_of(*items).parts)
        if kind.form == Form.GROUP and have.form == Form.TUPLE:
            unused = ("0",) * (len(kind.slots) - 1 - len(value.parts))
            return Value(kind, (str(len(value.parts)), *value.parts, *unused))
        if have.form == kind.form and have.of == kind.of:
            return Value(kind, value.parts)
        if kind.form == Form.MUTABLE:
            self.must_be_mutable(have, kind.of)
            return Value(kind, ("0",))
        return Value(kind, self.stacked(value, kind.of))

    def must_be_mutable(self, kind: Kind, *items: Kind) -> None:
        """Note that the rules change a list of this kind, or put items of other kinds in it."""
        self.is_outdated = True
        for origin in kind.origins:
            known = [self.mutable[origin]] if origin in self.mutable else []
            self.mutable[origin] = kinds.join_all([*known, *kinds.item_kinds(kind), *items])

    def stacked(self, value: Value, item: Kind) -> tuple[str, str]:
        """Copy a TUPLE, a GROUP or a LIST as items of that kind. Return the start and length."""
        if value.kind.form != Form.LIST:
            count, members = kinds.places_of(value)
            start = self.reserve(str(len(members) * len(item.slots)))
            for place, member in enumerate(members):
                self.put(start, str(place), self.coerce(member, item))
            return start, count
        (source, count), index = value.parts, self.name()
        start = self.reserve(f"{count} * {len(item.slots)}")
        with self.nested(f"for {index} in range({count}):"):
            self.put(start, index, self.coerce(self.get(source, index, value.kind.of), item))
        return start, count

    def reserve(self, cells: str) -> str:
        """Take cells of the stack, and return where they start."""
        self.effects["lists"] += 1
        start = self.let(kinds.INT, "s.stack_used").code
        self.do(f"s.stack_used = {start} + {cells}")
        with self.nested("if s.stack_used > s.stack_room:"):
            self.ask(_grow_stack, [Value(kinds.NETWORK)], kinds.NONE)
        return start

    def put(self, start: str, index: str, item: Value) -> None:
        """Store an item of the list that begins at ``start``. The index is not checked."""
        for cell, part in zip(_cells(start, index, item.kind), item.parts, strict=True):
            self.do(f"{cell} = {part}")

    def get(self, start: str, index: str, kind: Kind) -> Value:
        """Read an item of the list that begins at ``start``. The index is not checked."""
        cells = zip(_cells(start, index, kind), kind.slots, strict=True)
        return self.let(kind, *(f"{cell} != 0" if slot == "b" else cell for cell, slot in cells))

    def ask(self, function: Callable[..., Any], operands: list[Value], kind: Kind | None) -> Value:
        """Have Python call ``function`` for a result of that kind, or with None to raise."""
        if sum(len(operand.parts) for operand in operands) > MOST_PASSED:
            raise self.refuse("so many values in one call or message", "Use fewer at a time.")
        self.sites.append(Site(function, tuple(o.kind for o in operands), kind, self.place))
        parts = "".join(f"{part}, " for operand in operands for part in operand.parts)
        self.do(f"call_python(s.python, {len(self.sites) - 1}, s.passed, ({parts}))")
        if kind is None:
            return NOTHING
        passed = (CASTS[slot].format(f"s.passed[{k}]") for k, slot in enumerate(kind.slots))
        return self.let(kind, *passed)

    def check(self, faulty: str, function: Callable[..., Any], *operands: Value) -> None:
        """If the code ``faulty`` holds, have Python call ``function``, which then raises."""
        if faulty == "True":
            raise self.fail(function, *operands)
        if faulty != "False":
            with self.nested(f"if {faulty}:"):
                self.ask(function, list(operands), None)

    def forbid(self, condition: str, problem: str, remedy: str) -> None:
        """Refuse during the run, if the code ``condition`` holds: Python might then differ."""
        place = self.place

        def refuse() -> None:
            raise refusal(place, problem, remedy)

        self.check(condition, refuse)

    def fail(self, function: Callable[..., Any], *operands: Value) -> Unreachable:
        """End this path by having Python call ``function``, which raises. Raise the result."""
        self.ask(function, list(operands), None)
        self.do("raise RuntimeError")
        return Unreachable()

    def unless(
        self, unusual: str, usual: Value, function: Callable[..., Any], *operands: Value
    ) -> Value:
        """``usual``, or what Python makes of the operands if the code ``unusual`` holds."""
        if unusual == "False":
            return usual
        result = self.fresh(usual.kind)
        self.assign(result, usual)
        with self.nested(f"if {unusual}:"):
            self.assign(result, self.ask(function, list(operands), usual.kind))
        return result

    @contextmanager
    def nested(self, header: str) -> Iterator[None]:
        """Write under ``header``. Unlike ``branch``, it keeps no track of the rule's variables."""
        self.block.append(Line(header, body=[], place=self.place))
        with self.at(self.block[-1].body):
            yield

    @contextmanager
    def at(self, block: Block) -> Iterator[None]:
        """Write into another block for a while."""
        outer, self.block = self.block, block
        try:
            yield
        finally:
            self.block = outer

    def exit(self) -> Exit:
        """Mark this place, so that ``merge`` can add assignments to it."""
        self.block.append([])
        return Exit(self.block[-1], dict(self.variables))

    def merge(self, exits: list[Exit]) -> None:
        """Go on with the variables of several paths."""
        if not exits:
            raise Unreachable
        self.variables = {}
        for name in dict.fromkeys(name for exit in exits for name in exit.variables):
            values = [exit.variables.get(name, Value(UNBOUND)) for exit in exits]
            merged = values[0]
            if len(set(values)) > 1:
                merged = self.fresh(kinds.join_all([value.kind for value in values]))
                for exit, value in zip(exits, values, strict=True):
                    with self.at(exit.block):
                        self.assign(merged, value)
            self.variables[name] = merged

    def branch(self, condition: str, yes: Callable[[], Any], no: Callable[[], Any]) -> Value:
        """Write both arms, and return the value of the one that is taken."""
        if condition in ("True", "False"):
            return (yes if condition == "True" else no)() or NOTHING
        before, exits = self.variables, []
        for header, arm in ((f"if {condition}:", yes), ("else:", no)):
            self.variables = dict(before)
            with self.nested(header), suppress(Unreachable):
                result = arm() or NOTHING
                self.variables[RESULT] = result
                exits.append(self.exit())
        self.merge(exits)
        return self.variables.pop(RESULT)

    def select(self, condition: str, yes: Value, no: Value) -> Value:
        """One of two values, without a jump."""
        if condition in ("True", "False"):
            return yes if condition == "True" else no
        kind = kinds.join(yes.kind, no.kind)
        pairs = zip(self.coerce(yes, kind).parts, self.coerce(no, kind).parts, strict=True)
        return self.let(
            kind, *(a if a == b else f"select({condition}, {a}, {b})" for a, b in pairs)
        )

    def jump(self, word: str) -> None:
        """``break`` or ``continue``."""
        self.jumps.loops[-1][word].append(self.exit())
        self.do(word)
        raise Unreachable

    def loop(self, test: Callable[[], str], body: Callable[[], Any]) -> str:
        """Write a loop, and return the code for whether it ended without a ``break``.

        The kinds of the variables that it changes are found by writing it until they settle.
        """
        entry, done = dict(self.variables), self.name("#done")
        carried: dict[str, Kind] = {}
        while True:
            undo, lists = self.checkpoint(), self.effects["lists"]
            current = {name: self.fresh(kind) for name, kind in carried.items()}
            for name, target in current.items():
                self.assign(target, entry.get(name, Value(UNBOUND)))
            header, stack = entry | current, self.let(kinds.INT, "s.stack_used").code
            exits = self._pass(header, test, body, done)
            widened = dict(carried)
            for name, value in (
                item for exit in exits["continue"] for item in exit.variables.items()
            ):
                if value != header.get(name):
                    before = widened.get(name) or entry.get(name, Value(UNBOUND)).kind
                    widened[name] = kinds.join(before, value.kind)
            if widened == carried:
                break
            if any(len(kind.slots) > MOST_PARTS for kind in widened.values()):
                raise self.refuse("a tuple that grows", "Keep to tuples of one length.")
            carried = widened
            undo()
        for exit in exits["continue"]:
            with self.at(exit.block):
                self._carry(current, exit.variables)
                if self.effects["lists"] > lists and not any(
                    map(kinds.holds_list, carried.values())
                ):
                    self._free_stack(stack, entry)
        for exit in exits["break"]:
            exit.variables.setdefault(done, Value(BOOL, ("False",)))
        self.merge(exits["break"])
        return self.variables.pop(done).code

    def _free_stack(self, start: str, variables: Variables) -> None:
        """Drop the lists of a loop's turn, but for the space that older lists have grown into."""
        lists = [held for value in variables.values() for held in kinds.mutables_in(value)]
        for held in lists:  # one that is unassigned or None reads some other cell, hence `min`
            start = f"max({start}, min(s.stack[{held.code} + {END}].tag, s.stack_used))"
        self.do(f"s.stack_used = {start}")

    def checkpoint(self) -> Callable[[], None]:
        """A function that takes back all that is written from now on."""
        lines, returns = len(self.block), len(self.jumps.returns)
        variables, effects = dict(self.variables), self.effects.copy()

        def undo() -> None:
            del self.block[lines:], self.jumps.returns[returns:]
            self.variables, self.effects = dict(variables), effects.copy()

        return undo

    def _pass(
        self, header: Variables, test: Callable[[], str], body: Callable[[], Any], done: str
    ) -> dict[str, list[Exit]]:
        """Write a loop once, given the variables at its top. Return its ways out, by keyword."""

        def finish() -> None:
            self.variables[done] = Value(BOOL, ("True",))
            self.jump("break")

        self.variables = dict(header)
        self.jumps.loops.append({"break": [], "continue": []})
        with self.nested("while True:"), suppress(Unreachable):
            self.branch(test(), lambda: None, finish)
            body()
            self.jump("continue")
        return self.jumps.loops.pop()

    def _carry(self, targets: Variables, variables: Variables) -> None:
        """Set a loop's variables for its next turn, all at once."""
        copies = {name: self.fresh(target.kind) for name, target in targets.items()}
        for name, copy in copies.items():
            self.assign(copy, variables.get(name, Value(UNBOUND)))
        for name, copy in copies.items():
            self.assign(targets[name], copy)

    def _set(self, variable: str, code: str) -> str:
        self.block.append(Line(f"{variable} = {code}", variable))
        return variable


def _is_atom(code: str) -> bool:
    return code.isidentifier() or code.lstrip("-").replace(".", "", 1).isdigit()


def _cells(start: str, index: str, kind: Kind) -> list[str]:
    """The code for the cell of each part of a list's item."""
    places = [f"{start} + {len(kind.slots)} * {index} + {k}" for k in range(len(kind.slots))]
    if CHECKED:
        places = [f"in_use(s, {place})" for place in places]
    fields = ("value" if slot == "f" else "tag" for slot in kind.slots)
    return [f"s.stack[{place}].{field}" for place, field in zip(places, fields, strict=True)]


def _grow_stack(network: Any) -> None:
    network.storage.grow({"stack": 2 * int(network.storage.fields["stack_used"])})
