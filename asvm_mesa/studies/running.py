"""Handing out a study's missing runs, and storing them as they come back."""

import dataclasses
import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait

from tqdm import tqdm

from asvm_mesa import __version__
from asvm_mesa.compiled import CompiledVoterModel
from asvm_mesa.studies.folder import StudyFolder
from asvm_mesa.studies.tasks import Finished, Task
from asvm_mesa.studies.workers import Workers

RUNS_PER_TASK = 500
MOST_DEATHS = 3  # in a row, with no run stored in between


class _Backlog:
    """The stretches of runs that no worker has yet."""

    def __init__(self, folder: StudyFolder) -> None:
        self._study = dataclasses.replace(folder.study, points=[])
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
        run_missing(folder, workers, bar.update)


def progress_bar(label: str | None, total: int | None = None, done: int = 0) -> tqdm:
    return tqdm(desc=label, total=total, initial=done, unit=" runs", smoothing=0, disable=not label)


def run_missing(folder: StudyFolder, workers: Workers, on_stored: Callable[[int], object]) -> None:
    """The work of `complete`. ``on_stored`` is told the number of runs in each part."""
    study, backlog = folder.study, _Backlog(folder)
    if backlog.size and workers.is_local and issubclass(study.model, CompiledVoterModel):
        CompiledVoterModel(n=10, mean_degree=2, p=1, seed=0).run()  # compile once for all
    under_way: dict[Future[Finished], Task] = {}
    lost: tuple[type[BaseException], ...] = (*workers.lost, CancelledError)
    unfinished, deaths = backlog.size, 0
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
                count = len(finished.results)
                folder.store(task.point, task.replicates[:count], finished)
                backlog.give_back(task, count)
                on_stored(count)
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
