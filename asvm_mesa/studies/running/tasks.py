"""What a worker does: some replicates of one point. It needs no file and writes none."""

import copy
import time
import warnings
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple

import pyarrow as pa

from asvm_mesa import __version__
from asvm_mesa.engine.compiler import trial
from asvm_mesa.studies.design.fallback import Fallback
from asvm_mesa.studies.design.initial import innermost
from asvm_mesa.studies.design.points import Point
from asvm_mesa.studies.design.study import Study, describe
from asvm_mesa.studies.folder.tables import make_table
from asvm_mesa.studies.running.measuring import Measured, columns_of, measure
from asvm_mesa.studies.running.recycling import Recycler

SECONDS_PER_TASK = 1.0  # about the most finished work that a crash can catch unsaved in a task
_SAMPLES_AT_ONCE = 8000  # enough to spread NumPy's overhead, and few enough to stay in the cache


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
        fallback = copy.copy(self.study.fallback)
        pieces: list[Any] = []
        with warnings.catch_warnings(), trial.on_a_budget():
            warnings.filterwarnings("ignore", "initial has no simplex|simplex_density=")  # as read
            for runs in self._batches(fallback):
                pieces += columns_of(self.study, runs)
        results, traces = zip(*pieces, strict=True)
        kept = make_table(traces) if self.study.traces else None
        return Finished(make_table(results), kept, fallback.refusal)

    def _batches(self, fallback: Fallback) -> Iterator[list[Measured]]:
        deadline = time.monotonic() + SECONDS_PER_TASK
        runs, samples = [], 0
        with closing(Recycler(self.point.arguments)) as models:
            for replicate in self.replicates:
                runs.append(self._run(fallback, models, replicate))
                if time.monotonic() > deadline:
                    break
                if (samples := samples + runs[-1].length) >= _SAMPLES_AT_ONCE:
                    yield runs
                    runs, samples = [], 0
        yield runs

    def _run(self, fallback: Fallback, models: Recycler, replicate: int) -> Measured:
        seed = self.point.seed(self.study.seed, replicate)
        try:
            return fallback.attempt(
                lambda cls: measure(self.study, models.build(cls, seed), replicate), quietly=True
            )
        except Exception as error:
            error.add_note(f"(in the run with seed {seed} at {describe(self.point.values)})")
            raise
