"""What the readers tell the user: always the file, and the line where there is one."""

import os
import sys
import warnings
from pathlib import Path
from typing import Any

FilePath = str | os.PathLike[str]

_PACKAGE = str(Path(__file__).parents[1]) + os.sep


def problem(path: FilePath, cause: str, line: int | None = None) -> ValueError:
    """The error to raise for a file that cannot be read."""
    return ValueError(_located(path, cause, line))


def note(path: FilePath, text: str, line: int | None = None) -> None:
    """Warn of something dropped or decided, at the caller's line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(_located(path, text, line), UserWarning, stacklevel=level)


def option(name: str, value: Any) -> str:
    """An option as a flag, and as a keyword of ``read_complex`` or a study file.

    >>> option("max_group_size", 5), option("columns", "1,2")
    ('--max-group-size 5 (max_group_size=5)', '--columns 1,2 (columns="1,2")')
    """
    flag = "--" + name.replace("_", "-")
    if value is True:
        return f"{flag} ({name}=True)"
    keyword = f'"{value}"' if isinstance(value, str) else value
    return f"{flag} {value} ({name}={keyword})"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shown(value: Any) -> str:
    """A piece of a file, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _located(path: FilePath, text: str, line: int | None) -> str:
    return f"{os.fspath(path)}{f', line {line}' if line else ''}: {text}"
