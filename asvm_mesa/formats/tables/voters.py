"""Edge tables, and text with one edge or group a line."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from asvm_mesa.common import checks
from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import FilePath, counted, note, option, problem, shown
from asvm_mesa.formats.tables import header, headerless
from asvm_mesa.formats.tables.table import QUOTED, SPACE, Table, parse
from asvm_mesa.formats.text import line_at

ALL = ("all",)

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACE}
_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_NETWORKX_DATA = re.compile(r"[ \t,;]\{(?:'[^{\n].*)?\}[ \t]*$", re.MULTILINE)
_OTHER_FORMATS = {
    r"%%MatrixMarket": "Matrix Market files are not read: save the edges as a table",
    r"\*(?:vertices|network)\b": "Pajek files are not read: save the network as GraphML",
    r"(?:strict )?(?:di)?graph\b.*\{": "DOT files are not read: save the network as GraphML",
    r"nodedef>|dl\s+n\s*=": "GDF and DL files are not read: save the network as GraphML",
    r"%\s*bip\b": "the network is bipartite: its columns number different things, not voters",
}
# In a label, these suggest that its line was split in the wrong places.
_MISSPLIT = re.compile(r"[\t;]|,(?! )|\A[\d.]+ [\d. ]+\Z|\A[\[({][^\])}]*\Z|\A['‘“„][^'’”“]*\Z")


class Layout(NamedTuple):
    """What the user says about a table. None leaves it to the file."""

    columns: tuple[str | int, ...] | None
    header: int | None
    delimiter: str | None


def checked_layout(columns: Any, header: Any, delimiter: Any) -> Layout:
    if header is not None:
        header = checks.whole_number("header", header, 0, 10**9)
    if delimiter is not None:
        character = _DELIMITER_NAMES.get(str(delimiter), delimiter)
        if not isinstance(character, str) or len(character) != 1 or character in '"\r\n\0':
            raise ValueError(f"delimiter must be a character, 'tab' or 'space', not {delimiter!r}")
        delimiter = character
    return Layout(None if columns is None else _checked_columns(columns), header, delimiter)


def read(path: FilePath, text: str, layout: Layout) -> Content:
    for opening, cause in _OTHER_FORMATS.items():
        if found := re.compile(f"^(?:{opening})", re.I | re.M).search(text, 0, 2000):
            raise problem(path, cause, line_at(text, found.start()))
    if "{" in text:
        text = _NETWORKX_DATA.sub("", text)  # what networkx.write_edgelist puts after an edge
    whole = parse(path, text, layout.delimiter, layout.header or 0)
    if not len(whole):
        raise problem(path, "it holds no edges" + (" below the header" if layout.header else ""))
    names, table = _split_header(whole, layout)
    if not len(table):
        raise problem(path, "it holds no edges below the header")
    columns = _voter_columns(table, names, layout)
    content = _lines_as_groups(table) if columns is None else _from_columns(table, columns)
    if "" in content.members or ('"' in text and "\n" in "".join(map(str, content.members))):
        raise _bad_cell(table, columns)
    if layout.delimiter is None and names is None:
        _check_split(table, content, text)
    _note_doubts(table, names)
    return content


def _checked_columns(columns: Any) -> tuple[str | int, ...]:
    parts = columns.split(",") if isinstance(columns, str) else columns
    if isinstance(parts, Sequence) and all(type(part) in (int, str) for part in parts):
        spelled = [str(part).strip() for part in parts]
        chosen = tuple(int(part) if part.isdecimal() else part for part in spelled)
        if chosen == ALL or (len(set(chosen)) == len(chosen) > 1 and all(chosen)):
            return chosen
    raise ValueError(
        "columns must be 'all', or two or more different columns by name or by number from 1, "
        f"not {columns!r}"
    )


def _split_header(table: Table, layout: Layout) -> tuple[list[str] | None, Table]:
    names: list[str] | None
    if layout.header == 0:
        return None, table
    if layout.header is None:
        chosen = () if layout.columns == ALL else layout.columns or ()
        names, table = header.split(table, [each for each in chosen if isinstance(each, str)])
    elif table.lines[0] == layout.header:
        names, table = table.row(0), table[1:]
    else:
        raise problem(table.path, "the header is said to be here, but it is empty", layout.header)
    if names is None:
        return None, table
    if (wide := np.flatnonzero(table.widths > len(names))).size and layout.columns != ALL:
        cause = f"{table.widths[wide[0]]} cells under a header of {len(names)}"
        raise table.problem(wide[0], f"{cause}: put quotes round a name that holds the delimiter")
    again = [row for row in np.flatnonzero(table.column(0) == names[0]) if table.row(row) == names]
    if again:
        note(table.path, f"skipped {counted(len(again), 'repeated header')}", table.lines[again[0]])
    return names, table[np.delete(np.arange(len(table)), again)]


def _voter_columns(table: Table, names: list[str] | None, layout: Layout) -> list[int] | None:
    """The columns that hold voters, from 0, or None if every cell does."""
    if layout.columns == ALL:
        return None
    if layout.columns:
        columns = [_place(table, names, column) for column in layout.columns]
        if len(set(columns)) < len(columns):
            raise problem(table.path, "--columns (columns=) names the same column twice")
        return columns
    if names:
        if found := header.voter_columns(names):
            return found
        raise problem(
            table.path,
            f"the header does not say which of {checks.some(names, 8)} hold voters: name them, "
            f"as in {option('columns', '1,2')}",
            int(table.lines[0]) - 1,
        )
    if any(map(_KONECT.match, table.comments.values())):
        return [0, 1]
    if table.widths.max() == 1:
        cause = "no line holds two voters: if something separates them, name it"
        raise table.problem(0, f"{cause}, as in {option('delimiter', ':')}")
    margin = _margin(table)
    rest = table.from_column(margin)
    return None if rest.widths.max() <= 2 or headerless.has_groups(rest) else [margin, margin + 1]


def _place(table: Table, names: list[str] | None, column: str | int) -> int:
    if isinstance(column, int):
        if column > table.widths.max():
            raise problem(table.path, f"no line has a column {column}")
        return column - 1
    found = header.places(column, names or [])
    if len(found) != 1:
        cause = f"{len(found) or 'no'} columns are named {column!r}"
        raise problem(table.path, f"{cause}; the table begins {shown(names or table.row(0))}")
    return found[0]


def _margin(table: Table) -> int:
    """The number of empty columns on the left."""
    return next(place for place in range(table.widths.max()) if any(table.column(place)))


def _lines_as_groups(table: Table) -> Content:
    table = table.from_column(_margin(table))
    if (lone := table.lines[table.widths == 1]).size:
        note(table.path, f"{counted(len(lone), 'line')} with one voter and no edge", lone[0])
    return Content(table.flat().tolist(), table.widths)


def _from_columns(table: Table, columns: list[int]) -> Content:
    cells = np.stack([table.column(place) for place in columns], axis=1)
    filled = cells != ""
    # A group may leave cells empty. With fewer than two left, they stay in to be refused.
    filled[filled.sum(axis=1) < 2] = True
    return Content(cells[filled].tolist(), filled.sum(axis=1))


def _bad_cell(table: Table, columns: list[int] | None) -> ValueError:
    """The error for the first voter's cell that is empty or runs over the end of its line."""
    margin = _margin(table)
    for index in range(len(table)):
        row = table.row(index)
        cells = row[margin:] if columns is None else ["".join(row[at : at + 1]) for at in columns]
        if any("\n" in cell for cell in cells):
            return table.problem(index, "a quoted name runs past the end of the line")
        if "" in cells and (columns is None or sum(map(bool, cells)) < 2):
            break
    return table.problem(index, f"a voter is missing from {shown(row)}")


def _check_split(table: Table, content: Content, text: str) -> None:
    """Stop if the delimiter was guessed and an unquoted label looks like several."""
    doubtful = {label for label in set(map(str, content.members)) if _MISSPLIT.search(label)}
    doubtful |= {label for label in table[table.widths == 1].column(0) if SPACE in label}
    if doubtful and (
        doubtful := doubtful - {each.replace('""', '"').strip() for each in QUOTED.findall(text)}
    ):
        index = next(row for row in range(len(table)) if doubtful.intersection(table.row(row)))
        label = next(cell for cell in table.row(index) if cell in doubtful)
        raise table.problem(
            index,
            f"{shown(label)} may not be one whole name: put double quotes round names, or name "
            f"the delimiter, as in {option('delimiter', 'space')}",
        )


def _note_doubts(table: Table, names: list[str] | None) -> None:
    """Say when the edges are called directed, and when a comment could be an edge."""
    directed = any(re.match(r"#\s*Directed|%\s*asym", text) for text in table.comments.values())
    for place in header.places("type", names or []):
        directed |= any(kind.lower() == "directed" for kind in set(table.column(place)))
    if directed:
        note(table.path, "its edges are marked as directed, and are read as undirected")
    split = None if table.delimiter == SPACE else table.delimiter
    width = table.widths[0]
    tagged = [
        line
        for line, text in table.comments.items()
        if re.match(r"[#%]\w", text)
        and len(text.split(split)) == width
        and [each.strip() for each in text[1:].split(split)] != names
    ]
    if tagged:
        cause = f"skipped {counted(len(tagged), 'comment')} shaped like an edge"
        note(table.path, f"{cause}; put quotes round a name that begins with # or %", tagged[0])
