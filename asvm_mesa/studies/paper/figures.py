"""The paper's six figures, and a seventh for its multiscale claim."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from asvm_mesa.analysis.threshold import THRESHOLD
from asvm_mesa.pictures import style
from asvm_mesa.pictures.plots import plot_estimate, plot_path

PATH_P = 0.55
CONTINUED = {"p": [0.3, PATH_P, 0.8], "q": [0, 0.75]}

Traces = Callable[[float, float], pd.DataFrame]  # those continued past τ, by p and q

_ESTIMATES = {
    "xi": (
        "phase_portrait",
        "The apex ξ of the parabola: mean and standard deviation over runs. Arrowheads on the "
        "axis mark the refined p_c. Where τ comes early, ξ is fitted before the plateau and is "
        "somewhat high.",
    ),
    "inv_tau": (
        "depletion_time",
        "The mean inverse time until the spare triangles run out, with standard errors. A run in "
        "which they never do counts as 0.",
    ),
    "depletion_rate": (
        "depletion_rate",
        "The expected loss of active edges in the first update, with standard errors.",
    ),
    "diffusion": (
        "diffusion",
        "The expected rate of change of m² over settled samples with |m| ≤ 0.02, with standard "
        "errors.",
    ),
    "drift": (
        "drift",
        "The expected outward drift of m over settled samples within 0.02 of |m| = 0.2, with "
        "standard errors. There are no points above p_c.",
    ),
}
_COUNTS = {
    "active_edges": ("active edges", style.VERMILION, "-"),
    "active_simplices": ("active simplices", style.BLUE, "-"),
    "simplices": ("simplices", style.BLACK, "--"),
    "spare_triangles": ("spare triangles", style.GREEN, "-."),
}


class Picture(NamedTuple):
    name: str
    caption: str
    figure: Figure


def pictures(
    summary: pd.DataFrame, thresholds: Mapping[float, float], traces: Traces
) -> Iterator[Picture]:
    yield Picture(
        "paths",
        f"One run for each q at p = {PATH_P}, paler after τ. The dashed parabolas ρ = ξ(1 − m²) "
        "are fitted before τ, and the dotted lines mark their apexes.",
        _paths(traces),
    )
    for estimate, (name, caption) in _ESTIMATES.items():
        figure = style.new_figure(6.4, 4.4)
        ax = figure.subplots()
        plot_estimate(summary, estimate, ax, error="sd" if estimate == "xi" else "se")
        ax.set_xlim(-0.03, 1.03)
        if estimate == "xi":
            ax.set_xlabel(f"{ax.get_xlabel()} (arrowheads: thresholds)")
            ax.axhline(THRESHOLD, color=style.GREY, ls=":", lw=0.8)
            for color, p_c in zip(style.SERIES, thresholds.values(), strict=False):
                ax.plot(p_c, 0, marker=7, color=color, ms=6, transform=ax.get_xaxis_transform())
        yield Picture(name, caption, figure)
    yield Picture(
        "multiscale",
        "Counts against time in runs continued past τ: means, with bands of one standard error. A "
        "run that has ended keeps its last counts. The scale is linear below 1.",
        _multiscale(traces),
    )


def split_runs(traces: pd.DataFrame, *names: str) -> list[dict[str, NDArray[Any]]]:
    """Each run's ``updates``, ``n_edges`` and further columns, from the traces of one point."""
    starts = np.flatnonzero(np.diff(traces["replicate"])) + 1
    names = ("updates", "n_edges", *names)
    pieces = [np.split(traces[name].to_numpy(), starts) for name in names]
    return [dict(zip(names, run, strict=True)) for run in zip(*pieces, strict=True)]


def _paths(traces: Traces) -> Figure:
    figure = style.new_figure(6.4, 4.4)
    ax = figure.subplots()
    for q, color in zip(CONTINUED["q"], (style.BLACK, style.GREEN), strict=True):
        runs = traces(PATH_P, q)
        # The paper shows a run on both sides of τ, so take the first that has one.
        depleted = runs.loc[runs["tau"] > 0, "replicate"]
        first = depleted.min() if len(depleted) else 0
        plot_path(runs[runs["replicate"] == first], ax, color=color, label=f"q = {q:g}")
    return figure


def _multiscale(traces: Traces) -> Figure:
    figure = style.new_figure(11, 6.4)
    panels = figure.subplots(len(CONTINUED["q"]), len(CONTINUED["p"]), sharex="col", sharey=True)
    for q, row in zip(CONTINUED["q"], panels, strict=True):
        for p, ax in zip(CONTINUED["p"], row, strict=True):
            _counts_against_time(traces(p, q), style.axes(ax))
            ax.set_title(f"p = {p:g}, q = {q:g}", loc="left", fontsize="medium")
        row[0].set_ylabel("mean count")
    for ax in panels[-1]:
        ax.set_xlabel(style.LABELS["time"])
    handles, labels = panels[0, 0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=5, frameon=False)
    panels[0, 0].set_ylim(bottom=0)
    return figure


def _counts_against_time(traces: pd.DataFrame, ax: Axes) -> None:
    n_edges = traces["n_edges"].iloc[0]
    traces = traces.assign(active_edges=traces["rho"] * n_edges)
    runs = split_runs(traces, "tau", *_COUNTS)
    times = np.geomspace(0.1, max(traces["updates"].max() / n_edges, 1), 200)
    at = times * n_edges
    for name, (label, color, dashes) in _COUNTS.items():
        counts = pd.DataFrame(np.array([np.interp(at, run["updates"], run[name]) for run in runs]))
        mean, error = counts.mean(), counts.sem().fillna(0)
        ax.plot(times, mean, dashes, color=color, lw=1.3, label=label)
        ax.fill_between(times, mean - error, mean + error, color=color, alpha=0.25, lw=0)
    taus = np.array([run["tau"][-1] for run in runs]) / n_edges
    taus = taus[taus > 0]
    ax.axvline(np.median(taus) if len(taus) else np.nan, color=style.GREY, ls=":", label="median τ")
    ax.set_title(f"τ in {len(taus)} of {len(runs)} runs", loc="right", fontsize="small")
    ax.set_xscale("log")
    ax.set_yscale("symlog", linthresh=1)
    for axis in (ax.xaxis, ax.yaxis):  # powers of ten and minor ticks take a second to typeset
        axis.set_major_formatter("{x:,g}")
    ax.minorticks_off()
