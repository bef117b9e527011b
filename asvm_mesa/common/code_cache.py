"""Machine code on disk, shared between processes.

Numba's own cache notices a change only in a function's own file, and crashes on a damaged entry.
Here an entry is one file, named after all that went into it, written whole and checked on reading.
Processes need no lock: at worst two of them compile the same function.
"""

import functools
import hashlib
import multiprocessing
import os
import pickle
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import caching, compiler, serialize
from tqdm import tqdm

from asvm_mesa.common.atomic import atomic_write
from asvm_mesa.common.own_sources import digest_of


class CodeCache(caching.NullCache):
    """Takes the place of the cache of a Numba function, which is written in ``module``."""

    def __init__(self, module: str, name: str) -> None:
        self._name, self._sources = f"{module}.{name}", digest_of(module)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        if self._sources:
            with suppress(Exception):  # whatever is wrong with an entry, compiling mends it
                stored = self._path(sig, target_context.codegen()).read_bytes()
                checksum, content = stored[:32], stored[32:]
                if hashlib.sha256(content).digest() == checksum:
                    return compiler.CompileResult._rebuild(target_context, *pickle.loads(content))
        _announce()
        return None

    def save_overload(self, sig: Any, result: Any) -> None:
        if self._sources:
            content = serialize.dumps(result._reduce())
            with suppress(OSError), atomic_write(self._path(sig, result.codegen)) as file:
                file.write(hashlib.sha256(content).digest() + content)

    def _path(self, sig: Any, codegen: Any) -> Path:
        key = repr((self._sources, str(sig), codegen.magic_tuple(), sys.implementation.cache_tag))
        return cache_folder() / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}"


@functools.cache
def cache_folder() -> Path:
    """A writable one, if there is any. Otherwise it may not even be readable."""
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("asvm-mesa")
    name = f"numba-{numba.__version__}"
    folders = Path(base, name), Path(__file__).parents[1] / "__pycache__" / name
    return next(filter(_can_be_written, folders), folders[0])


def _can_be_written(folder: Path) -> bool:
    if folder.parts[0] == "~":  # the user has no home
        return False
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@functools.cache
def _announce() -> None:
    """Once, above any progress bar, and never from a worker, of which there may be hundreds."""
    if multiprocessing.parent_process() is None and sys.stderr:
        later = "later runs reuse it"
        if not _can_be_written(cache_folder()):
            later = "to keep the code, set NUMBA_CACHE_DIR to a folder that you can write"
        tqdm.write(f"Compiling the model for this machine; {later}.", sys.stderr, nolock=True)
