"""The paper's quantities from a frame of one run, or of many at one parameter point.

Where a frame lacks a constant, pass it as a keyword: ``n``, ``n_edges`` (or ``mean_degree``),
``p``, ``q``. Frames from ``run()`` and the ``DataCollector`` carry them all, and those from
``batch_run`` the ones in its ``parameters``. Samples after τ are left out, and an estimate warns
if the runs stopped before ρ had settled. The exact rates assume the paper's rules. An estimator
refuses a frame for which it has no meaning, such as the drift of m with many opinions.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from asvm_mesa.analysis import per_run, subject
from asvm_mesa.analysis.displaced import displaced_by
from asvm_mesa.analysis.frames import (
    PARAMETERS,
    Run,
    arguments_of,
    parameters_in,
    runs_in,
    variants_among,
)
from asvm_mesa.analysis.settling import Settling, warn_of
from asvm_mesa.analysis.summary import Summary
from asvm_mesa.common import checks
from asvm_mesa.common.warning import warn

_NO_SWEEP = "a run that starts without edges, since a sweep is their starting number"


def fit_parabola(frame: Any) -> float:
    """The apex ξ of ρ = ξ(1 − m²), fitted to the settled samples of each run and averaged.

    With more than two opinions it is the fit of ρ = 2ξH, for the ``diversity`` H. That needs
    many voters to an opinion.

    >>> from asvm_mesa import CompiledVoterModel
    >>> round(fit_parabola(CompiledVoterModel(p=0.3, q=0, seed=1).run()), 1)
    0.4
    """
    return _pooled("the apex ξ", _beyond_apex, per_run.apex, frame, {}, settled=True)["xi"]


def inverse_tau(frame: Any, *, size: int = 3, **constants: float) -> float:
    """⟨1/τ⟩ per sweep, for the cliques of that size. A run that never depletes counts as 0.

    Last rows are enough.
    """
    runs = _one_point(frame, constants)
    size = checks.whole_number("size", size, 3)
    if subject.has_no_sweep(runs[0]):
        raise ValueError(f"⟨1/τ⟩ is not defined for {_NO_SWEEP}")
    if size > 3 and size not in subject.larger_sizes(runs[0]):
        raise ValueError(f"the frame has no τ for cliques of {size}: it needs group_size={size}")
    tau = "tau" if size == 3 else f"tau_{size}"
    found = float(np.mean([per_run.inverse_tau(run, tau)[f"inv_{tau}"] for run in runs]))
    # A run that was cut off might have depleted in its next update.
    unseen = [1 / max(run.sweeps()[-1], 1e-9) for run in runs if _cut_off_before(run, tau)]
    if sum(unseen) / len(runs) > max(found / 10, 0.01):
        warn(
            f"{len(unseen)} of {len(runs)} runs were cut off before τ and count as 0, so ⟨1/τ⟩ may "
            "be too low: let them run longer"
        )
    return found


def depletion_rate(frame: Any, method: str = "exact", **constants: float) -> float:
    """The initial −dρ/dt.

    ``"exact"`` is the expectation over the first update for independent, even opinions; for other
    opinions see `expected_change`. ``"difference"`` uses the first two rows, and is too low unless
    they are close.
    """
    found = _rate("depletion_rate", method, per_run.depletion_rate, frame, constants)
    if method == "exact":
        _warn_of_uneven_start(runs_in(frame, constants))
    return found


def diffusion(
    frame: Any, method: str = "exact", *, after: float | None = None, **constants: float
) -> float:
    """d⟨m²⟩/dt over the samples with |m| ≤ 0.02, or NaN if there is none.

    Parameters
    ----------
    method
        ``"exact"``, the expectation over the next update, or the paper's finite ``"difference"``.
    after
        Use the samples from this many sweeps on. By default, ``"exact"`` uses the settled ones,
        and ``"difference"``, which those would bias, the ones from two sweeps on.
    """
    estimator = partial(per_run.diffusion, after=after)
    return _rate("diffusion", method, estimator, frame, constants, settled=after is None)


def drift(
    frame: Any, method: str = "exact", *, after: float | None = None, **constants: float
) -> float:
    """The radial drift over the samples within 0.02 of |m| = 0.2, or NaN if there is none.

    ``method`` and ``after`` are as in `diffusion`.
    """
    estimator = partial(per_run.drift, after=after)
    found = _rate("drift", method, estimator, frame, constants, settled=after is None)
    if method == "exact" and abs(found) > 0:
        _warn_without_detail(frame)
    return found


def camp_degrees(frame: Any, **constants: float) -> tuple[float, float]:
    """The measured mean degree within the majority and within the minority, near |m| = 0.2."""
    if "plus_edges" not in pd.DataFrame(frame[:1]):
        raise ValueError("camp_degrees needs the column 'plus_edges' of a model with detail=True")
    pooled = _pooled(
        "a camp's degree",
        subject.beyond_camps,
        per_run.camp_degrees,
        frame,
        constants,
        settled=True,
    )
    return pooled["majority_degree"], pooled["minority_degree"]


def estimates(frame: Any, **constants: float) -> pd.DataFrame:
    """One row for each run in a frame: its last row, and every estimate. Input to `summarize`."""
    runs = list(runs_in(frame, constants))
    displaced = displaced_by(map(str, runs[0].columns))
    rows = pd.DataFrame(_last_row(run, displaced) for run in runs)
    if (arguments := arguments_of(runs)) != parameters_in(rows):
        rows.attrs["parameters"] = arguments
    for key in runs[0].constants.keys() & {"summary_columns", "extra_columns"}:
        rows.attrs[key] = list(runs[0].constants[key])
    if displaced:
        rows.attrs["displaced"] = sorted(displaced)
    if rows["drift"].abs().sum() > 0:
        _warn_without_detail(frame)
    if with_exact_rates := [run for run in runs if not subject.beyond_closed_forms(run)]:
        _warn_of_uneven_start(with_exact_rates)
        _warn_of_variants(with_exact_rates)
    return rows


def _last_row(run: Run, displaced: set[str]) -> dict[str, Any]:
    found = per_run.all_estimates(run, run["outcome"][-1])
    taken = displaced | run.columns.keys() - {*per_run.ESTIMATES}
    return (
        {name: column[-1] for name, column in run.columns.items()}
        | {"n_edges": run.constant("n_edges")}
        | {name: value for name, value in found.items() if name not in taken}
    )


def _cut_off_before(run: Run, tau: str) -> bool:
    cut_off = "outcome" in run.columns and run["outcome"][-1] in ("running", "depleted")
    return cut_off and not run[tau][-1] > 0


def _beyond_apex(run: Run) -> str | None:
    if subject.has_apex(run):
        return None
    return f"{subject.beyond_camps(run)}{'' if subject.own_columns(run) else ' and no diversity H'}"


def _warn_of_uneven_start(runs: Iterable[Run]) -> None:
    for run in runs:
        chance = 3 / math.sqrt(max(run.constant("n_edges"), 1))  # six standard deviations of ρ
        if run["updates"][0] == 0 and (abs(run["m"][0]) > 0.1 or abs(run["rho"][0] - 0.5) > chance):
            warn(
                "the exact depletion rate assumes independent, even opinions, and these runs start "
                "from others: use expected_change, as a study does"
            )
            return


def _warn_of_variants(runs: list[Run]) -> None:
    variants = variants_among(runs[0].columns).items()
    changes = [name for name, usual in variants if any(run[name][0] != usual for run in runs)]
    if changes or runs[0].constants.get("changed_rules"):
        warn(
            f"the exact rates assume the paper's rules, which {[*changes, 'this model'][0]} "
            'changes: use method="difference", or the columns that end in _fd'
        )


def _doubt(runs: list[Run]) -> str | None:
    """Why the settled samples before τ are no plateau, if the frame has what it takes to tell."""
    ends = []
    for whole in runs:
        run = whole.before_tau()
        with suppress(ValueError, IndexError):
            last = {name: run[name][-1] for name in ("m", "rho")} | per_run.apex(run)
            last["outcome"] = "depleted" if whole["tau"][-1] > 0 else run["outcome"][-1]
            last |= {"n_edges": run.constant("n_edges"), "sweeps": run.sweeps()[-1]}
            if subject.has_diversity(run):
                last["diversity"] = run["diversity"][-1]
            ends.append(last | {"m0": per_run.on_parabola(run)[0][0]})
    settling = Settling()
    settling.add(pd.DataFrame(ends))
    return settling.doubt()


def _warn_without_detail(frame: Any) -> None:
    if "majority_pull" not in pd.DataFrame(frame[:1]):
        warn(
            "the exact drift needs a model with detail=True; without its columns an edge that "
            "simplices share counts once for each, and the drift comes out too high"
        )


def _rate(
    name: str,
    method: str,
    estimator: Callable[[Run], per_run.Estimates],
    frame: Any,
    constants: Mapping[str, float],
    settled: bool = False,
) -> float:
    exact = checks.one_of("method", method, ("exact", "difference")) == "exact"

    def beyond(run: Run) -> str | None:
        if subject.has_no_sweep(run):
            return _NO_SWEEP
        needs_m = name != "depletion_rate" or subject.own_columns(run)
        if needs_m and (reason := subject.beyond_camps(run)):
            return reason
        if exact and (reason := subject.beyond_closed_forms(run)):
            return f'{reason}: use method="difference"'
        return None

    called = f"the {'exact ' * exact}{name.replace('_', ' ')}"
    pooled = _pooled(called, beyond, estimator, frame, constants, settled, exact)
    return pooled[name if exact else f"{name}_fd"]


def _pooled(
    called: str,
    beyond: Callable[[Run], str | None],
    estimator: Callable[[Run], per_run.Estimates],
    frame: Any,
    constants: Mapping[str, float],
    settled: bool = False,
    exact: bool = False,
) -> dict[str, float]:
    runs = _one_point(frame, constants)
    if reason := next(filter(None, map(beyond, runs)), None):
        raise ValueError(f"{called} is not defined for {reason}")
    if all(len(run["updates"]) == 1 and run["updates"][0] > 0 for run in runs):
        raise ValueError("the frame has one row a run: give batch_run data_collection_period=1")
    if exact:
        _warn_of_variants(runs)
    if settled:
        warn_of([({}, _doubt(runs))])
    return _mean([estimator(run.before_tau()) for run in runs])


def _one_point(frame: Any, constants: Mapping[str, float]) -> list[Run]:
    runs = list(runs_in(frame, constants))
    for name in (*PARAMETERS, *arguments_of(runs)):
        if name in runs[0].columns and len({str(run[name][0]) for run in runs}) > 1:
            raise ValueError(f"the frame mixes values of {name}: use summarize(estimates(frame))")
    return runs


def _mean(rows: list[per_run.Estimates]) -> dict[str, float]:
    summary = Summary()
    summary.add(pd.DataFrame(rows))
    return summary.row()
