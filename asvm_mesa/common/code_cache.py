"""Machine code on disk, shared between processes.

Numba's own cache notices a change only in a function's own file, and crashes on a damaged entry.
Here an entry is one file, named after all that went into it, written whole and checked on reading.
Processes need no lock: at worst two of them compile the same function.
"""

import functools
import hashlib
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

from asvm_mesa.common.atomic import atomic_write

# Where this package's own compiled functions, and the constants that they read, are written.
_SOURCES = (
    *("common/*.py", "topology/*.py", "engine/*.py", "engine/arrays/*.py"),
    *("engine/compiler/programs.py", "analysis/per_run.py", "analysis/theory.py"),
)


class CodeCache(caching.NullCache):
    """Takes the place of a Numba function's cache."""

    def __init__(self, name: str) -> None:
        self._name = name

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):  # whatever is wrong with an entry, compiling mends it
            stored = self._path(sig, target_context.codegen()).read_bytes()
            checksum, content = stored[:32], stored[32:]
            if hashlib.sha256(content).digest() == checksum:
                return compiler.CompileResult._rebuild(target_context, *pickle.loads(content))
        _announce()
        return None

    def save_overload(self, sig: Any, result: Any) -> None:
        content = serialize.dumps(result._reduce())
        with suppress(OSError), atomic_write(self._path(sig, result.codegen)) as file:
            file.write(hashlib.sha256(content).digest() + content)

    def _path(self, sig: Any, codegen: Any) -> Path:
        key = repr((str(sig), codegen.magic_tuple(), sys.implementation.cache_tag))
        return cache_folder() / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"


@functools.cache
def cache_folder() -> Path:
    """A folder named after this package's sources: a writable one, if there is any."""
    package = Path(__file__).parents[1]
    sources = sorted(path for pattern in _SOURCES for path in package.glob(pattern))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("asvm-mesa")
    name = f"{digest[:16]}-{numba.__version__}"
    for folder in (Path(base, name), package / "__pycache__" / name):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return Path(base, name)


@functools.cache
def _announce() -> None:
    print("Compiling the model for this machine; later runs reuse it.", file=sys.stderr)
