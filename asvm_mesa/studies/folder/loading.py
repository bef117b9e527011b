"""Reading a study's folder."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from asvm_mesa.common import checks
from asvm_mesa.common.warning import warn
from asvm_mesa.studies.design.study import describe
from asvm_mesa.studies.folder.manifest import read_manifest
from asvm_mesa.studies.folder.parts import RESULTS, TRACES, list_parts
from asvm_mesa.studies.folder.tables import joined, relabelled


def load_results(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """One row for each finished run: its parameters, seed, final columns and estimates.

    Rows are sorted by parameter values and replicate. An unfinished study gives a warning.
    """
    study = read_manifest(Path(folder))["study"]
    frame = _load(Path(folder), RESULTS, study, study["points"])
    if len(frame) < (total := study["runs"] * len(study["points"])):
        warn(f"{folder} has {len(frame):,} of its {total:,} runs so far")
    return frame


def load_traces(folder: str | os.PathLike[str], **values: Any) -> pd.DataFrame:
    """The samples of a study that kept its traces, at the points with the given ``values``."""
    study = read_manifest(Path(folder))["study"]
    if not study["traces"]:
        raise ValueError(f"{folder} has no traces: its study does not say traces = true")
    checks.known_names("parameter", values, study["parameter_types"])
    points = {key: at for key, at in study["points"].items() if values.items() <= at.items()}
    if not points:
        raise ValueError(f"{folder} has no point with {describe(values)}")
    frame = _load(Path(folder), TRACES, study, points)
    if _lacks_exact_rates(Path(folder) / RESULTS, points):
        frame.attrs["changed_rules"] = True
    return frame


def _lacks_exact_rates(results: Path, keys: Iterable[str]) -> bool:
    """The runs leave them empty where the paper's formulas do not hold for their rules."""
    parts = list_parts(results)
    firsts = (parts[key][0].read(results).to_pandas() for key in keys if parts[key])
    return any(runs["depletion_rate"].isna().all() for runs in firsts)


def _load(folder: Path, kind: str, study: dict[str, Any], points: dict[str, Any]) -> pd.DataFrame:
    parts = list_parts(folder / RESULTS)
    names = list(types := study["parameter_types"])
    tables = [
        relabelled(part.read(folder / kind), points[key], types)
        for key in sorted(points)
        for part in parts[key]
    ]
    if not tables:
        return pd.DataFrame(columns=[*names, "replicate", "seed"])
    frame = joined(tables).to_pandas()
    if _n_is_drawn(frame, study["points"]):
        names.remove("n")
    frame = frame.sort_values([*names, "replicate"], kind="stable", ignore_index=True)
    for name in names:
        if all(type(values[name]) is int for values in study["points"].values()):
            frame[name] = frame[name].astype("int64")
    frame.attrs.update(parameters=names, extra_columns=study["extra_columns"])
    if own := study.get("summary_columns"):
        frame.attrs["summary_columns"] = own
    return frame


def _n_is_drawn(frame: pd.DataFrame, points: dict[str, Any]) -> bool:
    """Whether replicates differ in ``n``. It then is a result, and must not tell points apart."""
    given = {values["n"] for values in points.values()}
    if None not in given or len(given) > 2:
        return False
    others = [name for name in next(iter(points.values())) if name != "n"]
    return bool(frame.groupby(others, dropna=False)["n"].nunique().max() > 1)
