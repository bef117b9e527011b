"""A table with an edge or a group in each row, and perhaps weights, times and more beside it."""

import re
from functools import partial

from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import option, shown
from asvm_mesa.formats.options import ALL, FOR_TABLES, NO_WEIGHT
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.formats.tables import columns, comments, names, voters
from asvm_mesa.formats.tables.header import place_of, places_of
from asvm_mesa.formats.tables.table import Table


def is_from_networkx(source: Source) -> bool:
    return bool(source.near_top(rf".*[ \t,;|]{comments.DICTIONARY}")) and source.table.from_networkx


def has_groups(source: Source) -> bool:
    table, options = source.body, source.options
    if options.columns:
        return options.columns == ALL or len(options.columns) > 2
    if table.names:
        found = names.voter_columns(table.names) or []
        if found and re.fullmatch(names.BY_PROGRAM, table.names[found[0]]):
            columns.check_unnamed(table, found)
        return len(found) > 2
    if options.weight is not None or _is_konect(table):
        return False
    return columns.has_groups(table, expected=source.name.startswith("hyperedges"))


def read_groups(source: Source) -> Content:
    table, options = source.body, source.options
    if options.columns and options.columns != ALL:
        return voters.in_columns(source, table, places_of(table, options.columns))
    if not options.columns and (found := names.known_columns(table.names or [])):
        columns.check(table, found)
        return voters.in_columns(source, table, found)
    if options.weight not in (None, NO_WEIGHT):
        raise source.problem("--weight (weight=) needs the voters' columns to be named")
    return voters.in_lines(source, table)


def read_edges(source: Source) -> Content:
    table, options, first = source.body, source.options, source.body.margin
    if options.columns:
        if options.columns == ALL or len(options.columns) > 2:
            raise source.problem("an edge has two ends, so --columns (columns=) must name two")
        ends = places_of(table, options.columns)
    elif table.from_networkx and (odd := table.widths != 2).any():
        cause = f"NetworkX wrote two names here, and not {shown(table.row(odd.argmax()))}"
        raise table.problem(odd.argmax(), f"{cause}: {comments.WRITE_AGAIN}")
    elif (len(table.names) if table.names else table.width - first) < 2:
        raise _unsplit(table)
    else:
        ends = _named_ends(source, table, table.names) if table.names else [first, first + 1]
        columns.check(table, ends)
        if not table.names and table.width == first + 2 and options.weight is None:
            return voters.in_lines(source, table)
    # KONECT lists edges only, and a 0 there is a rating.
    weighted = options.weight is not None or bool(table.names) or not _is_konect(table)
    return voters.in_columns(source, table, ends, weighted)


def _is_konect(table: Table) -> bool:
    return any(re.match(r"%\s*(sym|asym|bip)\b", text) for text in table.comments.values())


def _named_ends(source: Source, table: Table, header: list[str]) -> list[int]:
    others, weight = names.unexplained(header), source.options.weight
    if weight is not None and weight != NO_WEIGHT:
        others = [place for place in others if place != place_of(table, weight)]
    found = names.voter_columns(header) or others
    if len(found) != 2:
        raise columns.by_header(table, others)
    if not names.known_columns(header) and source.options.format is None:
        _note_two_kinds(table, header, found)
    return found


def _note_two_kinds(table: Table, header: list[str], columns: list[int]) -> None:
    """Point out two columns that differ by their names or their cells: one may hold no voters."""
    cells = table.columns(columns).T
    counts = [table.count(column) for column in cells]
    if len(table) > 2 and table.count(cells) == cells.size:
        table.note(None, "no voter is in two rows: it may be a table of voters, and not of edges")
    roles = [place for place in names.named(names.ROLE, header) if place in columns]
    if len(roles) == 1 and roles[0] in names.named(names.PERSON, header):
        cause = f"only {header[roles[0]]!r} is named like a column of voters"
        group, voter = columns if columns[1] in roles else columns[::-1]
    elif 1 < min(counts) <= len(table) / 2 and not table.shared(*cells):
        cause = "no voter is in both columns"
        group, voter = columns if counts[0] <= counts[1] else columns[::-1]
    else:
        return
    if table.count(table.column(group)) < len(table):  # else no group would have two members
        advice = option(format="memberships", columns=f"{group + 1},{voter + 1}")
        table.note(None, cause, {advice: f"column {group + 1} names groups"})


def _unsplit(table: Table) -> ValueError:
    cause = f"no line holds two voters, and the first is {shown(table.row(0)[-1])}"
    lines = [table.row(index)[-1] for index in range(min(len(table), 100))]
    marks = dict.fromkeys(re.findall(r'[^\w\s"]|_', lines[0]))
    found = [at for at in marks if all(at in line and "" not in line.split(at) for line in lines)]
    return table.problem(0, cause, {option(delimiter=at): "it separates them" for at in found[:1]})


_table = partial(Format, options=FOR_TABLES)
GROUPS = _table("groups", "a table with a group in each row", read_groups, fits=has_groups)
EDGES = _table("edges", "a table of edges", read_edges, is_from_networkx, fits=lambda source: True)
