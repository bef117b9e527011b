"""The model digests that release 0.1.0 stored, as it computed them under each version of Python.

It hashed ``ast.unparse`` of each method, and found voter classes among the names in the bytecode.
Three things made that depend on Python: how an f-string is quoted, whether a comprehension's
names count as the method's own, and whether code typed at a prompt has a source.
"""

import ast
import inspect
import itertools
import textwrap
from collections.abc import Sequence
from contextlib import suppress
from types import CodeType, FunctionType
from typing import Any

from asvm_mesa.common.ownership import is_users
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.studies.digest import digest
from asvm_mesa.studies.fingerprint.release_0_2 import is_users_voter

# How a Python treats the quotes inside an f-string's braces, when it picks those around it.
_MUST_AVOID = "3.11"
_IGNORES = "early 3.12 and 3.13"
_TRIES_TO_AVOID = "later 3.12 and 3.13"
_QUOTES = ("'", '"', '"""', "'''")
_PROMPTS = ("<string>", "<stdin>", "<python-input")


def old_digests(model: type) -> set[str]:
    """Every digest that a folder may hold for this very code."""
    styles = (None, _MUST_AVOID, _IGNORES, _TRIES_TO_AVOID)  # None is the running Python's
    ways = itertools.product(styles, (False, True), (False, True))
    return {_digest(model, *way) for way in ways}


def _digest(model: type, style: str | None, inlined: bool, prompts: bool) -> str:
    classes = [cls for cls in model.__mro__ if issubclass(cls, BaseVoterModel) and is_users(cls)]
    code = []
    for cls in classes:
        for member in vars(cls).values():
            function = member.fget if isinstance(member, property) else member
            if not inspect.isfunction(function):
                continue
            names: Sequence[str] = function.__code__.co_names
            with suppress(OSError, SyntaxError):
                source = textwrap.dedent(inspect.getsource(function))
                tree = ast.parse(source)
                if prompts or not function.__code__.co_filename.startswith(_PROMPTS):
                    code.append(ast.unparse(_Strings(style).visit(tree) if style else tree))
                names = _names(function, source, inlined)
            for named in map(function.__globals__.get, names):
                if is_users_voter(named) and named not in classes:
                    classes.append(named)  # type: ignore[arg-type]
    return digest(*code)


def _names(function: FunctionType, source: str, inlined: bool) -> Sequence[str]:
    """``co_names``, with comprehensions inlined as from Python 3.12 on, or not."""
    own = function.__code__
    tree = ast.fix_missing_locations(_Comprehensions(inlined).visit(ast.parse(source)))
    for code in reversed(compile(tree, "", "exec").co_consts):
        if isinstance(code, CodeType) and code.co_name == own.co_name:
            return [name for name in code.co_names if name not in own.co_freevars]
    return own.co_names  # a decorator's wrapper


class _Comprehensions(ast.NodeTransformer):
    def __init__(self, inlined: bool) -> None:
        self.inlined = inlined

    def visit_ListComp(self, node: Any) -> ast.AST:
        self.generic_visit(node)
        items = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        if not self.inlined:
            return ast.GeneratorExp(ast.List(items, ast.Load()), node.generators)
        clauses = [part for loop in node.generators for part in (loop.iter, *loop.ifs)]
        return ast.List([*clauses, *items], ast.Load())

    visit_SetComp = visit_DictComp = visit_ListComp


class _Strings(ast.NodeTransformer):
    """Put ready-made text in place of each f-string, so that ``unparse`` has no say in it."""

    def __init__(self, style: str, in_braces: bool = False) -> None:
        self.style = style
        self.bare = in_braces and style == _MUST_AVOID  # no backslash was allowed there

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if self.bare and isinstance(node.value, str):
            return ast.Name((node.kind or "") + _barely_quoted(node.value))
        return node

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        parts = [(self._text(part), isinstance(part, ast.Constant)) for part in node.values]
        if self.bare:
            return ast.Name("f" + _barely_quoted("".join(text for text, _ in parts)))
        return ast.Name("f" + self._quoted(parts))

    def _text(self, part: Any) -> str:
        if isinstance(part, ast.Constant):
            return str(part.value).replace("{", "{{").replace("}", "}}")
        value, blank = _Strings(self.style, in_braces=True).visit(part.value), ast.Name("")
        # As a condition it gets the brackets that it gets in braces.
        text = ast.unparse(ast.IfExp(value, blank, blank))[len(" if ") : -len(" else ")]
        if part.conversion != -1:
            text += "!" + chr(part.conversion)
        if part.format_spec:
            text += ":" + "".join(map(self._text, part.format_spec.values))
        return "{" + " " * text.startswith("{") + text + "}"

    def _quoted(self, parts: list[tuple[str, bool]]) -> str:
        quotes, body = list(_QUOTES), ""
        for text, is_literal in parts:
            if is_literal or self.style == _MUST_AVOID:
                text, quotes = _fitted(text, quotes, keep="" if is_literal else "\n\t")
            elif self.style == _TRIES_TO_AVOID:
                quotes = [quote for quote in quotes if quote not in text] or quotes
            body += text
        if quotes:
            return quotes[0] + body + quotes[0]
        texts = (
            repr(f'"{text}')[2:-1] if is_literal or self.style == _MUST_AVOID else text
            for text, is_literal in parts
        )
        return "'''" + "".join(texts) + "'''"


def _barely_quoted(text: str) -> str:
    text, quotes = _fitted(text, _QUOTES, keep="\n\t")
    return quotes[0] + text + quotes[0]


def _fitted(text: str, quotes: Sequence[str], keep: str) -> tuple[str, list[str]]:
    """The text with its escapes, and those of ``quotes`` that can go round it, the best first."""
    escaped = "".join(
        c if c in keep or (c.isprintable() and c != "\\") else c.encode("unicode_escape").decode()
        for c in text
    )
    fit = [q for q in quotes if q not in escaped and (len(q) == 3 or "\n" not in escaped)]
    if not fit:
        return repr(text)[1:-1], [q for q in quotes if q[0] == repr(text)[0]][:1]
    fit.sort(key=lambda quote: escaped.endswith(quote[0]))
    if escaped.endswith(fit[0][0]):
        escaped = f"{escaped[:-1]}\\{escaped[-1]}"
    return escaped, fit
