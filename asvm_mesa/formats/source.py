"""A file that is being read, and what a format must say to be one of those that read it."""

import json
import re
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import FilePath, problem
from asvm_mesa.formats.options import Options
from asvm_mesa.formats.tables import header, workbook
from asvm_mesa.formats.tables.split import split
from asvm_mesa.formats.tables.table import Table
from asvm_mesa.formats.text import decoded, read_bytes


class Source:
    """The text of a file, and the views of it that formats share. Each is made once, if at all.

    The text of a workbook is that of one sheet.
    """

    def __init__(self, path: FilePath, options: Options) -> None:
        self.path, self.options = path, options
        self.name = Path(path).name.lower().removesuffix(".gz")
        self.sheet, self._delimiter = None, options.delimiter
        data = read_bytes(path)
        if workbook.is_workbook(data):
            self.sheet, self.text, self._delimiter = workbook.sheet_as_text(path, data, options)
        elif options.sheet is not None:
            raise problem(path, "--sheet (sheet=) is only for an .xlsx workbook")
        else:
            self.text = decoded(path, data, options.encoding)

    def begins(self, pattern: str) -> bool:
        return bool(re.match(pattern, self.text))

    def near_top(self, pattern: str) -> re.Match[str] | None:
        """One of the first lines that begins so, in any letter case."""
        return re.compile(f"^[ \t]*(?:{pattern})", re.I | re.M).search(self.text, 0, 2000)

    def problem(self, cause: str, line: int | None = None) -> ValueError:
        return problem(self.path, cause, line)

    @property
    def is_laid_out(self) -> bool:
        """Whether the user has said where the header or the voters are, as of a plain table."""
        return (self.options.columns, self.options.weight, self.options.header) != (None,) * 3

    @cached_property
    def table(self) -> Table:
        """All rows, a header among them."""
        layout = self._delimiter, self.options.header or 0, self.options.hashtags
        return header.without_totals(split(self.path, self.text, *layout))

    @cached_property
    def body(self) -> Table:
        """The rows below the header, if there is one, with its ``names``."""
        return header.body(self.table, self.options)

    @property
    def is_json(self) -> bool:
        return self.begins(r'\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{"])')

    @property
    def json_object(self) -> dict[str, Any]:
        """Empty if the file holds anything else."""
        return self.json if self.is_json and isinstance(self.json, dict) else {}

    @cached_property
    def json(self) -> Any:
        try:
            return json.loads(self.text)
        except json.JSONDecodeError as error:
            cause = f"not valid JSON: {error.msg.removesuffix(' at')} at column {error.colno}"
            raise self.problem(cause, error.lineno) from None
        except (RecursionError, ValueError) as error:
            raise self.problem(f"the JSON cannot be read: {error}") from None


class Format(NamedTuple):
    """One way of writing down a network. ``detect`` asks for the three signs in their order."""

    name: str  # for --format
    description: str
    read: Callable[[Source], Content]
    announced: Callable[[Source], bool] = lambda source: False  # the file says that it is this
    suffixes: tuple[str, ...] = ()
    fits: Callable[[Source], bool] = lambda source: False  # by its shape; raises if that is open
    options: tuple[str, ...] = ()  # those of options.FOR_TABLES that it takes
