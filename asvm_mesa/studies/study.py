"""A study, read from TOML or from a dictionary and checked whole before anything runs."""

import inspect
import itertools
import os
import tomllib
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from asvm_mesa.analysis.frames import PARAMETERS
from asvm_mesa.common import checks
from asvm_mesa.engine.base import BaseVoterModel, argument_names
from asvm_mesa.formats import read_complex
from asvm_mesa.formats.text import read_text
from asvm_mesa.studies.custom import find_model
from asvm_mesa.studies.digests import model_digest
from asvm_mesa.studies.grid import expand
from asvm_mesa.studies.points import (
    SET_BY_THE_STUDY,
    Network,
    Point,
    load_network,
    make_point,
)
from asvm_mesa.studies.tables import RESERVED

DEFAULTS: dict[str, Any] = {
    "runs": 1,
    "seed": 0,
    "max_sweeps": 10_000,
    "every": None,
    "traces": False,
    "model": "CompiledVoterModel",
    "parameters": {},
    "reading": {},
}


@dataclass(frozen=True)
class Study:
    runs: int
    seed: int
    max_sweeps: float
    every: int | None
    traces: bool
    model: type[BaseVoterModel]
    points: list[Point]
    swept: list[str]  # the parameters with more than one value

    def settings(self) -> dict[str, Any]:
        """All that must stay the same when the study is resumed or extended."""
        return {
            "seed": self.seed,
            "max_sweeps": self.max_sweeps,
            "every": self.every,
            "traces": self.traces,
            "model": self.model.__name__,
            "model_code": model_digest(self.model),
            "extra_columns": list(self.model.extra_columns),
        }


def load_study(source: str | os.PathLike[str] | Mapping[str, Any], **overrides: Any) -> Study:
    """A study from its file, whose paths start at its own folder, or from a dictionary."""
    if isinstance(source, Mapping):
        return _checked({**source, **overrides}, Path())
    try:
        text = read_text(source)
    except ValueError as error:  # a study file has no option for its code page
        raise ValueError(str(error).partition(", or name its code page")[0]) from None
    if not text.strip():
        raise ValueError(f"{source}: the file is empty")
    try:
        return _checked(tomllib.loads(text) | overrides, Path(source).parent)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(f"{source} is not valid TOML: {error}") from None
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None


def _checked(given: Mapping[str, Any], folder: Path) -> Study:
    if misplaced := [name for name in given if name in PARAMETERS]:
        raise ValueError(f"{misplaced[0]} belongs under [parameters]")
    checks.known_names("key", given, DEFAULTS)
    table = {**DEFAULTS, **given}
    for name, kind, words in [
        ("traces", bool, "true or false"),
        ("parameters", Mapping, "a table"),
        ("reading", Mapping, "a table"),
    ]:
        if not isinstance(table[name], kind):
            raise ValueError(f"{name} must be {words}, not {table[name]!r}")
    runs = checks.whole_number("runs", table["runs"], 1, 10**9)
    seed = checks.whole_number("seed", table["seed"], 0, 2**64 - 1)
    max_sweeps = checks.number("max_sweeps", table["max_sweeps"], 0, 1e15)
    every = None if table["every"] is None else checks.whole_number("every", table["every"], 1)
    model = find_model(table["model"], folder)
    _check_names(model, table["parameters"])
    grid = expand(table["parameters"])
    if "initial" in grid:
        reading = _reading_options(table["reading"], folder)
        grid["initial"] = [load_network(value, folder, reading) for value in grid["initial"]]
    elif table["reading"]:
        raise ValueError("[reading] needs a file as initial under [parameters]")
    points = _points(model, grid)
    swept = [name for name in grid if len({str(point.values[name]) for point in points}) > 1]
    return Study(runs, seed, max_sweeps, every, table["traces"], model, points, swept)


def _check_names(model: type[BaseVoterModel], parameters: Mapping[str, Any]) -> None:
    allowed = [name for name in argument_names(model) if name not in SET_BY_THE_STUDY]
    for name in parameters:
        if name == "rng" or (name in DEFAULTS and name not in allowed):
            proper = "seed" if name == "rng" else name
            raise ValueError(f"{name} is not a parameter: put {proper} above [parameters]")
    checks.known_names("parameter", parameters, allowed)
    own = [*(name for name in allowed if name not in PARAMETERS), *model.extra_columns]
    for name in own:
        if name in (*RESERVED, *PARAMETERS) or own.count(name) > 1:
            raise ValueError(f"{model.__name__} must rename {name!r}: the results have that column")
    if model.step is not BaseVoterModel.step:
        warnings.warn(
            f"a study never calls {model.__name__}.step(): override update() to change the rules",
            stacklevel=2,
        )


def _reading_options(reading: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    checks.known_names(
        "key in [reading]", reading, [*inspect.signature(read_complex).parameters][1:]
    )
    options = dict(reading)
    if isinstance(options.get("opinions"), str):
        options["opinions"] = folder / os.path.expanduser(options["opinions"])
    return options


def _points(model: type[BaseVoterModel], grid: Mapping[str, list[Any]]) -> list[Point]:
    points: dict[str, Point] = {}
    tried: set[Any] = set()
    for values in itertools.product(*grid.values()):
        given = dict(zip(grid, values, strict=True))
        try:
            point = make_point(model, given, tried)
        except ValueError as error:
            shown = {k: v.name if isinstance(v, Network) else v for k, v in given.items()}
            raise ValueError(f"{error} (at {describe(shown)})") from None
        points.setdefault(point.key, point)
    return list(points.values())


def describe(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {value!r}" for name, value in values.items() if value is not None)
