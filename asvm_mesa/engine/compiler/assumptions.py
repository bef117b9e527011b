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
        self._reads: list[Callable[[], Any]] = [
            *(partial(getattr, model, name, MISSING) for name in names),
            *(get for get, _ in assumptions.constants.values()),
        ]
        lacking = defaultdict(set)
        for (cls, name), member in assumptions.members.items():
            if member is not MISSING and _is_a_rule(cls):
                self._reads.append(partial(vars(cls).get, name, MISSING))
            elif _is_a_rule(cls):
                lacking[cls].add(name)
        self._lacking, self._classes = list(lacking.values()), list(map(vars, lacking))
        self._reads += (partial(_code_of, rule) for rule in filter(_is_a_rule, assumptions.codes))
        self.accept()

    def accept(self) -> None:
        """Take the present values for the right ones."""
        self._seen = list(map(operator.call, self._reads))
        self._lists = [(held, held.copy()) for held in _lists_in(self._seen)]

    def holds(self) -> bool:
        model = self._model
        for probe, expected in self._probes:
            if probe(model) != expected:
                return False
        for held, items in self._lists:
            if len(held) != len(items) or not all(map(operator.is_, held, items)):
                return False
        return (
            all(map(operator.is_, map(operator.call, self._reads), self._seen))
            and all(map(set.isdisjoint, self._lacking, self._classes))
            and self._absent.isdisjoint(model.__dict__)
        )


def _is_a_rule(code: Any) -> bool:
    home = getattr(code, "__globals__", {}).get("__name__") or code.__module__
    return not f"{home}.".startswith(_MACHINERY)


def _lists_in(values: Any) -> Iterator[list[Any]]:
    for value in values:
        if type(value) is list:
            yield value
        if type(value) in (list, tuple):
            yield from _lists_in(value)
