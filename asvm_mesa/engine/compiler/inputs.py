"""What a translation takes from Python: the members of classes, and the attributes it needs."""

import ast
import functools
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from types import BuiltinFunctionType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from asvm_mesa.engine.compiler.kinds import Identity, Tag
from asvm_mesa.engine.compiler.refusal import Place
from asvm_mesa.engine.compiler.source import statements_of
from asvm_mesa.engine.voter import BaseVoter

MISSING: Any = type("Missing", (), {"__repr__": lambda self: "nothing"})()
MOST_ITEMS = 64  # in a tuple or a list that Python holds

# Narrower NumPy types are left out: they round and overflow in ways of their own.
NUMBER_TYPES: dict[Tag, type] = {
    Tag.BOOL: bool,
    Tag.INT: int,
    Tag.FLOAT: float,
    Tag.NUMPY_BOOL: np.bool_,
    Tag.NUMPY_INT: np.int64,
    Tag.NUMPY_FLOAT: np.float64,
}
_TAGS: dict[type, Tag] = {
    **{cls: tag for tag, cls in NUMBER_TYPES.items()},
    **dict.fromkeys((str, np.str_), Tag.TEXT),
    type(None): Tag.NONE,
    type(MISSING): Tag.MISSING,
}


@dataclass
class Attribute:
    """One that the rules use. The model's take a cell for each value in their ``shape``."""

    first_cell: int
    shape: Any
    place: Place | None
    is_written: bool = False


@dataclass(frozen=True)
class Bound:
    """The shape of one of the model's methods, kept in an attribute."""

    function: Any


class ListShape(tuple[Any, ...]):
    """The shape of a list. A tuple's is a plain tuple, and the two are never equal."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ListShape) and tuple(self) == tuple(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__


def tag_of_type(cls: type) -> Tag | None:
    """The tag of its instances, if compiled rules can hold them as single values."""
    if cls in _TAGS:
        return _TAGS[cls]
    if issubclass(cls, BaseVoter):
        return Tag.VOTER
    # A plain Enum's members are true, and equal to themselves alone, just as words are.
    is_plain = cls.__bases__ == (Enum,) and not {"__eq__", "__ne__", "__bool__"} & set(vars(cls))
    return Tag.TEXT if is_plain else None


def member(cls: type, name: str, after: type | None = None) -> Any:
    """What a class has under a name, as ``super`` would find it behind ``after``."""
    *_, last = searched_for(cls, name, after)
    return vars(last).get(name, MISSING)


def searched_for(cls: type, name: str, after: type | None = None) -> Iterator[type]:
    """The classes in which that is looked for, up to the one that has it."""
    owners = cls.__mro__
    for owner in owners[owners.index(after) + 1 :] if after else owners:
        if "_hidden_from_the_compiler" not in vars(owner):
            yield owner
            if name in vars(owner):
                return


def is_single(value: Any) -> bool:
    """Whether one cell can hold it."""
    return tag_of_type(type(value)) is not None


def is_short_sequence(value: Any) -> bool:
    """Whether it is a tuple or a list that the code may hold item by item."""
    return type(value) in (tuple, list) and len(value) <= MOST_ITEMS


def shape_of(value: Any, model: Any) -> Any:
    """All about an attribute's value that the code depends on: None for any single value."""
    if is_single(value):
        return None
    if is_short_sequence(value):
        shapes = tuple(shape_of(item, model) for item in value)
        return ListShape(shapes) if isinstance(value, list) else shapes
    if isinstance(value, MethodType) and value.__self__ is model:
        return Bound(value.__func__)
    if isinstance(value, FunctionType | BuiltinFunctionType | ModuleType | type):
        return Identity(value)
    return type(value)


def cells_in(shape: Any) -> int:
    """How many cells an attribute of this shape takes."""
    return sum(map(cells_in, shape)) if isinstance(shape, tuple) else int(shape is None)


def unfit_part(shape: Any) -> type | None:
    """The type of a value in it that compiled rules cannot use."""
    if isinstance(shape, tuple):
        return next(filter(None, map(unfit_part, shape)), None)
    return shape if isinstance(shape, type) else None


def fingerprint(value: Any) -> Any:
    """All about a global that the code depends on."""
    if type(value) in _TAGS:
        return type(value), repr(value)
    if is_short_sequence(value):
        return type(value), *map(fingerprint, value)
    return Identity(value), Identity(getattr(value, "__code__", None))


def variable_of(function: Any, name: str) -> Any:
    """The value of a name that is not one of the function's own."""
    if name in function.__code__.co_freevars:
        cell = (function.__closure__ or ())[function.__code__.co_freevars.index(name)]
        try:
            return cell.cell_contents
        except ValueError:
            return MISSING
    return function.__globals__.get(name, function.__builtins__.get(name, MISSING))


def named_voter_classes(cls: type) -> set[type]:
    """Those that ``create_voter`` may make, so that the same code serves with and without them."""
    found: set[type] = set()
    for function in (vars(owner).get("create_voter") for owner in cls.__mro__):
        if isinstance(function, FunctionType):
            for name in (*function.__code__.co_names, *function.__code__.co_freevars):
                found.update(
                    filter(_is_voter_class, (variable_of(function, name), member(cls, name)))
                )
            if not {"create_voter", "super"} <= set(function.__code__.co_names):
                break
    return found


def plain_voter_class(model: Any) -> type | None:
    """The class of all voters, if ``create_voter`` is only ``return That(self, opinion)``."""
    function = getattr(model.create_voter, "__func__", None)
    name = _class_returned(function) if isinstance(function, FunctionType) else None
    cls = variable_of(function, name) if name and function else None
    if _is_voter_class(cls) and cls.__init__ is BaseVoter.__init__:  # type: ignore[misc]
        return cls
    return None


@functools.lru_cache(maxsize=256)
def _class_returned(function: FunctionType) -> str | None:
    """The name ``That``, if the whole function is ``return That(self, opinion)``."""
    match statements_of(function):
        case [ast.Return(ast.Call(ast.Name(name), [ast.Name(model), ast.Name(opinion)], []))]:
            arguments = function.__code__.co_varnames
            return name if (model, opinion) == arguments[:3:2] else None
    return None


def _is_voter_class(value: Any) -> bool:
    return isinstance(value, type) and issubclass(value, BaseVoter)
