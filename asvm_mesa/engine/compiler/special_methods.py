"""Methods such as ``__eq__`` and ``__lt__``, which Python calls unasked."""

from collections.abc import Callable, Iterable
from types import FunctionType
from typing import Any

from asvm_mesa.common.ownership import is_users
from asvm_mesa.engine.compiler import inputs
from asvm_mesa.engine.compiler.refusal import Place, refusal
from asvm_mesa.engine.voter import BaseVoter

_EVERYWHERE = "eq", "ne", "bool", "len", "getattr", "getattribute", "setattr"
_NO_OPERATORS = "__init__", "__repr__", "__str__", "__hash__"


def refuse_class(cls: type) -> None:
    """Compiled code takes ``==``, truth and attributes to work as on any object."""
    for name in (f"__{name}__" for name in _EVERYWHERE):
        found = inputs.member(cls, name)
        if isinstance(found, FunctionType):
            place = Place(
                found.__code__.co_filename, found.__code__.co_firstlineno, f"def {name}(…)"
            )
            raise refusal(place, f"a class with its own {name}", "Use a method with a plain name.")


def operators_of(cls: type) -> list[str]:
    """The other special methods that the user has given a class."""
    return [
        name
        for owner in cls.__mro__
        if is_users(owner)
        for name, member in vars(owner).items()
        if name.startswith("__") and name not in _NO_OPERATORS and isinstance(member, FunctionType)
    ]


def guarded(function: Callable[..., Any], place: Place | None) -> Callable[..., Any]:
    """``function``, but not for a voter with operators: they would read outdated attributes."""

    def refuse_any(values: Iterable[Any]) -> None:
        for value in values:
            if isinstance(value, list | tuple):
                refuse_any(value)
            elif isinstance(value, BaseVoter) and (names := operators_of(type(value))):
                remedy = "Use its attributes here, as in sorted(voters, key=lambda v: v.wealth)."
                raise refusal(place, f"this use of a voter that has its own {names[0]}", remedy)

    def call(*operands: Any) -> Any:
        refuse_any(operands)
        return function(*operands)

    return call
