"""Where a subclass's own names meet ours."""

import inspect
from collections.abc import Mapping
from numbers import Real
from typing import Any

from asvm_mesa.common.ownership import is_ours
from asvm_mesa.common.warning import warn
from asvm_mesa.engine.properties import Counter, FurtherColumn

_PROBABILITIES = {"p": "rewiring", "q": "the majority rule"}


def let_mixins_keep_their_names(cls: type, base: type) -> None:
    """A class that comes after ours among the bases may have had such a name before we did."""
    behind = cls.__mro__[cls.__mro__.index(base) + 1 :]
    for name, member in vars(base).items():
        if isinstance(member, FurtherColumn) and inspect.getattr_static(cls, name) is member:
            for owner in reversed(behind):
                if name in vars(owner):
                    setattr(cls, name, vars(owner)[name])


def check_class_attributes(cls: Any, base: type, given: Mapping[str, Any]) -> None:
    """A number in a subclass hides the model's property of that name, and any argument with it."""
    for name, meaning in _PROBABILITIES.items():
        fixed = getattr(cls, name)
        if hasattr(fixed, "__get__"):
            continue
        what = f"{cls.__name__}.{name} = {fixed!r}"
        if name in given and given[name] != fixed:
            raise ValueError(
                f"the class attribute {what} would override the argument {name}={given[name]!r}: "
                f"leave out one of the two, or give the attribute another name"
            )
        if not (isinstance(fixed, Real) and 0 <= fixed <= 1):  # type: ignore[operator]
            problem = f"{what} is no probability, but {name} is that of {meaning}: rename yours"
            if is_ours(cls.update):
                raise ValueError(problem)
            warn(problem)
    for name in () if is_ours(cls) else vars(base):
        if isinstance(vars(base)[name], Counter) and isinstance(getattr(cls, name), Real):
            warn(
                f"the class attribute {cls.__name__}.{name} hides the model's own {name}, and "
                "changes nothing in the network: rename it, or pass an argument instead"
            )


def check_group_rules(model: Any) -> None:
    """Rules that were written for triples would do less than they seem to with larger groups."""
    _, group_size = model._opinions_and_group_size
    if group_size == 3:
        return
    name = type(model).__name__
    if not inspect.signature(model.reconvert).parameters:
        raise ValueError(
            f"with group_size={group_size}, {name}.reconvert must take the size of the simplex "
            "that was lost: define it as reconvert(self, size=3)"
        )
    if not is_ours(model.simplices_on):
        warn(
            f"with group_size={group_size}, the stock update asks groups_on(a, b), and not "
            f"{name}.simplices_on"
        )
