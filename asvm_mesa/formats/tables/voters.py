"""From the cells that hold voters to a file's content, with the checks that they must pass."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import counted, option, shown
from asvm_mesa.formats.options import ALL
from asvm_mesa.formats.source import Source
from asvm_mesa.formats.tables.names import SEVERAL, named, places
from asvm_mesa.formats.tables.split import QUOTED
from asvm_mesa.formats.tables.table import EMPTY, MISSING, SPACE, Codes, Table
from asvm_mesa.formats.tables.weights import tied

# In a label, these suggest that its line was split in the wrong places.
_MISSPLIT = r".*(?:[\t;]|,[^ ]|,$).*|[\d.]+ [\d. ]+|[\[({][^\])}]*|['‘“„][^'’”“]*"


def in_lines(source: Source, table: Table) -> Content:
    """Every cell is a voter, and each line a group."""
    table = table.from_column(table.margin)
    cells = table.flat()
    check(source, table, cells, table.widths)
    if (lone := table.widths == 1).any():
        table.note(lone.argmax(), f"{counted(lone.sum(), 'line')} with one voter and no edge")
    return content(table, cells, cells, table.widths)


def in_columns(source: Source, table: Table, columns: list[int], weighted: bool = True) -> Content:
    """These columns hold voters. If ``weighted``, another may say that a row is no edge."""
    cells = table.columns(columns)
    filled = np.ones(cells.shape, bool)
    sizes = np.full(len(table), len(columns))
    if not cells.all():  # a group may leave cells empty; if it has fewer than two, it is refused
        filled = (cells != EMPTY) | (np.count_nonzero(cells, axis=1) < 2)[:, None]
        sizes = filled.sum(axis=1)
    members = cells[filled]
    check(source, table, members, sizes)
    rows = tied(table, columns, source.options) if weighted else np.ones(len(table), bool)
    return content(table, members, members[np.repeat(rows, sizes)], sizes[rows])


def content(table: Table, voters: Codes, members: Codes, sizes: ArrayLike) -> Content:
    """``voters`` are all cells that name one, and ``members`` those that are in groups."""
    first = np.full(len(table.words), len(voters))
    np.minimum.at(first, voters, np.arange(len(voters)))
    in_order = voters[np.sort(first[first < len(voters)])]
    first[in_order] = np.arange(len(in_order))
    return Content(table.text(in_order), first[members], sizes)


def check(source: Source, table: Table, cells: Codes, sizes: NDArray[np.int64]) -> None:
    """Refuse or note what is doubtful about the voters' cells. Each row has ``sizes`` of them."""
    row_of = replace(table, widths=sizes).row_of

    if table.names and source.options.columns != ALL and table.width > len(table.names):
        row = int(np.argmax(table.widths > len(table.names)))
        cause = f"{table.widths[row]} cells under a header of {len(table.names)}"
        raise table.problem(row, f"{cause}: put quotes round a name that holds the delimiter")
    if not cells.all():
        row = row_of(cells == EMPTY)
        raise table.problem(row, f"a voter is missing from {shown(table.row(row))}")
    if '"' in source.text and (broken := table.like(r"(?s).*\n.*", cells)).any():
        raise table.problem(row_of(broken), "a quoted name runs past the end of the line")
    if source.options.delimiter is None and table.names is None and not table.from_networkx:
        doubtful = table.like(_MISSPLIT, cells)
        if (lone := table.widths == 1).any():
            doubtful |= np.repeat(lone, sizes) & table.like(".* .*", cells)
        if doubtful.any():
            quoted = {each.replace('""', '"').strip() for each in QUOTED.findall(source.text)}
            doubtful[doubtful] = [label not in quoted for label in table.text(cells[doubtful])]
        if doubtful.any():
            raise _missplit(table, row_of(doubtful), table.text(cells[doubtful][:1])[0])
    _note_doubtful_names(table, cells)
    directed = any(re.match(r"#\s*Directed|%\s*asym", text) for text in table.comments.values())
    types = map(table.column, places("type", table.names or []))
    if directed or any(table.like("(?i)directed", column).any() for column in types):
        table.note(None, "its edges are marked as directed, and are read as undirected")


def _missplit(table: Table, row: int, label: str) -> ValueError:
    remedy = "put double quotes round names, and one kind of delimiter between them"
    spelled = {"\t": "tab", SPACE: "space"}.get(table.delimiter, table.delimiter)
    ways = {option(delimiter=spelled): "it is one"} if table.widths[row] > 1 else {}
    if table.delimiter != SPACE and table.least_width == 1 and " " in label:
        ways[option(delimiter="space")] = "spaces separate the names"
    return table.problem(row, f"{shown(label)} may not be one whole name: {remedy}", ways)


def _note_doubtful_names(table: Table, cells: Codes) -> None:
    """Say when a name could stand for nobody, as R fills up short rows, or for several voters."""
    if not table.from_networkx and (blank := cells[table.like(MISSING, cells)]).size:
        cause = f"read {shown(table.text(blank[:1])[0])} as a voter's name"
        table.note(None, f"{cause}; if it stands for nobody, take it out")
    for place in named(SEVERAL, table.names or []):
        column = table.column(place)
        listed = table.like(r".*[,;|].*|\d+ [\d ]+", column) & table.used(cells)[column]
        if listed.any():
            cause = f"read {shown(table.text(column[listed][:1])[0])} as one voter"
            table.note(listed.argmax(), f"{cause}; if they are several, give each a row")
