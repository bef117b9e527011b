"""From one row a run to one row a parameter point, with standard errors."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.analysis.displaced import FALLS, apex_column, displaced_by, displaced_in, without
from asvm_mesa.analysis.frames import PARAMETERS, parameters_in
from asvm_mesa.analysis.per_run import LATE
from asvm_mesa.analysis.settling import Settling, fall, warn_of
from asvm_mesa.analysis.subject import LARGER_SIZES, OF_MANY_OPINIONS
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

    ``extras`` are a subclass's columns, to be averaged, and ``others`` its other names. A model
    with ``summary_columns`` is about those, and nothing is said of its camps.
    """

    def __init__(
        self,
        extras: Sequence[str] = (),
        others: Iterable[str] = (),
        summary_columns: Sequence[str] = (),
    ) -> None:
        self._taken = {*extras, *others}
        self._displaced = displaced_by(self._taken)
        self._extras, self._own = extras, summary_columns
        self._runs = 0
        self._moments: dict[str, _Moments] = {}
        self._words: Counter[str] = Counter()  # the outcomes beyond the paper's
        self._late = {*LATE, FALLS["xi_late"]} - self._displaced
        self._taus: set[str] = set()
        self.settling = Settling()

    def add(self, runs: pd.DataFrame) -> None:
        self._runs += len(runs)
        names = self._with_late_means(self._own, runs)
        names += [name for name in MEANS if name not in self._displaced]
        names += self._extras
        names += self._with_late_means((*OF_MANY_OPINIONS, "edges"), runs)
        values = {name: runs[name].to_numpy(float) for name in names if name in runs}
        if "m" in runs:
            values["abs_m"] = np.abs(runs["m"].to_numpy(float)) * (math.nan if self._own else 1)
        if "outcome" in runs:
            outcomes = runs["outcome"].to_numpy()
            values.update({name: outcomes == name for name in OUTCOMES})
            self._words.update(word for word in outcomes.tolist() if word not in OUTCOMES)
        if "winner" in runs:
            winner = runs["winner"].to_numpy(float)
            unknown = 0 * winner
            values["consensus_plus"] = (winner > 0) + unknown
            values["consensus_minus"] = (winner < 0) + unknown
        values |= self._of_larger_groups(runs)
        ours = without(runs, self._displaced)
        if all(name in ours for name in ("m", "rho", "outcome")):
            for apex, name in FALLS.items():
                if apex in ours and name not in self._displaced:
                    values[name] = fall(ours, apex)
        if not self._own:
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
        # The runs that escaped τ are no fair sample, and nor are those that reached it.
        unfair = [tau for tau in self._taus if row[f"{tau}_reached"] < 1 - 1e-12]
        for name in (*unfair, *(self._late.intersection(row) if row.get("depleted") else ())):
            row[name] = row[f"{name}_se"] = math.nan
        for name, share in self.shares_of_own_outcomes().items():
            row[name], row[f"{name}_se"] = share, _error_of_share(share, self._runs)
        return row

    def shares_of_own_outcomes(self) -> dict[str, float]:
        """By column. That is the outcome's word, or ``outcome_`` and the word if it is in use."""
        used = {"runs", "xi_sd", *self._moments, *self._taken, *PARAMETERS}
        return {
            f"outcome_{word}" if str(word).removesuffix("_se") in used else word: count / self._runs
            for word, count in sorted(self._words.items(), key=str)
        }

    def _with_late_means(self, names: Iterable[str], runs: pd.DataFrame) -> list[str]:
        """A column has a late mean of ours only where it describes the state."""
        found = []
        for name in names:
            if f"{name}_late" in runs and f"{name}_late" not in self._taken:
                found += [name, f"{name}_late"]
                self._late.add(f"{name}_late")
            elif name in self._own:
                found.append(name)
        return found

    def _of_larger_groups(self, runs: pd.DataFrame) -> dict[str, NDArray[Any]]:
        """Each size's τ, whether it came, and 1/τ. The triangles' τ is there to compare with."""
        values = {}
        for size in LARGER_SIZES:
            inverse = f"inv_tau_{size}"
            if inverse not in runs or f"tau_{size}" not in runs or inverse in self._taken:
                continue
            values[inverse] = runs[inverse].to_numpy(float)
            unknown = 0 * values[inverse]  # in a table of many points, some may lack this size
            for tau in ("tau", f"tau_{size}"):
                if tau not in values and self._taken.isdisjoint((tau, f"{tau}_reached")):
                    values[tau] = runs[tau].to_numpy(float) + unknown
                    values[f"{tau}_reached"] = (values[tau] > 0) + unknown
                    self._taus.add(tau)
        return values


def table_of(rows: Sequence[Mapping[str, Any]], summaries: Sequence[Summary]) -> pd.DataFrame:
    """The points' rows as a frame. An outcome that only some points had is 0 at the others."""
    table = pd.DataFrame(rows)
    errors = pd.Series([_error_of_share(0, row["runs"]) for row in rows])
    for name in {name for summary in summaries for name in summary.shares_of_own_outcomes()}:
        table = table.fillna({name: 0.0, f"{name}_se": errors})
    return table


def _error_of_share(share: float, runs: int) -> float:
    return math.sqrt(share * (1 - share) / (runs - 1)) if runs > 1 else math.nan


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

    An estimate that has no meaning for the model is NaN. So is the mean of a size's τ, in updates,
    unless every run reached it. It warns of points whose runs stopped before ρ had settled.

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
    displaced = displaced_in(runs) | displaced_by(map(str, keys))
    others = {*displaced, *map(str, keys), *runs.attrs.get("parameters", ())}
    own = list(runs.attrs.get("summary_columns", ()))
    rows, summaries, doubts = [], [], []
    for values, group in groups or [((), runs)]:
        summary = Summary(runs.attrs.get("extra_columns", ()), others, own)
        summary.add(group)
        summaries.append(summary)
        point = dict(zip(keys, values, strict=True))
        rows.append(point | summary.row())
        varied = {name: value for name, value in point.items() if name in swept}
        doubts.append((varied, summary.settling.doubt()))
    warn_of(doubts)
    frame = table_of(rows, summaries)
    if named := runs.attrs.get("parameters"):
        frame.attrs["parameters"] = list(named)
    if displaced:
        frame.attrs["displaced"] = sorted(displaced)
    if own:
        frame.attrs["summary_columns"] = own
    return frame


def headline(summary: pd.DataFrame) -> list[str]:
    """Up to four columns of a summary that tell the most."""

    def complete(*names: str) -> str:
        """The first that has a value at every point, or else the last."""
        whole = (name for name in names if f"{name}_se" in summary and summary[name].notna().all())
        return next(whole, names[-1])

    if own := summary.attrs.get("summary_columns"):
        return [*(complete(f"{name}_late", name) for name in own), "sweeps"][:4]
    ending = complete("consensus_plus", "largest_share", "consensus")
    return [apex_column(summary), "inv_tau", "sweeps", ending]
