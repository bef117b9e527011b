"""What a worker does: some replicates of one point. It needs no file and writes none."""

import copy
import functools
import math
import time
import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from asvm_mesa import __version__
from asvm_mesa.analysis import per_run, theory
from asvm_mesa.analysis.frames import Run
from asvm_mesa.engine.base import (
    BaseVoterModel,
    constants,
    record,
    seed_argument,
    sweeps_to_updates,
)
from asvm_mesa.engine.columns import STATE_COLUMNS
from asvm_mesa.studies.custom import has_stock_rules
from asvm_mesa.studies.networks import innermost
from asvm_mesa.studies.points import Point
from asvm_mesa.studies.study import Study, describe
from asvm_mesa.studies.tables import make_table

SECONDS_PER_TASK = 1.0  # about the most finished work that a crash can catch unsaved in a task


class Finished(NamedTuple):
    results: pa.Table
    traces: pa.Table | None
    refusal: str | None = None  # why the model ran as agents after all


@dataclass(frozen=True)
class Task:
    study: Study  # without its points
    point: Point
    replicates: range
    version: str

    def users_code(self) -> list[Any]:
        """What a worker may be unable to import."""
        return [self.study.model, innermost(self.point.arguments.get("initial"))]

    def __call__(self) -> Finished:
        """Run replicates from the first on, until they or the time are used up."""
        if self.version != __version__:
            raise ValueError(f"a worker has asvm-mesa {__version__}, and needs {self.version}")
        deadline = time.monotonic() + SECONDS_PER_TASK
        rows, traces = [], []
        seed_name, runner = seed_argument(self.study.model), copy.copy(self.study.runner)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "initial has no simplex|simplex_density=")  # as read
            for replicate in self.replicates:
                seed = self.point.seed(self.study.seed, replicate)
                arguments = {**self.point.arguments, seed_name: seed}
                try:
                    job = functools.partial(self._run, arguments, replicate)
                    row, trace = runner.attempt(job, quietly=True)
                except Exception as error:
                    error.add_note(
                        f"(in the run with seed {seed} at {describe(self.point.values)})"
                    )
                    raise
                rows.append(row)
                traces.append(trace)
                if time.monotonic() > deadline:
                    break
        kept = make_table(traces) if self.study.traces else None
        return Finished(make_table(rows), kept, runner.refusal)

    def _run(self, arguments: dict[str, Any], replicate: int, cls: type[BaseVoterModel]) -> Any:
        model = cls(**arguments)
        measured = self._measure(model, replicate)
        model.__dict__.clear()  # a Mesa model refers to itself, and would linger
        return measured

    def _measure(
        self, model: BaseVoterModel, replicate: int
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        exact_depletion = _depletion_rate_for_uneven_opinions(model)
        limit = sweeps_to_updates(self.study.max_sweeps, model.n_edges)
        columns = record(model, limit, self.study.every, detail=True)
        estimates = per_run.all_estimates(Run(columns, constants(model)), model.outcome)
        if exact_depletion is not None:
            estimates["depletion_rate"] = exact_depletion
        if not has_stock_rules(model):
            estimates.update(depletion_rate=math.nan, diffusion=math.nan, drift=math.nan)
        label = {"n": model.n, "n_edges": model.n_edges, "replicate": replicate, "seed": model.seed}
        final = {name: columns[name][-1] for name in (*STATE_COLUMNS, *model.extra_columns)}
        # A subclass may be older than an estimate, and have its name. It keeps that name.
        taken = {*self.point.values, *model.extra_columns}
        estimates = {name: value for name, value in estimates.items() if name not in taken}
        row = {**label, **final, "outcome": model.outcome, **estimates}
        if not self.study.traces:
            return row, {}
        length = len(columns["updates"])
        outcome = np.array(["running"] * (length - 1) + [model.outcome], object)
        labels = {name: np.full(length, value) for name, value in label.items()}
        return row, {**labels, **columns, "outcome": outcome}


def _depletion_rate_for_uneven_opinions(model: BaseVoterModel) -> float | None:
    """The expectation from the state itself, wherever the closed form's premises may fail."""
    parameters = model._parameters
    if parameters.initial is None and parameters.m0 == 0 and 8 * model.n_edges < model.n**2:
        return None
    return -theory.expected_change(model.snapshot(), model.p, model.q).rho
