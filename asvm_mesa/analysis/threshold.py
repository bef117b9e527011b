"""The fragmentation threshold p_c from a grid of p, its bootstrap interval, and its pitfalls."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.analysis.displaced import apex_column, displaced_in, without
from asvm_mesa.analysis.frames import parameters_in
from asvm_mesa.analysis.settling import CONTINUE, MOST_FALL
from asvm_mesa.analysis.summary import Summary
from asvm_mesa.common import checks
from asvm_mesa.common.warning import warn

THRESHOLD = 0.05
RESAMPLES = 1000
FEWEST_RUNS = 10  # with fewer, a bootstrap interval is too narrow to trust
FINE_GAP = 0.005
KNEE = 7.5  # a line across a gap g in p misses p_c by up to KNEE × g², at N = 500

WIDE_GAP = (
    "ξ falls through 0.05 in a gap of p that is too wide: a line across it can miss p_c by more "
    f"than its sampling error. Add values of p {FINE_GAP} apart there, or use `asvm threshold`"
)
UNSETTLED = f"p_c rests on runs that stopped before ρ had settled, and is too high: {CONTINUE}"

Floats = NDArray[np.float64]


def critical_p(frame: pd.DataFrame, apex: str | None = None) -> float:
    """Where the mean ξ first falls through 0.05, interpolated linearly; NaN if it never does.

    It warns if the values of p there are too far apart, or the runs stopped before ρ had settled.
    `find_threshold` avoids both.

    Parameters
    ----------
    frame
        A summary, or one row a run, for one value of each parameter but ``p``.
    apex
        The column of ξ. By default it is ``"xi_late"`` for runs that all continued past τ and
        have it, and ``"xi"`` otherwise.

    >>> round(critical_p(pd.DataFrame({"p": [0.69, 0.694], "xi": [0.06, 0.04]})), 3)
    0.692
    """
    apex = _checked_apex(frame, apex)
    line = _line(frame, apex)
    for doubt in doubts_about_crossing(line, apex):
        warn(doubt)
    return crossing(line["p"].to_numpy(float), line[apex].to_numpy(float))


def critical_p_interval(
    runs: pd.DataFrame, level: float = 0.95, apex: str | None = None
) -> tuple[float, float]:
    """A percentile bootstrap interval for `critical_p`, from one row a run.

    It covers the sampling error alone, and warns where other errors may be larger.
    """
    tail = (1 - checks.number("level", level, 0, 1)) / 2
    apex = _checked_apex(runs, apex)
    groups = runs.dropna(subset=apex).groupby("p")[apex]
    p, apexes = np.array([p for p, _ in groups]), [xi.to_numpy(float) for _, xi in groups]
    if max(map(len, apexes), default=0) < 2:
        raise ValueError("the interval needs one row a run, and several runs at each p")
    doubts = doubts_about_crossing(_line(runs, apex), apex)
    i = _first_fall(np.array([xi.mean() for xi in apexes]))
    if i is not None and min(map(len, apexes[i : i + 2])) < FEWEST_RUNS:
        doubts.append(f"with fewer than {FEWEST_RUNS} runs at each p, the interval is too narrow")
    for doubt in doubts:
        warn(doubt)
    rng = np.random.default_rng(0)
    means = np.hstack([resampled_means(xi[:, None], np.ones((len(xi), 1)), rng) for xi in apexes])
    low, high = np.quantile([crossing(p, row) for row in means], [tail, 1 - tail])
    return float(low), float(high)


def doubts_about_crossing(line: pd.DataFrame, apex: str) -> list[str]:
    """What is wrong with reading p_c off a summary with one row for each p."""
    line = without(line, displaced_in(line) - {apex}).dropna(subset=apex).sort_values("p")
    if (i := _first_fall(line[apex].to_numpy(float))) is None:
        return []
    pair = line.iloc[i : i + 2]
    gap, (upper, lower) = np.ptp(pair["p"]), pair[apex]
    weights = np.array([THRESHOLD - lower, upper - THRESHOLD]) / (upper - lower)

    def at_crossing(column: str) -> Floats:
        return weights * (pair[column].to_numpy(float) if column in pair else math.nan)

    doubts = []
    sampling_error = np.nan_to_num(math.hypot(*at_crossing(f"{apex}_se"))) * gap / (upper - lower)
    if gap > FINE_GAP + 1e-9 and min(KNEE * gap**2, gap / 2) > min(sampling_error, FINE_GAP / 2):
        doubts.append(WIDE_GAP)
    fall, fall_error = at_crossing(f"{apex}_fall"), at_crossing(f"{apex}_fall_se")
    if is_unsettled(at_crossing("depleted").sum(), fall.sum(), math.hypot(*fall_error)):
        doubts.append(UNSETTLED)
    return doubts


def is_unsettled(depleted: float, fall: float, fall_error: float) -> bool:
    """Whether ρ was still falling in the runs at a crossing, of which a share stopped at τ.

    At q = 0 that share is 0.1 at N = 500, with a mean fall below 0.001. At N = 1,000, where
    stopping moves p_c by 0.1, they are 0.4 and 0.01. A frame that does not give the fall is judged
    by the share alone.
    """
    return (depleted > 0.2 and not fall < MOST_FALL / 5) or fall - fall_error > MOST_FALL


def crossing(p: Floats, xi: Floats) -> float:
    if (i := _first_fall(xi)) is None:
        return math.nan
    return float(p[i] + (p[i + 1] - p[i]) * (xi[i] - THRESHOLD) / (xi[i] - xi[i + 1]))


def resampled_means(values: Floats, weights: Floats, rng: np.random.Generator) -> Floats:
    """The weighted mean of each column, NaN left out, in each bootstrap resample of the rows."""
    runs = len(values)
    weights = np.where(np.isnan(values), 0, weights)
    terms = np.hstack([np.nan_to_num(values) * weights, weights])
    sums = np.empty((RESAMPLES, terms.shape[1]))
    for block in np.array_split(sums, min(RESAMPLES * runs // 1_000_000 + 1, RESAMPLES)):
        drawn = rng.integers(runs, size=(len(block), runs)) + runs * np.arange(len(block))[:, None]
        times = np.bincount(drawn.ravel(), minlength=drawn.size).reshape(drawn.shape)
        block[:] = np.einsum("br,rc->bc", times.astype(float), terms)
    totals, weight = np.hsplit(sums, 2)
    return np.divide(totals, weight, out=np.full_like(totals, math.nan), where=weight > 0)


def _first_fall(xi: Floats) -> int | None:
    falls = np.flatnonzero((xi[:-1] >= THRESHOLD) & (xi[1:] < THRESHOLD))
    return int(falls[0]) if len(falls) else None


def _checked_apex(frame: pd.DataFrame, apex: str | None) -> str:
    if own := frame.attrs.get("summary_columns"):
        raise ValueError(
            f"a model that is about its own columns ({', '.join(own)}) has no ξ or p_c"
        )
    apex = apex_column(frame) if apex is None else checks.one_of("apex", apex, ("xi", "xi_late"))
    if not {"p", apex} <= set(frame):
        raise ValueError(f"the frame must have the columns 'p' and {apex!r}")
    for name in parameters_in(frame):
        if name != "p" and frame[name].nunique() > 1:
            raise ValueError(f"the frame mixes values of {name}: group it by {name} first")
    if apex == "xi_late" and "outcome" in frame and (frame["outcome"] == "depleted").any():
        raise ValueError('runs that stopped at τ have no xi_late: use on_depletion="continue"')
    return apex


def _line(frame: pd.DataFrame, apex: str) -> pd.DataFrame:
    """A summary with a row for each p that has an apex, in order of p."""
    frame = frame.dropna(subset=apex).sort_values("p")
    if (f"{apex}_se" in frame and frame["p"].is_unique) or frame.empty:
        return frame
    rows = []
    for p, runs in frame.groupby("p"):
        summary = Summary(others=displaced_in(frame) - {apex})
        summary.add(runs)
        rows.append({"p": p} | summary.row())
    return pd.DataFrame(rows)
