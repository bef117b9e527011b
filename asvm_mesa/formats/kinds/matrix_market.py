"""Matrix Market files, through SciPy."""

import io
import re
from typing import Any

import numpy as np

from asvm_mesa.formats import adjacency
from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import counted, note, option, shown
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.formats.tables.split import split
from asvm_mesa.formats.tables.table import SPACE, WHOLE, Table

_BANNER = r"%+ *MatrixMarket\b(.*)"  # Network Repository leaves out one %


def announced(source: Source) -> bool:
    signs = source.near_top(_BANNER) or (source.name.endswith(".mtx") and _has_sizes(source))
    return bool(signs) and not source.is_laid_out


def fits(source: Source) -> bool:
    """Without the banner or the suffix, the line of sizes could as well be a self-loop."""
    if source.is_laid_out or not _has_sizes(source):
        return False
    choices = {
        option(format="matrix-market"): "they are the sizes of a matrix",
        option(format="edges"): "they are an edge",
    }
    cause = f"{shown(source.table.row(0))} may count the voters and the lines below"
    raise source.table.problem(0, cause, choices)


def read(source: Source) -> Content:
    table = _rows(source)
    labels = adjacency.numbers(source, _checked_size(table))
    matrix = _parsed(source, table)
    kept = (matrix.data != 0) & ~np.isnan(matrix.data)
    if not kept.all():
        note(source.path, f"read {counted(np.count_nonzero(~kept), 'value')} of 0 as no edge")
    return adjacency.from_entries(source, labels, (matrix.row[kept], matrix.col[kept]), {})


def _checked_size(table: Table) -> int:
    """The number of voters. SciPy would make room for any number of entries that is declared."""
    sizes = table.row(0) if len(table) else []
    if len(sizes) < 2 or not all(map(str.isdecimal, sizes)):
        raise ValueError("a line with the numbers of rows and columns must come first")
    n, columns, *declared = map(int, sizes)
    if n != columns:
        raise table.problem(0, f"the matrix is {n} by {columns}, and so is no network")
    found = len(table) - 1
    if found != declared[0] if declared else found < n * (n - 1) // 2:
        cause = f"its {found:,} entries do not fit these sizes: it is cut short, or was edited"
        raise table.problem(0, cause)
    return n


def _parsed(source: Source, table: Table) -> Any:
    from scipy import sparse
    from scipy.io import mmread

    banner = source.near_top(_BANNER)
    field = "real" if table[1:].width > 2 else "pattern"
    kind = " ".join(banner[1].lower().split()) if banner else f"matrix coordinate {field} symmetric"
    # SciPy takes comments and blank lines only above the sizes, so it gets none.
    lines = source.text.split("\n")
    rows = (" ".join(lines[line - 1].split()) for line in table.lines)
    text = "\n".join([f"%%MatrixMarket {kind}", *rows, ""])
    try:
        return sparse.coo_array(mmread(io.StringIO(text), spmatrix=False))
    except (ValueError, OverflowError) as error:
        cause, line = str(error), None
        if place := re.match(r"Line (\d+): ", cause):
            cause, row = cause[place.end() :], int(place[1]) - 2
            line = table.lines[row] if 0 <= row < len(table) else None
        raise source.problem(f"not valid Matrix Market: {cause}", line) from None


def _rows(source: Source) -> Table:
    return split(source.path, source.text, SPACE, header=0, hashtags=False)


def _has_sizes(source: Source) -> bool:
    table = _rows(source) if source.name.endswith(".mtx") else source.table
    if len(table) < 2 or table.widths[0] != 3 or table[1:].least_width < table[1:].width:
        return False
    rows, columns, entries = table.row(0)
    counts = rows == columns and entries == str(len(table) - 1)
    return counts and table.all_like(WHOLE, table.columns([0, 1]))


FORMAT = Format("matrix-market", "Matrix Market", read, announced, fits=fits)
