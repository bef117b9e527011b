"""One point of a study: its checked arguments, its identity and its seeds.

The key and the seed are part of the stored format. A change to either orphans stored results.
"""

import functools
import inspect
import json
import numbers
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from asvm_mesa.analysis.frames import PARAMETERS
from asvm_mesa.common.ownership import is_ours
from asvm_mesa.common.parameters import Parameters, Variants
from asvm_mesa.common.randomness import SEED_BITS
from asvm_mesa.common.warning import warn
from asvm_mesa.engine.base import BaseVoterModel, argument_names, seed_argument
from asvm_mesa.engine.compiler.model import compiled_class
from asvm_mesa.engine.start import make_start
from asvm_mesa.studies.design.initial import TRIAL_SEEDS, Network
from asvm_mesa.studies.design.model_class import STOCK, VARIANTS
from asvm_mesa.studies.digest import digest
from asvm_mesa.studies.folder.tables import FIRST_VARIANTS, OF_THE_START, OVERRIDABLE

SET_BY_THE_STUDY = ("rng", "seed", "detail")

# The arguments that our classes had in release 0.2.0, which are part of every key. It never grows.
_FIRST_ARGUMENTS = (
    *("n", "mean_degree", "simplex_density", "triangle_density", "p", "q", "m0", "on_depletion"),
    *("updates_per_step", "initial", *SET_BY_THE_STUDY),
    *FIRST_VARIANTS,
)
_USUAL_SHAPE = {"n_opinions": 2, "group_size": 3}


@dataclass(frozen=True)
class Point:
    key: str
    values: dict[str, Any]  # every parameter, as it stands in the results
    arguments: dict[str, Any]  # those that the study passes to the model
    withheld: dict[str, Any] = field(default_factory=dict)  # those that the class does not pass on

    def seed(self, study_seed: int, replicate: int) -> int:
        return int(digest(f"{study_seed}:{self.key}:{replicate}"), 16) >> (64 - SEED_BITS)


def make_point(model: type[BaseVoterModel], given: Mapping[str, Any], tried: set[Any]) -> Point:
    """Check one combination of values. ``tried`` remembers the networks that were built."""
    later = later_arguments(model)
    network: Network | None = given.get("initial")
    arguments = {**given, "initial": network.source} if network else dict(given)
    if model in STOCK.values():
        parameters = Parameters(**{k: v for k, v in arguments.items() if k not in VARIANTS})
        variants = Variants(**{k: v for k, v in arguments.items() if k in VARIANTS})
        used, shape, withheld, group_size = {}, {}, {}, variants.group_size
        if (doubt := _in_doubt(parameters, variants, network)) and doubt not in tried:
            tried.add(doubt)
            make_start(parameters, _trial_seed(arguments), variants.n_opinions, group_size)
            if variants.zealots_plus or variants.zealots_minus:
                compiled_class(model)(**arguments, seed=_trial_seed(arguments))
    else:  # only the subclass knows what it allows, and what it passes on
        built = _build(model, arguments, _trial_seed(arguments))
        parameters, group_size = built._parameters, built._network.layout.group_size
        used, shape = _values_used(built, given), _shape_chosen(built, given)
        withheld = _withheld(built, given)
        chosen = used | _start_chosen(built, given)
        if not all(isinstance(value, str) for value in chosen.values()):  # a run may draw its own
            other = _build(model, arguments, TRIAL_SEEDS[1])
            again = _values_used(other, given) | _start_chosen(other, given)
            used |= {name: given.get(name) for name in chosen if again.get(name) != chosen[name]}
        _note_own_probabilities(built, given)
    if network and group_size > 3:
        network = network.with_groups
    values = {name: getattr(parameters, name) for name in PARAMETERS} | {"initial": None}
    for name, value in (network.columns() if network else {}).items():
        if name != "initial" and name in (*argument_names(model), *model.extra_columns):
            raise ValueError(f"{model.__name__} must rename {name!r}: the results have that column")
        values[name] = _storable(name, value, given=True)
    for name, argument in inspect.signature(model).parameters.items():
        if name not in (*PARAMETERS, *SET_BY_THE_STUDY):
            values[name] = _storable(name, given.get(name, argument.default), name in given)
    values = {k: v for k, v in values.items() if k not in later or v != later[k]}
    values |= {name: size for name, size in shape.items() if values.get(name) is None}
    identity = {name: as_stored(value) for name, value in values.items() if value is not None}
    if network:
        identity["initial"] = network.identity
    return Point(digest(json.dumps(identity, sort_keys=True)), values | used, arguments, withheld)


def later_arguments(model: type) -> dict[str, Any]:
    """The defaults of the arguments that our classes gained after studies had been stored.

    At its default such an argument is in no key, so that those studies keep their seeds. A user's
    own argument of the same name is not among them.
    """
    inherited = _inherited_arguments(model)
    return {name: usual for name, usual in inherited.items() if name not in _FIRST_ARGUMENTS}


@functools.lru_cache(maxsize=8)
def _inherited_arguments(model: Any) -> dict[str, Any]:
    """The defaults of the arguments that our own classes declare, and no subclass does again."""
    declared: dict[str, tuple[type, Any]] = {}
    for owner in reversed(model.__mro__):
        if issubclass(owner, BaseVoterModel) and "__init__" in vars(owner):
            for name, argument in inspect.signature(vars(owner)["__init__"]).parameters.items():
                declared[name] = owner, argument.default
    return {
        name: declared[name][1]
        for name in argument_names(model)
        if name in declared and is_ours(declared[name][0])
    }


def as_stored(value: Any) -> Any:
    """Numbers as floats, so that 1 and 1.0 are one value."""
    return float(value) if type(value) is int else value


def _in_doubt(parameters: Parameters, variants: Variants, network: Network | None) -> Any:
    """What decides the errors and warnings that only building can show, if there may be any."""
    zealots = variants.zealots_plus, variants.zealots_minus
    camps = (*zealots, parameters.m0) if any(zealots) else None
    shape = variants.n_opinions, variants.group_size, variants.n_opinions > 2 and parameters.m0
    if network:
        source = network.identity, repr(network.arguments)
        return source, parameters.simplex_density, parameters.q > 0, camps, shape
    _, edges, simplices, spares = sizes = parameters.sizes()
    is_plain = shape == (2, 3, False) and not camps and 3 * (simplices + spares) <= edges
    return None if is_plain else (sizes, camps, shape)


def _values_used(model: BaseVoterModel, given: Mapping[str, Any]) -> dict[str, Any]:
    """What a class has put in the place of a default. Keys do not go by this."""
    cls: Any = type(model)
    declared, used = inspect.signature(cls).parameters, {}
    for name in OVERRIDABLE:
        value: Any = getattr(model, name, None)
        default = declared[name].default if name in declared else None
        if name in ("p", "q"):
            counts = name not in given or value == getattr(model._parameters, name)
        else:
            counts = name not in given and name in _inherited_arguments(cls)
        kind = str if isinstance(default, str) else numbers.Real
        if counts and isinstance(value, kind) and value != given.get(name, default):
            used[name] = value if type(value) in (str, type(default)) else float(value)
    return used


def _withheld(model: BaseVoterModel, given: Mapping[str, Any]) -> dict[str, Any]:
    """What a class takes under one of our names and keeps, as a q-voter model may do with q.

    The key and the rows go by what it passes on, and so cannot tell two such values apart.
    """
    cls: Any = type(model)
    declared, inherited = inspect.signature(cls).parameters, _inherited_arguments(cls)
    taken = {name: declared[name].default for name in declared if name not in inherited}
    return {
        name: _storable(name, value, given=False)
        for name, value in (taken | dict(given)).items()
        if name in PARAMETERS and name != "initial" and value is not None
        if not np.array_equal(value, getattr(model._parameters, name))
    }


def _start_chosen(model: BaseVoterModel, given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of the starting state that the class did not pass on as it got them."""
    usual, passed = vars(Parameters()) | dict(given), vars(model._parameters)
    return {name: passed[name] for name in OF_THE_START if passed[name] not in (usual[name], None)}


def _shape_chosen(model: BaseVoterModel, given: Mapping[str, Any]) -> dict[str, int]:
    """More opinions or larger groups that the class asked for. No released class could."""
    sizes = zip(_USUAL_SHAPE.items(), model._opinions_and_group_size, strict=True)
    return {
        name: size
        for (name, usual), size in sizes
        if size != usual and given.get(name) is None and name not in model.extra_columns
    }


def _note_own_probabilities(model: BaseVoterModel, given: Mapping[str, Any]) -> None:
    for name in {"p", "q"} & given.keys():  # a property may well compute it from the argument
        value = getattr(model, name)
        if isinstance(value, numbers.Real) and value != getattr(model._parameters, name):
            warn(
                f"{type(model).__name__} has a {name} of its own, which at the start is not the "
                f"argument {name}. The results' column {name} holds the argument"
            )


def _trial_seed(arguments: Mapping[str, Any]) -> int:
    return TRIAL_SEEDS[0] if callable(arguments.get("initial")) else 0


def _build(model: type[BaseVoterModel], arguments: Mapping[str, Any], seed: int) -> BaseVoterModel:
    seeded = {**arguments, seed_argument(model): seed}
    try:
        inspect.signature(model).bind(**seeded)
    except TypeError as error:
        raise ValueError(f"{model.__name__}: {error}") from None
    return model(**seeded)


def _storable(name: str, value: Any, given: bool) -> Any:
    if value is None or isinstance(value, bool | int | float | str):
        return value
    try:
        return json.dumps(value, sort_keys=True)
    except TypeError:
        if not given:
            return None
        raise ValueError(
            f"{name} must be a number, text, or a list of them, not {value!r}"
        ) from None
