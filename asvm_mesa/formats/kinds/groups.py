"""A table with a group in each row: a voter in every cell, or in three or more columns."""

from asvm_mesa.formats.content import Content
from asvm_mesa.formats.kinds.edges import is_konect
from asvm_mesa.formats.options import ALL, FOR_TABLES, NO_WEIGHT
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.formats.tables import columns, names, voters


def fits(source: Source) -> bool:
    table, options = source.body, source.options
    if options.columns:
        return options.columns == ALL or len(options.columns) > 2
    if table.names:
        return len(names.voter_columns(table.names) or ()) > 2
    if options.weight is not None or is_konect(table):
        return False
    return columns.has_groups(table, expected=source.name.startswith("hyperedges"))


def read(source: Source) -> Content:
    table, options = source.body, source.options
    if options.columns != ALL:
        if options.columns:
            return voters.in_columns(source, table, voters.chosen_columns(table, options.columns))
        if found := names.known_columns(table.names or []):
            columns.check(table, found)
            return voters.in_columns(source, table, found)
    if options.weight not in (None, NO_WEIGHT):
        raise source.problem("--weight (weight=) needs the voters' columns to be named")
    return voters.in_lines(source, table)


FORMAT = Format("groups", "a table with a group in each row", read, fits=fits, options=FOR_TABLES)
