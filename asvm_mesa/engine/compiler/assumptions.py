"""What a translation took from Python. Its code is good for as long as all of that stays."""

import operator
from collections.abc import Callable, Hashable
from functools import partial
from types import FunctionType
from typing import Any, TypeVar

from asvm_mesa.engine.compiler.inputs import MISSING, fingerprint

T = TypeVar("T")

_code_of = operator.attrgetter("__code__")


class Assumptions:
    """The translator notes them here. Any model for which they hold may share its code."""

    def __init__(self) -> None:
        self.probes: dict[Hashable, tuple[Callable[[Any], Any], Any]] = {}
        self.settled: set[Hashable] = set()  # among the probes
        self.attributes: list[tuple[str, Callable[[Any, Any], Any], Any]] = []
        self.constants: dict[Hashable, tuple[Callable[[], Any], Any]] = {}
        self.members: dict[tuple[type, str], Any] = {}
        self._lookups: list[Callable[[], Any]] = []  # one for each member
        self.codes: dict[FunctionType, Any] = {}
        self.absent: set[str] = set()
        self.quick_test: Callable[..., bool] | None = None  # a guard writes it

    def probe(self, model: Any, key: Hashable, probe: Callable[[Any], T]) -> T:
        """Anything about the model. It is asked again before every step, so let it be quick."""
        found = probe(model)
        self.probes[key] = probe, found
        return found

    def fact(self, model: Any, key: Hashable, probe: Callable[[Any], T]) -> T:
        """Something that is settled when a model is set up, such as its number of opinions."""
        self.settled.add(key)
        return self.probe(model, key, probe)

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
