"""A table with an edge in each row, and perhaps weights, times and more beside it."""

import re

from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import note, option, shown, undecided
from asvm_mesa.formats.options import ALL, FOR_TABLES, NO_WEIGHT
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.formats.tables import columns, names, voters
from asvm_mesa.formats.tables.header import place_of
from asvm_mesa.formats.tables.table import Table


def read(source: Source) -> Content:
    table, options = source.body, source.options
    # KONECT lists edges only, and a 0 there is a rating.
    weighted = options.weight is not None or bool(table.names) or not is_konect(table)
    if options.columns:
        if options.columns == ALL or len(options.columns) > 2:
            raise source.problem("an edge has two ends, so --columns (columns=) must name two")
        return voters.in_columns(
            source, table, voters.chosen_columns(table, options.columns), weighted
        )
    if table.from_networkx and not table.least_width == table.width == 2:
        row = (table.widths != 2).argmax()
        cause = f"NetworkX wrote two names here, and not {shown(table.row(row))}"
        raise table.problem(
            row,
            f'{cause}: if names hold spaces, write it again with delimiter="\\t", or as GraphML',
        )
    first = table.margin
    if (len(table.names) if table.names else table.width - first) < 2:
        raise _unsplit(table)
    ends = _named_ends(source, table, table.names) if table.names else [first, first + 1]
    columns.check(table, ends)
    if not table.names and table.width == first + 2 and options.weight is None:
        return voters.in_lines(source, table)
    return voters.in_columns(source, table, ends, weighted)


def announced(source: Source) -> bool:
    return bool(source.near_top(r".*\{.*\}")) and source.table.from_networkx


def is_konect(table: Table) -> bool:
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
        note(table.path, "no voter is in two rows: it may be a table of voters, and not of edges")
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
        note(table.path, f"{cause}; if column {group + 1} names groups, pass {advice}")


def _unsplit(table: Table) -> ValueError:
    cause = f"no line holds two voters, and the first is {shown(table.row(0)[-1])}"
    lines = [table.row(index)[-1] for index in range(min(len(table), 100))]
    for mark in dict.fromkeys(re.findall(r'[^\w\s"]|_', lines[0])):
        if all(line.count(mark) and "" not in line.split(mark) for line in lines):
            choices = {option(delimiter=mark): f"{mark!r} separates them"}
            return undecided(table.path, cause, choices, table.lines[0])
    return table.problem(0, cause)


FORMAT = Format(
    "edges", "a table of edges", read, announced, fits=lambda source: True, options=FOR_TABLES
)
