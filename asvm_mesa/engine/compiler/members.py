"""Reading, writing and calling what the model, a voter or a module has under a name."""

import inspect
from collections.abc import Callable
from types import FunctionType
from typing import TYPE_CHECKING, Any, NamedTuple

import mesa

from asvm_mesa.common.ownership import is_users
from asvm_mesa.engine.compiler import (
    attributes,
    kinds,
    lists,
    operators,
    random_methods,
    sequences,
)
from asvm_mesa.engine.compiler.inputs import MISSING
from asvm_mesa.engine.compiler.kinds import (
    FLOAT,
    MODEL,
    NETWORK,
    RANDOM,
    TALLY,
    Form,
    Kind,
    Tag,
    Value,
)
from asvm_mesa.engine.compiler.primitives import (
    call_primitive,
    is_primitive,
    opinion_of,
    tally_field,
)
from asvm_mesa.engine.compiler.refusal import GRAPH, PLAIN, remedy_for
from asvm_mesa.engine.properties import Counter, FurtherColumn, OfNetwork, Probability
from asvm_mesa.engine.tally import Tally

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator

_LOOP_OVER = "Use a loop or a comprehension over it."
_SET_BY_THE_ENGINE = "model", "pos", "_opinion", "_number", "_network", "_tally"
_FUNCTIONS = FunctionType, staticmethod, classmethod


class Name(NamedTuple):
    """A name on a receiver, to be looked for behind the class ``after``."""

    text: str
    after: type | None = None


def receiver_of(callee: Value) -> Value:
    """What a METHOD belongs to."""
    return Value(callee.kind.of[1], callee.parts)


def on_syntax(callee: Value) -> Callable[..., Value] | None:
    """What writes a call of this METHOD, if it needs the syntax trees of the arguments."""
    name, kind = callee.kind.of
    return lists.ON_SYNTAX.get(name.text) if kind.form in sequences.SEQUENCES else None


def read(t: "Translator", owner: Value, text: str, default: Value | None = None) -> Value:
    """``owner.text``, or ``default`` if there is one and the attribute is not set."""
    if default and kinds.is_scalar(owner.kind) and owner.kind.form != Form.VOTER:
        return t.branch(
            _is_no_voter_and_lacks(t, owner, text),
            lambda: default,
            lambda: read(t, t.as_voter(owner, text), text, default),
        )
    owner, name = _receiver(t, owner, text)
    kind = owner.kind
    if kind.form == Form.CONSTANT:
        return _of_constant(t, kind.of.thing, text, default)
    if kind == NETWORK and text == "voters":
        return Value(Kind(Form.VOTERS, "", t.any_voter))
    if (kind == NETWORK and is_primitive(text)) or (kind.form == Form.MAPPING and text == "values"):
        return kinds.method(owner, name)
    if kind == RANDOM:
        if text == "gauss_next":
            return random_methods.gauss_next(t)
        random_methods.check_name(t, text)
        return kinds.method(owner, name)
    if kind.form in sequences.SEQUENCES and lists.has_method(kind, text):
        return kinds.method(t.kept(owner), name)
    if kind == TALLY and (field := tally_field(t, text)):
        return field
    if kind == MODEL and (known := _part_of_the_engine(t, name)):
        return known
    if kind.form == Form.VOTER and text in ("model", "_opinion"):
        return Value(MODEL) if text == "model" else opinion_of(t, owner)
    if kind == NETWORK:
        raise t.refuse(f"{t.frame.function.__name__}, which makes Python objects", GRAPH)
    if kind.form not in (Form.MODEL, Form.VOTER, Form.TALLY):
        remedy = _LOOP_OVER if kind.form in sequences.SEQUENCES else GRAPH
        raise t.refuse(f".{text} on {kinds.in_words(kind)}", remedy)

    def get(receiver: Value, member: Any) -> Value:
        if name.after and not isinstance(member, property):  # the cells hold the object's own
            raise t.refuse(f"super().{text}", f"Name the class that has it, as in Base.{text}.")
        if isinstance(member, Counter) or _is_a_column(t, member):
            return read(t, Value(TALLY), member.name)
        if member is mesa.Agent.random or member is mesa.Agent.rng:
            return read(t, Value(MODEL), text)
        if _is_property(member) and not isinstance(member, Probability):
            if default and is_users(member.fget):
                t.property_with_default = t.place
            return t.call_function(member.fget, [receiver], {})
        return attributes.load(t, receiver, text, member, default)

    if any(isinstance(m, _FUNCTIONS) for m, _ in _groups(t, owner, name)) and not _is_own(
        t, owner, name
    ):
        return _method(t, owner, name, default)
    return _dispatch(t, owner, name, get)


def write(t: "Translator", owner: Value, text: str, value: Value) -> None:
    """``owner.text = value``."""
    owner, name = _receiver(t, owner, text)
    if owner.kind == RANDOM and random_methods.is_running(t):
        return random_methods.set_gauss_next(t, value)
    if owner.kind.form not in (Form.MODEL, Form.VOTER) or text in _SET_BY_THE_ENGINE:
        raise t.refuse(f"setting .{text} on {kinds.in_words(owner.kind)}", PLAIN)

    def put(receiver: Value, member: Any) -> None:
        if isinstance(member, Probability):
            operators.scalars(t, f"setting {text}", value)
            share = operators.as_float(value)
            odd = operators.lacks_tag(kinds.NUMBER_TAGS - {Tag.BOOL, Tag.NUMPY_BOOL}, value)
            faulty = operators.either(odd, f"not 0 <= {share} <= 1")
            t.check(faulty, lambda model, new: setattr(model, text, new), receiver, value)
            attributes.store(t, receiver, text, member, t.let(FLOAT, share))
            t.do("s.pause = 0")
        elif _is_property(member) and member.fset:
            t.call_function(member.fset, [receiver, value], {})
        elif _is_property(member):
            raise t.fail(lambda owner: setattr(owner, text, None), receiver)
        elif _is_a_column(t, member):
            raise t.refuse(f"setting .{text}, which is a column", "Give yours another name.")
        else:
            attributes.store(t, receiver, text, member, value)

    _dispatch(t, owner, name, put)


def call(
    t: "Translator", callee: Value, arguments: list[Value], keywords: dict[str, Value]
) -> Value:
    """Write a call of a METHOD, for each class that its receiver may have."""
    (name, kind), owner = callee.kind.of, receiver_of(callee)
    if isinstance(name, FunctionType):
        return t.call_function(name, [owner, *arguments], keywords)
    if kind == NETWORK:
        return call_primitive(t, name.text, arguments, keywords)
    if kind.form == Form.MAPPING:
        return kinds.with_origin(Value(Kind(Form.VOTERS, "", kind.of)), sequences.DICT_VALUES)
    if kind == RANDOM:
        return random_methods.call(t, name.text, arguments, keywords)
    if kind.form in sequences.SEQUENCES:
        if name.text not in lists.ON_VALUES:
            raise t.refuse(f".{name.text} as a key", "Use a lambda.")
        return t.call_native(lists.ON_VALUES[name.text], [t, owner, *arguments], keywords)

    def invoke(receiver: Value, member: Any) -> Value:
        first = [receiver]
        if not isinstance(member, FunctionType):
            first = [class_of(t, receiver)] if isinstance(member, classmethod) else []
        return t.call_function(getattr(member, "__func__", member), [*first, *arguments], keywords)

    return _dispatch(t, owner, name, invoke)


def class_of(t: "Translator", value: Value) -> Value:
    """``type(value)``, for a voter."""
    if value.kind == MODEL:
        raise t.refuse("the class of the model", "Read its constants through self.")
    operators.scalars(t, "type", value)
    if Tag.VOTER not in kinds.tags_of(value.kind):
        raise t.refuse("the type of what is no voter", "Use isinstance.")
    is_other = operators.lacks_tag({Tag.VOTER}, value)
    t.forbid(is_other, "the type of what is no voter", "Use isinstance.")
    voter = t.as_voter(value)
    if len(voter.kind.of) == 1:
        return kinds.constant(t.voter_classes[min(voter.kind.of)])
    return t.let(Kind(Form.CLASS, "i", t.voter_classes), f"int(s.classes[{voter.code}])")


def is_of(t: "Translator", voter: Value, numbers: Any) -> str:
    """The code for whether a voter is of one of the numbered classes."""
    if voter.kind.of <= set(numbers) or voter.kind.of.isdisjoint(numbers):
        return str(voter.kind.of <= set(numbers))
    tests = (f"s.classes[{voter.code}] == {number}" for number in sorted(numbers))
    return t.let(kinds.BOOL, operators.either(*tests)).code


def _receiver(t: "Translator", owner: Value, text: str) -> tuple[Value, Name]:
    """What to look a name up on, and behind which class."""
    if owner.kind.form == Form.SUPER:
        after, kind = owner.kind.of
        return Value(kind, owner.parts), Name(text, after)
    if kinds.is_scalar(owner.kind):
        owner = t.as_voter(owner, text)
    return sequences.present(t, owner, lambda none: getattr(none, text)), Name(text)


def _groups(t: "Translator", owner: Value, name: Name) -> list[tuple[Any, list[int]]]:
    """Each member that the name may stand for, with the classes of voter that have it."""
    if owner.kind.form != Form.VOTER:
        return [(t.member(Tally if owner.kind == TALLY else t.model_class, *name), [])]
    groups: dict[Any, tuple[Any, list[int]]] = {}
    for number in sorted(owner.kind.of):
        if issubclass(t.voter_classes[number], name.after or object):
            member = t.member(t.voter_classes[number], *name)
            key = id(member) if hasattr(type(member), "__get__") else None
            groups.setdefault(key, (member, []))[1].append(number)
    return list(groups.values())


def _dispatch(t: "Translator", owner: Value, name: Name, use: Callable[[Value, Any], Any]) -> Value:
    """Write ``use(receiver, member)`` for each member, and the choice among them."""

    def arm(member: Any, numbers: list[int]) -> Value:
        narrowed = Value(kinds.voter_of(numbers), owner.parts) if numbers else owner
        return use(narrowed, member) or kinds.NOTHING

    def among(first: Any, *rest: Any) -> Value:
        test = is_of(t, owner, first[1]) if rest else "True"
        return t.branch(test, lambda: t.kept(arm(*first)), lambda: among(*rest))

    groups = _groups(t, owner, name)
    return arm(*groups[0]) if len(groups) == 1 else sequences.usable(t, among(*groups))


def _method(t: "Translator", owner: Value, name: Name, default: Value | None) -> Value:
    """``owner.name``, which is a method of the model or of at least one class of voter."""
    if owner.kind.form != Form.VOTER:
        return kinds.method(owner, name)
    t.voter_methods.setdefault(name.text, t.place)
    groups = [group for group in _groups(t, owner, name) if group[0] is not MISSING]
    if not all(isinstance(member, _FUNCTIONS) for member, _ in groups):
        raise t.refuse(f".{name.text}, a method of only some voters", "Rename one of the two.")
    having = [number for _, numbers in groups for number in numbers]
    has_it = is_of(t, owner, having)
    method = kinds.method(Value(kinds.voter_of(having), owner.parts), name)
    if default:
        return t.branch(has_it, lambda: method, lambda: default)
    t.check(operators.negation(t, has_it), lambda voter: getattr(voter, name.text), owner)
    return method


def _is_no_voter_and_lacks(t: "Translator", value: Value, text: str) -> str:
    """The code for that. Python is asked, unless the value is None or a voter."""
    is_none = t.let(kinds.BOOL, operators.has_tag(value, {Tag.NONE}))
    is_other = operators.lacks_tag({Tag.NONE, Tag.VOTER}, value)
    return t.unless(is_other, is_none, lambda other: not hasattr(other, text), value).code


def _is_property(member: Any) -> bool:
    """A subclass may do more than call the getter and the setter, such as keep the result."""
    cls: Any = type(member)
    return isinstance(member, property) and (
        cls.__get__ is property.__get__ and cls.__set__ is property.__set__
    )


def _is_own(t: "Translator", owner: Value, name: Name) -> bool:
    """Whether the model has an attribute that hides its class's method."""
    if owner.kind != MODEL or name.after:
        return False
    return t.assumptions.has_own(t.model, name.text)


def _is_a_column(t: "Translator", member: Any) -> bool:
    """Whether it is a counter that only some models have, and this one has it."""
    return (
        isinstance(member, FurtherColumn)
        and t.assume(member, member.is_in)
        and not t.assumptions.has_own(t.model, member.name)
    )


def _part_of_the_engine(t: "Translator", name: Name) -> Value | None:
    """An attribute of the model that compiled code has in a form of its own."""
    text, member = name.text, t.member(t.model_class, *name)
    if text in ("_network", "_tally"):
        return Value(NETWORK if text == "_network" else TALLY)
    if member is mesa.Model.agents:
        t.uses_all_agents = t.place
        voters = Value(Kind(Form.VOTERS, "", t.any_voter))
        return kinds.with_origin(voters, type(t.model._all_agents))
    if text == "random" and member is MISSING and t.assume(text, _has_plain_random):
        t.uses_random = True
        return Value(RANDOM)
    if isinstance(member, OfNetwork) and not _is_own(t, Value(MODEL), name):
        if text == "voters":
            return Value(Kind(Form.MAPPING, "", t.any_voter))
        raise t.refuse("NetworkX and Mesa's grid, which hold Python objects", GRAPH)
    if text in ("chance", "choice") and t.assumptions.attribute(
        t.model, text, lambda own, model: own == getattr(model._network, text)
    ):
        return kinds.method(Value(NETWORK), name)
    return None


def _has_plain_random(model: Any) -> bool:
    return random_methods.is_plain(model.random)


def _of_constant(t: "Translator", thing: Any, text: str, default: Value | None) -> Value:
    """What a module or a class has under a name."""
    if not (inspect.ismodule(thing) or isinstance(thing, type)):
        raise t.refuse(f".{text} on a {type(thing).__name__}", remedy_for(thing))
    if default and not t.assume((id(thing), text, hasattr), lambda _: hasattr(thing, text)):
        return default
    if isinstance(thing, type) and isinstance(member := t.member(thing, text), classmethod):
        return kinds.method(kinds.constant(thing), member.__func__)
    return t.outside((id(thing), text), text, lambda: getattr(thing, text, MISSING))
