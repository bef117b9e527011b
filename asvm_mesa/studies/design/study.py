"""A study, read from TOML or from a dictionary and checked whole before anything runs."""

import inspect
import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from asvm_mesa.analysis.frames import PARAMETERS
from asvm_mesa.common import checks
from asvm_mesa.common.ownership import is_users
from asvm_mesa.common.warning import warn
from asvm_mesa.engine.base import BaseVoterModel, argument_names
from asvm_mesa.engine.loop import summary_columns
from asvm_mesa.formats import read_complex
from asvm_mesa.formats.text import read_text
from asvm_mesa.model import SimplicialVoterModel
from asvm_mesa.studies.design.fallback import Fallback
from asvm_mesa.studies.design.grid import combinations, listed_points
from asvm_mesa.studies.design.initial import PREFIX, Network, Unreadable, load_network
from asvm_mesa.studies.design.model_class import VARIANTS, find_model, with_variants
from asvm_mesa.studies.design.points import SET_BY_THE_STUDY, Point, later_arguments, make_point
from asvm_mesa.studies.fingerprint.release_0_2 import model_digest
from asvm_mesa.studies.fingerprint.taking import Fingerprint, take_fingerprint
from asvm_mesa.studies.folder.tables import FIRST_VARIANTS, RESERVED

DEFAULTS: dict[str, Any] = {
    "runs": 1,
    "seed": 0,
    "max_sweeps": 10_000,
    "every": None,
    "traces": False,
    "model": "CompiledVoterModel",
    "agents": False,
    "parameters": {},
    "points": None,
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
    fallback: Fallback
    points: list[Point]
    swept: list[str]  # the parameters with more than one value
    fingerprints: dict[str, Fingerprint]  # of the user's model and network functions, by name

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
            "summary_columns": list(summary_columns(self.model)),
        }


def load_study(source: str | os.PathLike[str] | Mapping[str, Any], **overrides: Any) -> Study:
    """A study from its file, whose paths start at its own folder, or from a dictionary."""
    if isinstance(source, Mapping):
        return _checked({**source, **overrides}, Path())
    text = read_text(source, offer_encoding=False)
    try:
        return _checked(tomllib.loads(text) | overrides, Path(source).parent)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(f"{source} is not valid TOML: {error}") from None
    except ValueError as error:
        kind = Unreadable if isinstance(error, Unreadable) else ValueError
        raise kind(f"{source}: {error}") from None


def _checked(given: Mapping[str, Any], folder: Path) -> Study:
    if misplaced := [name for name in given if name in (*PARAMETERS, *VARIANTS)]:
        raise ValueError(f"{misplaced[0]} belongs under [parameters]")
    checks.known_names("key", given, DEFAULTS)
    table = {**DEFAULTS, **given}
    if isinstance(table["parameters"], list | tuple):
        raise ValueError("parameters must be a table: a list of points belongs under [[points]]")
    for name, kind, words in [
        ("traces", bool, "true or false"),
        ("agents", bool, "true or false"),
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
    tables = [{**table["parameters"], **point} for point in listed_points(table["points"])]
    names = list(dict.fromkeys(name for given in tables for name in given))
    agents = table["agents"] or model is SimplicialVoterModel
    model = with_variants(model, names)
    _check_names(model, names)
    grid = combinations(tables)
    # Before any of the code runs, which may fill its caches.
    fingerprints = (
        {model.__name__: take_fingerprint(model, model.__name__)} if is_users(model) else {}
    )
    for network in _load_networks(grid, folder, table["reading"]):
        if network.fingerprint:
            fingerprints.setdefault(network.name, network.fingerprint)
    points = _points(model, grid)
    swept = _swept(names, points)
    fallback = Fallback(model, agents)
    return Study(
        runs, seed, max_sweeps, every, table["traces"], model, fallback, points, swept, fingerprints
    )


def _check_names(model: type[BaseVoterModel], parameters: list[str]) -> None:
    allowed = [name for name in argument_names(model) if name not in SET_BY_THE_STUDY]
    for name in parameters:
        if name == "rng" or (name in DEFAULTS and name not in allowed):
            proper = "seed" if name == "rng" else name
            raise ValueError(f"{name} is not a parameter: put {proper} above [parameters]")
    checks.known_names("parameter", parameters, allowed)
    unused = later_arguments(model).keys() - parameters
    own = [*(name for name in allowed if name not in (*PARAMETERS, *unused)), *model.extra_columns]
    for name in own:
        if name in (*RESERVED, *PARAMETERS) or own.count(name) > 1:
            raise ValueError(f"{model.__name__} must rename {name!r}: the results have that column")
    if model.step is not BaseVoterModel.step:
        warn(f"a study never calls {model.__name__}.step(): override update() to change the rules")


def _load_networks(
    grid: list[dict[str, Any]], folder: Path, reading: Mapping[str, Any]
) -> list[Network]:
    """Put a `Network` in the place of each ``initial``. Each is loaded once."""
    places = [(given, given["initial"]) for given in grid if "initial" in given]
    if reading and all(callable(value) or isinstance(value, Mapping) for _, value in places):
        raise ValueError("[reading] needs a file as initial under [parameters]")
    options = _reading_options(reading, folder)
    networks: dict[Any, Network] = {}
    for given, value in places:
        mark = repr(value) if isinstance(value, str | os.PathLike) else id(value)
        if isinstance(value, Mapping):
            mark = repr([(k, id(v) if callable(v) else v) for k, v in value.items()])
        if mark not in networks:
            networks[mark] = load_network(value, folder, options)
        given["initial"] = networks[mark]
    return list(networks.values())


def _reading_options(reading: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    checks.known_names(
        "key in [reading]", reading, [*inspect.signature(read_complex).parameters][1:]
    )
    options = dict(reading)
    if isinstance(options.get("opinions"), str):
        options["opinions"] = folder / os.path.expanduser(options["opinions"])
    return options


def _points(model: type[BaseVoterModel], grid: list[dict[str, Any]]) -> list[Point]:
    points: dict[str, Point] = {}
    tried: set[Any] = set()
    for given in grid:
        try:
            point = make_point(model, given, tried)
        except ValueError as error:
            shown = given | (given["initial"].columns() if "initial" in given else {})
            raise ValueError(f"{error} (at {describe(shown)})") from None
        first = points.setdefault(point.key, point)
        for name in sorted(first.withheld.keys() | point.withheld.keys()):
            if first.withheld.get(name) != point.withheld.get(name):
                raise ValueError(
                    f"{model.__name__} does not pass {name} on to super().__init__, so the results "
                    f"could not tell its values of {name} apart: pass it on, or rename the argument"
                )
        for name in FIRST_VARIANTS if first is not point else ():
            if first.values.get(name) != point.values.get(name):
                raise ValueError(
                    f"{model.__name__} has its own default for {name}, which some points rely on "
                    f"and others replace: give {name} at every point"
                )
    # Generators differ in their arguments, and every point needs every column.
    columns = dict.fromkeys(name for point in points.values() for name in point.values)
    later = {name: usual for name, usual in later_arguments(model).items() if name in columns}
    columns = {name: None for name in columns if name not in later} | later
    alike: dict[str, Point] = {}
    for point in points.values():
        whole = replace(point, values=columns | point.values)
        first = alike.setdefault(repr(whole.values), whole)
        if first.arguments.get("initial") is not whole.arguments.get("initial"):
            raise ValueError(
                f"two different functions as initial are both called {point.values['initial']}, "
                "so their results could not be told apart: rename one"
            )
    return list(alike.values())


def _swept(given: list[str], points: list[Point]) -> list[str]:
    generated = [name for name in points[0].values if name.startswith(PREFIX)]
    names = dict.fromkeys([*given, *generated])
    return [name for name in names if len({str(at.values.get(name)) for at in points}) > 1]


def describe(values: Mapping[str, Any]) -> str:
    """The values that apply. In a data frame, the others are NaN."""
    given = {name: value for name, value in values.items() if value is not None and value == value}
    return ", ".join(f"{name} = {value!r}" for name, value in given.items())
