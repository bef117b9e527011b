"""Matrix Market files, through SciPy."""

import io
import re

import numpy as np

from asvm_mesa.formats import adjacency
from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import counted, note, option, shown, undecided
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.formats.tables.table import WHOLE

_BANNER = r"%+ *MatrixMarket\b(.*)"  # Network Repository leaves out one %


def announced(source: Source) -> bool:
    if source.is_laid_out:
        return False
    return bool(source.near_top(_BANNER)) or (source.name.endswith(".mtx") and _has_sizes(source))


def fits(source: Source) -> bool:
    """Without the banner or the suffix, the line of sizes could as well be a self-loop."""
    if source.is_laid_out or not _has_sizes(source):
        return False
    choices = {
        option(format="matrix-market"): "they are the sizes of a matrix",
        option(format="edges"): "they are an edge",
    }
    cause = f"{shown(source.table.row(0))} may count the voters and the lines below"
    raise undecided(source.path, cause, choices, source.table.lines[0])


def read(source: Source) -> Content:
    from scipy import sparse
    from scipy.io import mmread

    table, banner = source.table, source.near_top(_BANNER)
    if not len(table) or not all(map(str.isdecimal, sizes := table.row(0))) or len(sizes) < 2:
        raise source.problem("a line with the numbers of rows and columns must come first")
    if int(sizes[0]) != int(sizes[1]):
        raise table.problem(0, f"the matrix is {sizes[0]} by {sizes[1]}, and so is no network")
    labels = adjacency.numbers(source, int(sizes[0]))
    if banner:
        kind = " ".join(banner[1].lower().split())
    else:
        kind = f"matrix coordinate {'real' if table[1:].width > 2 else 'pattern'} symmetric"
    entries = int(sizes[2]) if sizes[2:] else len(labels) * (len(labels) - 1) // 2
    if entries > len(table) - 1 or (sizes[2:] and entries < len(table) - 1):
        cause = f"it declares {entries:,} entries and has {len(table) - 1:,}"
        raise table.problem(0, f"{cause}: it is cut short, or was edited")
    # SciPy takes comments and blank lines only above the sizes, so they stay out of its lines.
    lines = source.text.split("\n")
    text = "\n".join(
        [f"%%MatrixMarket {kind}", *(lines[line - 1].strip() for line in table.lines), ""]
    )
    try:
        matrix = sparse.coo_array(mmread(io.StringIO(text), spmatrix=False))
    except (ValueError, OverflowError) as error:
        place = re.match(r"Line (\d+): ", cause := str(error))
        line = (
            table.lines[min(int(place[1]) - 2, len(table) - 1)]
            if place and place[1] != "1"
            else None
        )
        cause = cause[place.end() :] if place else cause
        raise source.problem(f"not valid Matrix Market: {cause}", line) from None
    kept = (matrix.data != 0) & ~np.isnan(matrix.data)
    if not kept.all():
        note(source.path, f"read {counted(np.count_nonzero(~kept), 'value')} of 0 as no edge")
    return adjacency.from_entries(source, labels, matrix.row[kept], matrix.col[kept])


def _has_sizes(source: Source) -> bool:
    table = source.table
    if len(table) < 2 or table.widths[0] != 3 or table[1:].widths.min() < table[1:].width:
        return False
    rows, columns, entries = table.row(0)
    counts = rows == columns and entries == str(len(table) - 1)
    return counts and table.all_like(WHOLE, table.columns([0, 1]))


FORMAT = Format("matrix-market", "Matrix Market", read, announced, fits=fits)
