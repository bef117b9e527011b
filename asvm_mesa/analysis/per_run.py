"""Each estimator, stated once. It gives a number for a ``Run``, and an array for ``Runs``.

``chosen`` passes on the settled samples, where they are known already.
"""

import math
from typing import Any

import numpy as np

from asvm_mesa.analysis import subject, theory
from asvm_mesa.analysis.frames import Array, Run

DRIFT_AT = 0.2
BAND = 0.02
BURN_IN = 2.0  # sweeps; ρ relaxes within one
PULL_NEEDED = DRIFT_AT - 1.01 * BAND, DRIFT_AT + 1.01 * BAND  # the |m| at which `drift` reads it
_SLACK = 1e-9  # m = 10/500 is on the edge of a band, and belongs to it

Estimates = dict[str, Any]
LATE = ("xi_late", "rho_late", "abs_m_late", "m2_late")
EXACT_RATES = ("depletion_rate", "diffusion", "drift")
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


def lean_and_shape(m: Array, diversity: Array | None) -> tuple[Array, Array]:
    """|m| and 1 − m², or what stands for them with many opinions: √max(0, 1 − 2H) and 2H."""
    if diversity is None:
        return np.abs(m), 1 - m**2
    return np.sqrt(np.maximum(1 - 2 * diversity, 0)), 2 * diversity


def on_parabola(run: Run) -> tuple[Array, Array]:
    return lean_and_shape(run["m"], run["diversity"] if subject.has_diversity(run) else None)


def settled(run: Run) -> Array:
    """The samples with |m| ≤ 0.8 from half the time at which |m| first reaches 0.5, or the end."""
    size, time = on_parabola(run)[0], run["updates"]
    reached = run.least(np.where(size >= 0.5 - _SLACK, time, np.inf))
    until = np.where(_has_moved(run), np.minimum(reached, run.last(time)), np.inf)
    return (2 * time >= run.along(until)) & (size <= 0.8 + _SLACK)


def apex(run: Run, chosen: Array | None = None) -> Estimates:
    if not subject.has_apex(run):
        return {"xi": _missing(run)}
    shape = on_parabola(run)[1] * (settled(run) if chosen is None else chosen)
    return {"xi": _ratio(run.total(shape * run["rho"]), run.total(shape * shape))}


def inverse_tau(run: Run, column: str = "tau") -> Estimates:
    tau = run.last(run[column])
    return {f"inv_{column}": _either(tau > 0, _ratio(run.constant("n_edges"), tau), 0.0)}


def depletion_rate(run: Run) -> Estimates:
    from_the_start = run.first(run["updates"]) == 0
    if not np.any(from_the_start):
        return {"depletion_rate": math.nan, "depletion_rate_fd": math.nan}
    sides = run["simplex_edges"] if "simplex_edges" in run.columns else 3 * run["simplices"]
    in_simplices = np.minimum(run.first(sides) / max(run.constant("n_edges"), 1), 1)
    rho, p, q = run.first(run["rho"]), run.constant("p"), run.constant("q")
    fall, span = (run.first(run.changes(values)) for values in (-run["rho"], run.sweeps()))
    return {
        "depletion_rate": theory.expected_depletion_rate(rho, p, q, in_simplices),
        "depletion_rate_fd": _ratio(fall, span),
    }


def diffusion(run: Run, chosen: Array | None = None, after: float | None = None) -> Estimates:
    exact = theory.expected_diffusion(run["rho"], *map(run.constant, ("p", "n", "n_edges")))
    return _rates("diffusion", run, 0, chosen, after, exact, run.changes(run["m"] ** 2))


def drift(run: Run, chosen: Array | None = None, after: float | None = None) -> Estimates:
    if "majority_pull" in run.columns:
        pull = run["majority_pull"]
    else:  # as if no two simplices shared an edge
        pull = 2 * (run["simplices_ppm"] - run["simplices_pmm"])
    outward = np.sign(run["m"])
    exact = outward * theory.expected_drift(pull, *map(run.constant, ("p", "q", "n")))
    return _rates("drift", run, DRIFT_AT, chosen, after, exact, outward * run.changes(run["m"]))


def camp_degrees(run: Run, chosen: Array | None = None) -> Estimates:
    if "plus_edges" not in run.columns:
        return {"majority_degree": math.nan, "minority_degree": math.nan}
    at = _near(run, DRIFT_AT) & (settled(run) if chosen is None else chosen)
    size, weight = np.abs(run["m"]) * at, run.constant("n") / 4 * run.total(at)
    plus, inert = run["plus_edges"], subject.present_edges(run) * (1 - run["rho"])
    in_majority = np.where(run["m"] > 0, plus, inert - plus)
    return {
        "majority_degree": _ratio(run.total(at * in_majority / (1 + size)), weight),
        "minority_degree": _ratio(run.total(at * (inert - in_majority) / (1 - size)), weight),
    }


def late_state(run: Run, outcome: Any) -> Estimates:
    """The apex with τ ignored, and the means of ρ, |m| and m² in the state that the run settles in.

    That state is the second half of a run that was cut off, and the last sample of one that ended,
    since it would stay there for good. A run that was stopped at τ has none. Any other columns that
    describe the state are averaged in the same way.
    """
    time, m, cut_off = run["updates"], run["m"], outcome == "running"
    late = time >= run.along(run.last(time) / (1 + cut_off))
    series = {} if subject.own_columns(run) else {"rho": run["rho"], "abs_m": abs(m), "m2": m * m}
    series |= {name: run[name] for name in subject.state_columns(run)}
    found = {"xi_late": apex(run)["xi"]}
    count = run.total(late)
    for name, values in series.items():
        found[f"{name}_late"] = _ratio(run.total(np.where(late, values, 0)), count)
    has_none = (outcome == "depleted") | (cut_off & ~_has_moved(run))
    return {name: _either(has_none, math.nan, value) for name, value in found.items()}


def winner(run: Run, outcome: Any) -> Estimates:
    """+1 or −1 after a consensus, and otherwise 0."""
    lead = run.last(run["m"])
    if "plus_edges" in run.columns:
        edges = run.last(subject.present_edges(run))
        lead = np.where(edges > 0, 2 * run.last(run["plus_edges"]) - edges, lead)
    return {"winner": _either(outcome == "consensus", np.sign(lead).astype(int), 0)}


def all_estimates(run: Run, outcome: Any) -> Estimates:
    """All of `ESTIMATES`, NaN where one has no meaning, and those that only such a run has."""
    found = dict.fromkeys(ESTIMATES, _missing(run))
    found |= {"sweeps": run.last(run.sweeps())} | inverse_tau(run)
    if not subject.own_columns(run):
        early = run.before_tau()
        chosen = settled(early)
        found |= apex(early, chosen) | depletion_rate(early)
        if subject.is_of_two_camps(run):
            found |= winner(run, outcome)
            for estimator in (diffusion, drift, camp_degrees):
                found |= estimator(early, chosen)
    if subject.beyond_closed_forms(run):
        found |= dict.fromkeys(EXACT_RATES, _missing(run))
    found |= late_state(run, outcome)
    for size in subject.larger_sizes(run):
        found |= inverse_tau(run, f"tau_{size}")
    if subject.has_no_sweep(run):
        taus = (f"inv_tau_{size}" for size in subject.larger_sizes(run))
        differences = (f"{rate}_fd" for rate in EXACT_RATES)
        found |= dict.fromkeys(("sweeps", "inv_tau", *taus, *differences), _missing(run))
    return found


def _missing(run: Run) -> Any:
    return _plain(np.full(np.shape(run.last(run["updates"])), math.nan))


def _has_moved(run: Run) -> Any:
    return run.last(run["updates"]) > run.first(run["updates"])


def _near(run: Run, centre: float) -> Array:
    return np.abs(np.abs(run["m"]) - centre) <= BAND + _SLACK


def _rates(
    name: str,
    run: Run,
    centre: float,
    chosen: Array | None,
    after: float | None,
    exact: Array,
    changes: Array,
) -> Estimates:
    """Both forms of a rate near |m| = centre. A sample weighs the time to the next one.

    Whether a sample is settled depends on where m goes next, so differences from settled samples
    lean outward. They are taken from a fixed time on instead.
    """
    time, near = run.sweeps(), _near(run, centre)
    spans = run.changes(time)
    late = near & (time >= (BURN_IN if after is None else after))
    chosen = near & (settled(run) if chosen is None else chosen) if after is None else late
    weight, late_weight = run.total(spans * chosen), run.total(spans * late)
    return {
        name: _ratio(run.total(np.where(chosen, exact * spans, 0)), weight),
        f"{name}_weight": weight,
        f"{name}_fd": _ratio(run.total(changes * late), late_weight),
        f"{name}_fd_weight": late_weight,
    }


def _ratio(total: Any, weight: Any) -> Any:
    return _plain(total / np.where(weight == 0, math.nan, weight) + 0.0)


def _either(condition: Any, yes: Any, no: Any) -> Any:
    return _plain(np.where(condition, yes, no))


def _plain(values: Array) -> Any:
    return values if values.ndim else values.item()
