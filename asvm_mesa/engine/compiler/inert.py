"""Seeing from its first lines that ``update`` does nothing on an inert edge."""

import ast
from types import FunctionType
from typing import TYPE_CHECKING, Any

from asvm_mesa.common.ownership import is_ours
from asvm_mesa.engine.compiler import inputs
from asvm_mesa.engine.compiler.source import statements_of
from asvm_mesa.engine.voter import BaseVoter

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator


def reads_plain_opinions(t: "Translator") -> bool:
    """Whether no class of voter has an ``opinion`` of its own."""
    return all(t.member(cls, "opinion") is BaseVoter.opinion for cls in t.voter_classes)


def ignores_inert_edges(t: "Translator") -> bool:
    """Whether the loop may skip those edges, and only count them as updates."""
    if not reads_plain_opinions(t):
        return False
    update = _method(t, "update")
    match statements_of(update):
        case [
            ast.Assign([ast.Tuple([ast.Name(a), ast.Name(b)])], picked),
            ast.If(test, [ast.Return(None)]),
            *_,
        ]:
            compares = ast.unparse(test) == f"{a}.opinion == {b}.opinion"
            return compares and _is_a_random_edge(t, update, picked)
    return False


def _is_a_random_edge(t: "Translator", function: Any, node: ast.expr | None) -> bool:
    """Whether an expression, in a function of the model, leads to the network's own primitive."""
    model = function.__code__.co_varnames[0]
    match node:
        case ast.Call(ast.Attribute(ast.Name(owner), name), [], []) if owner == model:
            callee = _method(t, name)
        case ast.Call(ast.Name(name), [ast.Name(owner)], []) if owner == model:
            callee = inputs.variable_of(function, name)
        case _:
            return node is not None and ast.unparse(node) == f"{model}._network.random_edge()"
    match statements_of(callee):
        case [ast.Return(result)] if callee is not function:
            return _is_a_random_edge(t, callee, result)
        case [ast.If(test), ast.Return(result)] if ast.unparse(test) == "not self.n_edges":
            return is_ours(callee) and _is_a_random_edge(t, callee, result)  # then none is skipped
    return False


def _method(t: "Translator", name: str) -> Any:
    found = t.member(t.model_class, name)
    is_plain = isinstance(found, FunctionType) and not t.assumptions.has_own(t.model, name)
    return found if is_plain else None
