"""What the server was started with: the model that every new tab begins from."""

import inspect
import os
from collections.abc import Mapping
from numbers import Real
from typing import Any

from asvm_mesa.analysis.frames import PARAMETERS
from asvm_mesa.app.settings import BLANK, DEFAULTS, FIELDS, TRUTHS, VARIANTS, as_text, own_field
from asvm_mesa.common.checks import as_number
from asvm_mesa.common.parameters import FIXED_BY_INITIAL
from asvm_mesa.engine.base import BaseVoterModel, argument_names
from asvm_mesa.engine.loop import constants, sweeps_to_updates
from asvm_mesa.engine.start import load_initial
from asvm_mesa.model import SimplicialVoterModel
from asvm_mesa.pictures.captions import own_arguments, variants_of
from asvm_mesa.variants import GeneralVoterModel

_NO_FIELD = ("rng", "detail")
_PACE = {"updates_per_step", "max_sweeps"}  # these leave the trajectory as it is
_RULES = (
    "an active edge joins two opinions. With probability p it is rewired to a like-minded voter; "
    "otherwise someone gives in: in a simplex, with probability q, whoever is outnumbered. A "
    "simplex that rewiring breaks is replaced by a spare, until those run out at time τ."
)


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
        sweeps_to_updates(arguments.get("max_sweeps"), model)
        variants = variants_of(model)
        values = variants | vars(model._parameters) | {"updates_per_step": None} | arguments
        own = {name: arguments.get(name, at) for name, at in own_arguments(model_class).items()}
        adjustable = {*accepted, "max_sweeps"} - _fixed_by(model._parameters.initial)
        adjustable -= {name for name in ("p", "q") if isinstance(getattr(model_class, name), Real)}
        adjustable -= VARIANTS.keys() - variants.keys()  # its own `noise` is not ours
        # Nor is a `group_size` that it does not hand on.
        adjustable -= {name for name in variants if own.get(name) not in (None, variants[name])}
        usual = {name: field for name, field in FIELDS.items() if name in adjustable}
        values |= {name: None for name, value in own.items() if value is None}  # it works them out
        own = {
            name: value
            for name, value in own.items()
            if isinstance(value, int | float) and name not in (*usual, *PARAMETERS, *_NO_FIELD)
        }
        self.model_class, self.arguments, self.own_names = model_class, arguments, list(own)
        self.fields = {name: own_field(name, value) for name, value in own.items()} | usual
        self.texts = {name: as_text((values | own).get(name)) for name in self.fields}
        # A preset's name promises an outcome, and only the paper's rules are known to keep it.
        is_the_papers = constants(model).keys().isdisjoint({"summary_columns", "changed_rules"})
        self.has_presets = model_class is GeneralVoterModel or (
            is_the_papers and {"p", "q"} <= usual.keys()
        )
        self.description = _description(model_class)

    def arguments_for(self, texts: Mapping[str, str]) -> dict[str, Any]:
        """The launch's arguments, changed where ``texts`` differ from its own."""
        arguments = dict(self.arguments)
        for name, text in texts.items():
            if text != self.texts[name]:
                arguments[name] = TRUTHS.get(text, as_number(text))
                if not text.strip() and (name in BLANK or not self.texts[name]):
                    del arguments[name]
        return arguments


def _description(model_class: type) -> str:
    """The first two paragraphs of a subclass's docstring, or else the paper's rules."""
    if model_class is GeneralVoterModel:
        return f"The paper's rules: {_RULES}"
    if not model_class.__doc__:
        return f"{model_class.__name__} starts from the paper's rules, in which {_RULES}"
    paragraphs = inspect.cleandoc(model_class.__doc__).split("\n\n")[:2]
    prose = [text for text in paragraphs if "\n---" not in text and not text.startswith(">>>")]
    return " ".join(" ".join(prose).replace("``", "").split())


def _fixed_by(initial: Any) -> set[str]:
    if initial is None:
        return set()
    with_opinions = load_initial(initial).opinions is not None
    return {*FIXED_BY_INITIAL, *(["m0"] if with_opinions else [])}
