"""What the user says about a file: the keywords of ``read_complex``, checked."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from asvm_mesa.common import checks
from asvm_mesa.formats.messages import FilePath

ALL = ("all",)  # as columns: every cell is a voter
NO_WEIGHT = "none"  # as weight: no column says whether there is an edge
FOR_TABLES = ("columns", "weight", "header", "delimiter", "sheet", "hashtags")
FOR_LAYOUT = FOR_TABLES[2:]  # for tables whose columns have fixed meanings

Column = str | int  # a name, or a number from 1

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass
class Options:
    """None leaves it to the file."""

    format: str | None = None
    opinions: FilePath | None = None
    opinion_field: Column | None = None
    columns: Sequence[Column] | None = None
    weight: Column | None = None
    header: int | None = None
    delimiter: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    max_group_size: int | None = None
    ignore_direction: bool = False
    hashtags: bool | None = None

    def __post_init__(self) -> None:
        for name, kind, words in [
            ("format", str | None, "a name such as 'matrix'"),
            ("opinions", str | os.PathLike | None, "the path of a file"),
            ("sheet", str | None, "the name of a sheet"),
            ("encoding", str | None, "a name such as 'cp1250'"),
            ("ignore_direction", bool, "true or false"),
            ("hashtags", bool | None, "true or false"),
        ]:
            if not isinstance(value := getattr(self, name), kind):
                raise ValueError(f"{name} must be {words}, not {value!r:.60}")
        if self.opinion_field is not None:
            self.opinion_field = _column("opinion_field", self.opinion_field)
        if self.columns is not None:
            self.columns = _columns(self.columns)
        if self.weight is not None:
            self.weight = _column("weight", self.weight)
        if self.header is not None:
            self.header = checks.whole_number("header", self.header, 0, 10**9)
        if self.delimiter is not None:
            self.delimiter = _delimiter(self.delimiter)
        if self.max_group_size is not None:
            self.max_group_size = checks.whole_number("max_group_size", self.max_group_size, 2)


def _column(name: str, value: Any) -> Column:
    spelled = str(value).strip()
    column = int(spelled) if spelled.isdecimal() else spelled
    if type(value) not in (int, str) or not column:
        raise ValueError(f"{name} must be a name, or a column's number from 1, not {value!r}")
    return column


def _columns(columns: Any) -> tuple[Column, ...]:
    parts = columns.split(",") if isinstance(columns, str) else columns
    if isinstance(parts, Sequence):
        chosen = tuple(_column("each of columns", part) for part in parts)
        if chosen == ALL or len(set(chosen)) == len(chosen) > 1:
            return chosen
    wanted = "'all', or two or more different columns by name or by number from 1"
    raise ValueError(f"columns must be {wanted}, not {columns!r}")


def _delimiter(delimiter: Any) -> str:
    character = _DELIMITER_NAMES.get(str(delimiter), delimiter)
    if not isinstance(character, str) or len(character) != 1 or character in '"\r\n\0':
        raise ValueError(f"delimiter must be a character, 'tab' or 'space', not {delimiter!r}")
    return character
