"""From text to rows of cells: comments, delimiters and quotes."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.formats.messages import FilePath, problem

DELIMITERS = "\t;,|"  # in the order in which they are believed
SPACE = " "  # stands for any run of white space
QUOTED = re.compile(r'"((?:[^"\n]|"")*+)"')

_COMMENT = re.compile(r"^[ \t]*+[#%].*", re.MULTILINE)
_END_COMMENT = re.compile(r'[ \t]#(?: [^"\n]*+)?$', re.MULTILINE)
_EXCEL_HINT = re.compile(r'\A"?sep=(.)"?[;,]*$', re.MULTILINE | re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """The rows that are not empty, with their cells trimmed and empty last cells cut off."""

    path: FilePath
    delimiter: str
    comments: dict[int, str]  # by line
    cells: NDArray[np.object_]
    starts: NDArray[np.int64]  # where each row's cells begin
    widths: NDArray[np.int64]
    lines: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: Any) -> Self:
        return replace(
            self, starts=self.starts[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    def row(self, index: int | np.integer) -> list[str]:
        return self.cells[self.starts[index] :][: self.widths[index]].tolist()

    def column(self, index: int) -> NDArray[np.object_]:
        """A cell of each row, empty where the row is too short."""
        column, long_enough = np.full(len(self), "", object), self.widths > index
        column[long_enough] = self.cells[self.starts[long_enough] + index]
        return column

    def from_column(self, index: int) -> Self:
        return replace(self, starts=self.starts + index, widths=np.maximum(self.widths - index, 0))

    def flat(self) -> NDArray[np.object_]:
        """Every cell, row after row."""
        shifts = self.starts - (self.widths.cumsum() - self.widths)
        return self.cells[np.repeat(shifts, self.widths) + np.arange(self.widths.sum())]

    def problem(self, row: Any, cause: str) -> ValueError:
        return problem(self.path, cause, int(self.lines[row]))


def parse(path: FilePath, text: str, delimiter: str | None = None, header: int = 0) -> Table:
    """Split text into a table. If the line of its ``header`` is known, it begins there."""
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = delimiter or hint[1], text[hint.end() :]
    lines = text.split("\n")
    comments = {}
    if _COMMENT.search(text) or _END_COMMENT.search(text):
        for number, line in enumerate(lines, start=1):
            if line.lstrip(" \t").startswith(("#", "%")):
                comments[number], lines[number - 1] = line.strip(), ""
    if header:
        lines[: header - 1] = [""] * min(header - 1, len(lines))
        if header in comments:
            lines[header - 1] = comments.pop(header).lstrip("#% ")
    delimiter = delimiter or _guess_delimiter(lines)
    if delimiter == SPACE and "#" in text:
        lines = [_END_COMMENT.sub("", line) if "#" in line else line for line in lines]
    cells: list[str] = []
    widths, numbers = [], []
    for number, row in _rows(path, lines, delimiter):
        while row and not row[-1]:
            row.pop()
        if row:
            cells += row
            widths.append(len(row))
            numbers.append(number)
    sizes = np.array(widths, np.int64)
    starts = sizes.cumsum() - sizes
    return Table(
        path, delimiter, comments, np.array(cells, object), starts, sizes, np.array(numbers)
    )


def _guess_delimiter(lines: list[str]) -> str:
    """The delimiter that is in most lines of a sample, and white space if none is in many."""
    filled = list(filter(None, lines))
    sample = [QUOTED.sub("_", line).strip() for line in filled[:: len(filled) // 500 + 1]]
    counts = {each: sum(each in line for line in sample) for each in DELIMITERS + SPACE}
    most = max(counts[each] for each in DELIMITERS)
    # A title or a comment may hold a comma that the header or a semicolon table lacks.
    best = next(each for each in DELIMITERS if counts[each] >= 0.75 * most)
    if not most or 2 * most < counts[SPACE]:
        return SPACE
    if best == "\t" and counts[SPACE] and all(re.fullmatch(r"[-+.\d\s]*", each) for each in sample):
        return SPACE  # KONECT mixes tabs and spaces
    return best


def _rows(path: FilePath, lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with the line that it begins on."""
    if delimiter == SPACE:
        if not any('"' in line for line in lines):
            yield from enumerate(map(str.split, lines), start=1)
            return
        lines = [line.replace("\t", SPACE).strip() for line in lines]
    else:
        mark = re.escape(delimiter)
        padding = re.compile(f'(?<=") +(?={mark}|$)')
        lines = [padding.sub("", line) if '" ' in line else line for line in lines]
    ended = (line + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    begins = 1
    try:
        for row in reader:
            yield begins, [cell.strip() for cell in row]
            begins = reader.line_num + 1
    except csv.Error as error:
        cause = f"a quotation mark is not closed where its cell ends ({error})"
        raise problem(path, cause, begins) from None
