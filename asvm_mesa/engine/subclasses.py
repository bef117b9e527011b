"""Where a subclass's own names meet ours."""

import inspect
from typing import Any

from asvm_mesa.common.ownership import is_ours
from asvm_mesa.common.warning import warn
from asvm_mesa.engine.properties import FurtherColumn


def let_mixins_keep_their_names(cls: type, base: type) -> None:
    """A class that comes after ours among the bases may have had such a name before we did."""
    behind = cls.__mro__[cls.__mro__.index(base) + 1 :]
    for name, member in vars(base).items():
        if isinstance(member, FurtherColumn) and inspect.getattr_static(cls, name) is member:
            for owner in reversed(behind):
                if name in vars(owner):
                    setattr(cls, name, vars(owner)[name])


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
