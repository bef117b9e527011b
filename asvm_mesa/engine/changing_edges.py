"""Seeing from a model's code whether it adds or removes edges, before any run has done so."""

import dis
import functools
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

from asvm_mesa.common.ownership import is_foreign, is_ours

_PRIMITIVES = "add_edge", "remove_edge"


@functools.lru_cache(maxsize=64)
def changes_edges(model_class: type) -> bool:
    """Whether a user's class, or a class or function that it names, names one of those two."""
    seen, waiting = set(), [model_class]
    while waiting:
        code: Any = waiting.pop()
        if isinstance(code, FunctionType) and code.__name__ in _PRIMITIVES and is_ours(code):
            return True
        if id(code) not in seen:
            seen.add(id(code))
            waiting += _named_by(code)
    return False


def _named_by(code: Any) -> Iterator[Any]:
    if isinstance(code, staticmethod | classmethod):
        yield code.__func__
    elif isinstance(code, type):
        for owner in filter(_holds_a_users_rules, code.__mro__):
            yield from vars(owner).values()
    elif isinstance(code, FunctionType) and _holds_a_users_rules(code):
        steps = list(_instructions(code.__code__))
        found = [code.__globals__.get(step.argval) for step in steps if "GLOBAL" in step.opname]
        names = {step.argval for step in steps if step.opcode in dis.hasname}
        for cell in code.__closure__ or ():
            with suppress(ValueError):  # it is empty
                found.append(cell.cell_contents)
        yield from found
        for module in (value for value in found if isinstance(value, ModuleType)):
            for holder in (module, vars(module).get("primitives", module)):
                yield from map(getattr(holder, "__dict__", {}).get, names)


def _holds_a_users_rules(code: Any) -> bool:
    return not is_ours(code) and not is_foreign(code)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
