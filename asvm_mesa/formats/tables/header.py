"""Finding the header of a table."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from asvm_mesa.formats.messages import counted, note, option, problem, shown, undecided
from asvm_mesa.formats.options import Column
from asvm_mesa.formats.tables.names import (
    GROUP,
    MEASURE,
    ROLE,
    key,
    known_columns,
    lists_partners,
    named,
    places,
)
from asvm_mesa.formats.tables.table import SPACE, VALUE, WHOLE, Table

TOP = 25  # rows in which a header is looked for

_ANSWER = rf"{VALUE}|(?i:true|false|yes|no)"
_SAMPLE = 1000  # rows that a supposed header is compared with


def body(table: Table, line: int | None, wanted: list[str]) -> Table:
    """The rows below the header, with its names. It is on ``line``, or holds the ``wanted``."""
    if not len(table):
        raise problem(table.path, "it holds no edges" + (" below the header" if line else ""))
    if line is None:
        table = _below_found(table, wanted)
    elif line:
        if table.lines[0] != line:
            raise problem(table.path, "the header is said to be here, but it is empty", line)
        table = _below(table, 0)
    table = _without_repeats(table)
    if not len(table):
        raise problem(table.path, "it holds no edges below the header")
    return table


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


def in_comments(table: Table) -> Iterator[list[str]]:
    """The comments above the first row as cells, nearest first: ``# FromNodeId  ToNodeId``."""
    above = [text for line, text in table.comments.items() if line < table.lines[0]]
    for comment in reversed(above[-TOP:]):
        text = comment.lstrip("#%").strip()
        spaced = table.delimiter == SPACE or (table.delimiter == "\t" and "\t" not in text)
        yield [cell.strip(' "') for cell in text.split(None if spaced else table.delimiter) if cell]


def _below_found(table: Table, wanted: list[str]) -> Table:
    for index in range(min(TOP, len(table))):
        if _is_header(table, index, wanted):
            return _below(table, index)
    for names in in_comments(table):
        if len(names) == table.width and (
            all(places(name, names) for name in wanted) if wanted else _is_known(names)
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


def _is_known(names: list[str]) -> bool:
    return bool(known_columns(names) or _roles(names))


def _roles(names: list[str]) -> list[int]:
    """The columns that are named like team and player, user and friend, or city1 and city2."""
    keys = [key(name) for name in names]
    if len(keys[0]) > 3 and keys == [f"{keys[0][:-1]}{place + 1}" for place in range(len(keys))]:
        return list(range(len(keys)))
    if lists_partners(names):
        return list(range(1, len(names)))
    found = named(ROLE, names)
    return found if len({keys[place] for place in found}) > 1 else []


def _is_header(table: Table, index: int, wanted: list[str]) -> bool:
    names, sample = table.row(index), table[index + 1 :][:_SAMPLE]
    if wanted:
        return all(places(name, names) for name in wanted)
    if len(names) < 2 or (len(sample) and _is_sentence(names, sample)):
        return False
    measures = [place for place in named(MEASURE, names) if len(key(names[place])) > 2]
    marks = known_columns(names) or measures
    if not marks and len(names) >= sample.width and (roles := _roles(names)):
        # These are everyday words, so no word of the row may stand for a voter anywhere.
        rows = map(table.row, range(min(len(table), _SAMPLE)))
        marks = [] if any(row != names and any(set(row) & set(names)) for row in rows) else roles
    if not marks or any(map(_is_number, names)):
        return False
    if {"source", "target"} <= set(map(key, names)):
        return True
    if index and (not len(sample) or (_fits(table, index) and table[:index].flat().all())):
        return False
    # Voters may be called node1 or u. Then they come again, or others are called likewise.
    cells = {cell for row in map(sample.row, range(len(sample))) if row != names for cell in row}
    return set(map(_shape, cells)).isdisjoint(_shape(names[place]) for place in marks)


def _shape(cell: str) -> str:
    """What labels of one series share: node1 and node27, or u and x."""
    return "a" if len(cell) == 1 and cell.isalpha() else re.sub(r"\d+", "0", cell)


def _is_sentence(names: list[str], below: Table) -> bool:
    """Whether a row is a title that happens to hold words such as 'from' and 'to'."""
    return below.delimiter == SPACE and len(names) > below.width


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
    """Tell a header or a title from a first row of voters by how it differs from the rest."""
    top = [table.row(index) for index in range(min(TOP, len(table)))]
    worded = next((i for i, row in enumerate(top) if _has_numbered_voters(row)), 0)
    numbered = table[worded:]
    if worded and len(numbered) > worded and numbered.all_like(WHOLE, numbered.columns([0, 1])):
        names = top[worded - 1]
        if len(names) == numbered.width and not any(map(_is_number, names)):
            return _below_supposed(table, worded - 1)
        if _stands_apart(table, worded):
            raise _title_or_voters(table)
    if len(table) > 2 and _heads_the_rest(table):
        return _below_supposed(table, 0)
    if len(table) > 2 and _stands_apart(table, 1) and _is_set_off(table):
        raise _title_or_voters(table)
    return table


def _is_number(cell: str) -> bool:
    return cell.lstrip("+-").replace(".", "", 1).isdecimal()


def _has_numbered_voters(row: list[str]) -> bool:
    return len(row) > 1 and row[0].isdecimal() and row[1].isdecimal()


def _heads_the_rest(table: Table) -> bool:
    """Whether the first row is words of its own, above a column of numbers or one of groups."""
    first, names, rest = table[:1].flat(), table.row(0), table[1:]
    if len(names) != rest.width or table.like(_ANSWER, first).any():
        return False
    columns = map(rest[:_SAMPLE].column, range(len(names)) if len(names) > 2 else ())
    numbers = any(cells.all() and rest.all_like(_ANSWER, cells) for cells in columns)
    groups = (
        len(names) == 2 and bool(named(GROUP, names)) and not rest.shared(*rest.columns([0, 1]).T)
    )
    return (numbers or groups) and not table.shared(first, rest.flat())


def _stands_apart(table: Table, rows: int) -> bool:
    """Whether the first rows are not as wide as the next, and share no word with the rest."""
    if _fits(table, rows):
        return False
    cells = table[:rows].flat()
    words = cells[~table.like(WHOLE, cells)]
    return bool(words.any()) and not table.shared(words, table[rows:].flat())


def _is_set_off(table: Table) -> bool:
    """Whether the first row has a width of its own, or an empty line below it."""
    rest = table.widths[1:]
    return bool(rest.min() == rest.max() or table.widths[0] > rest.max() + 1) or _has_gap(table, 1)


def _below_supposed(table: Table, index: int) -> Table:
    remedy = f"if they are voters, pass {option(header=0)}"
    note(table.path, f"took {shown(table.row(index))} as the header; {remedy}", table.lines[index])
    return _below(table, index)


def _title_or_voters(table: Table) -> ValueError:
    cause = f"{shown(' '.join(table.row(0)))} may be a title or voters: put # before a title"
    choices = {option(header=0): "they are voters"}
    rest = table[2:]
    second = table[1:2].flat()
    if table.widths[1] == rest.width and not table.shared(second, rest.flat()):
        choices[option(header=int(table.lines[1]))] = f"{shown(table.row(1))} is the header"
    return undecided(table.path, cause, choices, table.lines[0])
