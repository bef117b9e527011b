"""Models for one seed after another, without the cost of building each."""

from collections.abc import Mapping
from typing import Any

import mesa

from asvm_mesa.common.ownership import is_ours, is_users
from asvm_mesa.engine.base import BaseVoterModel, seed_argument


class Recycler:
    """Each model is good until the next is asked for. It is for ``record``, and not for Mesa."""

    def __init__(self, arguments: Mapping[str, Any]) -> None:
        self._arguments = arguments
        self._model: Any = None
        self._as_built: dict[str, Any] | None = None

    def build(self, cls: Any, seed: int) -> BaseVoterModel:
        model: Any = self._model
        if type(model) is cls and self._as_built and not model._network.has_agents:
            model.__dict__ = self._as_built | {"seed": seed}
            model._network.start_again(model._make_start(seed))
            if is_users(cls):  # whose rules and columns may draw from Mesa's generators
                model.reset_rng()
            return model
        self.close()
        self._model = model = cls(**self._arguments, **{seed_argument(cls): seed})
        fixed = not callable(model._parameters.initial) and not model._network.has_agents
        self._as_built = dict(vars(model)) if fixed and _has_our_set_up(cls) else None
        return model

    def close(self) -> None:
        if self._model is not None:
            self._model.__dict__.clear()  # a Mesa model refers to itself, and would linger
        self._model = self._as_built = None


def _has_our_set_up(cls: Any) -> bool:
    """A user's ``__init__`` may keep anything of the starting state.

    So may the columns and the outcome, which are first worked out there, and they may draw.
    """
    computed = (hasattr(getattr(cls, name, None), "__get__") for name in cls.extra_columns)
    if any(computed) or cls.outcome is not BaseVoterModel.outcome:
        return False
    owners = set(cls.__mro__) - set(mesa.Model.__mro__)
    return all(is_ours(vars(owner)["__init__"]) for owner in owners if "__init__" in vars(owner))
