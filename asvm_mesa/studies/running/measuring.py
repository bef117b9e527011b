"""Running models, and turning their samples into rows of results, many runs at a time."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from asvm_mesa.analysis import per_run, theory
from asvm_mesa.analysis.frames import runs_of
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.engine.columns import Layout
from asvm_mesa.engine.loop import Columns, constants, sampled, sweeps_to_updates
from asvm_mesa.studies.design.study import Study


class Measured(NamedTuple):
    """All that is needed of one run, once its model is gone."""

    replicate: int
    seed: int
    outcome: str
    depletion_rate: float  # NaN where the closed form holds
    blocks: list[Any]
    length: int
    constants: dict[str, Any]
    layout: Layout


def measure(study: Study, model: BaseVoterModel, replicate: int) -> Measured:
    depletion_rate = _depletion_rate_for_uneven_opinions(model)
    if not study.traces:
        model._network.keep_details_within(*per_run.PULL_NEEDED)
    limit = sweeps_to_updates(study.max_sweeps, model)
    blocks = sampled(model, limit, study.every, detail=True)
    length = sum(map(len, blocks))
    ending = model.outcome, depletion_rate, blocks, length
    return Measured(replicate, model.seed, *ending, constants(model), model._network.layout)


def columns_of(study: Study, runs: list[Measured]) -> Iterator[tuple[Columns, Columns]]:
    """The results and the traces of each stretch of runs that have the same constants."""
    for _, alike in itertools.groupby(runs, lambda run: (run.constants, run.layout)):
        yield _columns_of(study, list(alike))


def _columns_of(study: Study, runs: list[Measured]) -> tuple[Columns, Columns]:
    def each(name: str, kind: Any = None) -> Any:
        return np.array([getattr(run, name) for run in runs], kind)

    known, extras, outcomes = runs[0].constants, study.model.extra_columns, each("outcome", object)
    samples = np.concatenate([block for run in runs for block in run.blocks])
    columns = runs[0].layout.columns(samples, True, extras)
    whole = runs_of(columns, known, each("length"))
    estimates = per_run.all_estimates(whole, outcomes)
    exact = each("depletion_rate")
    estimates["depletion_rate"] = np.where(np.isnan(exact), estimates["depletion_rate"], exact)
    if "changed_rules" in known:
        estimates |= dict.fromkeys(per_run.EXACT_RATES, np.full(len(runs), math.nan))
    label = {name: np.full(len(runs), known[name]) for name in ("n", "n_edges")}
    label |= {"replicate": each("replicate"), "seed": each("seed")}
    results = label | {name: whole.last(columns[name]) for name in (*runs[0].layout.names, *extras)}
    results["outcome"] = outcomes
    # A subclass may be older than an estimate, and have its name. It keeps that name.
    results |= {k: v for k, v in estimates.items() if k not in extras}
    if not study.traces:
        return results, {}
    along = np.full(len(samples), "running", object)
    along[whole.starts + whole.lengths - 1] = outcomes
    return results, {k: whole.along(v) for k, v in label.items()} | columns | {"outcome": along}


def _depletion_rate_for_uneven_opinions(model: BaseVoterModel) -> float:
    """The expectation from the state itself, wherever the closed form's premises may fail."""
    parameters = model._parameters
    is_even = parameters.initial is None and parameters.m0 == 0 and 8 * model.n_edges < model.n**2
    if is_even or not model.rules_are_the_papers():
        return math.nan
    return -theory.expected_change(model.snapshot(), model.p, model.q).rho
