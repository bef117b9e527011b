"""What a function says: its syntax, and the names that it reads from outside itself."""

import ast
import bisect
import copy
import dis
import functools
import inspect
import linecache
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from types import CodeType, FunctionType
from typing import Any

from asvm_mesa.engine.compiler.refusal import NotCompilable
from asvm_mesa.engine.compiler.source import definition_of
from asvm_mesa.studies.digest import digest

SYNTAX = "syntax"
BYTECODE = "python {}.{}".format(*sys.version_info)

_LOADS = ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_DEREF")
MUTATORS = {
    *("add", "append", "appendleft", "clear", "discard", "extend", "fill", "insert", "pop"),
    *("popitem", "popleft", "remove", "setdefault", "update", "move_to_end"),
}


def digests_of(function: FunctionType) -> dict[str, str]:
    """The syntax is the same under every Python. The bytecode serves where there is no source."""
    tree = tree_of(function)
    found = {SYNTAX: digest(spelled_out(_without_remarks(tree)))} if tree else {}
    return found | {BYTECODE: digest(_instructions(function.__code__))}


def spelled_out(node: Any) -> str:
    """Like ``ast.dump``, without the empty fields that each new Python adds."""
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if isinstance(node, ast.JoinedStr):  # parsers cut its text into pieces in different ways
        pieces = (
            part.value if isinstance(part, ast.Constant) else f"\0{spelled_out(part)}\0"
            for part in node.values
        )
        return "f" + ascii("".join(map(str, pieces)))
    if isinstance(node, ast.AST):
        fields = [(name, value) for name, value in ast.iter_fields(node) if value not in (None, [])]
        inside = ",".join(f"{name}={spelled_out(value)}" for name, value in fields)
        return f"{type(node).__name__}({inside})"
    return f"[{','.join(map(spelled_out, node))}]" if isinstance(node, list) else ascii(node)


def paths_read(code: CodeType) -> Iterator[tuple[str, ...]]:
    """Each outer name with what is taken from it: ``a.b["c"]`` gives ``("a", ".b", "[c")``."""
    for inner in nested_in(code):
        steps = _steps(inner)
        for start, first in enumerate(steps):
            is_own = first.opname == "LOAD_DEREF" and first.argval not in code.co_freevars
            if first.opname in _LOADS and not is_own:
                yield first.argval, *_selectors(steps, start + 1)


def paths_in(expression: ast.expr) -> list[tuple[str, ...]]:
    with suppress(SyntaxError):  # such as a `yield`, which cannot stand alone
        return sorted(set(paths_read(compile(ast.Expression(expression), "", "eval"))))
    return []


def imports_in(code: CodeType) -> Iterator[tuple[str, tuple[str, ...], tuple[str, ...]]]:
    """Each module that a function imports, what it imports from it, and all that it may take."""
    names = tuple(sorted({name for inner in nested_in(code) for name in inner.co_names}))
    for inner in nested_in(code):
        steps = _steps(inner)
        for place, step in enumerate(steps):
            if step.opname == "IMPORT_NAME":
                level, listed = (earlier.argval for earlier in steps[place - 2 : place])
                yield "." * level + step.argval, listed or (), names


def defaults_of(function: FunctionType) -> dict[str, Any]:
    code = function.__code__
    names = reversed(code.co_varnames[: code.co_argcount])
    by_place = zip(names, reversed(function.__defaults__ or ()), strict=False)
    return dict(by_place) | (function.__kwdefaults__ or {})


def assigned_to(name: str, scope: Mapping[str, Any], in_functions: bool) -> list[ast.expr]:
    """What a module's file puts into ``name`` or ``Class.name``, or a notebook since binding it."""
    file = scope.get("__file__") or ""
    linecache.checkcache(file)
    found: list[ast.expr] = []
    for text in dict.fromkeys(("".join(linecache.getlines(file)), *reversed(scope.get("_ih", ())))):
        here = list(_assignments(_parsed(text), name, in_functions)) if name in text else []
        found[:0] = (value for value, _ in here)
        if any(binds for _, binds in here):
            break
    return found


def _assignments(node: ast.AST, name: str, in_functions: bool) -> Iterator[tuple[ast.expr, bool]]:
    """Each value, and whether it replaces all that the name held."""
    if isinstance(node, ast.Assign | ast.AnnAssign | ast.AugAssign) and node.value:
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        for part in (part for target in targets for part in ast.walk(target)):
            if isinstance(part, ast.Name | ast.Attribute) and ast.unparse(part) == name:
                yield node.value, type(part.ctx) is ast.Store and type(node) is not ast.AugAssign
    elif isinstance(node, ast.Expr) and isinstance(call := node.value, ast.Call):
        if ast.unparse(call.func) in (f"{name}.{method}" for method in MUTATORS):
            yield from ((x, False) for x in (*call.args, *(word.value for word in call.keywords)))
    elif in_functions or not isinstance(node, ast.FunctionDef):
        for child in ast.iter_child_nodes(node):
            yield from _assignments(child, name, in_functions)


def tree_of(function: FunctionType) -> ast.AST | None:
    """None if there is no source, or if the file no longer holds the code that Python runs."""
    try:
        text, code = definition_of(function).text, function.__code__
    except NotCompilable:
        return None
    return _functions_in(text).get((code.co_name, code.co_firstlineno))


@functools.lru_cache(maxsize=64)
def _functions_in(text: str) -> dict[tuple[str, int], ast.AST]:
    found: dict[tuple[str, int], ast.AST] = {}
    for node in ast.walk(_parsed(text)):
        if isinstance(node, ast.FunctionDef):
            first = node.decorator_list[0] if node.decorator_list else node
            found[node.name, first.lineno] = node
        elif isinstance(node, ast.Lambda):
            found["<lambda>", node.lineno] = node
    return found


@functools.lru_cache(maxsize=64)
def _parsed(text: str) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def _without_remarks(tree: ast.AST) -> ast.AST:
    """Docstrings and annotations are comments of a kind."""
    for node in ast.walk(tree := copy.deepcopy(tree)):
        vars(node).update(dict.fromkeys(vars(node).keys() & {"annotation", "returns"}))
        if isinstance(body := getattr(node, "body", None), list):
            body[:] = (
                s for s in body if not (isinstance(s, ast.Expr) and type(s.value) is ast.Constant)
            )
    return tree


def _instructions(code: CodeType) -> str:
    steps = _steps(code)
    offsets = [step.offset for step in steps]

    def argument(step: dis.Instruction) -> Any:
        if step.opcode in dis.hasjrel:
            return bisect.bisect_left(offsets, step.argval)
        if isinstance(step.argval, frozenset):
            return sorted(map(ascii, step.argval))
        return _instructions(step.argval) if inspect.iscode(step.argval) else step.argval

    return ascii([code.co_varnames, *((step.opname, argument(step)) for step in steps)])


def _selectors(steps: list[dis.Instruction], place: int) -> Iterator[str]:
    while place + 1 < len(steps):
        step, after = steps[place : place + 2]
        is_looked_up = after.opname == "BINARY_SUBSCR" or after.argrepr == "[]"
        if step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            yield f".{step.argval}"
        elif step.opname == "LOAD_CONST" and isinstance(step.argval, str) and is_looked_up:
            yield f"[{step.argval}"
            place += 1
        else:
            return
        place += 1


def _steps(code: CodeType) -> list[dis.Instruction]:
    return [s for s in dis.get_instructions(code) if s.opname not in ("NOP", "EXTENDED_ARG")]


def nested_in(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in filter(inspect.iscode, code.co_consts):
        yield from nested_in(constant)
