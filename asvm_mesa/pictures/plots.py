"""Plots of one run and of a summary. Each draws on ``ax`` (by default pyplot's) and returns it."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.analysis import per_run, subject
from asvm_mesa.analysis.frames import Run, one_run
from asvm_mesa.analysis.theory import parabola
from asvm_mesa.common import checks
from asvm_mesa.pictures import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_POINTS = 4000  # more would slow the drawing down and not show
MOST_PANELS = 4
_RHO = "active edges ρ"
_BY_TYPE = {
    "simplices_ppp": ("simplices +++", style.PLUS, "-"),
    "simplices_ppm": ("simplices ++−", style.SKY, "--"),
    "simplices_pmm": ("simplices +−−", style.VERMILION, "--"),
    "simplices_mmm": ("simplices −−−", style.MINUS, "-"),
}
_OF_MANY = {
    "diversity": (style.LABELS["diversity"], style.BLACK, "-"),
    "largest_share": ("largest share", style.BLUE, "-"),
}

Panel = Callable[[Any, "Axes"], "Axes"]


def plot_path(
    frame: Any, ax: "Axes | None" = None, *, color: str = style.GREEN, label: str = "path"
) -> "Axes":
    """The (m, ρ) path of one run, paler after τ, with its fitted parabola and apex.

    With more than two opinions the path is in (H, ρ), where the fit is the line ρ = 2ξH.
    The fit is to the samples before τ. If τ comes within two sweeps, as it does with large groups,
    ρ has not settled by then, and the late fit, which ignores τ, is drawn instead.
    """
    run = one_run(frame, {})
    if not subject.has_apex(run):
        raise ValueError(f"there is no path for {subject.beyond_camps(run)}: use plot_series")
    ax, across = style.axes(ax), "diversity" if subject.has_diversity(run) else "m"
    x, rho, early = run[across], run["rho"], run.before_tau()
    split = len(early["m"])
    shown = _thinned(0, split)
    ax.plot(x[shown], rho[shown], color=color, lw=1.1, label=style.plain(label), zorder=3)
    if split < len(x):
        shown, after = _thinned(max(split - 1, 0), len(x)), f"{style.plain(label)}, after τ"
        ax.plot(x[shown], rho[shown], color=color, alpha=0.3, lw=0.8, label=after)
    ax.plot(x[-1], rho[-1], "o", color=color, ms=5, clip_on=False, zorder=4)
    fitted, called = early, "fit"
    if _ends_unsettled(early):
        fitted, called = run, "unsettled fit" if _ends_unsettled(run) else "late fit"
    if not np.isnan(xi := per_run.apex(fitted)["xi"]):
        grid = np.linspace(-1 if across == "m" else 0, 1, 101)
        fit = parabola(grid, xi) if across == "m" else 2 * xi * grid
        ax.plot(grid, fit, "--", color=color, lw=1, label=f"{called}, ξ = {xi:.3f}")
        if across == "m":
            ax.axhline(xi, color=color, ls=":", lw=0.7)
    ax.set(xlabel=style.LABELS[across], ylabel=style.LABELS["rho"])
    if across == "m":
        ax.set(xlim=(-1.03, 1.03), ylim=(0, max(0.62, 1.2 * ax.dataLim.y1)))
    else:
        ax.set(xlim=(0, 1.02), ylim=(0, 1.02))
    ax.legend(loc="upper left", frameon=False, fontsize="small")
    return ax


def plot_series(
    frame: Any,
    ax: "Axes | None" = None,
    *,
    columns: str | Sequence[str] | None = None,
    theory: pd.DataFrame | None = None,
    **constants: float,
) -> "Axes":
    """m and ρ of one run against time, with τ marked.

    With more than two opinions the diversity and the largest share take the place of m. A model
    with ``summary_columns`` shows those.

    Parameters
    ----------
    columns
        Other columns to show.
    theory
        A frame from `moment_equations`, to draw beside the run as broad, pale lines. Its τ is
        that of the largest size, and so is then the run's.
    """
    run = one_run(frame, constants)
    usual = columns is None and not subject.own_columns(run)
    if usual:
        lines = {"m": (style.LABELS["m"], style.BLACK, "-")}
        if subject.has_many_opinions(run):
            lines = {
                name: _OF_MANY[name] for name in subject.state_columns(run) if name in _OF_MANY
            }
        lines["rho"] = (_RHO, style.VERMILION, "-")
        ylabel = "m and ρ" if "m" in lines else "share"
    else:
        names = [columns] if isinstance(columns, str) else list(columns or subject.own_columns(run))
        if not names:
            raise ValueError("columns must name at least one column")
        checks.known_names("column", names, list(run.columns))
        colors = zip(names, cycle(style.SERIES), strict=False)
        called = {name: _RHO if name == "rho" else style.plain(name) for name in names}
        lines = {name: (" " + called[name], color, "-") for name, color in colors}
        ylabel = called[names[0]] if len(names) == 1 else ""
    ax = style.axes(ax)
    if theory is not None:
        _check_theory(theory, run)
        curves = [(theory[name], lines[name][1]) for name in ("m", "rho") if name in lines]
        _beside(run, theory, curves, ax)
    _lines(run, lines, ax)
    if usual:
        sizes = [] if theory is None else subject.larger_sizes(run)
        _mark_tau(run, f"tau_{sizes[-1]}" if sizes else "tau", style.BLACK, ax)
    return _against_time(run, ylabel, ax, legend=len(ax.lines) > 1)


def plot_simplices(
    frame: Any, ax: "Axes | None" = None, *, theory: pd.DataFrame | None = None, **constants: float
) -> "Axes":
    """The simplices by type and the spare triangles of one run against time, with τ marked.

    With larger groups it shows the simplices, the spares and τ of each size. ``theory`` is as in
    `plot_series`, and has the simplices and spares of the largest size.
    """
    ax, run = style.axes(ax), one_run(frame, constants)
    sizes = subject.larger_sizes(run)
    if theory is not None:
        _check_theory(theory, run)
        size = max(sizes, default=3)
        per_density = run.constant("n_edges") / math.comb(size, 2)
        colors = (style.SERIES[size - 3],) * 2 if sizes else (style.BLACK, style.GREY)
        counts = [per_density * theory[name] for name in ("simplex_density", "triangle_density")]
        _beside(run, theory, list(zip(counts, colors, strict=True)), ax)
    if sizes:
        _by_size(run, sizes, ax)
    else:
        lines = _BY_TYPE
        if theory is not None or not subject.is_of_two_camps(run):
            lines = {"simplices": ("simplices", style.BLACK, "-")}
            if theory is None and not subject.own_columns(run):
                lines["active_simplices"] = ("active", style.VERMILION, "--")
        _lines(run, lines | {"spare_triangles": ("spares", style.GREY, "-")}, ax)
        _mark_tau(run, "tau", style.BLACK, ax)
    _against_time(run, "simplices and spares", ax).set_ylim(bottom=0)
    return ax


def panels_of(frame: Any) -> list[Panel]:
    """The plots that show a run. Each of a model's own columns has its scale, and so its plot."""
    run = one_run(frame, {})
    if own := subject.own_columns(run):
        return [partial(plot_series, columns=name) for name in own[:MOST_PANELS]]
    panels: list[Panel] = [plot_path] if subject.has_apex(run) else []
    panels += [plot_series, plot_simplices]
    return panels + [partial(plot_series, columns="edges")] * subject.has_changing_edges(run)


def run_figure(frame: Any) -> "Figure":
    """One figure of a whole run, for any model."""
    figure, panels = style.new_figure(11, 5.5), panels_of(frame)
    rows = [f"0{row}" for row in range(1, len(panels))]
    if panels[0] is not plot_path:
        rows = [str(row) for row in range(len(panels))]
    axes = figure.subplot_mosaic(";".join(rows))
    for place, panel in enumerate(panels):
        panel(frame, axes[str(place)])
        if panel is not plot_path and place + 1 < len(panels):
            axes[str(place)].set_xlabel("")
    return figure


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
    ax.set_ylabel(style.label_of(name))
    if grouped:
        ax.legend(title=style.LABELS.get(str(by), style.plain(by)), frameon=False)
    return ax


def _ends_unsettled(run: Run) -> bool:
    try:
        return bool(run.last(run.sweeps()) < per_run.BURN_IN)
    except ValueError:  # the frame does not say how long a sweep is
        return False


def _by_size(run: Run, sizes: list[int], ax: "Axes") -> None:
    for size in (3, *sizes):
        simplices, spares, tau = (f"{name}_{size}" for name in ("simplices", "spares", "tau"))
        if size == 3:
            simplices, spares, tau = "simplices", "spare_triangles", "tau"
        at, color = run.sweeps(tau)[-1], style.SERIES[size - 3]
        label = f"of {size}, τ = {at:.2f}" if at > 0 else f"of {size}"
        _lines(run, {simplices: (label, color, "-"), spares: ("", color, "--")}, ax)
        _mark_tau(run, tau, color, ax, labelled=False)
    ax.plot([], [], "--", color=style.GREY, lw=1.1, label="spares")


def _check_theory(theory: Any, run: Run) -> None:
    needed = {"sweeps", "m", "rho", "simplex_density", "triangle_density"}
    if not (isinstance(theory, pd.DataFrame) and needed <= set(theory)):
        raise ValueError("theory must be a frame from moment_equations")
    if reason := subject.beyond_camps(run):
        raise ValueError(f"the moment equations say nothing of {reason}")
    size = max(subject.larger_sizes(run), default=3)
    if (solved := theory.attrs.get("group_size", size)) != size:
        raise ValueError(f"theory is for group_size={solved}, and the run has groups of {size}")


def _beside(run: Run, theory: pd.DataFrame, curves: Sequence[tuple[Any, str]], ax: "Axes") -> None:
    if not curves:
        raise ValueError("theory has only m and rho to draw here: name one of them in columns")
    shown = theory["sweeps"] <= max(run.sweeps()[-1], 1) + 0.05
    for values, color in curves:
        ax.plot(theory["sweeps"][shown], values[shown], color=color, lw=4, alpha=0.3)
    tau = theory.attrs.get("tau", math.nan)
    label = f"theory, τ = {tau:.2f}" if tau > 0 else "theory"
    ax.plot([], [], color=style.GREY, lw=4, alpha=0.5, label=label)


def _lines(run: Run, lines: dict[str, tuple[str, str, str]], ax: "Axes") -> None:
    shown = _thinned(0, len(run["updates"]))
    for name, (label, color, dashes) in lines.items():
        ax.plot(run.sweeps()[shown], run[name][shown], dashes, color=color, lw=1.1, label=label)


def _mark_tau(run: Run, column: str, color: str, ax: "Axes", labelled: bool = True) -> None:
    if (tau := run.sweeps(column)[-1]) > 0:
        ax.axvline(tau, color=color, ls=":", lw=1, label=f"τ = {tau:.2f}" if labelled else "")


def _against_time(run: Run, ylabel: str, ax: "Axes", legend: bool = True) -> "Axes":
    first, last = run.sweeps()[[0, -1]]
    xlabel = "time (updates)" if subject.has_no_sweep(run) else style.LABELS["time"]
    ax.set(xlabel=xlabel, ylabel=ylabel, xlim=(first, max(last, first + 1)))
    if not legend:
        return ax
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
