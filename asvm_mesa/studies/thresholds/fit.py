"""Where a parabola through the runs near p_c crosses the threshold, and how well that is known."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from asvm_mesa.analysis.threshold import THRESHOLD, Floats

LEVEL = 0.95
_STEPS = 2001


class Fit(NamedTuple):
    p_c: float  # or the end of the runs' range beyond which it lies
    low: float  # infinite, like `high`, where the runs set no bound within their range
    high: float
    error: float  # of p_c, to first order: a guide while the interval is open
    slope: float  # how fast ξ falls with p across the range
    slope_error: float
    kinked: bool  # whether interpolation makes up nearly all of the error

    @property
    def width(self) -> float:
        """From p_c to the farther end of the interval."""
        return max(self.p_c - self.low, self.high - self.p_c)


def fit_crossing(apexes: Mapping[float, Floats]) -> Fit:
    """Fit the apexes of single runs, at three or more values of p, by least squares.

    The interval holds each p at which the parabola is within its error of the threshold, so it
    allows for an uncertain slope. That error has two parts, which add as variances. The sampling
    error takes each run's own residual, since the spread of ξ changes with p. The interpolation
    error is what the fit would miss if the whole of its bend were a sharp knee at the crossing.
    """
    p = np.repeat(list(apexes), [len(xi) for xi in apexes.values()])
    observed = np.concatenate(list(apexes.values())) - THRESHOLD
    middle, half = (p.max() + p.min()) / 2, float(np.ptp(p)) / 2
    at, grid = (p - middle) / half, np.linspace(-1, 1, _STEPS)
    design, along = np.vander(at, 3, increasing=True), np.vander(grid, 3, increasing=True)
    weights = np.linalg.pinv(design)  # of each run in each term
    terms = weights @ observed
    leverage = np.einsum("rt,tr->r", design, weights)
    residuals = (observed - design @ terms) / np.maximum(1 - leverage, 1e-6)
    covariance = (weights * residuals**2) @ weights.T

    excess = along @ terms
    falls = np.flatnonzero((excess[:-1] >= 0) & (excess[1:] < 0))
    root = falls[0] if len(falls) else _STEPS - 1 if excess.mean() > 0 else 0
    knee = weights @ np.abs(at - grid[root])
    missed = along[root] @ knee * terms[2] / max(knee[2], 0.5)  # near an end, a knee bends little
    errors = np.sqrt(np.einsum("gi,ij,gj->g", along, covariance, along).clip(0) + missed**2)

    shares = (along[root] @ weights) ** 2
    freedom = max(shares.sum() ** 2 / (shares**2).sum() - 1, 1)  # Satterthwaite's
    margin = stdtrit(freedom, (1 + LEVEL) / 2) * errors
    above = np.flatnonzero((excess > margin)[: root + 1])
    below = root + np.flatnonzero((excess < -margin)[root:])
    values, slope = middle + half * grid, float(-terms[1] / half)
    return Fit(
        p_c=float(values[root]),
        low=float(values[above[-1]]) if len(above) else -math.inf,
        high=float(values[below[0]]) if len(below) else math.inf,
        error=float(errors[root] / slope) if slope > 0 else math.inf,
        slope=slope,
        slope_error=math.sqrt(max(covariance[1, 1], 0)) / half,
        kinked=bool(missed**2 > 0.85 * errors[root] ** 2),
    )
