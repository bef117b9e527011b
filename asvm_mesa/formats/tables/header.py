"""What stands above and below the rows of a table: a title, the header, and totals."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from asvm_mesa.formats.messages import counted, option, problem, shown
from asvm_mesa.formats.options import ALL, NO_WEIGHT, Column, Options
from asvm_mesa.formats.tables import comments, names
from asvm_mesa.formats.tables.table import MISSING, NUMBER, SPACE, VALUE, WHOLE, Table

TOP = 25  # rows in which a header is looked for

_ANSWER = rf"{VALUE}|(?i:true|false|yes|no)"
_SAMPLE = 1000  # rows that a supposed header is compared with


def body(table: Table, options: Options) -> Table:
    """The rows below the header, with its names."""
    line = options.header
    if line and len(table):
        if table.lines[0] != line:
            raise problem(table.path, "the header is said to be here, but it is empty", line)
        table = _below(table, 0)
    elif line is None and len(table) and not table.from_networkx:
        chosen = [*(() if options.columns == ALL else options.columns or ()), options.weight]
        table = _below_found(table, [at for at in chosen if type(at) is str and at != NO_WEIGHT])
    comments.check(table, options.hashtags)
    if not len(table := _without_repeats(table)):
        raise problem(table.path, "it holds no edges" + " below the header" * bool(table.names))
    return table


def without_totals(table: Table) -> Table:
    """A last row of numbers holds totals if it is called so, or has sums and no second voter."""
    if len(table) < 3 or table.from_networkx:
        return table
    inner = table.from_column(table.margin)
    (label, *rest), cells = inner.row(-1), inner[-1:].flat()
    called = bool(names.named(names.TOTAL, [label]))
    blank = inner.like(MISSING, cells[1:]) | ((cells[1:] == cells[0]) & called)
    summed = blank[:1].all() and not inner[-3:-1].like(MISSING, inner[-3:-1].column(1)).any()
    if blank.all() or {*rest} <= {"", "0", "1"} or not (called or (summed and _sums(inner))):
        return table
    if not inner.all_like(NUMBER, cells[1:][~blank]) or inner.shared(cells[:1], inner[:-1].flat()):
        return table
    table.note(-1, f"skipped {shown(table.row(-1))} as a row of totals")
    return table[:-1]


def _sums(table: Table) -> bool:
    cells = table.column(table.widths[-1] - 1)
    texts = table.text(cells[table.like(r"-?\d+([.,]\d+)?", cells)])
    *terms, total = [0.0, *(float(text.replace(",", ".")) for text in texts)]
    return bool(np.count_nonzero(terms) > 1 and np.isclose(sum(terms), total))


def place_of(table: Table, column: Column) -> int:
    """The place, from 0, of a column that the user names."""
    if isinstance(column, int):
        if column > table.width:
            raise problem(table.path, f"no line has a column {column}")
        return column - 1
    found = names.places(column, table.names or [])
    if len(found) != 1:
        cause = f"{len(found) or 'no'} columns are named {column!r}"
        begins = shown(table.names or table.row(0))
        raise problem(table.path, f"{cause}; the table begins {begins}")
    return found[0]


def places_of(table: Table, columns: Sequence[Column]) -> list[int]:
    found = [place_of(table, column) for column in columns]
    if len(set(found)) < len(found):
        raise problem(table.path, "--columns (columns=) names the same column twice")
    return found


def _below_found(table: Table, wanted: list[str]) -> Table:
    """The header holds the ``wanted`` names, or words that we know, or is unlike the rest."""

    def has_wanted(row: list[str]) -> bool:
        return all(names.places(name, row) for name in wanted)

    for index in range(min(TOP, len(table))):
        if has_wanted(table.row(index)) if wanted else _has_known_words(table, index):
            return _below(table, index)
    for row in (row for row in comments.as_headers(table) if len(row) == table.width):
        if has_wanted(row) if wanted else names.known_columns(row) or names.roles(row):
            return replace(table, names=row)
    top = _rows_above_numbers(table)
    if _is_of_another_kind(table[(index := max(top - 1, 0)) :]):
        cause = f"took {shown(table.row(index))} as the header"
        table.note(index, cause, {option(header=0): "they are voters"})
        return _below(table, index)
    _doubt_first_row(table, top)
    return table


def _below(table: Table, index: int) -> Table:
    if index:
        table.note(index, f"skipped {counted(index, 'line')} above the header")
    row, rest = table.row(index), table[index + 1 :]
    if len(rest) > 1 and names.named(names.STOCK, row) and names.ends(rest.row(0)):
        return _below(table, index + 1)  # a program has put its own header above the true one
    return replace(rest, names=["", *row] if _lacks_corner(row, rest) else row)


def _lacks_corner(row: list[str], rest: Table) -> bool:
    """R's write.table puts no name above the numbers of the rows."""
    longer = len(rest) > 1 and rest.least_width == rest.width == len(row) + 1
    return longer and _counts(rest.text(rest.column(0)), 1)


def _without_repeats(table: Table) -> Table:
    if not table.names or (code := table.words.index(table.names[0]).as_py()) < 0:
        return table
    alike = np.flatnonzero(table.column(0) == code)
    alike = alike[table.column(1)[alike] == table.words.index([*table.names, ""][1]).as_py()]
    if again := [row for row in alike if table.row(row) == table.names]:
        table.note(again[0], f"skipped {counted(len(again), 'repeated header')}")
    return table[np.delete(np.arange(len(table)), again)] if again else table


def _has_known_words(table: Table, index: int) -> bool:
    row, sample = table.row(index), table[index + 1 :][:_SAMPLE]
    # A title may hold words such as "from" and "to".
    if len(row) < 2 or (table.delimiter == SPACE and len(row) > sample.width > 0):
        return False
    numbers = table.like(NUMBER, table[[index]].flat()).any()
    if {"source", "target"} <= set(map(names.key, row)):
        return not numbers or _has_own_words(table[index:], 1)
    measures = [at for at in names.named(names.MEASURE, row) if len(names.key(row[at])) > 2]
    marks = names.known_columns(row) or measures
    if not marks and len(row) >= sample.width and (roles := names.roles(row)):
        # These are everyday words, so no word of the row may stand for a voter anywhere.
        marks = [] if any(set(row) & _cells_unlike(table, row)) else roles
    if not marks or numbers:
        return False
    if index and (not len(sample) or (_fits(table, index) and table[:index].flat().all())):
        return False
    return not _has_siblings([row[place] for place in marks], _cells_unlike(sample, row))


def _is_of_another_kind(table: Table) -> bool:
    """Whether the first row has words above numbers or groups, or numbers above words."""
    row, rest = table.row(0), table[1:][:_SAMPLE]
    if len(row) != rest.width or len(row) < 2:
        return False
    values = rest.like(_ANSWER, rest.columns(range(min(len(row), TOP)))).mean(axis=0)
    if _counts(row if row[0] else row[1:], 0):  # as pandas heads columns that have no names
        return bool(values[:2].max() < 0.5) if row[0] else bool(rest.column(0).all())
    groups = names.named(names.GROUP, row) and not rest.shared(*rest.columns([0, 1]).T)
    unlike = (groups or values.max() == 1) if len(row) == 2 else values.max() >= 2 / 3
    worded = not table.like(_ANSWER, table[:1].flat()).any()
    return bool(unlike and worded) and len(table) > 2 and _has_own_words(table, 1)


def _doubt_first_row(table: Table, top: int) -> None:
    """Ask or note if it may be a title or header. ``top`` rows stand above numbered voters."""
    row, rest = table.row(0), table[1:]
    as_header, as_voters = option(header=int(table.lines[0])), {option(header=0): "they are voters"}
    doubt = table.delimiter in ",;" and _counts(row, 0)
    if len(table) > 2 and _has_own_words(table, top or 1):
        even = rest.least_width == rest.width
        odd = top or even or len(row) > rest.width + 1 or _has_gap(table, 1)
        if odd and not _fits(table, top or 1):
            if _lacks_corner(row, rest):
                as_voters[as_header] = "it is the header, and the rows are numbered"
            elif rest.widths[0] == rest[1:].width and _has_own_words(rest, 1):
                as_voters[option(header=int(rest.lines[0]))] = f"{shown(rest.row(0))} is the header"
            cause = f"{shown(' '.join(row))} may be a title or voters: put # before a title"
            raise table.problem(0, cause, as_voters)
        worded = even and len(row) > 1 and not table.like(NUMBER, table[:1].flat()).any()
        if worded and not _has_siblings(row, _cells_unlike(rest, row)):
            # The more other rows share a voter with another, the less this one is like them.
            joined = (np.bincount(table.flat())[rest.columns([0, 1])] > 1).any(axis=1).mean()
            if joined > 0.9 and len(table) > 3:
                ways = {as_header: "they are a header"} | as_voters
                raise table.problem(0, f"no other line has any of {shown(row)}", ways)
            doubt = joined > 0.5 or table.delimiter != SPACE  # spreadsheets mostly have one
    if doubt and len(row) > 1:
        table.note(0, f"read {shown(row)} as voters", {as_header: "they are a header"})


def _rows_above_numbers(table: Table) -> int:
    """How many rows at the top lack the numbered voters that all others have."""
    top = int(table.like(WHOLE, table[:TOP].columns([0, 1])).all(axis=1).argmax())
    return top * (0 < 2 * top < len(table) and table.all_like(WHOLE, table[top:].columns([0, 1])))


def _counts(cells: list[str], first: int) -> bool:
    return all(cell == str(number) for number, cell in enumerate(cells, first))


def _has_own_words(table: Table, rows: int) -> bool:
    """Whether the first rows have words, other than whole numbers, and share none with the rest."""
    cells = table[:rows].flat()
    words = cells[~table.like(WHOLE, cells)]
    return bool(words.any()) and not table.shared(words, table[rows:].flat())


def _cells_unlike(table: Table, row: list[str]) -> set[str]:
    rows = map(table.row, range(min(len(table), _SAMPLE)))
    return {cell for other in rows if other != row for cell in other}


def _has_siblings(cells: list[str], others: set[str]) -> bool:
    """Whether some are labels of one series with others: node1 and node27, or u and x."""
    shape = partial(re.sub, r"\d+|^\w$", lambda found: "0" if found[0].isdecimal() else "a")
    return not set(map(shape, cells)).isdisjoint(map(shape, others))


def _fits(table: Table, index: int) -> bool:
    """Whether the rows above ``index`` are as wide as it, and no empty line sets them off."""
    return bool((table.widths[:index] == table.widths[index]).all()) and not _has_gap(table, index)


def _has_gap(table: Table, index: int) -> bool:
    """Whether an empty line is above a row, and none below it."""
    above, line, below = np.append(table.lines[index - 1 : index + 2], 0)[:3]
    return below == line + 1 and any(at not in table.comments for at in range(above + 1, line))
