"""Running the paper's study, and writing all that comes of it."""

import math
from pathlib import Path

import pandas as pd

from asvm_mesa import __version__
from asvm_mesa.common import checks
from asvm_mesa.pictures import style
from asvm_mesa.studies.folder import SUMMARY, open_folder
from asvm_mesa.studies.loading import load_results, load_traces
from asvm_mesa.studies.overview import summary_of, write_csv
from asvm_mesa.studies.paper.claims import Findings, assess
from asvm_mesa.studies.paper.figures import CONTINUED, Traces, pictures
from asvm_mesa.studies.paper.report import write_report
from asvm_mesa.studies.running import complete
from asvm_mesa.studies.study import Study, load_study
from asvm_mesa.studies.workers import open_workers

GRID = {"p": {"start": 0, "stop": 1, "step": 0.05}, "q": [0, 0.25, 0.5, 0.75]}
MOST_CONTINUED_RUNS = 50


def paper_studies(runs: int, n: int, seed: int) -> tuple[Study, Study]:
    """The paper's grid, stopped at τ, and a few points continued past it with their traces."""
    n = checks.whole_number("n", n, 10)
    grid = load_study({"runs": runs, "seed": seed, "parameters": {**GRID, "n": n}})
    continued = {
        "runs": min(grid.runs, MOST_CONTINUED_RUNS),
        "seed": seed,
        "traces": True,
        "parameters": {**CONTINUED, "n": n, "on_depletion": "continue"},
    }
    return grid, load_study(continued)


def reproduce(
    out: Path, runs: int, n: int, seed: int, workers: int | None, scheduler: str | None
) -> Findings:
    grid, continued = paper_studies(runs, n, seed)

    def traces(p: float, q: float) -> pd.DataFrame:
        return load_traces(out / "continued", p=p, q=q)

    with (
        open_workers(workers, scheduler) as pool,
        open_folder(out, grid) as main,
        open_folder(out / "continued", continued) as side,
    ):
        complete(main, pool, "The paper's grid")
        complete(side, pool, "Runs past depletion")
        results = load_results(out)
        findings = assess(results, _with_leads(load_results(side.path), traces))
        summary = summary_of(main)
        above = summary["p"] > summary["q"].map(findings.thresholds)
        summary.loc[above, summary.columns.str.startswith("drift")] = math.nan
        summary = summary.sort_values(["q", "p"], ignore_index=True)
        write_csv(summary, out / SUMMARY)
        captions = {}
        for number, picture in enumerate(pictures(summary, findings.thresholds, traces), start=1):
            png = out / f"figure{number}_{picture.name}.png"
            style.save(picture.figure, png)
            style.save(picture.figure, png.with_suffix(".pdf"))
            captions[png] = picture.caption
        write_report(out / "report.html", _setting(grid, continued, results), findings, captions)
    return findings


def _with_leads(runs: pd.DataFrame, traces: Traces) -> pd.DataFrame:
    """Add by how many sweeps the active simplices were gone before the active edges."""
    leads: dict[int, float] = {}
    for p, q in runs[["p", "q"]].drop_duplicates().itertuples(index=False):
        for seed, run in traces(p, q).groupby("seed"):
            for_good = run["active_simplices"][::-1].cumsum()[::-1] == 0
            if run["rho"].iloc[-1] == 0:  # and not cut off
                quiet = run["updates"][for_good]
                leads[seed] = (quiet.iloc[-1] - quiet.iloc[0]) / run["n_edges"].iloc[0]
    lead = runs["seed"].map(leads).astype(float)
    return runs.assign(lead=lead, simplices_first=(lead > 0).astype(float).where(lead.notna()))


def _setting(grid: Study, continued: Study, results: pd.DataFrame) -> str:
    at, cut_off = grid.points[0].values, (results["outcome"] == "running").sum()
    return (
        f"N = {at['n']:,} voters, mean degree {at['mean_degree']:g}, simplex density "
        f"{at['simplex_density']:g}, triangle density {at['triangle_density']:g}. "
        f"{grid.runs:,} runs at each of {len(grid.points)} points, stopped at τ: "
        f"{results['updates'].sum():,} updates, with {cut_off:,} runs cut off at "
        f"{grid.max_sweeps:,.0f} sweeps. {continued.runs} more at each of "
        f"{len(continued.points)} points went on past τ. A sweep is {results['n_edges'][0]:,} "
        f"updates, one for each edge. Seed {grid.seed}, asvm-mesa {__version__}."
    )
