"""Whose a function or a class is: this package's, a library's, or the user's."""

import sys
from typing import Any

_NUMERIC_LIBRARIES = ("networkx", "numpy", "pandas", "scipy")


def is_ours(code: Any) -> bool:
    """Whether it is this package's own. The examples count as a user's, as their copies would."""
    home = getattr(code, "__globals__", {}).get("__name__") or getattr(code, "__module__", None)
    package, _, module = str(home).partition(".")  # by its globals: a wrapper may take our name
    return package == "asvm_mesa" and not module.startswith("examples")


def is_users(code: Any) -> bool:
    """Whether it comes from neither this package, Mesa nor Python."""
    package, _, module = (getattr(code, "__module__", None) or "").partition(".")
    if package == "asvm_mesa":
        return module.startswith("examples")
    if package not in sys.stdlib_module_names:
        return package != "mesa"
    # A user's file may have the name of a module of Python's, such as code.py or test.py.
    file = getattr(sys.modules.get(package), "__file__", None)
    return bool(file) and not str(file).startswith(sys.base_prefix)


def is_foreign(code: Any) -> bool:
    """Whether it is Python's or a library's, and so holds no rule of a model."""
    package = (getattr(code, "__module__", None) or "").partition(".")[0]
    return package in _NUMERIC_LIBRARIES or not (package == "asvm_mesa" or is_users(code))
