"""The paper's quantities from a frame of one run, or of many at one parameter point.

Where a frame lacks a constant, pass it as a keyword: ``n``, ``n_edges`` (or ``mean_degree``),
``p``, ``q``. Frames from ``run()`` and the ``DataCollector`` carry them all, and those from
``batch_run`` the ones in its ``parameters``. Samples after τ are left out, and an estimate warns
if the runs stopped before ρ had settled. The exact rates assume the paper's rules.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd

from asvm_mesa.analysis import per_run
from asvm_mesa.analysis.displaced import displaced_by
from asvm_mesa.analysis.frames import PARAMETERS, Run, runs_in, variants_among
from asvm_mesa.analysis.settling import Settling, warn_of
from asvm_mesa.analysis.summary import Summary
from asvm_mesa.common import checks
from asvm_mesa.common.warning import warn


def fit_parabola(frame: Any) -> float:
    """The apex ξ of ρ = ξ(1 − m²), fitted to the settled samples of each run and averaged.

    >>> from asvm_mesa import CompiledVoterModel
    >>> round(fit_parabola(CompiledVoterModel(p=0.3, q=0, seed=1).run()), 1)
    0.4
    """
    return _pooled(per_run.apex, frame, {}, settled=True)["xi"]


def inverse_tau(frame: Any, **constants: float) -> float:
    """⟨1/τ⟩ per sweep. A run that never depletes counts as 0. Last rows are enough."""
    runs = _one_point(frame, constants)
    found = _mean([per_run.inverse_tau(run) for run in runs])["inv_tau"]
    # A run that was cut off might have depleted in its next update.
    unseen = [1 / max(run.sweeps()[-1], 1e-9) for run in runs if _cut_off_before_tau(run)]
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
    pooled = _pooled(per_run.depletion_rate, frame, constants, exact=method == "exact")
    found = pooled["depletion_rate" + _suffix(method)]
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
    found = _pooled(estimator, frame, constants, settled=after is None, exact=method == "exact")
    return found["diffusion" + _suffix(method)]


def drift(
    frame: Any, method: str = "exact", *, after: float | None = None, **constants: float
) -> float:
    """The radial drift over the samples within 0.02 of |m| = 0.2, or NaN if there is none.

    ``method`` and ``after`` are as in `diffusion`.
    """
    estimator = partial(per_run.drift, after=after)
    found = _pooled(estimator, frame, constants, settled=after is None, exact=method == "exact")
    if method == "exact" and abs(found["drift"]) > 0:
        _warn_without_detail(frame)
    return found["drift" + _suffix(method)]


def camp_degrees(frame: Any, **constants: float) -> tuple[float, float]:
    """The measured mean degree within the majority and within the minority, near |m| = 0.2."""
    if "plus_edges" not in pd.DataFrame(frame[:1]):
        raise ValueError("camp_degrees needs the column 'plus_edges' of a model with detail=True")
    pooled = _pooled(per_run.camp_degrees, frame, constants, settled=True)
    return pooled["majority_degree"], pooled["minority_degree"]


def estimates(frame: Any, **constants: float) -> pd.DataFrame:
    """One row for each run in a frame: its last row, and every estimate. Input to `summarize`."""
    runs = list(runs_in(frame, constants))
    displaced = displaced_by(map(str, runs[0].columns))
    rows = pd.DataFrame(_last_row(run, displaced) for run in runs)
    if displaced:
        rows.attrs["displaced"] = sorted(displaced)
    if rows["drift"].abs().sum() > 0:
        _warn_without_detail(frame)
    _warn_of_uneven_start(runs)
    _warn_of_variants(runs)
    return rows


def _last_row(run: Run, displaced: set[str]) -> dict[str, Any]:
    found = per_run.all_estimates(run, run["outcome"][-1])
    return (
        {name: column[-1] for name, column in run.columns.items()}
        | {"n_edges": run.constant("n_edges")}
        | {name: value for name, value in found.items() if name not in displaced}
    )


def _cut_off_before_tau(run: Run) -> bool:
    return "outcome" in run.columns and run["outcome"][-1] == "running" and not run["tau"][-1] > 0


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
            ends.append(last | {"m0": run["m"][0]})
    settling = Settling()
    settling.add(pd.DataFrame(ends))
    return settling.doubt()


def _warn_without_detail(frame: Any) -> None:
    if "majority_pull" not in pd.DataFrame(frame[:1]):
        warn(
            "the exact drift needs a model with detail=True; without its columns an edge that "
            "simplices share counts once for each, and the drift comes out too high"
        )


def _pooled(
    estimator: Callable[[Run], per_run.Estimates],
    frame: Any,
    constants: Mapping[str, float],
    settled: bool = False,
    exact: bool = False,
) -> dict[str, float]:
    runs = _one_point(frame, constants)
    if all(len(run["updates"]) == 1 and run["updates"][0] > 0 for run in runs):
        raise ValueError("the frame has one row a run: give batch_run data_collection_period=1")
    if exact:
        _warn_of_variants(runs)
    if settled:
        warn_of([({}, _doubt(runs))])
    return _mean([estimator(run.before_tau()) for run in runs])


def _one_point(frame: Any, constants: Mapping[str, float]) -> list[Run]:
    runs = list(runs_in(frame, constants))
    for name in (*PARAMETERS, *variants_among(runs[0].columns)):
        if name in runs[0].columns and len({str(run[name][0]) for run in runs}) > 1:
            raise ValueError(f"the frame mixes values of {name}: use summarize(estimates(frame))")
    return runs


def _mean(rows: list[per_run.Estimates]) -> dict[str, float]:
    summary = Summary()
    summary.add(pd.DataFrame(rows))
    return summary.row()


def _suffix(method: str) -> str:
    return "" if checks.one_of("method", method, ("exact", "difference")) == "exact" else "_fd"
