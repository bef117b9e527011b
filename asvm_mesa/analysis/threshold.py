"""The fragmentation threshold p_c, and the bootstrap behind its interval."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.analysis.frames import PARAMETERS
from asvm_mesa.common import checks

THRESHOLD = 0.05
RESAMPLES = 1000

Floats = NDArray[np.float64]


def critical_p(frame: pd.DataFrame) -> float:
    """Where the mean ξ first falls through 0.05, interpolated linearly; NaN if it never does.

    ``frame`` has the columns ``p`` and ``xi``, for one value of the other parameters. It may be a
    summary or hold one row a run.

    >>> round(critical_p(pd.DataFrame({"p": [0.6, 0.7], "xi": [0.1, 0.0]})), 3)
    0.65
    """
    p, apexes = _apexes_by_p(frame)
    return crossing(p, np.array([xi.mean() for xi in apexes]))


def critical_p_interval(runs: pd.DataFrame, level: float = 0.95) -> tuple[float, float]:
    """A percentile bootstrap interval for `critical_p`, from one row a run.

    It covers the sampling error, and not that of interpolating between grid points.
    """
    tail = (1 - checks.number("level", level, 0, 1)) / 2
    p, apexes = _apexes_by_p(runs)
    if max(map(len, apexes), default=0) < 2:
        raise ValueError("the interval needs one row a run, and several runs at each p")
    rng = np.random.default_rng(0)
    means = np.hstack([resampled_means(xi[:, None], np.ones((len(xi), 1)), rng) for xi in apexes])
    low, high = np.quantile([crossing(p, row) for row in means], [tail, 1 - tail])
    return float(low), float(high)


def crossing(p: Floats, xi: Floats) -> float:
    falls = np.flatnonzero((xi[:-1] >= THRESHOLD) & (xi[1:] < THRESHOLD))
    if not len(falls):
        return math.nan
    i = falls[0]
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


def _apexes_by_p(frame: pd.DataFrame) -> tuple[Floats, list[Floats]]:
    if not {"p", "xi"} <= set(frame):
        raise ValueError("the frame must have the columns 'p' and 'xi'")
    for name in frame.attrs.get("parameters", PARAMETERS):
        if name != "p" and name in frame and frame[name].nunique() > 1:
            raise ValueError(f"the frame mixes values of {name}: group it by {name} first")
    groups = frame.dropna(subset="xi").groupby("p")["xi"]
    return np.array([p for p, _ in groups]), [xi.to_numpy(float) for _, xi in groups]
