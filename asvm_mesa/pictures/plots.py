"""Plots of one run and of a summary. Each draws on ``ax`` (by default pyplot's) and returns it."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.analysis import per_run
from asvm_mesa.analysis.frames import Run, one_run
from asvm_mesa.analysis.theory import parabola
from asvm_mesa.common import checks
from asvm_mesa.pictures import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 4000  # more would slow the drawing down and not show


def plot_path(
    frame: Any, ax: "Axes | None" = None, *, color: str = style.GREEN, label: str = "path"
) -> "Axes":
    """The (m, ρ) path of one run, paler after τ, with its fitted parabola and apex."""
    ax, run = style.axes(ax), one_run(frame, {})
    m, rho, early = run["m"], run["rho"], run.before_tau()
    split = len(early["m"])
    shown = _thinned(0, split)
    ax.plot(m[shown], rho[shown], color=color, lw=1.1, label=style.plain(label), zorder=3)
    if split < len(m):
        shown, after = _thinned(max(split - 1, 0), len(m)), f"{style.plain(label)}, after τ"
        ax.plot(m[shown], rho[shown], color=color, alpha=0.3, lw=0.8, label=after)
    ax.plot(m[-1], rho[-1], "o", color=color, ms=5, clip_on=False, zorder=4)
    if not np.isnan(xi := per_run.apex(early)["xi"]):
        grid = np.linspace(-1, 1, 101)
        ax.plot(grid, parabola(grid, xi), "--", color=color, lw=1, label=f"fit, ξ = {xi:.3f}")
        ax.axhline(xi, color=color, ls=":", lw=0.7)
    ax.set(xlabel=style.LABELS["m"], ylabel=style.LABELS["rho"], xlim=(-1.03, 1.03))
    ax.set_ylim(0, max(0.62, 1.2 * ax.dataLim.y1))
    ax.legend(loc="upper left", frameon=False, fontsize="small")
    return ax


def plot_series(frame: Any, ax: "Axes | None" = None, **constants: float) -> "Axes":
    """m and ρ of one run against time, with τ marked."""
    lines = {
        "m": (style.LABELS["m"], style.BLACK, "-"),
        "rho": ("active edges ρ", style.VERMILION, "-"),
    }
    return _against_time(one_run(frame, constants), lines, "m and ρ", style.axes(ax))


def plot_simplices(frame: Any, ax: "Axes | None" = None, **constants: float) -> "Axes":
    """The simplices by type and the spare triangles of one run against time, with τ marked."""
    lines = {
        "simplices_ppp": ("simplices +++", style.PLUS, "-"),
        "simplices_ppm": ("simplices ++−", style.SKY, "--"),
        "simplices_pmm": ("simplices +−−", style.VERMILION, "--"),
        "simplices_mmm": ("simplices −−−", style.MINUS, "-"),
        "spare_triangles": ("spares", style.GREY, "-"),
    }
    ax = _against_time(one_run(frame, constants), lines, "simplices and spares", style.axes(ax))
    ax.set_ylim(bottom=0)
    return ax


def plot_estimate(
    summary: pd.DataFrame,
    name: str = "xi",
    ax: "Axes | None" = None,
    *,
    x: str = "p",
    by: str | None = "q",
    error: str = "se",
) -> "Axes":
    """One column of a summary against ``x``, with a line for each value of ``by``.

    The bars are the column ``{name}_{error}``: the standard error, or for ξ also ``"sd"``.
    """
    checks.known_names("column", [name, x, f"{name}_{error}"], list(summary))
    ax = style.axes(ax)
    grouped = by is not None and by != x and by in summary
    lines = list(summary.groupby(str(by), dropna=False)) if grouped else [(None, summary)]
    numeric = pd.api.types.is_numeric_dtype(summary[x])
    for i, (value, line) in enumerate(lines):
        line = line.sort_values(x)
        ax.errorbar(
            line[x] if numeric else line[x].map(style.plain),
            line[name],
            line[f"{name}_{error}"].fillna(0),
            color=style.SERIES[i % len(style.SERIES)],
            marker=style.MARKERS[(i + i // len(style.MARKERS)) % len(style.MARKERS)],
            ms=4,
            lw=1.1,
            capsize=2,
            label=f"{value:g}" if isinstance(value, float) else " " + style.plain(value),
        )
    ax.set_xlabel(style.LABELS.get(x, style.plain(x)))
    ax.set_ylabel(style.LABELS.get(name.removesuffix("_fd"), style.plain(name)))
    if grouped:
        ax.legend(title=style.LABELS.get(str(by), style.plain(by)), frameon=False)
    return ax


def _against_time(
    run: Run, lines: dict[str, tuple[str, str, str]], ylabel: str, ax: "Axes"
) -> "Axes":
    shown = _thinned(0, len(run["updates"]))
    time, tau = run.sweeps()[shown], run.sweeps("tau")[-1]
    for name, (label, color, dashes) in lines.items():
        ax.plot(time, run[name][shown], dashes, color=color, lw=1.1, label=label)
    if tau > 0:
        ax.axvline(tau, color=style.BLACK, ls=":", lw=1, label=f"τ = {tau:.1f}")
    ax.set(xlabel=style.LABELS["time"], ylabel=ylabel, xlim=(time[0], max(time[-1], time[0] + 1)))
    ax.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=3,
        frameon=False,
        fontsize="small",
        borderaxespad=0,
        columnspacing=1,
        handlelength=1.5,
        handletextpad=0.5,
    )
    return ax


def _thinned(start: int, stop: int) -> NDArray[np.intp]:
    return np.linspace(start, stop - 1, min(stop - start, _MOST_POINTS)).round().astype(np.intp)
