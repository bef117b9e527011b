"""How this package uses Numba. With ``NUMBA_DISABLE_JIT=1`` the functions stay plain Python."""

import os
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numba
import numpy as np

from asvm_mesa.common.code_cache import CodeCache

P = ParamSpec("P")
R = TypeVar("R")

CHECKED = os.environ.get("ASVM_CHECK_INDICES", "0") not in ("", "0")  # test every index
DISABLED = bool(getattr(numba.config, "DISABLE_JIT", False))

# Compiled code here allocates nothing, so reference counting (`_nrt`) is off. With it on, handing
# arrays to a helper costs more than the helper's work.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_OPTIONS["boundscheck"] = CHECKED


def inline(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a helper that only compiled code calls."""
    unwrapped: dict[str, Any] = {"no_cpython_wrapper": True}
    return numba.njit(forceinline=True, **unwrapped, **_OPTIONS)(function)


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that Python calls, and keep its code on disk."""
    if DISABLED:
        return np.errstate(over="ignore")(function)  # hashes and generators wrap round
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache = CodeCache(function.__module__, function.__name__ + "-checked" * CHECKED)
    return compiled


def on_integers(function: Any) -> Any:
    """Numba's result of compiling a kernel whose arguments are all integers."""
    arguments = (numba.int64,) * function.py_func.__code__.co_argcount
    function.compile(arguments)
    return function.overloads[arguments]
