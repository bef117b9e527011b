"""The ways in which a table can be cut into a square of cells and the names round it."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.formats.tables.table import MISSING, NUMBER, ZERO, Codes, Mask, Table

ONE = r"\+?1(?:[.,]0*)?(?:[eE][-+]?0+)?|(?i:true|x)"

ENTRY = f"{NUMBER}|{MISSING}|{ONE}"
_TITLES = 5  # rows that may stand above a matrix
_is_number = re.compile(NUMBER).fullmatch


@dataclass(frozen=True)
class Square:
    table: Table
    cells: Codes  # where the names agree, the columns are in the order of the rows
    lines: NDArray[np.int64]
    above: list[str] | None
    beside: list[str] | None
    names_agree: bool
    has_corner: bool  # a cell of its own above the names of the rows
    skipped: int  # rows above it all

    @cached_property
    def strange(self) -> Mask:
        """The cells that are neither a number nor a mark for none."""
        return ~self.table.like(ENTRY, self.cells)

    @cached_property
    def links(self) -> Mask:
        links = ~self.table.like(f"{ZERO}|{MISSING}", self.cells) & ~self.strange
        crossed = self.table.like("[xX]", self.cells.diagonal())  # struck out, not linked
        np.fill_diagonal(links, links.diagonal() & ~crossed)
        return links

    @property
    def is_half(self) -> bool:
        """Whether all links are on one side of the diagonal."""
        return not (np.triu(self.links, 1).any() and np.tril(self.links, -1).any())

    @property
    def is_mirrored(self) -> bool:
        entries = self.cells * self.links
        return np.array_equal(entries, entries.T)


def squares(table: Table, header: int | None) -> Iterator[Square]:
    """``header`` is the line of the names above, 0 if there are none, or None if unknown."""
    if not 2 <= len(table) <= table.span + _TITLES + 1:
        return
    layouts = [(True, True), (False, False), (True, False), (False, True)]
    if header is not None:
        layouts = [(above, beside) for above, beside in layouts if above == bool(header)]
    for skipped in range(min(_TITLES, len(table) - 2) + 1):
        rows = table[skipped:]
        for margin, (above, beside) in product(sorted({0, rows.margin}), layouts):
            if square := _cut(rows.from_column(margin), above, beside, skipped):
                yield square
        if header is not None or not is_title(rows):
            return


def is_title(rows: Table) -> bool:
    """Whether the first row has words, and not just a name before its numbers."""
    cells = rows[:1].flat()
    cells = cells[np.flatnonzero(cells)]
    if len(cells) > 1 and 0 <= rows[1:].width - rows.widths[0] <= 1:  # names, or a row of voters
        return False
    return not rows.all_like(NUMBER, cells[1:] if len(cells) > 1 else cells)


def _cut(table: Table, has_above: bool, has_beside: bool, skipped: int) -> Square | None:
    rows = table[int(has_above) :]
    lines = rows.lines
    if not has_beside:  # a voter with blanks for zeros may have an empty row
        lines = _with_empty_rows(rows, table.lines[0] if has_above else None, table.width)
    n, top = len(lines), table.row(0)
    # The last cells may be blank, but the names above or the delimiters show how many there are.
    if n < 2 or rows.width > n + has_beside or (not has_above and rows.span < n + has_beside):
        return None
    has_corner = has_above and has_beside and len(top) == n + 1
    above = top[int(has_corner) :] if has_above else None
    beside = rows.text(rows.column(0)) if has_beside else None
    if above is not None and (len(above) != n or (has_corner and _is_number(top[0]))):
        return None
    if not all(_are_names(each, above == beside) for each in (above, beside) if each):
        return None
    cells = np.zeros((n, n), np.int32)
    cells[lines.searchsorted(rows.lines)] = rows.columns(range(has_beside, n + has_beside))
    order = _order(above, beside) if above and beside else None
    cells = cells[:, order] if order else cells
    return Square(table, cells, lines, above, beside, bool(order), has_corner, skipped)


def _with_empty_rows(rows: Table, below: int | None, width: int) -> NDArray[np.int64]:
    """The lines of the rows, with as many empty ones as a square lacks."""
    lines, empty = rows.lines, rows.empty_rows
    lacking = (width if below else max(width, rows.span)) - len(lines)
    if lacking <= 0 or not len(lines) or not len(empty) or rows.like(ZERO, rows.flat()).any():
        return lines
    return np.sort(np.concatenate([lines, empty[empty > (below or 0)][:lacking]]))


def _are_names(cells: list[str], on_both_sides: bool) -> bool:
    plain = [cell.isdecimal() or not _is_number(cell) for cell in cells]
    worded = on_both_sides and not all(map(_is_number, cells))
    return all(cells) and len(set(cells)) == len(cells) and (worded or all(plain))


def _order(above: list[str], beside: list[str]) -> list[int] | None:
    """The column of each row's name, if the names are the same."""
    for spelled in (str, as_in_r):
        place = {spelled(name): index for index, name in enumerate(above)}
        if len(place) == len(above) and place.keys() == set(map(spelled, beside)):
            return [place[spelled(name)] for name in beside]
    return None


def as_in_r(name: str) -> str:
    """R heads a column X7 or Ann.Lee where the row is 7 or Ann Lee."""
    return re.sub(r"^x(?=\d)|[\W_]", "", unicodedata.normalize("NFC", name).casefold())
