"""What some functions change as they run, such as caches and counters.

Such a value differs from one moment to the next, so its present content must not count. All goes
by name, and errs towards counting: that may refuse a folder, but brings back no old results.
"""

import ast
import inspect
import numbers
from collections.abc import Iterator
from types import FunctionType, ModuleType
from typing import Any

from asvm_mesa.studies.fingerprint.functions import MUTATORS, defaults_of, nested_in, tree_of


class Writes:
    def __init__(self) -> None:
        self._rebound: set[str] = set()  # `global calls`, or `Model.calls += 1`
        self._filled: set[str] = set()  # `cache[key] = 1`, or `helpers.log.append(1)`
        self._members: set[str] = set()  # `self.log.append(1)`, which is not a module's `log`
        self._keys: dict[str, set[str]] = {}  # `TOTALS["calls"] += 1`
        self._fields: set[tuple[str, str]] = set()  # `self.calls += 1`, with the class's name

    def to_name(self, name: str, value: Any, is_member: bool = False) -> bool:
        is_filled = name in self._filled or (is_member and name in self._members)
        return name in self._rebound or (is_filled and is_mutable(value))

    def keys_in(self, name: str) -> set[str]:
        return self._keys.get(name, set())

    def to_field(self, owner: Any, name: str, value: Any) -> bool:
        classes = ("", *(cls.__name__ for cls in type(owner).__mro__))
        return self.to_name(name, value, True) or any((c, name) in self._fields for c in classes)

    def add(self, function: FunctionType) -> None:
        code, tree = function.__code__, tree_of(function)
        local = {n for inner in nested_in(code) for n in (*inner.co_varnames, *inner.co_cellvars)}
        local -= {"cls", *defaults_of(function)}
        nodes = list(ast.walk(tree)) if tree else []
        settings = set(_settings(nodes, inspect.getargs(code)))
        outer = {n for at in nodes if isinstance(at, ast.Global | ast.Nonlocal) for n in at.names}
        for node in nodes:
            match None if node in settings else node:
                case ast.Name(name, ast.Store()) if name in outer:
                    self._rebound.add(name)
                case ast.Call(ast.Attribute(holder, "setdefault"), [key, *_]):
                    self._fill(ast.Subscript(holder, key), local)
                case ast.Call(ast.Attribute(holder, method)) if method in MUTATORS:
                    self._fill(holder, local)
                case ast.Subscript(ctx=ast.Store() | ast.Del()) as item:
                    self._fill(item, local)
                case ast.AugAssign(ast.Attribute(ast.Name("self"), name)):
                    self._fields.add((["", *code.co_qualname.split(".")][-2], name))
                case ast.Attribute(holder, name, ast.Store()) if _is_shared(holder, local):
                    self._rebound.add(name)
                case ast.Attribute(ast.Attribute(_, holder), name, ast.Store()) if (
                    holder != "model"
                ):
                    self._fields.add(("", name))

    def _fill(self, holder: ast.expr, local: set[str]) -> None:
        """Note the table, or the one key of it that is written out."""
        match holder:
            case ast.Subscript(ast.Name(name)) | ast.Name(name) if name in local:
                pass
            case ast.Subscript(ast.Attribute(_, name) | ast.Name(name), ast.Constant(str(key))):
                self._keys.setdefault(name, set()).add(key)
            case ast.Subscript(outer):
                self._fill(outer, local)
            case ast.Attribute(owner, name) if ast.unparse(owner).partition(".")[0] in local:
                self._members.add(name)
            case ast.Attribute(_, name) | ast.Name(name):
                self._filled.add(name)


def is_mutable(value: Any) -> bool:
    fixed = isinstance(value, numbers.Number | str | bytes | type | ModuleType | None)
    return not (fixed or inspect.isroutine(value))


def _is_shared(holder: ast.expr, local: set[str]) -> bool:
    """Whether it may be a class, a module or the like, and not one model or one voter."""
    match holder:
        case ast.Call(ast.Name("type")) | ast.Attribute(_, "__class__"):
            return True
    return isinstance(holder, ast.Name) and holder.id not in local


def _settings(nodes: list[ast.AST], arguments: inspect.Arguments) -> Iterator[ast.AST]:
    """The writes that store what an argument gives. So a user sets a value, and it counts."""
    given = {*arguments.args, arguments.varkw} - {"self"}
    for node in nodes:
        match node:
            case ast.Assign(targets, ast.Name(name)) if name in given:
                yield from targets
            case ast.Assign([ast.Name(name) | ast.Attribute(_, name) as target], value):
                read = {getattr(x, "id", "") or getattr(x, "attr", "") for x in ast.walk(value)}
                if read & given - {"cls", None} and name not in read - given:
                    yield target
            case ast.Call(ast.Attribute(_, "update")):
                values = [*node.args, *(keyword.value for keyword in node.keywords)]
                if all(getattr(value, "id", "") in given for value in values):
                    yield node
