import errno
import fcntl
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from asvm_mesa.common import locks
from asvm_mesa.common.locks import Busy, lock

HOLDER = """
import fcntl, sys, time
from asvm_mesa.common import locks

def refuse(*_):
    raise OSError(int(sys.argv[2]), "no flock")

if int(sys.argv[2]):
    fcntl.flock = refuse
locks._TOUCH_EVERY = 0.05
with locks.lock(sys.argv[1]):
    print("held", flush=True)
    time.sleep(300)
"""


@pytest.fixture(params=[0, errno.ENOSYS, errno.ENOLCK], ids=["flock", "ENOSYS", "ENOLCK"])
def failure(request, monkeypatch):
    def refuse(*_):
        raise OSError(request.param, "no flock")

    if request.param:
        monkeypatch.setattr(fcntl, "flock", refuse)
    return request.param


@pytest.mark.parametrize("elsewhere", [False, True], ids=["here", "on another machine"])
def test_a_holder_blocks_until_it_is_killed(start, tmp_path, failure, elsewhere, monkeypatch):
    holder = start("-c", HOLDER, tmp_path / "lock", failure)
    assert holder.stdout.readline() == "held\n"
    if elsewhere:
        monkeypatch.setattr(locks, "_machine", lambda: "another")
    with pytest.raises(Busy), lock(tmp_path / "lock", wait=False):
        pass
    holder.kill()
    os.waitid(os.P_PID, holder.pid, os.WEXITED | os.WNOWAIT)
    monkeypatch.setattr(locks, "LEASE", 0.2 if elsewhere else 1e9)
    with lock(tmp_path / "lock", wait=False):
        assert len(list(tmp_path.glob("lock.claims/*"))) == bool(failure)


def test_those_who_wait_take_turns(tmp_path, failure):
    inside, together = [], threading.Barrier(4)

    def visit(name):
        together.wait()
        with lock(tmp_path / "lock"):
            inside.append(name)
            time.sleep(0.01)
            company = len(inside)
            inside.remove(name)
        return company

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(visit, range(8))) == [1] * 8


def test_an_error_frees_the_lock(tmp_path, failure):
    for _ in range(2):
        with pytest.raises(KeyError), lock(tmp_path / "lock", wait=False):
            raise KeyError
