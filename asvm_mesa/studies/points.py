"""One point of a study's grid: its checked arguments, its identity and its seeds.

The key and the seed are part of the stored format. A change to either orphans stored results.
"""

import inspect
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from asvm_mesa.analysis.frames import PARAMETERS
from asvm_mesa.common.parameters import Parameters
from asvm_mesa.common.randomness import SEED_BITS
from asvm_mesa.engine.base import BaseVoterModel, seed_argument
from asvm_mesa.engine.start import load_initial
from asvm_mesa.formats import read_complex
from asvm_mesa.studies.custom import STOCK
from asvm_mesa.studies.digests import digest
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of

SET_BY_THE_STUDY = ("rng", "seed", "detail")


class Network(NamedTuple):
    """A value of ``initial``. It is known by its content, so its file may move."""

    complex: SimplicialComplex
    name: str
    digest: str


@dataclass(frozen=True)
class Point:
    key: str
    values: dict[str, Any]  # every parameter, as it stands in the results
    arguments: dict[str, Any]  # those that the study passes to the model

    def seed(self, study_seed: int, replicate: int) -> int:
        return int(digest(f"{study_seed}:{self.key}:{replicate}"), 16) >> (64 - SEED_BITS)


def load_network(initial: Any, folder: Path, reading: Mapping[str, Any]) -> Network:
    name = None
    if isinstance(initial, str | os.PathLike):
        name = os.fspath(initial)
        initial = read_complex(folder / os.path.expanduser(name), **reading)
    complex = load_initial(initial)
    arrays = arrays_of(complex)
    content = digest(
        f"{len(arrays.labels)} {len(arrays.edges)}",
        arrays.edges.astype("<i4").tobytes(),
        arrays.simplices.astype("<i4").tobytes(),
        b"" if arrays.opinions is None else arrays.opinions.tobytes(),
    )
    return Network(complex, name or f"complex-{content[:8]}", content)


def make_point(model: type[BaseVoterModel], given: Mapping[str, Any], tried: set[Any]) -> Point:
    """Check one combination of values. ``tried`` remembers the networks that were built."""
    network: Network | None = given.get("initial")
    arguments = {**given, "initial": network.complex} if network else dict(given)
    if model in STOCK.values():
        parameters = Parameters(**arguments)
        if (doubt := _in_doubt(parameters, network)) and doubt not in tried:
            tried.add(doubt)
            model(**arguments, seed=0)
    else:  # only the subclass knows what it allows, and what it passes on
        parameters = _build(model, arguments)._parameters
    values = {name: getattr(parameters, name) for name in PARAMETERS}
    values["initial"] = network.name if network else None
    for name, argument in inspect.signature(model).parameters.items():
        if name not in (*PARAMETERS, *SET_BY_THE_STUDY):
            values[name] = _storable(name, given.get(name, argument.default), name in given)
    identity = {name: as_stored(value) for name, value in values.items() if value is not None}
    if network:
        identity["initial"] = network.digest
    return Point(digest(json.dumps(identity, sort_keys=True)), values, arguments)


def as_stored(value: Any) -> Any:
    """Numbers as floats, so that 1 and 1.0 are one value."""
    return float(value) if type(value) is int else value


def _in_doubt(parameters: Parameters, network: Network | None) -> Any:
    """What decides the errors and warnings that only building can show, if there may be any."""
    if network:
        return network.digest, parameters.simplex_density, parameters.q > 0
    _, edges, simplices, spares = sizes = parameters.sizes()
    return sizes if 3 * (simplices + spares) > edges else None


def _build(model: type[BaseVoterModel], arguments: Mapping[str, Any]) -> BaseVoterModel:
    seeded = {**arguments, seed_argument(model): 0}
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
