"""Models for one seed after another, without the cost of building each."""

from collections.abc import Mapping
from typing import Any

import mesa

from asvm_mesa.common.ownership import is_ours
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


def _has_our_set_up(cls: type) -> bool:
    """A user's ``__init__`` may keep anything of the starting state."""
    owners = set(cls.__mro__) - set(mesa.Model.__mro__)
    return all(is_ours(vars(owner)["__init__"]) for owner in owners if "__init__" in vars(owner))
