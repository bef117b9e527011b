"""Finding the header of an edge table, and the voters' columns in it."""

import re
from collections import defaultdict

from asvm_mesa.formats.messages import counted, note, option, shown
from asvm_mesa.formats.tables.table import SPACE, Table

TOP = 25  # rows in which a header is looked for

_ENDS = (
    ("source", "target"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "destination"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("caller", "callee"),
    ("ego", "alter"),
    ("from", "to"),
    ("head", "tail"),
)
_LETTERS = ("ijk", "uvw")
_NUMBERED = re.compile(
    r"(node|vertex|v|id|voter|agent|user|person|name|member|author|actor|student|character|"
    r"protein|gene|col|column)(?:id)?(\d+|[a-d]|i|j|u|v)(?:id)?"
)
_MEASURES = re.compile(
    r"(edge)?(weights?|time|timestamp|timeset|date|datetime|year|duration|count|frequency|"
    r"strength|value|score|rating|sign|distance|type|label|id|kind|t|w)"
)


def split(table: Table, wanted: list[str]) -> tuple[list[str] | None, Table]:
    """The header, if there is one, and the rows below it. ``wanted`` are names that it holds."""
    for index in range(min(TOP, len(table))):
        if _is_header(table, index, wanted):
            return _take(table, index)
    if names := _in_comment(table, wanted):
        return names, table
    return _without_known_names(table)


def voter_columns(names: list[str]) -> list[int] | None:
    """The columns that hold voters, if the header settles it.

    >>> voter_columns(["Id", "Target", "Source"]), voter_columns(["a", "b", "c", "time"])
    ([2, 1], None)
    """
    keys = [_key(name) for name in names]
    others = [place for place, key in enumerate(keys) if key and not _MEASURES.fullmatch(key)]
    if len(names) == 2 and not any(key != "id" and _MEASURES.fullmatch(key) for key in keys):
        return [0, 1]
    return _known_columns(names) or (others if len(others) == 2 else None)


def places(name: str, names: list[str]) -> list[int]:
    """Where ``name`` is in a header, in any letter case."""
    return [place for place, each in enumerate(names) if each.casefold() == name.casefold()]


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _known_columns(names: list[str]) -> list[int] | None:
    keys = [_key(name) for name in names]
    stems = [re.sub("(node|vertex|user)?(id|name|label)?$", "", key, count=1) for key in keys]
    for spelled in (keys, stems):
        for ends in _ENDS:
            if all(spelled.count(end) == 1 for end in ends):
                return [spelled.index(end) for end in ends]
    numbered = defaultdict(list)
    for place, key in enumerate(keys):
        if match := _NUMBERED.fullmatch(key):
            numbered[match[1]].append(place)
    if len(series := [found for found in numbered.values() if len(found) > 1]) == 1:
        return series[0]
    for letters in _LETTERS:
        if letters[0] in keys and letters[1] in keys and "w" not in keys:
            return [keys.index(letter) for letter in letters if letter in keys]
    return None


def _is_header(table: Table, index: int, wanted: list[str]) -> bool:
    names, below = table.row(index), table[index + 1 :]
    if wanted:
        return all(places(name, names) for name in wanted)
    if len(names) < 2 or (len(below) and _is_sentence(names, below)):
        return False
    keys = [_key(name) for name in names]
    measures = [name for name, key in zip(names, keys, strict=True) if _is_measure(key)]
    marks = [names[place] for place in _known_columns(names) or []] or measures
    if not marks or any(map(_is_number, names)):
        return False
    if {"source", "target"} <= set(keys):
        return True
    if index and not len(below):
        return False
    # Voters may be called node1 or u. Then they come again, or others are called likewise.
    sample = below[:1000]
    cells = {cell for row in map(sample.row, range(len(sample))) if row != names for cell in row}
    shapes = {_shape(cell) for cell in cells}
    return not any(_shape(mark) in shapes for mark in marks) and not (index and _fits(table, index))


def _is_measure(key: str) -> bool:
    return len(key) > 2 and bool(_MEASURES.fullmatch(key))


def _shape(cell: str) -> str:
    """What labels of one series share: node1 and node27, or u and x."""
    return "a" if len(cell) == 1 and cell.isalpha() else re.sub(r"\d+", "0", cell)


def _is_sentence(names: list[str], below: Table) -> bool:
    """Whether a row is a title that happens to hold words such as 'from' and 'to'."""
    return below.delimiter == SPACE and len(names) > below.widths[:1000].max()


def _fits(table: Table, index: int) -> bool:
    """Whether all rows above ``index`` are as wide as it, and so are no title."""
    return bool((table.widths[:index] == table.widths[index]).all())


def _in_comment(table: Table, wanted: list[str]) -> list[str] | None:
    """A header that is written as a comment, like SNAP's ``# FromNodeId  ToNodeId``."""
    above = [text for line, text in table.comments.items() if line < table.lines[0]]
    for comment in reversed(above[-TOP:]):
        text = comment.lstrip("#%").strip()
        cells = text.split() if table.delimiter in "\t " else text.split(table.delimiter)
        names = [cell.strip(' "') for cell in cells]
        known = all(places(name, names) for name in wanted) if wanted else _known_columns(names)
        if known and len(names) == table.widths.max():
            return names
    return None


def _without_known_names(table: Table) -> tuple[list[str] | None, Table]:
    """Tell a header or a title from a first row of voters by how it differs from the rest."""
    top = [table.row(index) for index in range(min(TOP, len(table)))]
    worded = next((i for i, row in enumerate(top) if _has_numbered_voters(row)), 0)
    numbered = table[worded:]
    if worded and len(numbered) > worded and _all_have_numbered_voters(numbered):
        names = top[worded - 1]
        if len(names) == numbered.widths.max() and not any(map(_is_number, names)):
            remedy = f"if they are voters, pass {option('header', 0)}"
            note(
                table.path, f"took {shown(names)} as the header; {remedy}", table.lines[worded - 1]
            )
            return _take(table, worded - 1)
        if _stands_apart(table, worded):
            raise _title_or_voters(table)
    if len(table) > 2 and _stands_apart(table, 1) and _is_set_off(table):
        raise _title_or_voters(table)
    return None, table


def _is_number(cell: str) -> bool:
    return cell.lstrip("+-").replace(".", "", 1).isdecimal()


def _has_numbered_voters(row: list[str]) -> bool:
    return len(row) > 1 and row[0].isdecimal() and row[1].isdecimal()


def _all_have_numbered_voters(table: Table) -> bool:
    return "".join([*table.column(0), *table.column(1)]).isdecimal()


def _stands_apart(table: Table, rows: int) -> bool:
    """Whether the first rows are not as wide as the next, and share no word with the rest."""
    if _fits(table, rows):
        return False
    words = {cell for cell in table[:rows].flat() if not cell.isdecimal()}
    return bool(words) and words.isdisjoint(table[rows:].flat())


def _is_set_off(table: Table) -> bool:
    """Whether the first row has a width of its own, or an empty line below it."""
    rest = table.widths[1:]
    return bool(rest.min() == rest.max() or table.widths[0] > rest.max() + 1) or (
        table.lines[1] > table.lines[0] + 1 and table.lines[2] == table.lines[1] + 1
    )


def _title_or_voters(table: Table) -> ValueError:
    return table.problem(
        0,
        f"{shown(' '.join(table.row(0)))} may be a title or voters: put # before a title, or give "
        f"the header's line with --header; for voters, pass {option('header', 0)}",
    )


def _take(table: Table, index: int) -> tuple[list[str], Table]:
    if index:
        note(table.path, f"skipped {counted(index, 'line')} above the header", table.lines[index])
    return table.row(index), table[index + 1 :]
