"""A lock between processes that no killed holder can block, with or without ``flock``.

Where the file system has no ``flock``, each contender puts a claim beside the lock's file and then
looks for others: of two, at least one sees the other. A holder touches its claim every second. A
claim is void once its process is gone or, seen from another machine, after `LEASE` with no touch.
"""

import errno
import hashlib
import os
import secrets
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import psutil

LEASE = 30.0  # seconds
_TOUCH_EVERY = 1.0
_NO_FLOCK = {errno.ENOSYS, errno.ENOLCK, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL}


class Busy(Exception):
    """Another process or thread holds the lock."""


@contextmanager
def lock(path: str | os.PathLike[str], *, wait: bool = True) -> Iterator[None]:
    """Hold the lock at ``path``, a file in a folder that exists. It is not reentrant.

    If another holds it, wait for it, or with ``wait=False`` raise `Busy`.
    """
    with ExitStack() as held:
        if not _flock(held.enter_context(open(path, "ab")), wait, held):
            held.enter_context(_claim(Path(f"{os.fspath(path)}.claims"), wait))
        yield


def _flock(file: BinaryIO, wait: bool, held: ExitStack) -> bool:
    """Take the system's lock, and say whether there is such a thing here."""
    if sys.platform == "win32":
        return False
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except (BlockingIOError, PermissionError):
        raise Busy(file.name) from None
    except OSError as error:
        if error.errno in _NO_FLOCK:
            return False
        raise
    held.callback(fcntl.flock, file, fcntl.LOCK_UN)  # a forked child would keep the file open
    return True


@contextmanager
def _claim(claims: Path, wait: bool) -> Iterator[None]:
    claims.mkdir(exist_ok=True)
    mine = claims / f"{_machine()}-{os.getpid()}-{secrets.token_hex(4)}"
    first_seen: dict[str, float] = {}
    released = threading.Event()

    def keep_fresh() -> None:
        while not released.wait(_TOUCH_EVERY):
            with suppress(OSError):
                os.utime(mine)

    try:
        while rivals := _stake(mine):
            # Only a touch proves a holder: a rival may be dead, or about to withdraw as we do.
            if not wait and any(first_seen.setdefault(k, at) != at for k, at in rivals.items()):
                raise Busy(str(claims))
            time.sleep(0.02 + secrets.randbelow(100) / 1000)
        threading.Thread(target=keep_fresh, daemon=True).start()
        yield
    finally:
        released.set()
        mine.unlink(missing_ok=True)


def _stake(mine: Path) -> dict[str, float]:
    """Make a claim, and withdraw it if there are others. Return when those were last touched."""
    mine.touch()
    now, rivals = _touched(mine), {}  # by the file system's clock, not by this machine's
    for claim in set(mine.parent.glob("*-*-*")) - {mine}:
        with suppress(FileNotFoundError):
            if now - (touched := _touched(claim)) > LEASE or _has_ended(claim):
                claim.unlink()
            else:
                rivals[claim.name] = touched
    if rivals:
        mine.unlink()
    return rivals


def _touched(claim: Path) -> float:
    with claim.open("rb") as file:  # opening makes NFS ask its server, and not its cache
        return os.fstat(file.fileno()).st_mtime


def _has_ended(claim: Path) -> bool:
    machine, pid, *_ = claim.name.split("-")
    try:
        return machine == _machine() and psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return isinstance(error, psutil.NoSuchProcess)


def _machine() -> str:
    """A name for the place in which process ids mean what they mean to us."""
    place = socket.gethostname()
    with suppress(OSError):
        place += os.readlink("/proc/self/ns/pid")  # containers may share a host name
    return hashlib.sha256(place.encode()).hexdigest()[:12]
