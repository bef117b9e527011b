"""What the server was started with: the model that every new tab begins from."""

import os
from collections.abc import Mapping
from typing import Any

from asvm_mesa.app.settings import BLANK, DEFAULTS, FIELDS, VARIANTS, as_text
from asvm_mesa.common.checks import as_number
from asvm_mesa.common.parameters import FIXED_BY_INITIAL
from asvm_mesa.engine.base import BaseVoterModel, argument_names
from asvm_mesa.engine.loop import sweeps_to_updates
from asvm_mesa.engine.start import load_initial
from asvm_mesa.model import SimplicialVoterModel
from asvm_mesa.variants import GeneralVoterModel

_PACE = {"updates_per_step", "max_sweeps"}  # these leave the trajectory as it is


class Launch:
    """A model class and its arguments, among which ``max_sweeps`` may be.

    Making one builds the model, and so raises what the model would. The page's own defaults
    hold only when nothing is said about the run; otherwise the model's do, as in ``asvm run``.
    """

    chosen: "Launch | None" = None  # set by `asvm app`

    def __init__(
        self, model_class: type[BaseVoterModel] = SimplicialVoterModel, /, **arguments: Any
    ) -> None:
        if model_class is SimplicialVoterModel:
            model_class = GeneralVoterModel  # the same runs, until a variant is set
            if arguments.keys() <= _PACE:
                arguments = DEFAULTS | arguments
        if isinstance(arguments.get("initial"), str | os.PathLike):  # read once, not at each Reset
            arguments["initial"] = load_initial(arguments["initial"])
        accepted = argument_names(model_class)
        if "rng" in arguments and "seed" in accepted and "seed" not in arguments:
            arguments["seed"] = arguments.pop("rng")
        model = model_class(**{k: v for k, v in arguments.items() if k != "max_sweeps"})
        sweeps_to_updates(arguments.get("max_sweeps"), model.n_edges)
        values = vars(model._parameters) | {"updates_per_step": None} | arguments
        adjustable = {*accepted, "max_sweeps"} - _fixed_by(model._parameters.initial)
        if isinstance(model, GeneralVoterModel):
            values = {name: getattr(model, name) for name in VARIANTS} | values
        else:  # its own `noise` is not ours
            adjustable -= VARIANTS.keys()
        self.model_class, self.arguments = model_class, arguments
        self.texts = {name: as_text(values.get(name)) for name in FIELDS if name in adjustable}

    def arguments_for(self, texts: Mapping[str, str]) -> dict[str, Any]:
        """The launch's arguments, changed where ``texts`` differ from its own."""
        arguments = dict(self.arguments)
        for name, text in texts.items():
            if text != self.texts[name]:
                arguments[name] = as_number(text)
                if not text.strip() and (name in BLANK or not self.texts[name]):
                    del arguments[name]
        return arguments


def _fixed_by(initial: Any) -> set[str]:
    if initial is None:
        return set()
    with_opinions = load_initial(initial).opinions is not None
    return {*FIXED_BY_INITIAL, *(["m0"] if with_opinions else [])}
