"""An adjacency matrix, with or without names above and beside it."""

from collections.abc import Hashable, Sequence

import numpy as np

from asvm_mesa.formats import adjacency
from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import counted, note, option, shown, undecided
from asvm_mesa.formats.options import FOR_LAYOUT
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.formats.tables import comments, names
from asvm_mesa.formats.tables.columns import as_affiliations
from asvm_mesa.formats.tables.squares import ONE, Square, squares
from asvm_mesa.formats.tables.table import EMPTY, MISSING, NUMBER, ZERO, Mask, Table


def fits(source: Source) -> bool:
    if source.options.columns or source.options.weight:
        return False
    certain = any(map(_is_certain, squares(source.table, source.options.header)))
    if not certain and _is_oblong(source.table):
        raise _not_square(source)
    return certain


def read(source: Source) -> Content:
    found = list(squares(source.table, source.options.header))
    usable = [*filter(_is_certain, found)] or [each for each in found if not each.strange.any()]
    if not usable:
        raise _not_square(source)
    square, table = min(usable, key=_flaws), source.table
    if square.skipped:
        note(source.path, f"skipped {counted(square.skipped, 'line')} above the matrix")
    labels = _labels(source, square)
    if square.strange.any():
        row, column = np.argwhere(square.strange)[0]
        cause = f"{shown(table.text(square.cells[row])[column])} in the matrix is no number"
        raise source.problem(cause, square.lines[row])
    if square.links[-1, -1] and names.named(names.TOTAL, [str(labels[-1])]):
        raise source.problem("its last row and column hold totals: take them out")
    unknown = table.like(MISSING, square.cells) & (square.cells != EMPTY)
    if count := unknown.sum() - unknown.trace():
        note(source.path, f"read {counted(count, 'missing value')} as no edge")
    if count := table.like(r"[-−].*[1-9].*", square.cells[square.links]).sum():
        note(source.path, f"read {counted(count, 'negative value')} as edges like any other")
    others = {} if square.names_agree else as_affiliations()
    return adjacency.from_entries(source, labels, square.links.nonzero(), others)


def _is_certain(square: Square) -> bool:
    """Whether no table of edges or groups would look like this."""
    above, n = square.above or [], len(square.cells)
    worded = not all(name.isdecimal() for name in above)
    if square.names_agree and (worded or square.has_corner):
        if not square.cells.any():  # as in a list of neighbours, unless the corner is blank too
            return not square.table.row(0)[0]
        return bool(square.links.any() or not square.strange.any()) and square.strange.mean() < 0.2
    if n < 3 or square.strange.sum() > n * n // 10 or names.ends(above):
        return False
    links, table = square.links, square.table
    hollow = not links.diagonal().any()
    if square.is_mirrored and (hollow or len(set(square.cells.diagonal().tolist())) == 1):
        return bool(links.any() or table.like(ZERO, square.cells).any())
    if hollow and square.is_half and links.any() and table.span >= n + bool(square.beside):
        return True
    if worded and len(names.voter_columns(above) or ()) == 2:
        return False
    zeros = table.like(ZERO, square.cells).sum(axis=1)
    if table.all_like(ONE, square.cells[links]) or 2 * np.count_nonzero(zeros > 1) > n:
        return bool(links.any())
    # A row of a table of groups has no gaps, and seldom a 0 just where the diagonal is.
    gaps = ((square.cells[:, :-1] == EMPTY) & (square.cells[:, 1:] != EMPTY)).any()
    return hollow and bool(gaps or (zeros.all() and (worded or n > 3)))


def _flaws(square: Square) -> tuple[int, ...]:
    """What speaks against one way of cutting the table, the gravest first."""
    blanks = (square.cells == EMPTY) & ~np.eye(len(square.cells), dtype=bool)
    mixed = bool(blanks.any() and square.table.like(ZERO, square.cells).any())
    directed = not (square.is_half or np.array_equal(square.links, square.links.T))
    return not square.names_agree, bool(square.strange.any()), mixed, directed, -len(square.cells)


def _is_oblong(table: Table) -> bool:
    """Whether the table is filled or named like a matrix, though it is no square of numbers."""
    if table.width < 3 or len(table) < 3 or len(names.known_columns(table.row(0)) or ()) == 2:
        return False
    rows = table[1:200]
    first = rows.column(0)
    worded = bool(rows.like(f"{NUMBER}|", first).mean() < 0.5)
    named = worded or (rows.count(first) == len(rows) > 2)
    cells = rows.columns(range(named, min(max(rows.width, 2), 200)))
    zeros, numbers = rows.like(ZERO, cells), rows.like(NUMBER, cells)
    if rows.width < 3 + (named and not worded) or not numbers.any():
        return False
    if worded and not cells[:, 0].all():
        zeros |= cells == EMPTY

    def mostly(marked: Mask, share: float) -> bool:
        """Also in the first two columns, where a table of edges has its voters."""
        return bool(min(marked.mean(), marked[:, :2].mean()) > share)

    if worded and rows.shared(table[:1].flat(), first) > 2 and mostly(zeros | numbers, 0.7):
        return True
    binary = mostly(zeros | rows.like(ONE, cells), 0.7) and bool(zeros.any())
    return binary or (cells.shape[1] > 2 and mostly(zeros, 0.5))


def _not_square(source: Source) -> ValueError:
    table = source.table
    size = f"its {counted(len(table), 'row')} of up to {counted(table.width, 'cell')}"
    cause = f"{size} are no square of numbers, as an adjacency matrix is: take out any remarks"
    return undecided(source.path, f"{cause} and totals", as_affiliations())


def _names_may_be_weights(square: Square) -> bool:
    """Whether the names, with a blank corner, make a larger matrix with a blank diagonal."""
    above = square.above or []
    if above != square.beside or not "".join(above).isdecimal() or square.cells.diagonal().any():
        return False
    counted_up = [str(number) for number in range(len(above) + 1)]
    return not square.table.row(0)[0] and above not in (counted_up[:-1], counted_up[1:])


def _labels(source: Source, square: Square) -> Sequence[Hashable]:
    above, beside, n = square.above, square.beside, len(square.cells)
    if above and beside and not square.names_agree:
        stock = [len(names.named(names.STOCK, each)) == n for each in (above, beside)]
        if stock == [False, True]:
            beside = above
        if not any(stock):
            cause = f"the names above the matrix, {shown(above)}, are not those beside it"
            if not square.is_mirrored or square.links.diagonal().any():
                raise undecided(source.path, cause, as_affiliations())
            note(source.path, f"{cause}; took the latter")
    if source.options.header is None and _names_may_be_weights(square):
        line = int(square.table.lines[0])
        choices = {option(header=line): "they are names", option(header=0): "they are weights"}
        cause = f"{shown(above)} may name the voters, or be the first row of the matrix"
        raise undecided(source.path, cause, choices, line)
    if not (above or beside):
        comment = next(comments.as_headers(source.table), [])
        if len(set(comment)) == len(comment) == n:
            note(source.path, f"took the comment {shown(comment)} as the voters' names")
            above = comment
    return beside or above or adjacency.numbers(source, n)


FORMAT = Format("matrix", "an adjacency matrix", read, fits=fits, options=FOR_LAYOUT)
