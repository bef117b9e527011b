"""Where tasks run: in this process, on local processes, or (see `cluster`) on Dask.

This module imports little, so that a new worker starts to watch its parent at once.
"""

import io
import os
import pickle
import signal
import sys
import sysconfig
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager
from pathlib import Path
from types import CodeType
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


class _Packer(cloudpickle.Pickler):
    has_bytecode = False

    def reducer_override(self, obj: Any) -> Any:
        self.has_bytecode |= isinstance(obj, CodeType)
        return super().reducer_override(obj)


def pack(task: Callable[[], Any], code: Iterable[Any]) -> tuple[bytes, bool]:
    """Pickle a task with the user's own modules, which a worker may not have.

    Also say whether that took bytecode, which only this version of Python can run.
    """
    modules = {module for thing in code for module in _modules_beside(thing)}
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        packer = _Packer(packed := io.BytesIO())
        packer.dump(task)
        return packed.getvalue(), packer.has_bytecode
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _modules_beside(thing: Any) -> list[Any]:
    """The imported modules, not installed ones, in or below the folder of a user's code."""
    installed = (str(Path(__file__).parents[2]) + os.sep, sysconfig.get_path("stdlib"))

    def own_file(module: Any) -> str:
        file = getattr(module, "__dict__", {}).get("__file__") or ""
        return "" if file.startswith(installed) or "-packages" + os.sep in file else file

    home = own_file(sys.modules.get(getattr(thing, "__module__", "")))
    if not home:
        return []
    folder = os.path.dirname(home) + os.sep
    by_value = cloudpickle.list_registry_pickle_by_value()
    return [
        module
        for name, module in sys.modules.copy().items()
        if own_file(module).startswith(folder) and module.__name__ == name and name not in by_value
    ]


def unpack_and_run(packed: bytes, python: tuple[int, int] | None = None) -> Any:
    """What a worker calls. ``python`` is the version whose bytecode is packed, if any is."""
    if python and tuple(python) != sys.version_info[:2]:
        raise ValueError(
            "a worker has Python {}.{}, and your own code can be sent only to Python {}.{}: start "
            "the study and its workers with one version".format(*sys.version_info[:2], *python)
        )
    try:
        return pickle.loads(packed)()
    except Exception as error:
        if _survives_pickling(error):
            raise
        stand_in = _stand_in(error)
    raise stand_in  # out here, where the original does not become its context


def _stand_in(error: Exception) -> Exception:
    """An error that cannot be pickled, in a form that can. Else it would look like a death."""
    kind = ValueError if isinstance(error, ValueError) else RuntimeError
    stand_in = kind(f"{type(error).__name__}: {error}")
    for note in getattr(error, "__notes__", ()):
        stand_in.add_note(note)
    return stand_in.with_traceback(error.__traceback__)


def _survives_pickling(error: Exception) -> bool:
    try:
        pickle.loads(cloudpickle.dumps(error))
    except Exception:
        return False
    return True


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
