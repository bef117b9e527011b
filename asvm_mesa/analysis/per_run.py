"""Each estimator, stated once, on the arrays of one run."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.analysis import theory
from asvm_mesa.analysis.frames import Run

DRIFT_AT = 0.2
BAND = 0.02
BURN_IN = 2.0  # sweeps; ρ relaxes within one
_SLACK = 1e-9  # m = 10/500 is on the edge of a band, and belongs to it

Estimates = dict[str, float]
LATE = ("xi_late", "rho_late", "abs_m_late", "m2_late")
ESTIMATES = (
    *("sweeps", "winner", "inv_tau", "xi", "depletion_rate", "depletion_rate_fd"),
    *(
        rate + form
        for rate in ("diffusion", "drift")
        for form in ("", "_weight", "_fd", "_fd_weight")
    ),
    *("majority_degree", "minority_degree"),
    *LATE,
)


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
    sides = run["simplex_edges"] if "simplex_edges" in run.columns else 3 * run["simplices"]
    in_simplices = sides[0] / max(run.constant("n_edges"), 1)
    p, q = run.constant("p"), run.constant("q")
    return {
        "depletion_rate": theory.expected_depletion_rate(rho[0], p, q, min(in_simplices, 1)),
        "depletion_rate_fd": (rho[0] - rho[1]) / time[1] if len(rho) > 1 else math.nan,
    }


def diffusion(run: Run, after: float | None = None) -> Estimates:
    exact = theory.expected_diffusion(run["rho"], *map(run.constant, ("p", "n", "n_edges")))
    return _rates("diffusion", run, 0, after, exact, np.diff(run["m"] ** 2))


def drift(run: Run, after: float | None = None) -> Estimates:
    if "majority_pull" in run.columns:
        pull = run["majority_pull"]
    else:  # as if no two simplices shared an edge
        pull = 2 * (run["simplices_ppm"] - run["simplices_pmm"])
    outward = np.sign(run["m"])
    exact = outward * theory.expected_drift(pull, *map(run.constant, ("p", "q", "n")))
    return _rates("drift", run, DRIFT_AT, after, exact, outward[:-1] * np.diff(run["m"]))


def camp_degrees(run: Run) -> Estimates:
    if "plus_edges" not in run.columns:
        return {"majority_degree": math.nan, "minority_degree": math.nan}
    at = np.flatnonzero(_near(run, DRIFT_AT) & settled(run))
    m, n, n_edges = run["m"][at], run.constant("n"), run.constant("n_edges")
    plus, inert = run["plus_edges"][at], n_edges * (1 - run["rho"][at])
    in_majority = np.where(m > 0, plus, inert - plus)
    return {
        "majority_degree": _ratio((4 * in_majority / (1 + abs(m))).sum() / n, len(at)),
        "minority_degree": _ratio((4 * (inert - in_majority) / (1 - abs(m))).sum() / n, len(at)),
    }


def late_state(run: Run, outcome: str) -> Estimates:
    """The apex with τ ignored, and the means of ρ, |m| and m² in the state that the run settles in.

    That state is the second half of a run that was cut off, and the last sample of one that ended,
    since it would stay there for good. A run that was stopped at τ has none.
    """
    time = run["updates"]
    if outcome == "depleted" or (outcome == "running" and len(time) < 2):
        return dict.fromkeys(LATE, math.nan)
    first = np.searchsorted(2 * time, time[-1]) if outcome == "running" else len(time) - 1
    m = run["m"][first:]
    return {
        "xi_late": apex(run)["xi"],
        "rho_late": _ratio(run["rho"][first:].sum(), len(m)),
        "abs_m_late": _ratio(np.abs(m).sum(), len(m)),
        "m2_late": _ratio((m * m).sum(), len(m)),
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
    return found | late_state(run, outcome)


def _near(run: Run, centre: float) -> NDArray[np.bool_]:
    return np.abs(np.abs(run["m"]) - centre) <= BAND + _SLACK


def _rates(
    name: str,
    run: Run,
    centre: float,
    after: float | None,
    exact: NDArray[Any],
    changes: NDArray[Any],
) -> Estimates:
    """Both forms of a rate near |m| = centre. A sample weighs the time to the next one.

    Whether a sample is settled depends on where m goes next, so differences from settled samples
    lean outward. They are taken from a fixed time on instead.
    """
    time, near = run.sweeps(), _near(run, centre)
    spans = time[1:] - time[:-1]
    late = (near & (time >= (BURN_IN if after is None else after)))[:-1]
    chosen = (near & settled(run))[:-1] if after is None else late
    weight, late_weight = spans[chosen].sum(), spans[late].sum()
    return {
        name: _ratio((exact[:-1] * spans)[chosen].sum(), weight),
        f"{name}_weight": weight,
        f"{name}_fd": _ratio(changes[late].sum(), late_weight),
        f"{name}_fd_weight": late_weight,
    }


def _ratio(total: float, weight: float) -> float:
    return float(total / weight) + 0.0 if weight else math.nan
