"""Importing a user's file as it is on disk now, with the modules beside it.

Python imports a module once. In a notebook, an edited helper would then stay as it was, and a
helper in one project's folder would hide its namesake in the next.
"""

import importlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from asvm_mesa.common.ownership import is_installed, owner_of


class _Known(NamedTuple):
    module: ModuleType
    stamp: Any
    is_our_import: bool


_FOLDERS: list[str] = []  # those that were added to `sys.path`, the latest first
_KNOWN: dict[str, _Known] = {}


def import_users(home: str, folder: Path) -> ModuleType:
    """``home`` is a file that ends in ``.py``, or a module. Both are looked for from ``folder``."""
    path = (folder / home).resolve() if home.endswith(".py") else None
    if path and not path.is_file():
        raise ValueError(f"model: there is no file {path}")
    beside = path.parent if path else folder.resolve()
    _search_in(str(beside))
    _forget_outdated(beside)
    importlib.invalidate_caches()
    try:
        with watching(beside):
            return _run_file(path) if path else importlib.import_module(home)
    except Exception as error:
        raise ValueError(f"model: importing {home} failed with {error!r}") from error


@contextmanager
def watching(folder: Path) -> Iterator[None]:
    """Note what is imported from a folder meanwhile, so that a later edit of it shows."""
    before, usual = set(sys.modules), sys.dont_write_bytecode
    sys.dont_write_bytecode = True  # Python's cache misses an edit within the second
    try:
        yield
    finally:
        sys.dont_write_bytecode = usual
        for name, module in modules_in(folder).items():
            is_new = name not in _KNOWN or _KNOWN[name].module is not module
            if is_new and name != "__main__" and not name.startswith("asvm_user_"):
                _KNOWN[name] = _Known(module, _stamp(module), name not in before)


def modules_in(folder: Path) -> dict[str, ModuleType]:
    """The user's imported modules in or below a folder."""
    start = os.path.join(folder, "")
    return {
        name: module
        for name, module in sys.modules.copy().items()
        if (file := getattr(module, "__dict__", {}).get("__file__") or "").startswith(start)
        and module.__name__ == name
        and owner_of(name) == "user"
        and not (is_installed(file) or name.startswith("asvm_mesa."))
    }


def _search_in(folder: str) -> None:
    """Put it after Python's own places, and before the folders of earlier models."""
    if folder in _FOLDERS or folder not in sys.path:
        earlier = [added for added in _FOLDERS if added != folder and added in sys.path]
        _FOLDERS[:] = folder, *earlier
        sys.path[:] = *(place for place in sys.path if place not in _FOLDERS), *_FOLDERS


def _forget_outdated(folder: Path) -> None:
    """One outdated module takes with it all that we imported, since they may hold parts of it."""
    for name in [name for name, known in _KNOWN.items() if sys.modules.get(name) is not known[0]]:
        del _KNOWN[name]
    here = modules_in(folder)
    edited = [name for name in _KNOWN if name in here and _stamp(here[name]) != _KNOWN[name].stamp]
    ours = [name for name, known in _KNOWN.items() if known.is_our_import]
    packages = {name.partition(".")[0] for name in ours if name not in here}
    hidden = any((folder / f"{name}.py").exists() or (folder / name).is_dir() for name in packages)
    for name in edited:
        with suppress(OSError, TypeError, AttributeError):
            os.remove(here[name].__spec__.cached)  # type: ignore[union-attr, arg-type]
    for name in {*edited, *ours} if edited or hidden else ():
        del sys.modules[name], _KNOWN[name]


def _stamp(module: ModuleType) -> Any:
    with suppress(OSError):
        return hash(Path(module.__file__ or "").read_bytes())
    return None


def _run_file(path: Path) -> ModuleType:
    """Run a file afresh, under a name that cannot hide another module."""
    module = ModuleType(f"asvm_user_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))
    return module
