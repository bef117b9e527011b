"""From a method of the model to the source of the functions that Numba compiles."""

import ast
import inspect
import re
import traceback
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from types import FunctionType
from typing import Any, NamedTuple, TypeVar

from asvm_mesa.common.ownership import is_foreign, is_ours
from asvm_mesa.engine.compiler import (
    expressions,
    inputs,
    iteration,
    kinds,
    library,
    lists,
    members,
    operators,
    random_methods,
    sequences,
    special_methods,
    statements,
)
from asvm_mesa.engine.compiler.assumptions import Assumptions
from asvm_mesa.engine.compiler.inputs import MISSING, Attribute
from asvm_mesa.engine.compiler.kinds import INT, MODEL, NOTHING, TEXT, Form, Kind, Tag, Value
from asvm_mesa.engine.compiler.lines import Block, render
from asvm_mesa.engine.compiler.refusal import NotCompilable, Place, refusal, remedy_for, too_deep
from asvm_mesa.engine.compiler.source import Definition, definition_of
from asvm_mesa.engine.compiler.writer import RESULT, Exit, Jumps, Unreachable, Writer

T = TypeVar("T")

_MOST_TRANSLATIONS = 100  # each but the last has learnt something about a list
_FRAMES_PER_NODE = 100  # more than lie on Python's stack between two nodes of a syntax tree
_JUDGES = "outcome", "rules_can_rewire", "rules_can_revive"  # Python also asks, at any time


class Frame(NamedTuple):
    """A call that is being translated."""

    function: Any
    definition: Definition
    arguments: tuple[Kind, ...]
    receiver: Value


class Function(NamedTuple):
    """A function of the generated source."""

    name: str
    text: str
    result: Kind | None  # None if it never returns
    effects: Counter[str]


class Translator(Writer):
    """One translation, and all that it took from ``model`` and its classes."""

    def __init__(self, model: Any, voter_classes: tuple[type, ...]) -> None:
        super().__init__()
        self.model, self.model_class, self.voter_classes = model, type(model), voter_classes
        self.any_voter = kinds.voter_of(range(len(voter_classes)))
        self._has_operators = any(map(special_methods.operators_of, voter_classes))
        self.assumptions = Assumptions()
        self.compiles_columns = True
        self.model_attributes: dict[str, Attribute] = {}
        self.voter_attributes: dict[str, Attribute] = {}
        self.voter_methods: dict[str, Place | None] = {}
        self.uses_all_agents: Place | None = None
        self.property_with_default: Place | None = None  # where Python catches an AttributeError
        self.uses_random = False
        self.texts: dict[Any, int] = {"": 0}  # the words in the rules, by number
        self.sources: dict[str, str] = {}  # the user's files, by name
        self._frames: list[Frame] = []
        self._path: list[ast.AST] = []  # the syntax being translated, from the entry down
        self._functions: dict[Hashable, Function] = {}

    @property
    def frame(self) -> Frame:
        """The innermost call."""
        return self._frames[-1]

    @property
    def origin(self) -> Hashable:
        """A name for the present expression, as it is reached by the present calls."""
        return tuple(self._path)

    def program(self, entry: str) -> str:
        """The source of ``entry(address, a, b, c, d)``, which calls that method with integers."""
        for cls in (self.model_class, *self.voter_classes):
            special_methods.refuse_class(cls)
        for _ in range(_MOST_TRANSLATIONS):
            try:
                source = self._write_program(self.member(self.model_class, entry))
            except NotCompilable:
                if not self.is_outdated:
                    raise
            if not self.is_outdated:
                return source
            self.start_again()
            self._functions.clear()
        raise self.refuse("so many lists that are filled from each other", "Use fewer.")

    def _write_program(self, function: Any) -> str:
        """Translate once, and keep the functions that the entry comes to call."""
        names = [self.name() for _ in range(4)]
        arguments = [Value(INT, (name,)) for name in names[: function.__code__.co_argcount - 1]]
        with self.nested(f"def entry(address, {', '.join(names)}):"):
            self.do("s = state_at(address)")
            with suppress(Unreachable):
                result = self.call_function(function, [Value(MODEL), *arguments], {})
                self.do(f"return {sequences.truth(self, result)}")
        texts = [render(self.block)]
        for called in reversed(self._functions.values()):
            if any(re.search(rf"\b{called.name}\(", text) for text in texts):
                texts.append(called.text)
        return "\n\n\n".join(reversed(texts)) + "\n"

    # What is taken from Python

    def assume(self, key: Hashable, probe: Callable[[Any], T]) -> T:
        """``probe(model)``. The code is good only for as long as that gives the same."""
        return self.assumptions.probe(self.model, key, probe)

    def member(self, cls: type, name: str, after: type | None = None) -> Any:
        """What a class has under a name. The code is good only for as long as that stays."""
        for owner in inputs.searched_for(cls, name, after):
            self.assumptions.watch(owner, name)
        return inputs.member(cls, name, after)

    def outside(self, key: Hashable, name: str, get: Callable[[], Any]) -> Value:
        """A global, or a constant of a module or a class."""
        if _is_users(self.frame.function):
            self.assumptions.constant(key, get)
        if get() is MISSING:
            raise self.refuse(f"the name {name}, which is not defined", "Define or import it.")
        return self.literal(get())

    def literal(self, value: Any) -> Value:
        """A value of Python's, as it is now."""
        if inputs.is_short_sequence(value):
            items = kinds.tuple_of(*map(self.literal, value))
            return kinds.with_origin(items, list) if isinstance(value, list) else items
        match tag := inputs.tag_of_type(type(value)):
            case Tag.NONE:
                return NOTHING
            case Tag.TEXT:
                return Value(TEXT, (str(self.texts.setdefault(value, len(self.texts))),))
            case Tag.INT | Tag.NUMPY_INT if abs(int(value)) >= kinds.WHOLE_LIMIT:
                raise self.refuse(f"{value}, which is beyond 2**53", "Write it as a float.")
            case Tag.BOOL | Tag.INT | Tag.FLOAT:
                return kinds.number(value)
            case Tag.NUMPY_BOOL | Tag.NUMPY_INT | Tag.NUMPY_FLOAT:
                return Value(kinds.one_of({tag}), (kinds.number(float(value)).code, str(tag)))
        return kinds.constant(value)

    def ask(self, function: Callable[..., Any], operands: list[Value], kind: Kind | None) -> Value:
        """The agents are brought up to date only for a call that is to raise."""
        if self._has_operators and kind is not None:
            function = special_methods.guarded(function, self.place)
        return super().ask(function, operands, kind)

    # Syntax

    def run(self, body: list[ast.stmt]) -> None:
        """Write the code for statements."""
        for node in body:
            with self._on_line(node):
                statements.execute(self, node)

    def bind(self, target: ast.expr, value: Value) -> None:
        """Assign to a target."""
        statements.bind(self, target, value)

    def value(self, node: ast.expr) -> Value:
        """Write the code for an expression, whose value may be kept."""
        with self._on_line(node):
            return self.kept(self.view(node))

    def kept(self, value: Value) -> Value:
        """``value``, or if it is a new list of the network's, one that is the rules' own."""
        is_new = value.kind.form in (Form.NEIGHBORS, Form.LIST) and not value.kind.origins
        return lists.made(self, value) if is_new else value

    def view(self, node: ast.expr) -> Value:
        """A value that must be used before any edge moves."""
        with self._on_line(node):
            return sequences.usable(self, expressions.evaluate(self, node))

    def with_view(self, node: ast.expr, use: Callable[[Value], T]) -> T:
        """Use a voter's neighbours where they are, or a copy if edges move meanwhile."""
        value = self.view(node)
        if value.kind.form != Form.NEIGHBORS:
            return use(value)
        undo, moves = self.checkpoint(), self.effects["moves"]
        with suppress(Unreachable):
            result = use(value)
            if self.effects["moves"] == moves:
                return result
        undo()
        return use(sequences.snapshot(self, value))

    def test(self, node: ast.expr) -> str:
        """Write the code for an expression, and return that for its truth."""
        with self._on_line(node):
            return expressions.condition(self, node)

    def is_bound(self, name: str) -> str:
        """The code for whether a variable has been assigned."""
        value = self.variables.get(name)
        return value.code if value and value.kind.form == Form.UNSURE else str(value is not None)

    def load(self, name: str) -> Value:
        """The value of a name: a variable, a global or a built-in."""
        function = self.frame.function
        code = function.__code__
        is_listed = name in (*code.co_varnames, *code.co_cellvars)
        if name not in self.variables and not (is_listed and self.frame.definition.assigns(name)):
            return self.outside((function, name), name, lambda: inputs.variable_of(function, name))
        self.check(operators.negation(self, self.is_bound(name)), lambda: _unbound(name))
        value = self.variables[name]
        return kinds.inside(value) if value.kind.form == Form.UNSURE else value

    def attribute(self, owner: Value, name: str) -> Value:
        """``owner.name``."""
        return members.read(self, owner, name)

    def as_voter(self, value: Value, attribute: str = "pos") -> Value:
        """``value`` where a voter is needed. Anything else raises for lack of ``attribute``."""
        if value.kind.form == Form.VOTER:
            return value
        operators.scalars(self, "what is meant for a voter,", value)
        is_other = operators.lacks_tag({Tag.VOTER}, value)
        place = self.place

        def misuse(other: Any) -> None:
            getattr(other, attribute)
            remedy = "Use it as a whole: compare it with ==, or keep a number in its place."
            raise refusal(place, f".{attribute} on {other!r}", remedy)

        self.check(is_other, misuse, value)
        return self.let(self.any_voter, f"int({value.code})")

    # Calls

    def call_value(
        self, callee: Value, arguments: list[Value], keywords: dict[str, Value]
    ) -> Value:
        """Write a call of any value."""
        if callee.kind.form == Form.METHOD:
            return members.call(self, callee, arguments, keywords)
        if kinds.is_scalar(callee.kind):
            raise self.fail(lambda value: value(), callee)
        thing = callee.kind.of.thing if callee.kind.form == Form.CONSTANT else None
        for builtin, write in library.ON_VALUES.items():
            if thing is builtin:
                return self.call_native(write, [self, *arguments], keywords)
        return self.call_function(thing, arguments, keywords)

    def call_native(self, write: Callable[..., T], arguments: list[Any], keywords: Any) -> T:
        """Have one of the compiler's functions write a call, if the arguments fit it."""
        self._bound(write, arguments, keywords)
        return write(*arguments, **keywords)

    def call_function(self, function: Any, arguments: list[Value], keywords: Any) -> Value:
        """Write a call of a Python function, by translating it for these kinds of argument."""
        self.refuse_foreign(function)
        self.assumptions.watch_code(function)
        variables = self._parameters(function, arguments, keywords)
        receiver = arguments[0] if arguments else NOTHING
        given = tuple(value.kind for value in variables.values())
        frame = Frame(function, definition_of(function), given, receiver)
        if sum(outer.function is function for outer in self._frames) > 3 or frame[::2] in [
            outer[::2] for outer in self._frames
        ]:
            raise self.refuse(f"{function.__name__} calling itself", "Use a loop.")
        if _is_users(function):
            self.sources[frame.definition.file] = frame.definition.text
        changes = self.effects["changes"]
        *others, last = frame.definition.body
        if any(
            isinstance(n, ast.Return) for s in (*others, last) for n in ast.walk(s) if n is not last
        ):
            result = self._call_apart(frame, variables)
        else:
            result = self._write_in_place(frame, variables)
        if function.__name__ in _JUDGES and self.effects["changes"] > changes:
            self.place = frame.definition.place(last)
            raise self.refuse(f"{function.__name__}, which changes the model", "Only read in it.")
        return result

    def _write_in_place(self, frame: Frame, variables: dict[str, Value]) -> Value:
        """Write the body where it is called. It has no return, except as its last statement."""
        *others, last = frame.definition.body
        with self._entered(frame, variables):
            self.run(others if isinstance(last, ast.Return) else frame.definition.body)
            return self.view(last.value) if isinstance(last, ast.Return) and last.value else NOTHING

    def _call_apart(self, frame: Frame, variables: dict[str, Value]) -> Value:
        """Call a function of its own, which is how a return can leave from anywhere."""
        key = frame.function, frame.arguments
        if key not in self._functions:
            self._functions[key] = self._write_apart(frame, variables)
        function = self._functions[key]
        self.effects.update(function.effects)
        parts = [part for value in variables.values() for part in value.parts]
        result = self.call(
            function.result or kinds.NONE, f"{function.name}({', '.join(['s', *parts])})"
        )
        if function.result is None:
            self.do("raise RuntimeError")
            raise Unreachable
        return result

    def _write_apart(self, frame: Frame, given: dict[str, Value]) -> Function:
        """Translate a function for these kinds of argument. Its result joins all returns."""
        variables = {name: self.fresh(value.kind) for name, value in given.items()}
        parts = [part for value in variables.values() for part in value.parts]
        name, block = self.name(f"{frame.function.__name__.strip('<>')}_"), Block()
        frame = frame._replace(receiver=next(iter(variables.values()), NOTHING))
        effects, self.effects, result = self.effects, Counter(), None
        with self.at(block), self._entered(frame, variables):
            self.do("@inline")
            with self.nested(f"def {name}({', '.join(['s', *parts])}):"), suppress(Unreachable):
                self.run(frame.definition.body)
                self.jumps.returns.append(Exit(self.exit().block, {RESULT: NOTHING}))
            if exits := self.jumps.returns:
                result = kinds.join_all([exit.variables[RESULT].kind for exit in exits])
            for exit in exits:
                with self.at(exit.block):
                    returned = self.coerce(exit.variables[RESULT], result or kinds.NONE)
                    self.do(f"return {', '.join(returned.parts)}")
        effects, self.effects = self.effects, effects
        return Function(name, render(block), result, effects)

    def _parameters(self, function: Any, arguments: list[Value], keywords: Any) -> dict[str, Value]:
        """The variables that a call starts with."""
        bound = self._bound(function, arguments, keywords)
        variables = {}
        for name, parameter in bound.signature.parameters.items():
            given = bound.arguments.get(name)
            if parameter.kind == parameter.VAR_KEYWORD:
                raise self.refuse(
                    f"{function.__name__}, which takes **{name}", "Name its arguments."
                )
            if parameter.kind == parameter.VAR_POSITIONAL:
                given = kinds.tuple_of(*given or ())
            variables[name] = given or self._default(function, name, parameter.default)
        return variables

    def _default(self, function: Any, name: str, default: Any) -> Value:
        """Python may replace an argument's default, or change it in place if it is a list."""
        if _is_users(function):
            self.assumptions.constant((function, "#defaults"), lambda: function.__defaults__)
            self.assumptions.constant(
                (function, f"#{name}"), lambda: (function.__kwdefaults__ or {}).get(name)
            )
        return self.literal(default)

    def _bound(self, function: Any, arguments: list[Any], keywords: Any) -> inspect.BoundArguments:
        try:
            return inspect.signature(function, follow_wrapped=False).bind(*arguments, **keywords)
        except TypeError as error:
            raise self.refuse(f"this call: {error}", "Check its arguments.") from None

    def refuse_foreign(self, function: Any) -> None:
        """Refuse to call anything but a Python function that may hold a rule."""
        if isinstance(function, FunctionType) and (
            not is_foreign(function) or function in random_methods.PYTHONS_OWN.values()
        ):
            return
        if any(function is adapter for adapter in iteration.ADAPTERS):
            remedy = "Hand it straight to a loop, or put list(…) around it."
            raise self.refuse(f"keeping what {function.__name__} gives", remedy)
        name = getattr(function, "__name__", "this value")
        remedy = remedy_for(function, "Write it with loops, single values and the module math.")
        raise self.refuse(f"a call of {name}", remedy)

    @contextmanager
    def _entered(self, frame: Frame, variables: dict[str, Value]) -> Iterator[None]:
        """Translate within a call, with its variables alone."""
        outer = self.variables, self.jumps, self.in_the_engine
        self.variables, self.jumps = variables, Jumps()
        home = str(frame.function.__globals__.get("__name__"))
        self.in_the_engine = home.startswith("asvm_mesa.engine.") and ".compiler." not in home
        self._frames.append(frame)
        try:
            yield
        finally:
            self._frames.pop()
            self.variables, self.jumps, self.in_the_engine = outer

    @contextmanager
    def _on_line(self, node: ast.AST) -> Iterator[None]:
        """Keep track of where the translation is."""
        outer = self.place
        if _is_users(self.frame.function):
            self.place = self.frame.definition.place(node)
        self._path.append(node)
        try:
            yield
        except RecursionError as error:
            # A longer way from the innermost syntax to the limit is a fault of the compiler's.
            if sum(1 for _ in traceback.walk_tb(error.__traceback__)) < _FRAMES_PER_NODE:
                raise too_deep(self.place) from None
            raise
        finally:
            self.place = outer
            self._path.pop()


def _is_users(function: Any) -> bool:
    """Whether it is a rule that may be edited, and whose lines a refusal should name."""
    return not (is_ours(function) or is_foreign(function))


def _unbound(name: str) -> None:
    raise UnboundLocalError(
        f"cannot access local variable {name!r} where it is not associated with a value"
    )
