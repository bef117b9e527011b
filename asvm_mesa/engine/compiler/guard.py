"""Telling, in a small part of a step's time, that nothing which a program read has been touched.

A loop over the assumptions would take longer than an update by agents. So a guard is written out
as one expression, such as ``model.p is _0 and _1["update"] is _2``, which compares identities.
"""

import functools
import keyword
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from types import CodeType, FunctionType
from typing import Any

from asvm_mesa.common.ownership import is_ours
from asvm_mesa.engine.compiler.assumptions import Assumptions
from asvm_mesa.engine.compiler.inputs import MISSING

_MACHINERY = "asvm_mesa.engine.", "mesa.", "builtins."  # whose classes hold nobody's rules


class Guard:
    """It is made while the assumptions hold for the model. ``holds()`` may only err by False."""

    def __init__(self, assumptions: Assumptions, model: Any) -> None:
        self._names: dict[str, Any] = {"model": model, "MISSING": MISSING, "same": _same_items}
        self._attributes: dict[str, str] = {}  # where each value is kept among the names
        tests = [
            *self._of_the_model(assumptions, model),
            *self._of_the_classes(assumptions),
            *self._of_the_rest(assumptions),
        ]
        code = _compiled(" and ".join(tests)).replace()  # Python tunes each copy to its names
        self.holds: Callable[[], bool] = FunctionType(code, self._names)

    def accept(self, name: str, value: Any) -> None:
        """Take an attribute's new value, which the program itself has set, for the right one."""
        if name in self._attributes and not list(_lists_in([value])):
            self._names[self._attributes[name]] = value

    def _of_the_model(self, assumptions: Assumptions, model: Any) -> Iterator[str]:
        for name in sorted({name for name, _, _ in assumptions.attributes}):
            value = getattr(model, name, MISSING)
            is_plain = value is not MISSING and name.isidentifier() and not keyword.iskeyword(name)
            read = f"model.{name}" if is_plain else f"getattr(model, {name!r}, MISSING)"
            self._attributes[name] = self._keep(value)
            yield f"{read} is {self._attributes[name]}"
            yield from self._of_the_lists([value])
        yield "(own := model.__dict__)"
        yield from (f"{name!r} not in own" for name in sorted(assumptions.absent))

    def _of_the_classes(self, assumptions: Assumptions) -> Iterator[str]:
        lacking = defaultdict(set)
        for (cls, name), member in assumptions.members.items():
            if f"{cls.__module__}.".startswith(_MACHINERY):
                continue
            if member is MISSING:
                lacking[cls].add(name)
            else:
                yield f"{self._keep(vars(cls))}[{name!r}] is {self._keep(member)}"
        for cls, names in lacking.items():
            yield f"{self._keep(vars(cls).keys())}.isdisjoint({self._keep(names)})"

    def _of_the_rest(self, assumptions: Assumptions) -> Iterator[str]:
        for function, code in assumptions.codes.items():
            if not is_ours(function):
                yield f"{self._keep(function)}.__code__ is {self._keep(code)}"
        for get, _ in assumptions.constants.values():
            yield f"{self._keep(get)}() is {self._keep(get())}"
            yield from self._of_the_lists([get()])
        for key, (probe, expected) in assumptions.probes.items():
            if key not in assumptions.settled:
                yield f"{self._keep(probe)}(model) == {self._keep(expected)}"

    def _of_the_lists(self, values: Iterable[Any]) -> Iterator[str]:
        for held in _lists_in(values):
            yield f"same({self._keep(held)}, {self._keep(held.copy())})"

    def _keep(self, value: Any) -> str:
        self._names[name := f"_{len(self._names)}"] = value
        return name


def _lists_in(values: Iterable[Any]) -> Iterator[list[Any]]:
    """These can change and stay the same object."""
    for value in values:
        if isinstance(value, list):
            yield value
        if isinstance(value, list | tuple):
            yield from _lists_in(value)


def _same_items(now: list[Any], before: list[Any]) -> bool:
    return len(now) == len(before) and all(map(operator.is_, now, before))


@functools.lru_cache(maxsize=64)
def _compiled(tests: str) -> CodeType:
    source = f"""if True:
        def holds():
            try:
                return {tests}
            except (AttributeError, KeyError):  # something has been deleted
                return False
    """
    names: dict[str, Any] = {}
    exec(compile(source, "<guard>", "exec"), names)
    return names["holds"].__code__
