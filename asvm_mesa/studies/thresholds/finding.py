"""A threshold study from start to table and figure."""

import math
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from asvm_mesa.analysis.settling import warn_of
from asvm_mesa.analysis.summary import Summary
from asvm_mesa.analysis.threshold import FINE_GAP, UNSETTLED, is_unsettled
from asvm_mesa.common import checks
from asvm_mesa.pictures import style
from asvm_mesa.pictures.thresholds import draw_thresholds
from asvm_mesa.studies.folder.summary import write_csv
from asvm_mesa.studies.folder.writing import open_folder, reading_for
from asvm_mesa.studies.running.workers import Workers, open_workers
from asvm_mesa.studies.thresholds.lines import Source, load_lines
from asvm_mesa.studies.thresholds.rounds import Result, search_lines

TABLE = "thresholds.csv"
PRECISION = 0.002
MAX_RUNS = 10_000

_GENTLE = (
    "ξ falls through 0.05 only gently, as in a very small network or under noise: p_c depends on "
    "that level, and marks no sharp transition"
)
_CROWDED = (
    "an opinion starts with too few voters to hold their edges among themselves, so p_c is that "
    "of the opinions that survive: use more voters or fewer opinions"
)
_TOO_SHORT = "p_c rests on runs that were cut off before ρ had settled: raise max_sweeps"


def find_threshold(
    study: Source,
    out: str | os.PathLike[str],
    *,
    precision: float = PRECISION,
    max_runs: int = MAX_RUNS,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Find p_c for each combination of a study's other parameters, or resume or extend doing so.

    Parameters
    ----------
    study
        A study file or dictionary, as for `sweep`, with no ``p`` and no ``runs``. Unless it says
        otherwise, runs continue past τ for 200 sweeps, and the late apex is used.
    out
        The folder for the runs, the manifest, ``thresholds.csv`` and ``thresholds.png``.
    precision
        How far each end of the 95% interval may lie from p_c.
    max_runs
        The most runs to spend on one threshold.
    workers, scheduler, progress
        As for `sweep`.

    Returns
    -------
    pandas.DataFrame
        The parameters, then ``p_c``, ``low``, ``high`` and ``runs``. Where there is no crossing,
        or ``max_runs`` are too few, ``p_c`` is NaN and a warning says why.
    """
    with open_workers(workers, scheduler) as pool:
        label = "Thresholds" if progress else None
        return thresholds_of(study, {}, Path(out), precision, max_runs, pool, label)


def thresholds_of(
    source: Source,
    changes: Mapping[str, Any],
    out: Path,
    precision: float,
    max_runs: int,
    workers: Workers,
    progress: str | None,
) -> pd.DataFrame:
    """`find_threshold` on open workers. The table's ``attrs`` hold what it warned of."""
    precision = checked_precision(precision)
    max_runs = checks.whole_number("max_runs", max_runs, 100, 10**9)
    with reading_for(out):
        study, lines = load_lines(source, changes)
    with open_folder(out, study, {line.point.key: line.values() for line in lines}) as folder:
        results = search_lines(folder, lines, precision, max_runs, workers, progress)
        values = [folder.manifest["study"]["searched"][line.point.key] for line in lines]
        table = pd.DataFrame(values).dropna(axis="columns", how="all")
        table = table[[*study.swept, *(name for name in table if name not in study.swept)]]
        found = pd.DataFrame([result.found for result in results])
        table = table.join(found[["p_c", "low", "high"]].round(6)).join(found["runs"])
        doubts = [
            ({name: at[name] for name in study.swept}, doubt)
            for at, result in zip(values, results, strict=True)
            for doubt in _doubts(result)
        ]
        table.attrs.update(swept=study.swept, doubts=doubts)
        write_csv(table, out / TABLE)
        style.save(draw_thresholds(table, list(map(_curve, results))), out / "thresholds.png")
    warn_of(doubts)
    return table


def checked_precision(precision: Any) -> float:
    return checks.number("precision", precision, 0.0001, 0.1)


def _curve(result: Result) -> pd.DataFrame:
    """The mean apex by p. The search has a few runs at each of many close values, so pool them."""
    runs = result.runs.dropna(subset=result.line.apex)
    pools = runs.groupby((runs["p"] / FINE_GAP).round())
    return pools[result.line.apex].agg(["mean", "sem"]).set_axis(pools["p"].mean())


def _doubts(result: Result) -> Iterator[str]:
    """Why there is no p_c, or why it may mean less than it seems to."""
    line, found, runs = result
    if found.problem:
        yield f"no p_c is given: {found.problem}"
    elif _is_crowded(line.point.values.get("n_opinions"), runs):
        yield _CROWDED
    middle = 1 if math.isnan(found.low) else (found.low + found.high) / 2
    distance = (runs["p"] - middle).abs()
    summary = Summary()
    summary.add(runs[distance <= distance.quantile(0.4)])
    row, fall = summary.row(), f"{line.apex}_fall"
    if not found.problem and is_unsettled(row["depleted"], row[fall], row[f"{fall}_se"]):
        yield _TOO_SHORT if line.apex == "xi_late" else UNSETTLED
    elif doubt := summary.settling.doubt():
        yield doubt
    elif found.gentle:
        yield _GENTLE


def _is_crowded(opinions: Any, runs: pd.DataFrame) -> bool:
    """Whether a voter has more neighbours, on average, than there are others of its opinion."""
    if not opinions or runs["m"].notna().any():
        return False
    return bool((2 * runs["n_edges"] / runs["n"]).mean() > runs["n"].mean() / opinions - 1)
