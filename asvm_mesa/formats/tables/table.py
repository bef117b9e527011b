"""Rows of cells. Each distinct text is kept once, so that a question is asked of it once."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from asvm_mesa.formats.messages import FilePath, Ways, note, undecided

SPACE = " "  # as a delimiter, it stands for any run of white space
EMPTY = 0  # the code of an empty cell

# Patterns for Table.like.
WHOLE = r"\p{Nd}+"
INTEGER = r"\d{1,18}"  # one that Table.integers can hold
NUMBER = r"[-+−]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?|(?i:true|false)"
ZERO = r"[-+−]?(?:0+[.,]?0*|[.,]0+)(?:[eE][-+]?\d+)?|(?i:false)"
MISSING = r"(?i:|na|nan|n/a|#n/a|null|[-–—.])"
VALUE = r"[-+−]?[.,]?\d[-+\d.,:/ eETZ]*%?(?:[AP]M)?"  # any number, date or time of day

Codes = NDArray[np.int32]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Table:
    """The rows that are not empty, with their cells trimmed and empty last cells cut off.

    A cell is a code, the place of its text in ``words``. A set of words is a mask over them.
    """

    path: FilePath
    delimiter: str
    comments: dict[int, str]  # by line
    words: pa.Array
    cells: Codes
    starts: NDArray[np.int64]  # where each row's cells begin
    widths: NDArray[np.int64]
    lines: NDArray[np.int64]
    empty_rows: NDArray[np.int64]  # the lines that hold nothing but delimiters
    span: int  # the most cells in a line, empty last ones included
    from_networkx: bool  # every row ended in a dictionary, as write_edgelist puts it
    names: list[str] | None = None  # of the columns, once the header is taken off

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: Any) -> Self:
        starts, widths, lines = self.starts[rows], self.widths[rows], self.lines[rows]
        return replace(self, starts=starts, widths=widths, lines=lines)

    @cached_property
    def width(self) -> int:
        return int(self.widths.max(initial=0))

    @cached_property
    def least_width(self) -> int:
        return int(self.widths.min(initial=self.width))

    @property
    def margin(self) -> int:
        """The number of empty columns on the left."""
        return next((place for place in range(self.width) if self.column(place).any()), 0)

    def from_column(self, place: int) -> Self:
        widths = np.maximum(self.widths - place, 0)
        return replace(self, starts=self.starts + place, widths=widths, span=self.span - place)

    def row(self, index: int | np.integer) -> list[str]:
        return self.text(self.cells[self.starts[index] :][: self.widths[index]])

    def column(self, place: int) -> Codes:
        """A cell of each row, empty where the row is too short."""
        return np.where(self.widths > place, self.cells.take(self.starts + place, mode="clip"), 0)

    def columns(self, places: Any) -> Codes:
        return np.stack([self.column(place) for place in places], axis=1)

    def flat(self) -> Codes:
        """Every cell, row after row."""
        shifts = self.starts - (self.widths.cumsum() - self.widths)
        return self.cells[np.repeat(shifts, self.widths) + np.arange(self.widths.sum())]

    def row_of(self, found: Mask) -> int:
        """The row of the first cell that is marked, among the ``flat`` ones."""
        return int(self.widths.cumsum().searchsorted(found.argmax(), side="right"))

    def text(self, codes: NDArray[Any]) -> list[str]:
        return self.words.take(codes).to_pylist()

    def integers(self, codes: Codes) -> NDArray[np.int64]:
        return self.words.take(codes).cast(pa.int64()).to_numpy()

    def used(self, codes: Codes) -> Mask:
        """The words in these cells, but for the empty one."""
        mask = np.zeros(len(self.words), bool)
        mask[codes] = True
        mask[EMPTY] = False
        return mask

    def like(self, pattern: str, codes: Codes) -> Mask:
        """For each of these cells, whether its whole text matches a pattern, in RE2's syntax."""
        asked = self.used(codes)
        asked[EMPTY] = True
        found = pc.match_substring_regex(self.words.filter(asked), f"^(?:{pattern})$")
        asked[asked] = found.to_numpy(zero_copy_only=False)
        return asked[codes]

    def all_like(self, pattern: str, codes: Codes) -> bool:
        """Whether every cell matches that is not empty."""
        filled = codes[codes != EMPTY]
        return bool(self.like(pattern, filled[:100]).all() and self.like(pattern, filled).all())

    def holds(self, pattern: str, place: int) -> bool:
        """Whether a column is not empty, and a sample of its cells all match."""
        cells = self[:: len(self) // 1000 + 1].column(place)
        return bool(cells.any()) and self.all_like(pattern, cells)

    def count(self, codes: Codes) -> int:
        """The number of different words in these cells."""
        return int(np.count_nonzero(self.used(codes)))

    def shared(self, ours: Codes, theirs: Codes) -> int:
        """The number of words that are in both."""
        return int(np.count_nonzero(self.used(ours) & self.used(theirs)))

    def problem(self, row: Any, cause: str, ways: Ways | None = None) -> ValueError:
        return undecided(self.path, cause, ways or {}, int(self.lines[row]))

    def note(self, row: Any, text: str, ways: Ways | None = None) -> None:
        """``row`` is None for a note on the whole table."""
        note(self.path, text, None if row is None else int(self.lines[row]), ways)
