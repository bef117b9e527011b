"""Each estimator, stated once, on the arrays of one run."""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.analysis import theory
from asvm_mesa.analysis.frames import Run

DRIFT_AT = 0.2
BAND = 0.02
_SLACK = 1e-9  # m = 10/500 is on the edge of a band, and belongs to it

Estimates = dict[str, float]


def settled(run: Run) -> NDArray[np.bool_]:
    """The samples with |m| ≤ 0.8 from half the time at which |m| first reaches 0.5, or the end."""
    size, time = np.abs(run["m"]), run["updates"]
    if len(time) < 2:
        return np.zeros(len(time), bool)
    reached = time[size >= 0.5 - _SLACK]
    return (2 * time >= (reached[0] if len(reached) else time[-1])) & (size <= 0.8 + _SLACK)


def apex(run: Run) -> Estimates:
    chosen = settled(run)
    shape = 1 - run["m"][chosen] ** 2
    return {"xi": _ratio((shape * run["rho"][chosen]).sum(), (shape * shape).sum())}


def inverse_tau(run: Run) -> Estimates:
    tau = run["tau"][-1]
    return {"inv_tau": run.constant("n_edges") / tau if tau > 0 else 0.0}


def depletion_rate(run: Run) -> Estimates:
    if len(run["updates"]) == 0 or run["updates"][0] != 0:
        return {"depletion_rate": math.nan, "depletion_rate_fd": math.nan}
    rho, time = run["rho"], run.sweeps()
    in_simplices = _detail(run, "simplex_edges")[0] / max(run.constant("n_edges"), 1)
    p, q = run.constant("p"), run.constant("q")
    return {
        "depletion_rate": theory.expected_depletion_rate(rho[0], p, q, min(in_simplices, 1)),
        "depletion_rate_fd": (rho[0] - rho[1]) / time[1] if len(rho) > 1 else math.nan,
    }


def diffusion(run: Run) -> Estimates:
    at = _in_band(run, 0)
    m, known = run["m"], [run.constant(name) for name in ("p", "n", "n_edges")]
    exact = theory.expected_diffusion(run["rho"][at], *known)
    return _rates("diffusion", run, at, exact, m[at + 1] ** 2 - m[at] ** 2)


def drift(run: Run) -> Estimates:
    at = _in_band(run, DRIFT_AT)
    m, known = run["m"], [run.constant(name) for name in ("p", "q", "n")]
    outward = np.sign(m[at])
    exact = outward * theory.expected_drift(_detail(run, "majority_pull")[at], *known)
    return _rates("drift", run, at, exact, outward * (m[at + 1] - m[at]))


def camp_degrees(run: Run) -> Estimates:
    if "plus_edges" not in run.columns:
        return {"majority_degree": math.nan, "minority_degree": math.nan}
    at = _in_band(run, DRIFT_AT)
    m, n, n_edges = run["m"][at], run.constant("n"), run.constant("n_edges")
    plus, inert = run["plus_edges"][at], n_edges * (1 - run["rho"][at])
    in_majority = np.where(m > 0, plus, inert - plus)
    return {
        "majority_degree": _ratio((4 * in_majority / (1 + abs(m))).sum() / n, len(at)),
        "minority_degree": _ratio((4 * (inert - in_majority) / (1 - abs(m))).sum() / n, len(at)),
    }


def all_estimates(run: Run, outcome: str) -> Estimates:
    lead = run["m"][-1]
    if "plus_edges" in run.columns and run.constant("n_edges"):
        lead = 2 * run["plus_edges"][-1] - run.constant("n_edges")
    found = {
        "sweeps": run.sweeps()[-1],
        "winner": int(np.sign(lead)) if outcome == "consensus" else 0,
        **inverse_tau(run),
    }
    early = run.before_tau()
    for estimator in (apex, depletion_rate, diffusion, drift, camp_degrees):
        found.update(estimator(early))
    return found


def _in_band(run: Run, centre: float) -> NDArray[np.intp]:
    """The settled samples near |m| = centre that another sample follows."""
    near = np.abs(np.abs(run["m"]) - centre) <= BAND + _SLACK
    return np.flatnonzero((near & settled(run))[:-1])


def _rates(
    name: str, run: Run, at: NDArray[np.intp], exact: NDArray[Any], changes: NDArray[Any]
) -> Estimates:
    """Both forms of a rate. A sample weighs the time to the next, which is short at the end."""
    time = run.sweeps()
    spans = time[at + 1] - time[at]
    total = spans.sum()
    return {
        name: _ratio((exact * spans).sum(), total),
        f"{name}_fd": _ratio(changes.sum(), total),
        f"{name}_weight": total,
    }


def _detail(run: Run, name: str) -> NDArray[Any]:
    """A column of ``run(detail=True)``, or its value if no two simplices shared an edge."""
    if name in run.columns:
        return run[name]
    sides = 3 * run["simplices"]
    if sides.max(initial=0) > 0.3 * run.constant("n_edges"):
        warnings.warn(
            "with so many simplices per edge, the exact drift and depletion rate need the columns "
            "of run(detail=True); without them both may come out too high",
            stacklevel=2,
        )
    return sides if name == "simplex_edges" else 2 * (run["simplices_ppm"] - run["simplices_pmm"])


def _ratio(total: float, weight: float) -> float:
    return float(total / weight) + 0.0 if weight else math.nan
