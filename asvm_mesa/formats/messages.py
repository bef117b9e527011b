"""What the readers tell the user: always the file, and the line where there is one."""

import json
import os
import shlex
from collections.abc import Mapping
from typing import Any

import numpy as np

from asvm_mesa.common.warning import warn

FilePath = str | os.PathLike[str]


class FileProblem(ValueError):
    """An error that names its file. One that a reader raises without gets the name later."""


def problem(path: FilePath, cause: str, line: int | None = None) -> ValueError:
    """The error to raise for a file that cannot be read."""
    return FileProblem(_located(path, cause, line))


def note(path: FilePath, text: str, line: int | None = None) -> None:
    """Warn of something dropped or decided."""
    warn(_located(path, text, line))


def option(**settings: Any) -> str:
    """Options as flags, and as keywords of ``read_complex`` or a study file.

    >>> option(max_group_size=5), option(columns="1,2", weight=3)
    ('--max-group-size 5 (max_group_size=5)', '--columns 1,2 --weight 3 (columns="1,2", weight=3)')
    """
    flags, keywords = [], []
    for name, value in settings.items():
        flag, word = (
            "--" + "no-" * (value is False) + name.replace("_", "-"),
            shlex.quote(str(value)),
        )
        flags.append(
            flag if type(value) is bool else flag + ("=" if word[0] == "-" else " ") + word
        )
        spelled = json.dumps(value, ensure_ascii=False) if isinstance(value, str) else value
        keywords.append(f"{name}={spelled}")
    return f"{' '.join(flags)} ({', '.join(keywords)})"


def undecided(
    path: FilePath, cause: str, choices: Mapping[str, str], line: int | None = None
) -> ValueError:
    """The error for a file with several readings. ``choices`` says when each option is right."""
    return problem(path, f"{cause}; {either(choices)}" if choices else cause, line)


def either(choices: Mapping[str, str]) -> str:
    ways = (f"{advice} if {when}" if when else advice for advice, when in choices.items())
    return "pass " + ", or ".join(ways)


def counted(count: int | np.integer, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shown(value: Any) -> str:
    """A piece of a file, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _located(path: FilePath, text: str, line: int | None) -> str:
    return f"{os.fspath(path)}{f', line {line}' if line else ''}: {text}"
