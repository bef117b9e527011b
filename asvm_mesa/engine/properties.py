"""The kinds of property that a model has. The compiler knows each by its class."""

import dataclasses
from operator import attrgetter
from typing import Any

from asvm_mesa.engine.too_early import BeforeInit, before_init


class Counter(property):
    """One of the counters in the model's tally."""

    def __init__(self, name: str, meaning: str) -> None:
        super().__init__(attrgetter(f"_tally.{name}"))
        self.name, self.__doc__ = name, meaning


class Probability(property):
    """A parameter that may be set during a run."""

    def __init__(self, name: str, meaning: str) -> None:
        super().__init__(attrgetter(f"_parameters.{name}"), self._change)
        self.name, self.__doc__ = name, meaning

    def _change(self, model: Any, value: float) -> None:
        if isinstance(model._parameters, BeforeInit):
            raise before_init(self.name)
        model._parameters = dataclasses.replace(model._parameters, **{self.name: value})
        if hasattr(model, "_network"):
            model._network.pause_at(0)
        if hasattr(model, "datacollector"):  # it is no longer one value for the collected run
            getattr(model.datacollector, "constants", {}).pop(self.name, None)


class OfNetwork:
    """An attribute of the model's network, which a subclass is free to replace."""

    def __init__(self, name: str, meaning: str) -> None:
        self.name, self.__doc__ = name, meaning

    def __set_name__(self, owner: type, name: str) -> None:
        self._own_name = name

    def __get__(self, model: Any, owner: Any = None) -> Any:
        if model is None:
            return self
        if not hasattr(model, "_network"):
            raise before_init(self._own_name)
        return getattr(model._network, self.name)


class FurtherColumn:
    """A counter that only some models have, such as ``tau_4``. In any other the name is free."""

    def __init__(self, name: str) -> None:
        self.name = name

    def is_in(self, model: Any) -> bool:
        return hasattr(model, "_network") and self.name in model._network.layout.further

    def __get__(self, model: Any, owner: Any = None) -> Any:
        if model is None or not self.is_in(model):
            name = (owner or type(model)).__name__
            raise AttributeError(f"{name!r} object has no attribute {self.name!r}")
        return getattr(model._tally, self.name)
