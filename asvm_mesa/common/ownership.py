"""Whose a function or a class is: this package's, Python's or Mesa's, a library's or the user's."""

import functools
import os
import sys
from typing import Any, Literal

_NUMERIC_LIBRARIES = ("networkx", "numpy", "pandas", "scipy")


def owner_of(module: str | None) -> Literal["ours", "platform", "library", "user"]:
    """By a module's name. The examples count as a user's, as their copies would."""
    package, _, inner = (module or "").partition(".")
    if package == "asvm_mesa":
        return "user" if inner.startswith("examples") else "ours"
    if package in sys.stdlib_module_names:
        # A user's file may have the name of a module of Python's, such as code.py or test.py.
        file = getattr(sys.modules.get(package), "__file__", None)
        return "user" if file and not str(file).startswith(sys.base_prefix) else "platform"
    return (
        "platform" if package == "mesa" else "library" if package in _NUMERIC_LIBRARIES else "user"
    )


def is_ours(code: Any) -> bool:
    """Whether it is this package's own. A wrapper may take our name, but not our globals."""
    return _is_our_module(getattr(code, "__globals__", {}).get("__name__") or _module(code))


def is_users(code: Any) -> bool:
    """Whether the user brought it: it comes from neither this package, Mesa nor Python."""
    return owner_of(_module(code)) in ("user", "library")


def is_foreign(code: Any) -> bool:
    """Whether it is Python's or a library's, and so holds no rule of a model."""
    return owner_of(_module(code)) in ("platform", "library")


def is_installed(file: str | None) -> bool:
    """Whether a module's file lies among the installed packages, where nobody edits it.

    >>> [is_installed(os.path.join(folder, "a.py")) for folder in ("site-packages", "my-packages")]
    [True, False]
    """
    return not {"site-packages", "dist-packages"}.isdisjoint((file or "").split(os.sep))


@functools.cache
def _is_our_module(module: str | None) -> bool:
    return owner_of(module) == "ours"


def _module(code: Any) -> str | None:
    return getattr(code, "__module__", None)
