"""How this package uses Numba: compiled once, announced, and cached outside the install folder."""

import functools
import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import filelock
import numba
import platformdirs
from numba.core import event

P = ParamSpec("P")
R = TypeVar("R")

# Compiled code here allocates nothing, so reference counting (`_nrt`) is off. With it on, handing
# a tuple of arrays to a helper costs more than the helper's work.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inline(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a helper that only compiled code calls."""
    options: dict[str, Any] = {**_OPTIONS, "forceinline": True, "no_cpython_wrapper": True}
    return numba.njit(**options)(function)


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that Python calls. One process compiles it while the others wait."""
    folder = _cache_folder()
    config: Any = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        compiled = numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)(function)
    finally:
        config.CACHE_DIR = theirs

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        if not compiled.overloads:
            lock = filelock.FileLock(folder / "lock") if folder else nullcontext()
            with lock, event.install_listener("numba:compile", _Announcer()):
                compiled.compile(tuple(map(numba.typeof, args)))
        return compiled(*args, **kwargs)

    return call


class _Announcer(event.Listener):
    announced = False

    def on_start(self, event: event.Event) -> None:
        if not _Announcer.announced:
            _Announcer.announced = True
            print("Compiling the model for this machine; later runs reuse it.", file=sys.stderr)

    def on_end(self, event: event.Event) -> None:
        pass


@functools.cache
def _cache_folder() -> Path | None:
    """A writable folder named after the compiled sources, if there is one.

    Numba notices a change only in a kernel's own file, so it would go on running a helper's old
    code after an edit.
    """
    package = Path(__file__).parents[1]
    patterns = ("common/jit.py", "common/hints.py", "topology/*.py", "engine/arrays/*.py")
    sources = [path for pattern in patterns for path in package.glob(pattern)]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("asvm-mesa")
    name = f"{digest[:16]}-{numba.__version__}"  # two versions would overwrite each other's code
    for folder in (Path(base, name), package / "__pycache__" / name):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None
