"""Sending a task, and the user's code that it needs, to another process."""

import functools
import io
import pickle
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from asvm_mesa.common.ownership import is_installed, owner_of
from asvm_mesa.studies.design.importing import modules_in

_CACHED = type(functools.cache(abs))


class _Packer(cloudpickle.Pickler):
    """It also carries what ``functools`` has wrapped. The worker starts with an empty cache."""

    has_bytecode = False

    def reducer_override(self, obj: Any) -> Any:
        self.has_bytecode |= isinstance(obj, CodeType)
        if isinstance(obj, functools.cached_property):  # it holds a lock on Python 3.11
            return type(obj), (obj.func,), {"attrname": obj.attrname}
        if isinstance(obj, _CACHED) and not _can_be_imported(obj):
            return _cached, (obj.__wrapped__, obj.cache_parameters())
        return super().reducer_override(obj)


def pack(task: Callable[[], Any], code: Iterable[Any]) -> tuple[bytes, bool]:
    """Pickle a task with the modules beside the user's ``code``, which a worker may not have.

    Also say whether that took bytecode, which only this version of Python can run.
    """
    homes = {getattr(thing, "__module__", None) for thing in code if thing is not None}
    files = [_file_of(home) for home in homes if owner_of(home) == "user"]
    folders = [Path(file).parent for file in files if file and not is_installed(file)]
    if None in files:  # a notebook's code. Failing this, a worker may import what lies beside it
        with suppress(pickle.PicklingError, TypeError):
            return _with_modules(task, [*folders, Path.cwd()])
    return _with_modules(task, folders)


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


def _with_modules(task: Callable[[], Any], folders: list[Path]) -> tuple[bytes, bool]:
    registered = cloudpickle.list_registry_pickle_by_value()
    modules: set[ModuleType] = {
        module
        for folder in folders
        for name, module in modules_in(folder).items()
        if name not in registered
    }
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        packer = _Packer(packed := io.BytesIO())
        packer.dump(task)
        return packed.getvalue(), packer.has_bytecode
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _file_of(module: str | None) -> str | None:
    return getattr(sys.modules.get(module or ""), "__file__", None)


def _can_be_imported(function: Any) -> bool:
    home = function.__module__
    is_library = owner_of(home) != "user" or is_installed(_file_of(home))
    name = getattr(function, "__qualname__", "")
    return is_library and getattr(sys.modules.get(home), name, None) is function


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)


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
