"""The study's numbers with their bootstrap resamples, and the rules that turn them into verdicts.

A quantity is an array whose first entry is the measured value, and whose others are its values
in the resamples. Any arithmetic on quantities then carries its own interval along.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from asvm_mesa.analysis.summary import weights_of
from asvm_mesa.analysis.threshold import FEWEST_RUNS, RESAMPLES, Floats, resampled_means

HOLDS, FAILS, UNDECIDED = "holds", "does not hold", "undecided"


class Means:
    """The mean of each column at each point, as ``means[column][resample, q, p]``."""

    def __init__(self, runs: pd.DataFrame, columns: Sequence[str]) -> None:
        self.q, self.p = np.unique(runs["q"]), np.unique(runs["p"])
        self._columns = list(columns)
        self._means = np.empty((len(columns), 1 + RESAMPLES, len(self.q), len(self.p)))
        rng = np.random.default_rng(0)
        for (q, p), point in runs.groupby(["q", "p"]):
            values = point[self._columns].to_numpy(float)
            weights = np.column_stack([weights_of(point, name) for name in columns])
            measured = weighted_mean(values.T, weights.T)
            means = np.vstack([measured, resampled_means(values, weights, rng)])
            if len(point) < FEWEST_RUNS:
                means[1:] = math.nan
            self._means[:, :, self.q.searchsorted(q), self.p.searchsorted(p)] = means.T

    def __getitem__(self, column: str) -> Floats:
        return self._means[self._columns.index(column)]


def weighted_mean(values: Floats, weights: ArrayLike = 1.0) -> Floats:
    """The mean along the last axis with NaN left out; NaN where nothing is left."""
    known = np.where(np.isnan(values), 0, weights)
    return (np.nan_to_num(values) * known).sum(axis=-1) / known.sum(axis=-1)


def from_intervals(values: Floats, low: Floats, high: Floats) -> Floats:
    """Independent estimates as one quantity, with normal resamples that give their intervals."""
    rng = np.random.default_rng(0)
    spread = ndtri((np.arange(RESAMPLES) + 0.5) / RESAMPLES) / ndtri(0.975)
    draws = np.column_stack([rng.permutation(spread) for _ in values])
    return np.vstack([values, values + draws * np.where(draws < 0, values - low, high - values)])


def interval(quantity: Floats) -> tuple[float, float]:
    """The central 95% of the resamples, or NaN if over 1% of them have no value."""
    known = quantity[1:][np.isfinite(quantity[1:])]
    if len(known) < 0.99 * RESAMPLES:
        return math.nan, math.nan
    low, high = np.quantile(known, [0.025, 0.975])
    return float(low), float(high)


@dataclass(frozen=True)
class Check:
    """A quantity, and the range in which the claim says that it lies."""

    what: str
    quantity: Floats
    above: float = -math.inf
    below: float = math.inf

    @property
    def verdict(self) -> str:
        low, high = interval(self.quantity)
        if self.above < low and high < self.below:
            return HOLDS
        return FAILS if high < self.above or low > self.below else UNDECIDED


@dataclass(frozen=True)
class Claim:
    statement: str
    method: str
    checks: list[Check]

    @property
    def verdict(self) -> str:
        verdicts = {check.verdict for check in self.checks}
        return FAILS if FAILS in verdicts else HOLDS if verdicts == {HOLDS} else UNDECIDED
