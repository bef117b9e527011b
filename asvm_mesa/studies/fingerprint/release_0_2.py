"""The one digest by which release 0.2.0 knew a model: that of its methods and its voters'.

A folder that has no fingerprint is checked by it. It is still stored, for that release to read.
"""

import ast
import inspect
import textwrap
from collections.abc import Iterator
from types import FunctionType
from typing import Any

from asvm_mesa.agents import Voter
from asvm_mesa.common.ownership import is_users
from asvm_mesa.studies.digest import digest
from asvm_mesa.studies.fingerprint.functions import spelled_out


def model_digest(model: type) -> str | None:
    """A digest of a subclass's methods and of the voters that they name; None for our models."""
    return digest(*(spelled_out(tree) for _, tree in _code(model))) if is_users(model) else None


def stops_its_runs(model: type) -> bool:
    """Whether a rule clears ``running``, which that release's studies ignored."""
    rules = (tree for name, tree in _code(model) if name != "step")  # which no study calls
    return any(
        isinstance(node, ast.Assign)
        and ast.unparse(node.value) != "True"
        and any(getattr(x, "attr", "") == "running" for x in node.targets)
        for tree in rules
        for node in ast.walk(tree)
    )


def _code(model: type) -> Iterator[tuple[str, ast.AST]]:
    classes = list(filter(is_users, model.__mro__))
    for cls in classes:  # the list grows as voter classes turn up
        for function in _methods(cls):
            if tree := _syntax_of(function):
                yield function.__name__, tree
                for named in _globals_named(function, tree).values():
                    if is_users_voter(named):
                        classes += [c for c in named.__mro__ if is_users(c) and c not in classes]


def is_users_voter(thing: Any) -> bool:
    return isinstance(thing, type) and issubclass(thing, Voter) and is_users(thing)


def _syntax_of(function: FunctionType) -> ast.AST | None:
    """None if there is no source, as for code typed at a prompt before Python 3.13."""
    try:
        source = inspect.getsource(function)
    except OSError:
        return None
    for text in (textwrap.dedent(source), f"if True:\n{source}"):  # a string may defeat dedent
        try:
            return ast.parse(text)
        except SyntaxError:
            continue
    return ast.Constant("".join(source.split()))  # a lambda in the middle of a statement


def _globals_named(function: FunctionType, tree: ast.AST) -> dict[str, Any]:
    """The module-level objects that a function names, in order of name."""
    scope = inspect.unwrap(function).__globals__
    names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    return {name: scope[name] for name in sorted(names) if name in scope}


def _methods(cls: type) -> Iterator[FunctionType]:
    for member in vars(cls).values():
        if isinstance(member, property):
            functions = [member.fget, member.fset]
        else:
            functions = [member.__func__ if type(member) in (staticmethod, classmethod) else member]
        yield from (f for f in functions if inspect.isfunction(f) and is_users(f))
