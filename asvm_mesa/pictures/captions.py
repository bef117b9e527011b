"""A model's settings in words, for a picture's title and the app's status line."""

import inspect
from numbers import Real
from typing import TYPE_CHECKING, Any

from asvm_mesa.analysis.frames import PARAMETERS
from asvm_mesa.common.declaring import declarations
from asvm_mesa.common.parameters import Variants
from asvm_mesa.engine.loop import constants
from asvm_mesa.variants import PAPER, GeneralVoterModel

if TYPE_CHECKING:
    from asvm_mesa.engine.base import BaseVoterModel


def rules_in_words(model: "BaseVoterModel", model_class: type | None = None) -> str:
    """p, q, the variants in force, and a subclass's own numbers.

    A model that is about its own columns may have no use for p and q, so it must name them.
    ``model_class`` is the class whose arguments count, if that is not the model's own.

    >>> rules_in_words(GeneralVoterModel(n=20, noise=0.01, pick="voter"))
    'p = 0.55, q = 0.75, noise = 0.01, pick = voter'
    """
    own = own_arguments(model_class or type(model))
    of_opinions = "summary_columns" not in constants(model)
    values = {name: getattr(model, name) for name in ("p", "q") if of_opinions or name in own}
    variants = variants_of(model).items()
    values |= {name: value for name, value in variants if value != getattr(PAPER, name)}
    values |= {
        name: getattr(model, name)
        for name in own
        if name not in (*PARAMETERS, "seed") and isinstance(getattr(model, name, None), Real)
    }
    return ", ".join(
        f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value}"
        for name, value in values.items()
    )


def variants_of(model: "BaseVoterModel") -> dict[str, Any]:
    """The values in force. A subclass may have its own use for the last two names."""
    if not isinstance(model, GeneralVoterModel):
        return {}
    shape = {name: getattr(model._network.layout, name) for name in ("n_opinions", "group_size")}
    return {name: shape.get(name) or getattr(model, name) for name in declarations(Variants)}


def time_in_words(model: "BaseVoterModel") -> str:
    """The time so far. A network that starts without edges has no sweep to count it in."""
    updates, sweep = f"{model.updates:,} updates", model._network.sweep
    return f"{model.updates / sweep:,.1f} sweeps ({updates})" if sweep else updates


def own_arguments(model_class: type) -> dict[str, Any]:
    """The arguments that a subclass names in its own constructors, with their defaults."""
    accepted = inspect.signature(model_class).parameters
    return {
        name: accepted[name].default
        for owner in model_class.__mro__
        if "__init__" in vars(owner) and owner not in GeneralVoterModel.__mro__
        for name in inspect.signature(vars(owner)["__init__"]).parameters
        if name in accepted
    }
