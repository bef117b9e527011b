"""Running tasks on a Dask cluster."""

import sys
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from asvm_mesa.studies.running.packing import pack, unpack_and_run
from asvm_mesa.studies.running.workers import Workers

# An adaptive cluster asks for a worker for every five seconds of tasks that it can see, and a task
# takes up to a second. So it grows only if it sees many more tasks than it can start.
_TASKS_PER_THREAD = 10
_SPARE_TASKS = 128
_MOST_BYTES_WAITING = 2**28  # each task carries its network

_TLS_ADVICE = (
    "set DASK_DISTRIBUTED__COMM__TLS__CA_FILE, DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT and "
    "DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY to the files that the cluster accepts, or, from "
    "Python, pass the cluster object as scheduler="
)


class Cluster(Workers):
    is_local = False

    def __init__(self, scheduler: Any) -> None:
        """``scheduler`` is an address, a cluster object or a client. The last two stay open."""
        try:
            import distributed
        except ImportError:
            raise ValueError(
                'a scheduler needs Dask: run pip install ".[cluster]" in the project\'s folder'
            ) from None
        self.lost = (distributed.KilledWorker,)
        self._borrowed = isinstance(scheduler, distributed.Client)
        self._client = scheduler if self._borrowed else _connect(distributed.Client, scheduler)
        if self._client.status != "running":
            raise ConnectionError("the client given as scheduler is closed")
        self._address = self._client.scheduler.address
        self._executor = self._client.get_executor(pure=False)
        self._largest_task = 1
        if not self._client.nthreads():
            print(f"Waiting for workers to join {self._address}", file=sys.stderr)

    def capacity(self) -> int:
        if self._client.status != "running":
            raise ConnectionError(f"the scheduler at {self._address} is gone")
        return _TASKS_PER_THREAD * self._threads() + _SPARE_TASKS

    def has_room(self, under_way: int) -> bool:
        fits = under_way * self._largest_task < _MOST_BYTES_WAITING
        return fits or under_way < 2 * self._threads()

    def submit(self, task: Callable[[], Any], *code: Any) -> Future[Any]:
        packed, has_bytecode = pack(task, code)
        self._largest_task = max(self._largest_task, len(packed))
        needs = {"python": sys.version_info[:2]} if has_bytecode else {}
        return self._executor.submit(unpack_and_run, packed, **needs)

    def close(self) -> None:
        self._executor.shutdown(wait=False)  # which cancels the tasks that are left
        if not self._borrowed:
            self._client.close()

    def _threads(self) -> int:
        return sum(self._client.nthreads().values())


def _connect(client_class: Any, scheduler: Any) -> Any:
    address = getattr(scheduler, "scheduler_address", scheduler)
    is_tls = isinstance(scheduler, str) and scheduler.startswith("tls://")
    try:
        return client_class(scheduler, timeout=10, set_as_default=False)
    except OSError as error:
        cause = f" ({error}). If it is running, {_TLS_ADVICE}" if is_tls else ""
        raise ConnectionError(f"no Dask scheduler answers at {address}{cause}") from None
    except (ValueError, TypeError, RuntimeError) as error:
        if is_tls and "ssl_context" in str(error):
            raise ValueError(f"{address} needs certificates: {_TLS_ADVICE}") from None
        raise ValueError(
            "scheduler must be an address like tcp://HOST:8786 or tls://HOST:8786, or a running "
            f"Dask cluster or client: {error}"
        ) from None
