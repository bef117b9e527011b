"""What a search is asked for: a study's points less their p, each a line along which to search."""

import numbers
import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from asvm_mesa.common.warning import warn
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.engine.loop import summary_columns
from asvm_mesa.formats.text import read_text
from asvm_mesa.studies.design.grid import listed_points
from asvm_mesa.studies.design.model_class import find_model
from asvm_mesa.studies.design.points import Point
from asvm_mesa.studies.design.study import Study, load_study
from asvm_mesa.studies.digest import digest

Source = str | os.PathLike[str] | Mapping[str, Any]

LATE_SWEEPS = 200
_ANY_P = 0.5  # stands in for p while a study is checked. It is part of every key and seed


@dataclass(frozen=True)
class Line:
    point: Point
    max_sweeps: float

    @property
    def apex(self) -> str:
        return "xi_late" if self.point.values["on_depletion"] == "continue" else "xi"

    def values(self) -> dict[str, Any]:
        others = {name: value for name, value in self.point.values.items() if name != "p"}
        return others | {"max_sweeps": self.max_sweeps}

    def at(self, p: float) -> Point:
        """Its key, and so its seeds, differ from those of a sweep's point with the same values."""
        key, point = digest(f"{self.point.key} at {p!r}"), self.point
        return replace(
            point, key=key, values=point.values | {"p": p}, arguments=point.arguments | {"p": p}
        )


def load_lines(source: Source, changes: Mapping[str, Any]) -> tuple[Study, list[Line]]:
    """``changes`` has keys of a study. Its tables are merged into those of ``source``."""
    given = _as_table(source)
    for name, change in changes.items():
        was = given.get(name)
        given[name] = {**was, **change} if isinstance(was, Mapping) else change
    parameters = given.get("parameters", {})
    if not isinstance(parameters, Mapping):
        load_study(source)  # which says what is wrong
    points = listed_points(given.get("points"))
    if "runs" in given or any("p" in table for table in (parameters, *points)):
        warn("the search chooses p and runs itself, and ignores the study's")
    folder = Path() if isinstance(source, Mapping) else Path(source).parent
    if "model" in given:
        given["model"] = _searchable(find_model(given["model"], folder))
    given["parameters"] = {"on_depletion": "continue", **parameters, "p": _ANY_P}
    given["points"] = [{**point, **changes.get("parameters", {}), "p": _ANY_P} for point in points]
    try:
        study = load_study(source, **given | {"runs": 1})
    except ValueError as error:
        if re.search("unknown parameter '(p|on_depletion)'", str(error)):
            error.add_note("(the search sets p and on_depletion, so a subclass must accept both)")
        raise

    def limit(point: Point) -> float:
        usual = "max_sweeps" not in given and point.values["on_depletion"] == "continue"
        return float(LATE_SWEEPS if usual else study.max_sweeps)

    lines = [Line(point, limit(point)) for point in study.points]
    _check_names(study, lines)
    return study, lines


def _searchable(model: type[BaseVoterModel]) -> type[BaseVoterModel]:
    if own := summary_columns(model):
        raise ValueError(
            f"{model.__name__} is about its own columns ({', '.join(own)}), so it has no apex ξ "
            "and no threshold p_c: use `asvm sweep`, whose summary has those columns"
        )
    if isinstance(p := getattr(model, "p", None), numbers.Real):
        raise ValueError(
            f"{model.__name__} fixes p = {p}, which the search must vary: remove that attribute"
        )
    return model


def _check_names(study: Study, lines: list[Line]) -> None:
    arguments = set(study.points[0].values)
    apexes = {line.apex for line in lines} & {*arguments, *study.model.extra_columns}
    if taken := apexes | arguments & {"max_sweeps", "p_c", "low", "high"}:
        raise ValueError(
            f"{study.model.__name__} must rename {min(taken)!r}: the search needs that column"
        )


def _as_table(source: Source) -> dict[str, Any]:
    if isinstance(source, Mapping):
        return dict(source)
    try:
        return tomllib.loads(read_text(source))
    except (ValueError, RecursionError):
        load_study(source)  # which says what is wrong
        raise
