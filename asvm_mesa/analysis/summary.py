"""From one row a run to one row a parameter point, with standard errors."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.analysis.displaced import FALLS, displaced_by, displaced_in, without
from asvm_mesa.analysis.frames import parameters_in
from asvm_mesa.analysis.per_run import LATE
from asvm_mesa.analysis.settling import Settling, fall, warn_of
from asvm_mesa.common import checks
from asvm_mesa.engine.columns import OUTCOMES

MEANS = (
    "xi",
    "inv_tau",
    "depletion_rate",
    "diffusion",
    "drift",
    "depletion_rate_fd",
    "diffusion_fd",
    "drift_fd",
    "majority_degree",
    "minority_degree",
    "sweeps",
    *LATE,
)


class Summary:
    """Running sums for one parameter point, so that any number of runs fits in memory.

    ``extras`` are a subclass's columns, to be averaged, and ``others`` its other names.
    """

    def __init__(self, extras: Sequence[str] = (), others: Iterable[str] = ()) -> None:
        self._displaced = displaced_by([*extras, *others])
        self._names = (*(name for name in MEANS if name not in self._displaced), *extras)
        self._runs = 0
        self._moments: dict[str, _Moments] = {}
        self.settling = Settling()

    def add(self, runs: pd.DataFrame) -> None:
        self._runs += len(runs)
        values = {name: runs[name].to_numpy(float) for name in self._names if name in runs}
        if "m" in runs:
            values["abs_m"] = np.abs(runs["m"].to_numpy(float))
        if "outcome" in runs:
            outcomes = runs["outcome"].to_numpy()
            values.update({name: outcomes == name for name in OUTCOMES})
        if "winner" in runs:
            winner = runs["winner"].to_numpy()
            values.update(consensus_plus=winner > 0, consensus_minus=winner < 0)
        ours = without(runs, self._displaced)
        if all(name in ours for name in ("m", "rho", "outcome")):
            for apex, name in FALLS.items():
                if apex in ours and name not in self._displaced:
                    values[name] = fall(ours, apex)
        self.settling.add(ours)
        for name, column in values.items():
            moments = self._moments.setdefault(name, _Moments())
            moments.add(column.astype(float), weights_of(runs, name))

    def row(self) -> dict[str, float]:
        row: dict[str, float] = {"runs": self._runs}
        for name, moments in self._moments.items():
            row[name], row[f"{name}_se"] = moments.mean()
            if name == "xi":
                row["xi_sd"], row["xi_sd_se"] = moments.spread()
        if row.get("depleted"):  # the runs that escaped τ are no fair sample
            for name in {*LATE, FALLS["xi_late"]}.intersection(row) - self._displaced:
                row[name] = row[f"{name}_se"] = math.nan
        return row


def weights_of(runs: pd.DataFrame, name: str) -> NDArray[np.float64]:
    """What each run counts for: its time in the band for drift and diffusion, else 1."""
    weight = f"{name}_weight"
    return runs[weight].to_numpy(float) if weight in runs else np.ones(len(runs))


class _Moments:
    """Sums of wⁱxʲ, with x measured from the first value so that nothing large cancels."""

    def __init__(self) -> None:
        self.origin = math.nan
        self.sums = np.zeros((3, 5))

    def add(self, values: NDArray[np.float64], weights: NDArray[np.float64]) -> None:
        known = ~np.isnan(values)
        if known.any():
            if math.isnan(self.origin):
                self.origin = float(values[known][0])
            powers = np.vander(values[known] - self.origin, 5, increasing=True)
            self.sums += np.einsum("ri,rj->ij", np.vander(weights[known], 3, True), powers)

    def mean(self) -> tuple[float, float]:
        """The weighted mean, and its standard error with runs as the independent units."""
        count, (weight, total), squared = self.sums[0, 0], self.sums[1, :2], self.sums[2]
        if not weight:
            return math.nan, math.nan
        mean = total / weight
        scatter = max(squared[2] - 2 * mean * squared[1] + mean**2 * squared[0], 0)
        error = math.sqrt(scatter * count / (count - 1)) / weight if count > 1 else math.nan
        return float(self.origin + mean), float(error)

    def spread(self) -> tuple[float, float]:
        """The standard deviation, and its standard error with no normal distribution assumed."""
        count = self.sums[0, 0]
        if count < 2:
            return math.nan, math.nan
        _, m1, m2, m3, m4 = self.sums[0] / count
        variance = max(m2 - m1**2, 0) * count / (count - 1)
        fourth = m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
        scatter = max(fourth - variance**2 * (count - 3) / (count - 1), 0) / count
        return math.sqrt(variance), math.sqrt(scatter / variance) / 2 if variance else 0.0


def summarize(runs: pd.DataFrame, by: str | Sequence[str] | None = None) -> pd.DataFrame:
    """Means with standard errors (``_se``), and the share of each outcome, at each point.

    It warns of points whose runs stopped before ρ had settled.

    Parameters
    ----------
    runs
        One row a run, from `estimates` or ``load_results``.
    by
        The columns that tell points apart; by default every model argument in ``runs``.
    """
    if "xi" not in runs:
        raise ValueError("summarize needs one row a run: pass estimates(frame) or load_results()")
    if by is None:
        by = parameters_in(runs)
    keys = [by] if isinstance(by, str) else list(by)
    checks.known_names("column", keys, list(runs))
    groups: Any = runs.groupby(keys, dropna=False, sort="initial" not in keys) if keys else None
    swept = [name for name in keys if runs[name].nunique() > 1]
    rows, doubts, displaced = [], [], displaced_in(runs) | displaced_by(map(str, keys))
    for values, group in groups or [((), runs)]:
        summary = Summary(runs.attrs.get("extra_columns", ()), displaced)
        summary.add(group)
        point = dict(zip(keys, values, strict=True))
        rows.append(point | summary.row())
        varied = {name: value for name, value in point.items() if name in swept}
        doubts.append((varied, summary.settling.doubt()))
    warn_of(doubts)
    frame = pd.DataFrame(rows)
    if displaced:
        frame.attrs["displaced"] = sorted(displaced)
    return frame
