"""Where tasks run: in this process, on local processes, or on a Dask cluster.

This module imports little, so that a new worker starts to watch its parent at once.
"""

import os
import pickle
import signal
import sys
import sysconfig
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import cloudpickle
import loky
import psutil

from asvm_mesa.common import checks


class Workers:
    """Runs each task at once, in this process. The subclasses hand tasks on."""

    is_local = True
    lost: tuple[type[BaseException], ...] = ()  # what a task raises when its worker has died

    def capacity(self) -> int:
        """How many tasks should be under way."""
        return 1

    def submit(self, task: Callable[[], Any], model: type) -> Future[Any]:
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

    def submit(self, task: Callable[[], Any], model: type) -> Future[Any]:
        if self._pool is None:
            self._pool = loky.ProcessPoolExecutor(
                self._count, initializer=_serve, initargs=(os.getpid(),)
            )
        with _interrupts_held_back():
            return self._pool.submit(_unpack_and_run, _pack(task, model))

    def close(self) -> None:
        if self._pool is not None:
            pool, self._pool = self._pool, None
            pool.shutdown(kill_workers=True)

    def recover(self) -> None:
        self.close()  # one death breaks the pool; the next task starts a new one


class _Cluster(Workers):
    is_local = False

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise ValueError(
                'a scheduler needs Dask: run pip install ".[cluster]" in the project\'s folder'
            ) from None
        self.lost = (distributed.KilledWorker,)
        self._address = address
        try:
            self._client = distributed.Client(address, timeout=10, set_as_default=False)
        except OSError:
            raise ConnectionError(f"no Dask scheduler answers at {address}") from None
        except (ValueError, TypeError) as error:
            raise ValueError(f"scheduler must be like tcp://HOST:8786: {error}") from None
        self._executor = self._client.get_executor(pure=False)
        if not self._client.nthreads():
            print(f"Waiting for workers to join {address}", file=sys.stderr)

    def capacity(self) -> int:
        if self._client.status != "running":
            raise ConnectionError(f"the scheduler at {self._address} is gone")
        return max(2 * sum(self._client.nthreads().values()), 1)

    def submit(self, task: Callable[[], Any], model: type) -> Future[Any]:
        return self._executor.submit(_unpack_and_run, _pack(task, model))

    def close(self) -> None:
        self._client.close()


def open_workers(workers: int | None, scheduler: str | None) -> closing[Workers]:
    if scheduler is not None:
        if workers is not None:
            raise ValueError("give workers or scheduler, not both: a cluster has its own workers")
        return closing(_Cluster(scheduler))
    count = (
        loky.cpu_count() if workers is None else checks.whole_number("workers", workers, 1, 1024)
    )
    return closing(Workers() if count == 1 else _Processes(count))


def _pack(task: Callable[[], Any], model: type) -> bytes:
    """Pickle a task with the code of the user's own modules, which a worker may not have."""
    modules = _modules_beside(model)
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps(task)
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _modules_beside(model: type) -> list[Any]:
    """The imported modules, not installed ones, in or below the folder of a user's model."""
    installed = (str(Path(__file__).parents[1]) + os.sep, sysconfig.get_path("stdlib"))

    def own_file(module: Any) -> str:
        file = getattr(module, "__dict__", {}).get("__file__") or ""
        return "" if file.startswith(installed) or "-packages" + os.sep in file else file

    home = own_file(sys.modules.get(model.__module__))
    if not home:
        return []
    folder = os.path.dirname(home) + os.sep
    by_value = cloudpickle.list_registry_pickle_by_value()
    return [
        module
        for name, module in sys.modules.copy().items()
        if own_file(module).startswith(folder) and module.__name__ == name and name not in by_value
    ]


def _unpack_and_run(packed: bytes) -> Any:
    return pickle.loads(packed)()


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
