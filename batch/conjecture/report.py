"""The tables and the picture of docs/conjecture.md, from the folders of its three studies."""

import argparse
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from asvm_mesa import load_results

SETTING = ["p", "q", "closure"]
DEPLETION = {"τ₅": "tau_5", "τ₄": "tau_4", "τ₃": "tau"}
# The column of each last time, and that of the simplices that could become active again.
LAST_ACTIVE = {
    "L₅": ("last_active_5", "simplices_5"),
    "L₄": ("last_active_4", "simplices_4"),
    "L₃": ("last_active_3", "simplices"),
    "L₂": ("updates", "n_edges"),
}
COLORS = {"₅": "#D55E00", "₄": "#009E73", "₃": "#0072B2", "₂": "#AAAAAA"}
LEGEND = {
    "L₅": "L₅: last active simplex of five",
    "τ₅": "τ₅: no spare of five",
    "L₄": "L₄: of four",
    "τ₄": "τ₄: of four",
    "L₃": "L₃: of three",
    "τ₃": "τ₃: of three",
    "L₂": "L₂: last active edge",
    "△": "runs cut off: at least this",
}


class Median(NamedTuple):
    """A median and its 95% interval. If cut-off runs leave it open, ``value`` is a lower bound."""

    value: float
    low: float
    high: float
    is_open: bool

    def __str__(self) -> str:
        if self.is_open:
            return f"≥ {rounded(self.value)}"
        return f"{rounded(self.value)} ({rounded(self.low)}–{rounded(self.high)})"


def rounded(sweeps: float) -> str:
    decimals = 2 if sweeps < 5 else 1 if sweeps < 20 else 0
    return "never" if sweeps == np.inf else f"{sweeps:,.{decimals}f}"


def bounds(runs: pd.DataFrame, clock: str) -> tuple[pd.Series, pd.Series]:
    """The earliest and the latest that a time can be in each run, in sweeps.

    A τ that had not come when its run ended never comes. If the run was cut off, it may come at any
    later time, and so may the last activity of any size that still has a simplex.
    """
    cut_off = runs["outcome"] == "running"
    if clock in DEPLETION:
        latest = runs[DEPLETION[clock]].fillna(np.inf)
        earliest = latest.mask(cut_off & np.isinf(latest), runs["updates"])
    else:
        time, rest = LAST_ACTIVE[clock]
        earliest = runs[time].astype(float)
        latest = earliest.mask(cut_off & (runs[rest] > 0), np.inf)
    return earliest / runs["n_edges"], latest / runs["n_edges"]


def median(runs: pd.DataFrame, clock: str) -> Median:
    """The interval runs between two ranks, and so assumes nothing about the distribution."""
    earliest, latest = map(np.sort, bounds(runs, clock))
    rank = int(stats.binom.ppf(0.025, len(runs), 0.5))
    low, high = (earliest[rank - 1], latest[-rank]) if rank else (0, np.inf)
    value = np.median(earliest)
    return Median(value, low, high, bool(value != np.median(latest)))


def left(runs: pd.DataFrame) -> str:
    medians = runs[["simplices_5", "simplices_4", "simplices"]].median()
    return "; ".join(f"{count:,.0f}" for count in medians)


def exponent(runs: pd.DataFrame, clock: str) -> str:
    """The slope of log(median) against log(N), with a 95% bootstrap interval."""
    earliest, latest = bounds(runs, clock)
    if not earliest.equals(latest):
        return "cut off"
    sizes, samples = zip(*earliest.groupby(runs["n"]), strict=True)

    def slope(*samples: Any, axis: int = -1) -> Any:
        return np.polyfit(np.log(sizes), np.log([np.median(x, axis) for x in samples]), 1)[0]

    low, high = stats.bootstrap(samples, slope, method="percentile", rng=1).confidence_interval
    return f"{slope(*samples):z.2f} ({low:z.2f} to {high:z.2f})".replace("-", "−")


def shifts(found: pd.DataFrame) -> Iterable[list[str]]:
    """p_c at each larger group size less that of triples. The searches are independent."""
    found = found.assign(error=np.maximum(found.high - found.p_c, found.p_c - found.low))
    for (closure, q, n), rows in found.groupby(["closure", "q", "n"]):
        triples, *larger = rows.sort_values("group_size").itertuples()
        cells = [
            f"{at.p_c - triples.p_c:+z.3f} ± {np.hypot(at.error, triples.error):.3f}"
            for at in larger
        ]
        yield [f"{closure:g}", f"{q:g}", f"{n:,}", *(cell.replace("-", "−") for cell in cells)]


def print_table(title: str, header: list[str], rows: Iterable[Iterable[Any]]) -> None:
    print(f"\n{title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print("|", " | ".join(f"{x:g}" if isinstance(x, float) else str(x) for x in row), "|")


def print_order(runs: pd.DataFrame) -> None:
    clocks = [*DEPLETION], [*LAST_ACTIVE]
    print(f"{len(runs):,} runs, of which {(runs['outcome'] == 'running').sum()} were cut off.")
    for first, second in (pair for row in clocks for pair in pairwise(row)):
        (early, late), (next_early, next_late) = bounds(runs, first), bounds(runs, second)
        before, after = (late < next_early).sum(), (early > next_late).sum()
        tied = ((early == next_late) & (late == next_early) & np.isfinite(late)).sum()
        print(
            f"{first} is before {second} in {before:,}, with it in {tied}, after it in {after}."
            f" The other {len(runs) - before - tied - after} cannot tell."
        )
    for clock in DEPLETION:
        print(f"{clock} never came in {np.isinf(bounds(runs, clock)[0]).sum()} runs")


def draw(runs: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(10, 7.5), dpi=110, layout="constrained")
    grid = figure.subplots(runs["p"].nunique(), 4, sharex=True, sharey=True, squeeze=False)
    for ax, ((p, q, closure), setting) in zip(grid.flat, runs.groupby(SETTING), strict=True):
        for clock in reversed([*DEPLETION, *LAST_ACTIVE]):
            found = pd.DataFrame(
                {n: median(rows, clock)._asdict() for n, rows in setting.groupby("n")}
            ).T.astype(float)
            known = found[(found.is_open == 0) & np.isfinite(found.value)]
            color, style = COLORS[clock[1]], "s--" if clock in DEPLETION else "o-"
            width = 3.5 if clock == "L₂" else 1.3  # others often lie on top of it
            ax.plot(known.value, style, color=color, ms=width + 2, linewidth=width, label=clock)
            ax.vlines(known.index, known.low, known.high.clip(upper=1e5), color, linewidth=0.8)
            ax.plot(found.value[found.is_open == 1], "^", color=color, fillstyle="none")
        ax.set(xscale="log", yscale="log", ylim=(0.3, 3000))
        ax.set_title(f"p = {p:g}, q = {q:g}{', closure' if closure else ''}", fontsize=10)
        sizes = sorted(setting["n"].unique())
        ax.set_xticks(ticks := [sizes[0], sizes[-2], sizes[-1]], [f"{n:,}" for n in ticks])
        ax.set_yticks(ticks := [1, 10, 100, 1000], [f"{time:,}" for time in ticks])
        ax.minorticks_off()
        ax.spines[["top", "right"]].set_visible(False)
    ax.plot([], "^", color="black", fillstyle="none", label="△")
    lines = {line.get_label(): line for line in ax.lines}
    figure.legend(
        [lines[key] for key in LEGEND],
        list(LEGEND.values()),
        loc="outside upper center",
        ncols=4,
        frameon=False,
    )
    figure.supxlabel("voters N")
    figure.supylabel("median time (sweeps)")
    return figure


def main(ends: Path, large: Path, thresholds: Path, out: Path) -> None:
    whole, cut = load_results(ends), load_results(large)
    runs = pd.concat([whole, cut], ignore_index=True)
    print_order(runs)
    print_table(
        f"Depletion at N = {cut['n'].max():,}",
        [*SETTING, *DEPLETION],
        ([*at, *(median(rows, c) for c in DEPLETION)] for at, rows in cut.groupby(SETTING)),
    )
    print_table(
        "The last times at p = 0.55 and q = 0",
        ["closure", "N", *LAST_ACTIVE, "Simplices of 5; 4; 3 left"],
        (
            [closure, f"{n:,}", *(median(rows, c) for c in LAST_ACTIVE), left(rows)]
            for (closure, n), rows in runs.query("p == 0.55 and q == 0").groupby(["closure", "n"])
        ),
    )
    print_table(
        f"The exponent of N, from {whole['n'].min():,} to {whole['n'].max():,}",
        [*SETTING, *LAST_ACTIVE],
        ([*at, *(exponent(rows, c) for c in LAST_ACTIVE)] for at, rows in whole.groupby(SETTING)),
    )
    found = pd.read_csv(thresholds / "thresholds.csv")
    sizes = [f"K = {size}" for size in sorted(found["group_size"].unique())[1:]]
    print_table("The shift of p_c from K = 3", ["closure", "q", "N", *sizes], shifts(found))
    draw(runs).savefig(out)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ends", type=Path, help="the folder of conjecture.toml")
    parser.add_argument("large", type=Path, help="that of conjecture_large.toml")
    parser.add_argument("thresholds", type=Path, help="that of threshold_by_group_size.toml")
    parser.add_argument("--out", type=Path, default="conjecture.png")
    main(**vars(parser.parse_args()))
