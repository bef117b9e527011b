"""Telling, in a small part of a step's time, that nothing which a program read has been touched.

A loop over the assumptions would take longer than an update by agents. So they are written out as
one expression, such as ``model.p is values["p"] and _0.update is _1``, which compares
identities. All models with the same program share it.
"""

import functools
import keyword
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from types import FunctionType
from typing import Any

from asvm_mesa.common.ownership import is_ours
from asvm_mesa.engine.compiler.assumptions import Assumptions
from asvm_mesa.engine.compiler.inputs import MISSING

_MACHINERY = "asvm_mesa.engine.", "mesa.", "builtins."  # whose classes hold nobody's rules
_SOURCE = """
def holds(model, values, lists):
    try:
        own = model.__dict__
        return {}
    except (AttributeError, KeyError):  # something has been deleted
        return False
"""
_Copies = list[tuple[list[Any], list[Any]]]


class Guard:
    """It is made while the assumptions hold for the model. ``holds()`` may only err by False."""

    def __init__(self, assumptions: Assumptions, model: Any) -> None:
        values = {name: getattr(model, name, MISSING) for name, _, _ in assumptions.attributes}
        self._values, given = values, (model, values, _copies(values.values()))
        test = assumptions.quick_test
        if test is None or not test(*given):  # an equal constant may have replaced the one it knows
            test = assumptions.quick_test = _Writer().test(assumptions, values)
        self.holds = functools.partial(test, *given)

    def accept(self, name: str, value: Any) -> None:
        """Take an attribute's new value, which the program itself has set, for the right one."""
        if not _copies([value]):
            self._values[name] = value


class _Writer:
    def __init__(self) -> None:
        self._names: dict[str, Any] = {"MISSING": MISSING, "unchanged": _are_unchanged}

    def test(self, assumptions: Assumptions, values: dict[str, Any]) -> Callable[..., bool]:
        tests = [
            *self._of_the_model(assumptions, values),
            *self._of_the_classes(assumptions),
            *self._of_the_rest(assumptions),
        ]
        exec(compile(_SOURCE.format(" and ".join(tests)), "<guard>", "exec"), self._names)
        return self._names["holds"]

    def _of_the_model(self, assumptions: Assumptions, values: dict[str, Any]) -> Iterator[str]:
        for name, value in values.items():
            is_plain = value is not MISSING and _is_plain(name)
            read = f"model.{name}" if is_plain else f"getattr(model, {name!r}, MISSING)"
            yield f"{read} is values[{name!r}]"
        yield "(not lists or unchanged(lists))"
        yield from (f"{name!r} not in own" for name in sorted(assumptions.absent))

    def _of_the_classes(self, assumptions: Assumptions) -> Iterator[str]:
        lacking = defaultdict(set)
        for (cls, name), member in assumptions.members.items():
            if f"{cls.__module__}.".startswith(_MACHINERY):
                continue
            if member is MISSING:
                lacking[cls].add(name)
            elif isinstance(member, FunctionType) and _is_plain(name):  # Python has a shortcut
                yield f"{self._keep(cls)}.{name} is {self._keep(member)}"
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
        if lists := _copies(get() for get, _ in assumptions.constants.values()):
            yield f"unchanged({self._keep(lists)})"
        for key, (probe, expected) in assumptions.probes.items():
            if key not in assumptions.settled:
                yield f"{self._keep(probe)}(model) == {self._keep(expected)}"

    def _keep(self, value: Any) -> str:
        self._names[name := f"_{len(self._names)}"] = value
        return name


def _is_plain(name: str) -> bool:
    return name.isidentifier() and not keyword.iskeyword(name)


def _copies(values: Iterable[Any]) -> _Copies:
    """Each list among them, with its copy. A list can change and stay the same object."""
    found: _Copies = []
    for value in values:
        if isinstance(value, (list, tuple)):
            found += [(value, value.copy())] if isinstance(value, list) else []
            found += _copies(value)
    return found


def _are_unchanged(lists: _Copies) -> bool:
    return all(len(now) == len(old) and all(map(operator.is_, now, old)) for now, old in lists)
