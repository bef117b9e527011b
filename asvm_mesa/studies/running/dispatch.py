"""Handing out a study's missing runs, and storing them as they come back."""

import dataclasses
import math
import warnings
from collections import deque
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import suppress
from functools import partial
from typing import Any

from asvm_mesa import __version__
from asvm_mesa.common.ownership import is_users
from asvm_mesa.common.warning import warn
from asvm_mesa.engine.base import BaseVoterModel, seed_argument
from asvm_mesa.engine.compiler import trial
from asvm_mesa.engine.compiler.model import Compiled
from asvm_mesa.engine.endings import EARLY_DEPLETION, depleted_early
from asvm_mesa.studies.design.study import Study
from asvm_mesa.studies.folder.writing import StudyFolder
from asvm_mesa.studies.running.progress import progress_bar
from asvm_mesa.studies.running.tasks import Finished, Task
from asvm_mesa.studies.running.workers import Workers

RUNS_PER_TASK = 500
MOST_DEATHS = 3  # in a row, with no run stored in between


class _Backlog:
    """The stretches of runs that no worker has yet."""

    def __init__(self, folder: StudyFolder) -> None:
        self._study = dataclasses.replace(folder.study, points=[], fingerprints={})
        self._stretches = deque(folder.missing())
        self.size = sum(len(replicates) for _, replicates in self._stretches)

    def take(self, most: int) -> Task:
        """The next task, of at most so many runs."""
        point, replicates = self._stretches.popleft()
        count = min(RUNS_PER_TASK, most)
        self.size -= len(replicates)
        task = Task(self._study, point, replicates, __version__)
        self.give_back(task, done=count)
        return dataclasses.replace(task, replicates=replicates[:count])

    def give_back(self, task: Task, done: int) -> None:
        if rest := task.replicates[done:]:
            self._stretches.appendleft((task.point, rest))
            self.size += len(rest)


def complete(folder: StudyFolder, workers: Workers, progress: str | None) -> None:
    """Run all that the folder lacks. ``progress`` labels the progress bar, if there is one."""
    total = folder.study.runs * len(folder.study.points)
    done = total - sum(len(replicates) for _, replicates in folder.missing())
    with progress_bar(progress, total, done) as bar:
        early = run_missing(folder, workers, bar.update)
    if early:
        warn(f"{early:,} of {total - done:,} new runs {EARLY_DEPLETION}")


def run_missing(folder: StudyFolder, workers: Workers, on_stored: Callable[[int], object]) -> int:
    """The work of `complete`. ``on_stored`` is told the number of runs in each part.

    Return the number of runs that were depleted early.
    """
    study, backlog = folder.study, _Backlog(folder)
    if backlog.size:
        _compile_for_all(study)
    under_way: dict[Future[Finished], Task] = {}
    lost: tuple[type[BaseException], ...] = (*workers.lost, CancelledError)
    unfinished, deaths, early = backlog.size, 0, 0
    while backlog.size or under_way:
        try:
            capacity = workers.capacity()
            # Tasks shrink towards the end, so that the workers finish together. A cluster's
            # long queue is filled with tasks of one size, or most of them would be tiny.
            even = 0 if workers.is_local else unfinished
            while backlog.size and len(under_way) < capacity:
                if not workers.has_room(len(under_way)):
                    break
                task = backlog.take(math.ceil(max(backlog.size, even) / capacity))
                under_way[_submit(workers, task)] = task
            done = wait(under_way, timeout=1, return_when=FIRST_COMPLETED).done
            for future in sorted(done, key=_has_failed):  # save what can be saved first
                finished, task = future.result(), under_way.pop(future)
                if finished.refusal:
                    study.fallback.give_up(finished.refusal)
                count = len(finished.results)
                folder.store(task.point, task.replicates[:count], finished.results, finished.traces)
                backlog.give_back(task, count)
                on_stored(count)
                ends = (finished.results[name].to_numpy() for name in ("outcome", "tau", "n_edges"))
                early += int(depleted_early(*ends).sum())
                unfinished, deaths = unfinished - count, 0
        except lost as error:
            if (deaths := deaths + 1) == MOST_DEATHS:
                raise ChildProcessError(
                    "workers keep dying, perhaps for lack of memory. Finished runs are saved, "
                    "and the same command resumes, with fewer workers if you like"
                ) from error
            workers.recover()
            for future, task in under_way.items():
                if not workers.is_local:
                    future.cancel()
                backlog.give_back(task, done=0)
            under_way.clear()
    return early


def _compile_for_all(study: Study) -> None:
    """Fill the cache that local workers share, and gather the sources that others are sent."""
    one_of_each = {_shape(point.values): point for point in reversed(study.points)}
    for point in one_of_each.values():
        arguments = point.arguments if is_users(study.model) else _in_small(point.arguments)
        seeded = {**arguments, seed_argument(study.model): point.seed(study.seed, 0)}
        with suppress(Exception):  # the run itself raises it, with its seed
            study.fallback.attempt(partial(_build_quietly, seeded))


def _shape(values: Mapping[str, Any]) -> tuple[bool, bool]:
    """Many opinions and larger groups each have code of their own."""
    return values.get("n_opinions") in (2, None), values.get("group_size") in (3, None)


def _in_small(arguments: Mapping[str, Any]) -> dict[str, int]:
    """The arguments of a stock model that is quick to build, and needs the same code."""
    most = {"n_opinions": 3, "group_size": 4}
    return {"n": 30} | {k: min(arguments[k], most[k]) for k in most if k in arguments}


def _build_quietly(arguments: dict[str, Any], model: type[BaseVoterModel]) -> None:
    if issubclass(model, Compiled):
        with warnings.catch_warnings(action="ignore"), trial.on_a_budget():
            model(**arguments)


def _submit(workers: Workers, task: Task) -> Future[Finished]:
    """The task's future, also if its worker is dead already."""
    try:
        return workers.submit(task, *task.users_code())
    except workers.lost as error:
        future: Future[Finished] = Future()
        future.set_exception(error)
        return future


def _has_failed(future: Future[Finished]) -> bool:
    return future.cancelled() or future.exception() is not None
