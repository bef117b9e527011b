"""What stands above and below the rows of a table: a title, the header, and totals."""

import re
from dataclasses import replace

import numpy as np

from asvm_mesa.formats.messages import counted, note, option, problem, shown, undecided
from asvm_mesa.formats.options import Column, Options
from asvm_mesa.formats.tables import comments
from asvm_mesa.formats.tables.names import (
    GROUP,
    MEASURE,
    TOTAL,
    key,
    known_columns,
    named,
    places,
    roles,
)
from asvm_mesa.formats.tables.table import NUMBER, SPACE, VALUE, WHOLE, Table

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
        table = _below_found(table, options.column_names())
    comments.check(table, options.hashtags)
    if not len(table := _without_repeats(table)):
        raise problem(
            table.path, "it holds no edges" + " below the header" * bool(line or table.names)
        )
    return table


def without_totals(table: Table) -> Table:
    """A last row of numbers holds totals if it is called so, or has sums and no second voter."""
    if len(table) < 3 or table.from_networkx:
        return table
    inner = table.from_column(table.margin)
    (label, *rest), cells = inner.row(-1), inner[-1:].flat()
    summed = not "".join(rest[:1]) and inner[-3:-1].column(1).all()
    if {*rest} <= {"", "0", "1"} or not (named(TOTAL, [label]) or (summed and _sums(inner))):
        return table
    if not inner.all_like(NUMBER, cells[1:]) or inner.shared(cells[:1], inner[:-1].flat()):
        return table
    note(table.path, f"skipped {shown(table.row(-1))} as a row of totals", table.lines[-1])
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
    found = places(column, table.names or [])
    if len(found) != 1:
        cause = f"{len(found) or 'no'} columns are named {column!r}"
        begins = shown(table.names or table.row(0))
        raise problem(table.path, f"{cause}; the table begins {begins}")
    return found[0]


def _below_found(table: Table, wanted: list[str]) -> Table:
    for index in range(min(TOP, len(table))):
        if _is_header(table, index, wanted):
            return _below(table, index)
    for names in comments.as_headers(table):
        if len(names) == table.width and (
            all(places(name, names) for name in wanted)
            if wanted
            else known_columns(names) or roles(names)
        ):
            return replace(table, names=names)
    return _below_unknown(table)


def _below(table: Table, index: int) -> Table:
    if index:
        note(table.path, f"skipped {counted(index, 'line')} above the header", table.lines[index])
    names, rest = table.row(index), table[index + 1 :]
    if len(rest) > 1 and (rest.widths == len(names) + 1).all() and _counts_rows(rest):
        names = ["", *names]  # R's write.table puts no name above the numbers of the rows
    return replace(rest, names=names)


def _counts_rows(table: Table) -> bool:
    numbers = table.text(table.column(0))
    return numbers == list(map(str, range(1, len(table) + 1)))


def _without_repeats(table: Table) -> Table:
    if not table.names or (code := table.words.index(table.names[0]).as_py()) < 0:
        return table
    alike = np.flatnonzero(table.column(0) == code)
    alike = alike[table.column(1)[alike] == table.words.index([*table.names, ""][1]).as_py()]
    if again := [row for row in alike if table.row(row) == table.names]:
        note(table.path, f"skipped {counted(len(again), 'repeated header')}", table.lines[again[0]])
        return table[np.delete(np.arange(len(table)), again)]
    return table


def _is_header(table: Table, index: int, wanted: list[str]) -> bool:
    names, sample = table.row(index), table[index + 1 :][:_SAMPLE]
    if wanted:
        return all(places(name, names) for name in wanted)
    # A title may hold words such as "from" and "to".
    if len(names) < 2 or (table.delimiter == SPACE and len(names) > sample.width > 0):
        return False
    if {"source", "target"} <= set(map(key, names)):
        return True
    measures = [place for place in named(MEASURE, names) if len(key(names[place])) > 2]
    marks = known_columns(names) or measures
    if not marks and len(names) >= sample.width and (found := roles(names)):
        # These are everyday words, so no word of the row may stand for a voter anywhere.
        rows = map(table.row, range(min(len(table), _SAMPLE)))
        marks = [] if any(row != names and any(set(row) & set(names)) for row in rows) else found
    if not marks or any(map(_is_number, names)):
        return False
    if index and (not len(sample) or (_fits(table, index) and table[:index].flat().all())):
        return False
    # Voters may be called node1 or u. Then they come again, or others are called likewise.
    return _shapes([names[place] for place in marks]).isdisjoint(_shapes_below(table[index:]))


def _shapes(cells: list[str]) -> set[str]:
    """What labels of one series share: node1 and node27, or u and x."""
    return {
        "a" if len(cell) == 1 and cell.isalpha() else re.sub(r"\d+", "0", cell) for cell in cells
    }


def _shapes_below(table: Table) -> set[str]:
    first, *rows = map(table.row, range(min(len(table), _SAMPLE)))
    return _shapes([cell for row in rows if row != first for cell in row])


def _fits(table: Table, index: int) -> bool:
    """Whether the rows above ``index`` are as wide as it, and no empty line sets them off."""
    return bool((table.widths[:index] == table.widths[index]).all()) and not _has_gap(table, index)


def _has_gap(table: Table, index: int) -> bool:
    """Whether an empty line is above a row, and none below it."""
    if index + 1 >= len(table):
        return False
    above, line, below = table.lines[index - 1 : index + 2].tolist()
    return below == line + 1 and any(at not in table.comments for at in range(above + 1, line))


def _below_unknown(table: Table) -> Table:
    """Without a word that we know, a header or title shows by how it differs from the rest."""
    numbered = table[:TOP].like(WHOLE, table[:TOP].columns([0, 1])).all(axis=1)
    top = int(numbered.argmax())  # the rows above the first with numbered voters
    if not (
        above_numbers := 0 < 2 * top < len(table)
        and table[top:].all_like(WHOLE, table[top:].columns([0, 1]))
    ):
        top = 1
    line, names = int(table.lines[top - 1]), table.row(top - 1)
    if len(table) > 1 and _heads(table[top - 1 :]):
        remedy = f"if they are voters, pass {option(header=0)}"
        note(table.path, f"took {shown(names)} as the header; {remedy}", line)
        return _below(table, top - 1)
    doubt = table.delimiter in ",;" and _counts_columns(names)
    if len(table) > 2 and _has_own_words(table, top):
        rest = table[1:]
        odd = rest.least_width == rest.width or table.widths[0] > rest.width + 1
        if not _fits(table, top) and (above_numbers or odd or _has_gap(table, 1)):
            raise _title_or_voters(table)
        if len(names) == rest.width == rest.least_width and not any(map(_is_number, names)):
            # The fewer other rows have voters of their own, the less this one is like them.
            recurs = np.bincount(table.flat())[rest.columns([0, 1])] > 1
            alike = (
                1 - recurs.any(axis=1).mean()
                if _shapes(names).isdisjoint(_shapes_below(table))
                else 1
            )
            if alike < 0.1 and len(table) > 3:
                ways = {
                    option(header=line): "they are a header",
                    option(header=0): "they are voters",
                }
                raise undecided(table.path, f"no other line has any of {shown(names)}", ways, line)
            doubt = alike < 0.5
    if doubt:
        remedy = f"if they are a header, pass {option(header=line)}"
        note(table.path, f"read {shown(names)} as voters; {remedy}", line)
    return table


def _is_number(cell: str) -> bool:
    return cell.lstrip("+-").replace(".", "", 1).isdecimal()


def _counts_columns(names: list[str]) -> bool:
    """Whether a row is what pandas puts above columns that have no names."""
    return len(names) > 1 and names == list(map(str, range(len(names))))


def _has_own_words(table: Table, rows: int) -> bool:
    """Whether the first rows have words, other than whole numbers, and share none with the rest."""
    cells = table[:rows].flat()
    words = cells[~table.like(WHOLE, cells)]
    return bool(words.any()) and not table.shared(words, table[rows:].flat())


def _heads(table: Table) -> bool:
    """Whether the first row is of another kind than a column below it."""
    names, rest = table.row(0), table[1:][:_SAMPLE]
    if len(names) != rest.width or len(names) < 2:
        return False
    values = rest.like(_ANSWER, rest.columns(range(min(len(names), TOP)))).mean(axis=0)
    if _counts_columns(names):
        return not values[:2].any()
    if not names[0] and _counts_columns(names[1:]):
        return bool(rest.column(0).all())
    groups = len(names) == 2 and named(GROUP, names) and not rest.shared(*rest.columns([0, 1]).T)
    unlike = groups or values.max() >= (1 if len(names) == 2 else 2 / 3)
    if not unlike or len(table) < 3 or table.like(_ANSWER, table[:1].flat()).any():
        return False
    return _has_own_words(table, 1)


def _title_or_voters(table: Table) -> ValueError:
    cause = f"{shown(' '.join(table.row(0)))} may be a title or voters: put # before a title"
    choices = {option(header=0): "they are voters"}
    if table.widths[1] == table[2:].width and _has_own_words(table[1:], 1):
        choices[option(header=int(table.lines[1]))] = f"{shown(table.row(1))} is the header"
    return undecided(table.path, cause, choices, table.lines[0])
