"""A fingerprint: an entry for each function, class and value of the user's that some code uses.

An entry has a label, which a refusal shows, and digests of several kinds. Neither holds the name
of a module, a line number or a path, since a file may be imported in several ways, and may move.
"""

import dataclasses
import enum
import functools
import importlib
import importlib.util
import inspect
import itertools
import os
import sys
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import mesa

from asvm_mesa.common.ownership import is_installed, owner_of
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.studies.design.importing import watching
from asvm_mesa.studies.digest import digest
from asvm_mesa.studies.fingerprint import functions
from asvm_mesa.studies.fingerprint.values import NAMESPACES, Description
from asvm_mesa.studies.fingerprint.writes import Writes, is_mutable

VALUE = "value"
DEFINITION = "definition"  # the statement that first gives a value, which the code then changes

_SETTINGS = (int, float, str, type(None), dict, *NAMESPACES)
_EXTENSIONS = "_cython", "pybind11"  # modules with no file, for the types of compiled functions

Entries = dict[str, dict[str, str]]


class Fingerprint(NamedTuple):
    code: Any  # a model class, or a function that makes networks
    label: str
    entries: Entries
    of_the_gallery: set[str]  # the labels of our example models' functions and classes


def take_fingerprint(code: Any, label: str) -> Fingerprint:
    """The first walk finds out what the code writes to, and the second does not look into that."""
    writes = Writes()
    _Walk(code, label, writes)
    walk = _Walk(code, label, writes)
    return Fingerprint(code, label, walk.entries, walk.of_the_gallery)


class _Walk:
    def __init__(self, start: Any, label: str, writes: Writes) -> None:
        self.entries: Entries = {}
        self.of_the_gallery: set[str] = set()
        self._writes = writes
        self._labels: dict[Hashable, str] = {}
        self._waiting: deque[Callable[[], None]] = deque()
        # An installed package is a library, unless the user's model or function is part of it.
        owners = start.__mro__ if isinstance(start, type) else [start]
        self._packages = {_package(getattr(owner, "__module__", "")) for owner in owners}
        module = sys.modules.get(getattr(start, "__module__", ""))
        self._home = os.path.dirname(getattr(module, "__file__", None) or "")
        self._name(label, label, start, {}, "start")
        while self._waiting:
            self._waiting.popleft()()

    def _is_own(self, thing: Any) -> bool:
        if isinstance(thing, FunctionType):  # by its globals, since a wrapper takes another's name
            home = thing.__globals__.get("__name__") or "__main__"
        elif isinstance(thing, type | ModuleType):
            home = thing.__module__ if isinstance(thing, type) else thing.__name__
        else:
            return False
        return self._is_own_module(home, getattr(sys.modules.get(home), "__file__", None))

    def _is_own_module(self, name: str, file: str | None) -> bool:
        is_library = is_installed(file) and _package(name) not in self._packages
        return owner_of(name) == "user" and not (is_library or name.startswith(_EXTENSIONS))

    def _new_label(self, wanted: str, key: Hashable) -> str | None:
        """None if the thing that ``key`` stands for has its entry already."""
        if key in self._labels:
            return None
        others = (f"{wanted} ({count})" for count in itertools.count(2))
        label = next(x for x in itertools.chain([wanted], others) if x not in self.entries)
        self._labels[key], self.entries[label] = label, {}
        return label

    def _label_of(self, holder: str, thing: Any) -> str | None:
        """Put a function, class or module in line for its own entry, if it is the user's."""
        if not self._is_own(thing):
            return None
        wanted, visit = thing.__name__, self._class
        if isinstance(thing, ModuleType):
            wanted, visit = f"the module {holder}", self._module  # type: ignore[assignment]
        elif isinstance(thing, FunctionType):
            wanted = f"{holder}()" if holder.endswith(wanted) else f"{wanted} in {holder}"
            visit = self._function  # type: ignore[assignment]
        if label := self._new_label(wanted, id(thing)):
            self._waiting.append(functools.partial(visit, label, thing))
        return self._labels[id(thing)]

    def _name(
        self, wanted: str, name: str, value: Any, scope: Mapping[str, Any], key: Hashable
    ) -> None:
        """Enter what a name stands for. ``scope`` is the module in which it is defined."""
        if isinstance(value, type) and value.__name__ == wanted and self._label_of(wanted, value):
            return
        if not (label := self._new_label(wanted, key)):
            return
        if isinstance(value, FunctionType) and self._is_own(value):
            self._waiting.append(functools.partial(self._function, label, value))
            return
        definitions = list(self._definitions(name, value, scope, " in " in wanted))
        if is_member := wanted.endswith(f".{name}"):
            definitions += self._definitions(wanted, value, scope, False)
        entry = self.entries[label]
        entry[DEFINITION] = digest(*(functions.spelled_out(tree) for tree, _ in definitions))
        if not self._writes.to_name(name, value, is_member):
            if written := isinstance(value, Mapping) and self._writes.keys_in(name):
                value = {key: part for key, part in value.items() if key not in written}
            label_of = functools.partial(self._label_of, label)
            found = Description(value, label_of, self._writes, self._home, bool(definitions))
            if found.is_whole and not written:
                self.entries[label] = {VALUE: found.text} | entry
                return
            self.entries[label] = {VALUE: f"#{digest(found.text, entry[DEFINITION])}"} | entry
        self._label_of(label, type(value))
        for tree, home in definitions:  # which stand in for the value, with all that they name
            for path in functions.paths_in(tree):
                self._global(path, home)

    def _definitions(
        self, name: str, value: Any, scope: Mapping[str, Any], in_functions: bool
    ) -> Iterator[tuple[Any, Mapping[str, Any]]]:
        """The expressions assigned to a name, in its module or the one that it is imported from."""
        homes = [scope]
        if is_mutable(value) and scope.get(name) is value:
            modules = (m for m in sys.modules.copy().values() if type(m) is ModuleType)
            homes += (vars(m) for m in modules if vars(m).get(name) is value and self._is_own(m))
        for home in homes:
            if trees := functions.assigned_to(name, home, in_functions):
                yield from ((tree, home) for tree in trees)
                return

    def _function(self, label: str, function: FunctionType) -> None:
        self.entries[label] = functions.digests_of(function)
        self._writes.add(function)
        code, scope = function.__code__, function.__globals__
        self._note_gallery(label, scope)
        for name, value in sorted(functions.defaults_of(function).items()):
            self._name(f"the default of {name} in {label}", name, value, {}, (id(function), name))
        for name, value in sorted(vars(function).items()):
            if not name.startswith("__"):
                self._name(f"{label}.{name}", name, value, {}, (id(function), ".", name))
        cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        paths = sorted(set(functions.paths_read(code)))
        for path in paths:
            if (name := path[0]) not in cells:
                self._global(path, scope)
            elif name != "__class__":
                with suppress(ValueError):  # an empty cell
                    self._path(path, cells[name].cell_contents, scope, id(cells[name]), label)
        if ("globals",) in paths or ("eval",) in paths:
            for name, value in sorted(scope.items()):
                if name.isupper() or (callable(value) and self._is_own(value)):
                    self._global((name,), scope)
        for name, listed, taken in functions.imports_in(code):
            if module := self._imported(name, listed, scope):
                for part in filter(vars(module).__contains__, taken):
                    self._global((part,), vars(module))

    def _note_gallery(self, label: str, scope: Mapping[str, Any]) -> None:
        if _package(scope.get("__name__")) == "asvm_mesa":
            self.of_the_gallery.add(label)

    def _global(self, path: tuple[str, ...], scope: Mapping[str, Any]) -> None:
        if path[0] in scope and not (path[0].startswith("__") and path[0].endswith("__")):
            self._path(path, scope[path[0]], scope, scope.get("__name__"))

    def _path(
        self, path: tuple[str, ...], value: Any, scope: Any, place: Hashable, within: str = ""
    ) -> None:
        """Of a module, or a table of settings, only the part that is read counts."""
        label = name = path[0]
        for taken, step in enumerate(path[1:], start=2):
            kind, part = step[0], step[1:]
            if kind == "." and isinstance(value, ModuleType) and self._is_own(value):
                return self._global((part, *path[taken:]), vars(value))
            if self._writes.to_name(name, value) or part not in self._settings(name, value, kind):
                break
            label, name = label + (step if kind == "." else f"[{part!r}]"), part
            value = (vars(value) if kind == "." else value)[part]
        self._name(f"{label} in {within}" if within else label, name, value, scope, (place, label))

    def _settings(self, name: str, holder: Any, kind: str) -> set[str]:
        """The keys or attributes that can be entered by themselves."""
        if kind == "[" and type(holder) is dict:
            held = {k: v for k, v in holder.items() if k not in self._writes.keys_in(name)}
        elif kind == "." and (isinstance(holder, NAMESPACES) or self._is_own(type(holder))):
            held = {} if isinstance(holder, enum.Enum) else getattr(holder, "__dict__", {})
            held = {k: v for k, v in held.items() if not self._writes.to_field(holder, k, v)}
        else:
            held = {}
        return {part for part, value in held.items() if isinstance(value, _SETTINGS)}

    def _imported(
        self, name: str, listed: tuple[str, ...], scope: Mapping[str, Any]
    ) -> ModuleType | None:
        """A module of the user's that a function imports once it runs."""
        with suppress(Exception):  # the run raises it, if it gets there
            name = importlib.util.resolve_name(name, scope.get("__package__"))
            package = importlib.util.find_spec(_package(name))
            if package and self._is_own_module(name, package.origin):
                with watching(Path(package.origin or "").parent):
                    __import__(name, fromlist=listed)  # some of which may be modules too
                    return importlib.import_module(name)
        return None

    def _module(self, label: str, module: ModuleType) -> None:
        """A module that is handed on, or searched with ``getattr``, may be used whole."""
        names = sorted(name for name in vars(module) if not name.startswith("_"))
        self.entries[label] = {VALUE: f"#{digest(*names)}"}
        for name in names:
            self._global((name,), vars(module))

    def _class(self, label: str, cls: type) -> None:
        scope = getattr(sys.modules.get(cls.__module__), "__dict__", {})
        self._note_gallery(label, scope)
        bases = [
            self._label_of(label, base) or base.__name__
            for base in _written_bases(cls)
            if self._is_own(base) or not issubclass(base, BaseVoterModel)  # compiled or not
        ]
        members = self._members(cls)
        order = vars(cls).get("__dataclass_fields__") or getattr(cls, "__members__", ())
        self.entries[label] = {VALUE: f"#{digest(*bases, '', *members, *order)}"}
        for name, member in members.items():
            self._name(f"{label}.{name}", name, member, scope, (id(cls), name))

    def _members(self, cls: type) -> dict[str, Any]:
        """Without what Python, Mesa and this package put into a class, which varies."""
        foreign = [base for base in cls.__mro__ if not self._is_own(base)]
        theirs = {name for base in foreign for name in vars(base)}
        ignored = {"_abc_impl", *_given_to_subclasses(foreign[0])}
        members = {}
        for name, member in vars(cls).items():
            inner = inspect.unwrap(member) if inspect.isroutine(member) else member
            is_method = isinstance(inner, FunctionType)
            if is_method and self._is_own(inner):
                counts = not (name.startswith("__") and _is_generated(inner, cls))
            else:
                counts = not (name.startswith("_") and (name.endswith("_") or name in theirs))
            if counts and name not in ignored and not inspect.ismemberdescriptor(member):
                members[name] = member
        if issubclass(cls, enum.Enum):
            members |= {name: member.value for name, member in cls.__members__.items()}
        elif dataclasses.is_dataclass(cls):
            members |= {f.name: (f.default, f.default_factory) for f in dataclasses.fields(cls)}
        elif issubclass(cls, tuple):
            made = (*getattr(cls, "_fields", ()), "_make", "_replace", "_asdict")
            members = {name: member for name, member in members.items() if name not in made}
        return dict(sorted(members.items()))


@functools.cache
def _given_to_subclasses(base: type) -> set[str]:
    return (
        set(vars(type("Empty", (base,), {})))
        if issubclass(base, mesa.Model | mesa.Agent)
        else set()
    )


def _written_bases(cls: type) -> list[type]:
    return [vars(base).get("_made_from") or base for base in cls.__bases__]


def _is_generated(method: FunctionType, cls: type) -> bool:
    """Whether ``dataclass`` or ``NamedTuple`` wrote it."""
    is_made = dataclasses.is_dataclass(cls) or hasattr(cls, "_fields")
    return is_made and not method.__code__.co_qualname.startswith(cls.__qualname__)


def _package(module: str | None) -> str:
    return (module or "").partition(".")[0]
