"""What the readers tell the user: always the file, and the line where there is one."""

import json
import os
import shlex
from collections.abc import Mapping
from typing import Any

import numpy as np

from asvm_mesa.common.warning import warn

FilePath = str | os.PathLike[str]
Ways = Mapping[str, str]  # options as ``option`` spells them, each with when it is right


class FileProblem(ValueError):
    """An error that names its file. One that a reader raises without gets the name later."""


def problem(path: FilePath, cause: str, line: int | None = None) -> ValueError:
    """The error to raise for a file that cannot be read."""
    return FileProblem(_located(path, cause, line))


def note(path: FilePath, text: str, line: int | None = None, ways: Ways | None = None) -> None:
    """Warn of something dropped or decided, with the ``ways`` to have it otherwise."""
    warn(_located(path, f"{text}; {either(ways)}" if ways else text, line))


def option(**settings: Any) -> str:
    """Options as flags, and as keywords of ``read_complex`` or a study file.

    >>> option(max_group_size=5), option(columns="1,2", weight=3)
    ('--max-group-size 5 (max_group_size=5)', '--columns 1,2 --weight 3 (columns="1,2", weight=3)')
    """
    flags, keywords = [], []
    for name, value in settings.items():
        flag, word = name.replace("_", "-"), shlex.quote(str(value))
        given = f"--{flag}{'=' if word[0] == '-' else ' '}{word}"
        flags.append(f"--{flag}" if value is True else f"--no-{flag}" if value is False else given)
        spelled = json.dumps(value, ensure_ascii=False) if isinstance(value, str) else value
        keywords.append(f"{name}={spelled}")
    return f"{' '.join(flags)} ({', '.join(keywords)})"


def undecided(path: FilePath, cause: str, ways: Ways, line: int | None = None) -> ValueError:
    """The error for a file with several readings."""
    return problem(path, f"{cause}; {either(ways)}" if ways else cause, line)


def either(ways: Ways) -> str:
    return "pass " + ", or ".join(f"{way} if {when}" if when else way for way, when in ways.items())


def counted(count: int | np.integer, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shown(value: Any) -> str:
    """A piece of a file, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _located(path: FilePath, text: str, line: int | None) -> str:
    return f"{os.fspath(path)}{f', line {line}' if line else ''}: {text}"
