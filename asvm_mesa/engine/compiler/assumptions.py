"""What a translation took from Python. Its code is good for as long as all of that stays."""

import operator
from collections.abc import Callable, Hashable
from types import FunctionType, MappingProxyType
from typing import Any, TypeVar

T = TypeVar("T")

_code_of = operator.attrgetter("__code__")


class Assumptions:
    """They are checked before every step, so the common kinds are kept as lists for ``map``."""

    def __init__(self) -> None:
        self._probes: dict[Hashable, tuple[Callable[[Any], Any], Any]] = {}
        self._watched: set[tuple[type, str]] = set()
        self._classes: list[Any] = []
        self._names: list[str] = []
        self._members: list[Any] = []
        self._codes: dict[FunctionType, Any] = {}
        self._absent: set[str] = set()

    def probe(self, model: Any, key: Hashable, probe: Callable[[Any], T]) -> T:
        found = probe(model)
        self._probes[key] = probe, found
        return found

    def watch(self, owner: type, name: str) -> None:
        """A class itself keeps what it has under a name, or goes on lacking it."""
        if (owner, name) not in self._watched:
            self._watched.add((owner, name))
            self._classes.append(vars(owner))
            self._names.append(name)
            self._members.append(vars(owner).get(name))

    def watch_code(self, function: FunctionType) -> None:
        """A notebook's autoreload changes functions in place."""
        self._codes[function] = function.__code__

    def has_own(self, model: Any, name: str) -> bool:
        """Whether the model itself has an attribute, and not only its class."""
        if name in vars(model):
            return self.probe(model, ("own", name), lambda model: name in vars(model))
        self._absent.add(name)
        return False

    def hold_for(self, model: Any) -> bool:
        members = map(MappingProxyType.get, self._classes, self._names)
        return (
            all(map(operator.is_, members, self._members))
            and all(map(operator.is_, map(_code_of, self._codes), self._codes.values()))
            and self._absent.isdisjoint(vars(model))
            and all(probe(model) == expected for probe, expected in self._probes.values())
        )
