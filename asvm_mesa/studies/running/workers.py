"""Where tasks run: in this process, on local processes, or (see `cluster`) on Dask.

This module imports little, so that a new worker starts to watch its parent at once.
"""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager
from typing import Any

import loky
import psutil

from asvm_mesa.common import checks
from asvm_mesa.studies.running.packing import pack, unpack_and_run


class Workers:
    """Runs each task at once, in this process. The subclasses hand tasks on."""

    is_local = True
    lost: tuple[type[BaseException], ...] = ()  # what a task raises when its worker has died

    def capacity(self) -> int:
        """How many tasks should be under way."""
        return 1

    def has_room(self, under_way: int) -> bool:
        """Whether there is memory for one more."""
        return True

    def submit(self, task: Callable[[], Any], *code: Any) -> Future[Any]:
        """Start a task. ``code`` are the user's classes and functions that it needs."""
        future: Future[Any] = Future()
        future.set_result(task())
        return future

    def close(self) -> None:
        """Stop all work."""

    def recover(self) -> None:
        """Get ready for further tasks after one was lost."""


class _Processes(Workers):
    lost = (loky.BrokenProcessPool,)

    def __init__(self, count: int) -> None:
        self._count = count
        self._pool: Any = None

    def capacity(self) -> int:
        return 2 * self._count

    def submit(self, task: Callable[[], Any], *code: Any) -> Future[Any]:
        if self._pool is None:
            self._pool = loky.ProcessPoolExecutor(
                self._count, initializer=_serve, initargs=(os.getpid(),)
            )
        with _interrupts_held_back():
            return self._pool.submit(unpack_and_run, pack(task, code)[0])

    def close(self) -> None:
        if self._pool is not None:
            pool, self._pool = self._pool, None
            pool.shutdown(kill_workers=True)

    def recover(self) -> None:
        self.close()  # one death breaks the pool; the next task starts a new one


def open_workers(workers: int | None, scheduler: Any) -> closing[Workers]:
    if scheduler is not None:
        if workers is not None:
            raise ValueError("give workers or scheduler, not both: a cluster has its own workers")
        from asvm_mesa.studies.running.cluster import Cluster

        return closing(Cluster(scheduler))
    count = (
        loky.cpu_count() if workers is None else checks.whole_number("workers", workers, 1, 1024)
    )
    return closing(Workers() if count == 1 else _Processes(count))


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and exit when it does, even if it was killed."""

    def watch() -> None:
        # An orphan is handed to another parent, except on Windows.
        while psutil.pid_exists(parent) if os.name == "nt" else os.getppid() == parent:
            time.sleep(0.1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _interrupts_held_back() -> Iterator[None]:
    """Let a worker that starts now inherit a blocked SIGINT, for the time before `_serve`."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
