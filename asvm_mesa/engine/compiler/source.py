"""The syntax tree of a function, from the very text that Python compiled it from."""

import ast
import functools
import inspect
import itertools
import linecache
import sys
import threading
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from asvm_mesa.engine.compiler.refusal import NotCompilable, Place, refusal

# A Dask worker runs tasks in threads, and Python 3.11 cannot parse in two of them at once.
LOCK = threading.RLock()

# By file name. A worker has no notebook cell and perhaps no file, and is sent the texts instead.
_TEXTS: dict[str, dict[str, None]] = defaultdict(dict)
_NAMELESS = "<dynamic-code>"  # the file of all code that cloudpickle has carried


class Definition(NamedTuple):
    """A function's statements, and the file and text that they are from."""

    body: list[ast.stmt]
    file: str
    text: str

    def place(self, node: Any) -> Place:
        return Place(self.file, node.lineno, _lines(self.text)[node.lineno - 1].strip())

    def assigns(self, name: str) -> bool:
        """From Python 3.12, the code object would also count a comprehension's variables."""
        return any(
            isinstance(node, ast.Name) and node.id == name and isinstance(node.ctx, ast.Store)
            for statement in self.body
            for node in ast.walk(statement)
        )


def learn(texts: Mapping[str, str]) -> None:
    """Keep the texts of files, by name, for functions whose file is not at hand."""
    for file, text in texts.items():
        _TEXTS[file][text] = None


def definition_of(function: FunctionType) -> Definition:
    """Refuse a function for which no text compiles to its very code."""
    code, file = function.__code__, function.__code__.co_filename
    if file == _NAMELESS:
        for name, texts in list(_TEXTS.items()):
            for text in list(texts):
                if body := _body_in(text, code):
                    return Definition(body, name, text)
    problem = "its source cannot be found", "Define it in a file or in a notebook cell."
    for text in _candidates(function):
        if body := _body_in(text, code):
            learn({file: text})
            return Definition(body, file, text)
        problem = "its file has changed since it was imported", "Import or run the file again."
    place = Place(file, code.co_firstlineno, f"def {code.co_name}(…)")
    raise refusal(place, f"{code.co_qualname}: {problem[0]}", problem[1])


def statements_of(function: Any) -> list[ast.stmt]:
    """Without the docstring, and none for what is no function with a source."""
    try:
        body = definition_of(function).body if isinstance(function, FunctionType) else []
    except NotCompilable:
        return []
    return [s for s in body if not (isinstance(s, ast.Expr) and isinstance(s.value, ast.Constant))]


def _candidates(function: FunctionType) -> Iterator[str]:
    """The texts that the function may have come from."""
    file = function.__code__.co_filename
    yield from reversed(list(_TEXTS[file]))
    for _ in range(2):
        if lines := linecache.getlines(file, function.__globals__):
            yield "".join(lines)
        linecache.checkcache(file)
    if file == "<string>" and "-c" in sys.orig_argv[:-1]:
        yield sys.orig_argv[sys.orig_argv.index("-c") + 1]


@functools.lru_cache(maxsize=1024)
def _body_in(text: str, code: CodeType) -> list[ast.stmt] | None:
    """The statements of the function with this code, if the text has it."""
    try:
        tree, compiled = _parsed(text)
    except (SyntaxError, ValueError):
        return None
    rewritten = any(name.startswith("@") for name in code.co_names)  # as pytest does to asserts
    if not rewritten and _essence(code) not in compiled:
        return None
    found = [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef | ast.Lambda)
        and getattr(node, "name", "<lambda>") == code.co_name
        and [*getattr(node, "decorator_list", ()), node][0].lineno == code.co_firstlineno
    ]
    if len(found) != 1:
        return None
    (node,) = found
    if isinstance(node, ast.Lambda):
        return [ast.copy_location(ast.Return(node.body), node)]
    return node.body


@functools.lru_cache(maxsize=64)
def _parsed(text: str) -> tuple[ast.Module, set[Any]]:
    """The tree, and the essence of every function that Python makes of it."""
    with LOCK, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        tree = ast.parse(text)
        # A notebook compiles each statement alone, which gives slightly different code.
        parts = [tree, *(ast.Module([statement], []) for statement in tree.body)]
        flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
        codes = [compile(part, "", "exec", flags, dont_inherit=True) for part in parts]
    for code in codes:  # the list grows
        codes += filter(inspect.iscode, code.co_consts)
    return _Names().visit(tree), set(map(_essence, codes))


def _essence(code: CodeType) -> Any:
    """What must agree for two code objects to be the same function."""
    constants = tuple(_essence(c) if inspect.iscode(c) else (type(c), c) for c in code.co_consts)
    return code.co_firstlineno, code.co_code, code.co_names, code.co_varnames, constants


@functools.lru_cache(maxsize=64)
def _lines(text: str) -> list[str]:
    return text.split("\n")


class _Names(ast.NodeTransformer):
    """Spell out private attributes, and give each comprehension its own variables."""

    def __init__(self) -> None:
        self._class = ""
        self._aliases: dict[str, str] = {}
        self._numbers = itertools.count()

    def visit_ClassDef(self, node: ast.ClassDef) -> Any:
        outer, self._class = self._class, node.name.lstrip("_")
        self.generic_visit(node)
        self._class = outer
        return node

    def visit_Attribute(self, node: ast.Attribute) -> Any:
        if self._class and node.attr.startswith("__") and not node.attr.endswith("__"):
            node.attr = f"_{self._class}{node.attr}"
        return self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> Any:
        node.id = self._aliases.get(node.id, node.id)
        return node

    def visit_GeneratorExp(self, node: Any) -> Any:
        outer = dict(self._aliases)
        for clause in node.generators:
            self.visit(clause.iter)
            self._own(n.id for n in ast.walk(clause.target) if isinstance(n, ast.Name))
            for part in (clause.target, *clause.ifs):
                self.visit(part)
        self.visit(node.elt)
        self._aliases = outer
        return node

    visit_ListComp = visit_GeneratorExp

    def visit_keyword(self, node: ast.keyword) -> Any:
        outer = dict(self._aliases)
        if node.arg == "key" and isinstance(node.value, ast.Lambda):
            self._own(argument.arg for argument in node.value.args.args)
            for argument in node.value.args.args:
                argument.arg = self._aliases[argument.arg]
        self.generic_visit(node)
        self._aliases = outer
        return node

    def _own(self, names: Iterator[str]) -> None:
        self._aliases.update({name: f"{name}#{next(self._numbers)}" for name in names})
