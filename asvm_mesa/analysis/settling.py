"""Telling when ξ was fitted before ρ had settled, from no more than the last row of each run."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.analysis.per_run import BURN_IN, lean_and_shape
from asvm_mesa.common.warning import warn

MOST_FALL = 0.01  # about twice the mean fall, next to p_c, of runs that last 200 sweeps
CONTINUE = (
    'use on_depletion="continue", enough sweeps and the late apex xi_late, as `asvm threshold` '
    "does by default"
)


def fall(runs: pd.DataFrame, apex: str) -> NDArray[np.float64]:
    """How far ρ/(1 − m²), or ρ/2H, lies below the fitted apex at the end of each run.

    It is 0 for a run whose fit was not cut short, by τ, a limit or a rule. Its mean is close to 0
    if the runs that were had reached their plateau.
    """
    xi, m, rho = (runs[name].to_numpy(float) for name in (apex, "m", "rho"))
    cut = _cut_short(runs)
    if apex == "xi" and "tau" in runs:
        cut |= runs["tau"].to_numpy(float) > 0
    lean, shape = lean_and_shape(m, None)
    if (many := np.isnan(m) & ~np.isnan(xi)).any() and "diversity" in runs:
        lean[many], shape[many] = lean_and_shape(m, runs["diversity"][many].to_numpy(float))
    return xi - np.divide(rho, shape, out=xi.copy(), where=cut & (lean <= 0.8))


def _cut_short(runs: pd.DataFrame) -> NDArray[np.bool_]:
    """Which runs ended while ρ could still move. A subclass may have any word for that."""
    outcome, active = runs["outcome"].to_numpy(), runs["rho"].to_numpy(float) > 0
    return (outcome == "running") | (active & (outcome != "jammed"))


class Settling:
    """Running sums that tell whether the runs at one point reached the plateau of ρ."""

    def __init__(self) -> None:
        self._runs = self._early = self._lopsided = 0
        self._fall = self._edges = 0.0

    def add(self, runs: pd.DataFrame) -> None:
        """Runs are judged by their late apex where they have one."""
        if not {"xi", "m", "rho", "outcome", "n_edges", "sweeps"} <= set(runs):
            return
        falls = fall(runs, "xi")
        if "xi_late" in runs:
            falls = np.where(runs["xi_late"].notna(), fall(runs, "xi_late"), falls)
        self._runs += len(runs)
        self._fall += np.nansum(falls)
        self._edges += runs["n_edges"].sum()
        self._early += int((_cut_short(runs) & (runs["sweeps"].to_numpy() < BURN_IN)).sum())
        if "m0" in runs:
            self._lopsided += int((np.abs(runs["m0"].to_numpy(float)) >= 0.5).sum())

    def doubt(self) -> str | None:
        """Why the estimates on settled samples cannot be trusted here, if they cannot."""
        if self._lopsided:
            return (
                "runs that start at |m| ≥ 0.5 count as settled from their first sample, so ξ is "
                "too high; rho_late is not affected"
            )
        # One run's last sample strays from the parabola by up to 0.85/√E. Allow three times that.
        chance = 2.5 / math.sqrt(max(self._edges, 1))
        if 2 * self._early > self._runs or self._fall > self._runs * (MOST_FALL + chance):
            return (
                "runs stopped before ρ had settled, so ξ, the rates and the late means describe a "
                f"transient: {CONTINUE}. If that does not help, the rules' path is no parabola, "
                "and rho_late is the estimate to use"
            )
        return None


def warn_of(doubts: Sequence[tuple[Mapping[str, Any], str | None]]) -> None:
    """Warn once of each doubt, naming the first of the points at which it arose."""
    for doubt in dict.fromkeys(doubt for _, doubt in doubts if doubt):
        first, *others = (values for values, own in doubts if own == doubt)
        where = ", ".join(f"{name} = {value}" for name, value in first.items())
        more = f" and {len(others)} more" if others else ""
        warn(f"at {where}{more}, {doubt}" if where else doubt)
