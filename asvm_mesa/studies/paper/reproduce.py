"""Running the paper's study, and writing all that comes of it."""

import functools
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from asvm_mesa import __version__
from asvm_mesa.common import checks
from asvm_mesa.pictures import style
from asvm_mesa.studies.design.study import Study, load_study
from asvm_mesa.studies.folder.loading import load_results, load_traces
from asvm_mesa.studies.folder.summary import summary_of, write_csv
from asvm_mesa.studies.folder.writing import SUMMARY, open_folder
from asvm_mesa.studies.paper.claims import assess
from asvm_mesa.studies.paper.figures import CONTINUED, Traces, pictures, split_runs
from asvm_mesa.studies.paper.report import Findings, write_report
from asvm_mesa.studies.running.dispatch import complete
from asvm_mesa.studies.running.workers import open_workers
from asvm_mesa.studies.thresholds.finding import (
    MAX_RUNS,
    TABLE,
    checked_precision,
    thresholds_of,
)

GRID: dict[str, Any] = {"p": {"start": 0, "stop": 1, "step": 0.05}, "q": [0, 0.25, 0.5, 0.75]}
PAPERS_RUNS = 200
PRECISION = 0.003  # 0.002 would take more updates than the whole grid
MOST_CONTINUED_RUNS = 50
FRAGMENTING_P = 0.75  # the first value of the grid that is well above every threshold


class Studies(NamedTuple):
    grid: Study  # the paper's, stopped at τ
    continued: Study  # a few points, continued past τ with their traces
    fragmenting: Study  # for the time to fragmentation, which changes little with q


def paper_studies(runs: int, n: int, seed: int) -> Studies:
    n = checks.whole_number("n", n, 10)
    grid = load_study({"runs": runs, "seed": seed, "parameters": {**GRID, "n": n}})

    def past_tau(parameters: dict[str, Any], **keys: Any) -> Study:
        return load_study(
            {"seed": seed, "parameters": parameters | {"n": n, "on_depletion": "continue"}, **keys}
        )

    return Studies(
        grid,
        past_tau(CONTINUED, runs=min(grid.runs, MOST_CONTINUED_RUNS), traces=True),
        past_tau(GRID | {"p": FRAGMENTING_P}, runs=4 * grid.runs),
    )


def reproduce(
    out: Path,
    runs: int,
    n: int,
    seed: int,
    workers: int | None,
    scheduler: str | None,
    precision: float | None = None,
) -> Findings:
    """By default, fewer runs than the paper's also ask for thresholds that are coarser in step."""
    studies = paper_studies(runs, n, seed)
    if precision is None:
        precision = round(PRECISION * math.sqrt(max(PAPERS_RUNS / studies.grid.runs, 1)), 4)
    precision = checked_precision(precision)
    search = {"seed": seed, "parameters": {"q": GRID["q"], "n": n, "on_depletion": "stop"}}

    @functools.cache
    def traces(p: float, q: float) -> pd.DataFrame:
        return load_traces(out / "continued", p=p, q=q)

    with (
        open_workers(workers, scheduler) as pool,
        open_folder(out, studies.grid) as main,
        open_folder(out / "continued", studies.continued) as side,
        open_folder(out / "fragmenting", studies.fragmenting) as fast,
    ):
        complete(main, pool, "The paper's grid")
        complete(side, pool, "Runs past depletion")
        complete(fast, pool, "Runs to fragmentation")
        thresholds = thresholds_of(
            search, {}, out / "thresholds", precision, MAX_RUNS, pool, "Thresholds"
        )
        write_csv(thresholds, out / TABLE)
        results, continued = load_results(out), _with_leads(load_results(side.path), traces)
        claims = assess(results, continued, load_results(fast.path), thresholds)
        findings = Findings(thresholds, claims)
        p_c = dict(zip(thresholds["q"], thresholds["p_c"], strict=True))
        summary = summary_of(main, refined=True)
        above = summary["p"] > summary["q"].map(p_c)
        summary.loc[above, summary.columns.str.startswith("drift")] = math.nan
        summary = summary.sort_values(["q", "p"], ignore_index=True)
        write_csv(summary, out / SUMMARY)
        captions = {}
        for number, picture in enumerate(pictures(summary, p_c, traces), start=1):
            png = out / f"figure{number}_{picture.name}.png"
            style.save(picture.figure, png, png.with_suffix(".pdf"))
            captions[png] = picture.caption
        write_report(out / "report.html", _setting(studies, results), findings, captions)
    return findings


def _with_leads(runs: pd.DataFrame, traces: Traces) -> pd.DataFrame:
    """Add by how many sweeps the active simplices were gone before the active edges."""
    leads: dict[int, float] = {}
    for p, q in runs[["p", "q"]].drop_duplicates().itertuples(index=False):
        for run in split_runs(traces(p, q), "seed", "active_simplices", "rho"):
            if run["rho"][-1] == 0:  # and not cut off
                quiet = run["updates"][np.cumsum(run["active_simplices"][::-1])[::-1] == 0]
                leads[int(run["seed"][0])] = (quiet[-1] - quiet[0]) / run["n_edges"][0]
    lead = runs["seed"].map(leads).astype(float)
    return runs.assign(lead=lead, simplices_first=(lead > 0).astype(float).where(lead.notna()))


def _setting(studies: Studies, results: pd.DataFrame) -> str:
    grid, continued, fragmenting = studies
    at, cut_off = grid.points[0].values, (results["outcome"] == "running").sum()
    return (
        f"N = {at['n']:,} voters, mean degree {at['mean_degree']:g}, simplex density "
        f"{at['simplex_density']:g}, triangle density {at['triangle_density']:g}. "
        f"{grid.runs:,} runs at each of {len(grid.points)} points, stopped at τ: "
        f"{results['updates'].sum():,} updates, with {cut_off:,} runs cut off at "
        f"{grid.max_sweeps:,.0f} sweeps. {continued.runs} more at each of "
        f"{len(continued.points)} points went on past τ, and so did {fragmenting.runs:,} for each "
        f"q at p = {FRAGMENTING_P}. A sweep is {results['n_edges'][0]:,} updates, one for each "
        f"edge. Seed {grid.seed}, asvm-mesa {__version__}."
    )
