"""Opinions from a file of their own: a table of voters, or a label a line."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from asvm_mesa.common import checks
from asvm_mesa.formats.lookalikes import as_it_looks, loosely
from asvm_mesa.formats.messages import FilePath, counted, note, option, problem, shown
from asvm_mesa.formats.opinions import FIELD, Held, coded, meaning_of
from asvm_mesa.formats.options import Column, Options
from asvm_mesa.formats.tables import comments, header, workbook
from asvm_mesa.formats.tables.names import places
from asvm_mesa.formats.tables.split import split
from asvm_mesa.formats.tables.table import SPACE, Table
from asvm_mesa.formats.text import decoded, read_bytes

_VOTER_NAMES = ("voter", "node", "id", "name", "label")

Voters = Mapping[str, Hashable]  # each label, by how a table spells it


def read_opinions(path: FilePath, labels: Sequence[Hashable], options: Options) -> Held:
    """The opinions of ``labels`` from a table, which names each as ``str`` spells it."""
    voters = _by_spelling(path, labels)
    table = _table(path, options, voters)
    if not len(table):
        raise problem(path, "it holds no opinions")
    table = table.from_column(table.margin) if table.width - table.margin == 1 else table
    if table.width == 1:
        table, names, place = *_by_line(table, voters, options.opinion_field), 0
    else:
        table, names, place = _by_name(table, voters, options.opinion_field)
    given: dict[Hashable, str] = {}
    lines: dict[str, int] = {}
    strangers: dict[str, int] = {}
    values = table.text(table.column(place))
    for name, value, line in zip(names, values, table.lines.tolist(), strict=True):
        if (voter := voters.get(name, voters.get(as_it_looks(name)))) is None:
            strangers.setdefault(name, line)
            continue
        if not value:
            raise problem(path, f"the opinion of {name!r} is missing", line)
        before = given.setdefault(voter, value)
        if before != value and meaning_of(before) != meaning_of(value):
            raise problem(path, f"{name!r} has two opinions, {before!r} and {value!r}", line)
        lines.setdefault(value, line)
    if missing := [label for label in labels if label not in given]:
        cause = f"opinions are missing for the voters {checks.some(missing)}"
        raise problem(path, cause + _why(table, missing, strangers))
    if strangers:
        cause = f"skipped the opinions of those not in the network: {checks.some(strangers)}"
        note(path, cause, min(strangers.values()))
    return coded(path, given, labels, lines)


def _by_spelling(path: FilePath, labels: Sequence[Hashable]) -> Voters:
    voters = {str(label): label for label in labels}
    if len(voters) < len(labels):
        name = Counter(map(str, labels)).most_common(1)[0][0]
        both = " and ".join(repr(label) for label in labels if str(label) == name)
        cause = f"the network has both {both}, as number and as text, and a table spells them alike"
        raise problem(path, cause)
    plain = {as_it_looks(name): label for name, label in voters.items()}
    return plain | voters if len(plain) == len(voters) else voters


def _table(path: FilePath, options: Options, voters: Voters) -> Table:
    data, hashtags = read_bytes(path), any(name.startswith(("#", "%")) for name in voters)
    if not workbook.is_workbook(data):
        text = decoded(path, data, options.encoding)
        # With no voter's number in the file, each line is one label, spaces and commas included.
        whole = "1" in voters and not any(map(str.isdigit, text))
        return split(path, text, "\t" if whole else None, 0, hashtags)
    texts = map(workbook.as_text, workbook.sheets(path, data).values())
    tables = [split(path, *text, 0, hashtags) for text in texts]
    field = str(options.opinion_field or FIELD)
    if tables[1:]:
        tables = [each for each in tables if len(each) and _below_header(each, field)]
    if len(tables) != 1:
        cause = f"the workbook has several sheets, and {len(tables)} with a column {field!r}"
        raise problem(path, f"{cause}: save the opinions in a file of their own")
    return tables[0]


def _by_line(table: Table, voters: Voters, field: Column | None) -> tuple[Table, list[str]]:
    """Benson's label files: the first line belongs to the voter 1, and so on."""
    values = table.text(table.column(0))
    lone = values.count(values[0]) == 1 and len(set(map(meaning_of, values))) > 2
    lone = lone and str(len(values)) not in voters  # else every line is needed
    # pandas heads a column that has no name with 0. Any other number may count the lines.
    if lone and values[0] != "0" and not isinstance(meaning_of(values[0]), str):
        cause = f"{values[0]} may be a header or an opinion: leave exactly one line for each voter"
        raise table.problem(0, cause)
    if lone or places(str(field or FIELD), values[:1]):
        table.note(0, f"took {shown(values[0])} as the header")
        table = table[1:]
    elif table.lines[0] > len(table.comments) + 1:
        raise problem(table.path, "the opinion of the voter 1 is missing", 1)
    if (gaps := np.flatnonzero(np.diff(table.lines) > 1)).size:
        cause = f"each line belongs to one voter, and that of {gaps[0] + 2} has no opinion"
        raise problem(table.path, cause, table.lines[gaps[0]] + 1)
    return table, [str(number) for number in range(1, len(table) + 1)]


def _by_name(table: Table, voters: Voters, field: Column | None) -> tuple[Table, list[str], int]:
    """The rows of opinions, the voter of each, and the column of the opinions."""
    if not isinstance(field, int) and (body := _below_header(table, field or FIELD)):
        place = header.place_of(body, field or FIELD)
    elif isinstance(field, str):
        cause = f"no column is named {field!r}; the table begins {shown(_top(table))}"
        raise problem(table.path, cause)
    else:
        body = _below_other_lines(table, voters, None if field is None else field - 1)
        if body.width < 2:
            raise body.problem(0, f"the opinion of {shown(body.row(0)[0])} is missing")
        if field is None and body.width - body.margin > 2:
            raise _which_column(body, _top(table), _voter_column(body, voters, None))
        place = header.place_of(body, field) if field else body.width - 1
    return body, body.text(body.column(_voter_column(body, voters, place))), place


def _top(table: Table) -> list[str]:
    """The row or comment that most likely names the columns."""
    comment = next(comments.as_headers(table), [])
    return comment if len(comment) == table.width else table.row(0)


def _below_header(table: Table, field: str) -> Table | None:
    for index in range(min(header.TOP, len(table) - 1)):
        names, rest = table.row(index), table[index + 1 :]
        is_title = table.delimiter == SPACE and len(names) > rest.width
        if places(field, names) and len(names) >= rest.width > 1 and not is_title:
            return replace(rest, names=names)
    for names in comments.as_headers(table):
        if places(field, names) and len(names) >= table.width:
            return replace(table, names=names)
    return None


def _below_other_lines(table: Table, voters: Voters, place: int | None) -> Table:
    """Without a title or a header, which are above the first voter and hold no opinion."""
    rows = [table.row(index) for index in range(min(header.TOP, len(table)))]
    column = _voter_column(table, voters, place)
    place = table.width - 1 if place is None else place
    first = next((i for i, row in enumerate(rows) if "".join(row[column:][:1]) in voters), 0)
    spellings = set(table.text(table[first:].column(place)))
    values = ("".join(row[place:][:1]) for row in rows[:first])  # a stranger's row is no header
    held = [bool(each) and (each in spellings or meaning_of(each) in (-1, 0, 1)) for each in values]
    first = [*held, True].index(True)
    if first:
        cause = f"skipped {counted(first, 'line')} above the first voter"
        note(table.path, f"{cause}, from {shown(rows[0])}")
    return table[first:]


def _voter_column(table: Table, voters: Voters, opinions: int | None) -> int:
    """The column that names the most voters. Among equals, one that is headed as theirs is."""
    headed = [place for name in _VOTER_NAMES for place in places(name, table.names or [])]
    named = [place for place, name in enumerate(table.names or []) if name]
    candidates = [at for at in (*headed, *named, *range(table.width)) if at != opinions]
    return max(candidates, key=lambda at: len(voters.keys() & table.text(table.column(at))))


def _which_column(table: Table, top: list[str], voter: int) -> ValueError:
    choices, headed = {}, top != table.row(0) and len(top) == table.width
    most = max(3, min(len(table), 12))  # more labels than that are ages or names
    for place in range(table.width):
        values = dict.fromkeys(table.text(table.column(place)))
        if place != voter and "" not in values and 1 < len({*map(meaning_of, values)}) < most:
            field = top[place] if headed and len(places(top[place], top)) == 1 else place + 1
            field = place + 1 if str(field).isdecimal() or not field else field
            choices[option(opinion_field=field)] = f"they are {checks.some(values, 4)}"
    row = int(np.argmax(table.widths > 2))
    cause = f"expected a voter and an opinion, not {shown(table.row(row))}"
    remedy = "put quotes round a name that holds the delimiter, or head a column 'opinion'"
    return table.problem(row, cause if choices else f"{cause}: {remedy}", choices)


def _why(table: Table, missing: list[Hashable], strangers: Mapping[str, int]) -> str:
    """The end of the message on missing voters."""
    if table.width == 1:
        return f"; its {counted(len(table), 'line')} belong to the voters 1 to {len(table):,}"
    near = {_roughly(name): name for name in strangers}
    for label in missing:
        if name := near.get(_roughly(str(label))):
            return f"; line {strangers[name]} has {name!r}, which is not {label!r}"
    return f"; it lists {checks.some(strangers)}, who are not in the network" if strangers else ""


def _roughly(name: str) -> str:
    return re.sub(r"^0+(?=\d)", "", loosely(name).strip("'\""))
