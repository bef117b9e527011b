"""What a translation took from Python. Its code is good for as long as all of that stays."""

import operator
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from types import FunctionType
from typing import Any, TypeVar

from asvm_mesa.engine.compiler.inputs import MISSING, fingerprint

T = TypeVar("T")

_code_of = operator.attrgetter("__code__")
_MACHINERY = "asvm_mesa.engine.", "mesa.", "builtins."


class Assumptions:
    """The translator notes them here. Any model for which they hold may share its code."""

    def __init__(self) -> None:
        self.probes: dict[Hashable, tuple[Callable[[Any], Any], Any]] = {}
        self.attributes: list[tuple[str, Callable[[Any, Any], Any], Any]] = []
        self.constants: dict[Hashable, tuple[Callable[[], Any], Any]] = {}
        self.members: dict[tuple[type, str], Any] = {}
        self._lookups: list[Callable[[], Any]] = []  # one for each member
        self.codes: dict[FunctionType, Any] = {}
        self.absent: set[str] = set()

    def probe(self, model: Any, key: Hashable, probe: Callable[[Any], T]) -> T:
        """Any fact about the model. It is asked again before every step, so let it be quick."""
        found = probe(model)
        self.probes[key] = probe, found
        return found

    def attribute(self, model: Any, name: str, describe: Callable[[Any, Any], T]) -> T:
        """What ``describe(value, model)`` says of one of the model's attributes."""
        found = describe(getattr(model, name, MISSING), model)
        self.attributes.append((name, describe, found))
        return found

    def constant(self, key: Hashable, get: Callable[[], Any]) -> None:
        """A global, or a constant of a module or a class, keeps its value."""
        self.constants[key] = get, fingerprint(get())

    def watch(self, owner: type, name: str) -> None:
        """A class itself keeps what it has under a name, or goes on lacking it."""
        if (owner, name) not in self.members:
            self._lookups.append(partial(vars(owner).get, name, MISSING))
            self.members[owner, name] = self._lookups[-1]()

    def watch_code(self, function: FunctionType) -> None:
        """A notebook's autoreload changes functions in place."""
        self.codes[function] = function.__code__

    def has_own(self, model: Any, name: str) -> bool:
        """Whether the model itself has an attribute, and not only its class."""
        if name in vars(model):
            return self.probe(model, ("own", name), lambda model: name in vars(model))
        self.absent.add(name)
        return False

    def hold_for(self, model: Any) -> bool:
        return (
            all(map(operator.is_, map(operator.call, self._lookups), self.members.values()))
            and all(map(operator.is_, map(_code_of, self.codes), self.codes.values()))
            and self.absent.isdisjoint(vars(model))
            and all(probe(model) == expected for probe, expected in self.probes.values())
            and all(fingerprint(get()) == expected for get, expected in self.constants.values())
            and all(
                describe(getattr(model, name, MISSING), model) == expected
                for name, describe, expected in self.attributes
            )
        )


class Guard:
    """Tells, in a small part of a step's time, that nothing which a program read was touched.

    It is made while the assumptions hold for a model, and then only compares identities. It leaves
    out the classes and functions of the engine and of Mesa, which are nobody's rules.
    """

    def __init__(self, assumptions: Assumptions, model: Any) -> None:
        self._model, self._absent = model, assumptions.absent
        self._probes = list(assumptions.probes.values())
        names = {name for name, _, _ in assumptions.attributes}
        unset = {name for name in names if not hasattr(model, name)}
        self._attributes = operator.attrgetter("_network", "_tally", *names - unset)
        self._others: list[Callable[[], Any]] = [
            *(partial(getattr, model, name, MISSING) for name in unset),
            *(get for get, _ in assumptions.constants.values()),
        ]
        held: dict[type, dict[str, Any]] = defaultdict(dict)
        for (cls, name), member in assumptions.members.items():
            if _is_a_rule(cls):
                held[cls][name] = member
        self._classes = [_watch_on(cls, members) for cls, members in held.items()]
        self._functions = list(filter(_is_a_rule, assumptions.codes))
        self._codes = list(map(_code_of, self._functions))
        self.accept()

    def accept(self) -> None:
        """Take the attributes' present values for the right ones."""
        self._values = self._attributes(self._model)
        self._other_values = list(map(operator.call, self._others))
        lists = _lists_in((*self._values, *self._other_values))
        self._lists = [(held, held.copy()) for held in lists]

    def holds(self) -> bool:
        model, same = self._model, operator.is_
        try:
            if not all(map(same, self._attributes(model), self._values)):
                return False
            for members, lacks, read, kept in self._classes:
                if not lacks(members) or (read and not all(map(same, read(members), kept))):
                    return False
        except (AttributeError, KeyError):  # it has been deleted
            return False
        for probe, expected in self._probes:
            if probe(model) != expected:
                return False
        for held, items in self._lists:
            if len(held) != len(items) or not all(map(same, held, items)):
                return False
        if self._others and not all(
            map(same, map(operator.call, self._others), self._other_values)
        ):
            return False
        return self._absent.isdisjoint(model.__dict__) and self._codes == [
            function.__code__ for function in self._functions
        ]


def _watch_on(cls: type, members: dict[str, Any]) -> tuple[Any, Any, Any, Any]:
    """A class's members, a test that it lacks what it lacked, a reader of the rest, and those."""
    lacking = {name for name, member in members.items() if member is MISSING}
    read = operator.itemgetter("__module__", *members.keys() - lacking)  # a tuple from two names on
    if len(lacking) == len(members):
        return vars(cls), lacking.isdisjoint, None, ()
    return vars(cls), lacking.isdisjoint, read, read(vars(cls))


def _is_a_rule(code: Any) -> bool:
    home = getattr(code, "__globals__", {}).get("__name__") or code.__module__
    return not f"{home}.".startswith(_MACHINERY)


def _lists_in(values: Any) -> Iterator[list[Any]]:
    for value in values:
        if type(value) is list:
            yield value
        if type(value) in (list, tuple):
            yield from _lists_in(value)
