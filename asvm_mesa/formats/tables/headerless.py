"""Without a header: is the third cell of a line a voter, or a weight or time?"""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from asvm_mesa.formats.messages import note, option, shown
from asvm_mesa.formats.tables.table import Table

# A number in any usual spelling, a date or a time of day.
_VALUE = re.compile(r"[-+−]?[.,]?\d[-+\d.,:/ eETZ]*+%?(?:[AP]M)?")
_WHOLE = re.compile(r"\d+")


def has_groups(table: Table) -> bool:
    """Whether every cell is a voter. If not, only the first two of a line are.

    Raises an error where the cells leave it open.
    """
    longer = table[table.widths > 2]
    if not len(longer):
        return False
    ends = {*table.column(0), *table.column(1)} - {""}
    thirds, further = set(longer.column(2)) - {""}, set(longer.from_column(2).flat()) - {""}
    values = {cell for cell in further if _VALUE.fullmatch(cell)}
    if thirds and thirds <= values and _cannot_be_voters(thirds, ends):
        note(table.path, "read the first two columns as voters, and the others as weights or times")
        return False
    ragged = _is_ragged(table)
    if not values and not _all(_WHOLE, ends):
        if ragged or len(table) == 1 or not thirds.isdisjoint(ends):
            return True
    elif ragged and _are_alike(values, further, ends) and not _ends_with_times(table):
        remedy = f"if only two columns hold voters, pass {option('columns', '1,2')}"
        note(table.path, f"its lines differ in length, so each is read as a group; {remedy}")
        return True
    raise longer.problem(
        0,
        f"nothing says whether {shown(longer.row(0)[2:])} are voters, or weights or times: name "
        f"the voters' columns, as in {option('columns', '1,2')}, or pass "
        f"{option('columns', 'all')} if each line is a group",
    )


def _all(pattern: re.Pattern[str], cells: Iterable[str]) -> bool:
    return all(map(pattern.fullmatch, cells))


def _cannot_be_voters(values: set[str], ends: set[str]) -> bool:
    """Numbers beside names, or fractions and dates beside whole numbers."""
    if _all(_WHOLE, ends):
        return not _all(_WHOLE, values)
    return not any(map(_VALUE.fullmatch, ends))


def _are_alike(values: set[str], further: set[str], ends: set[str]) -> bool:
    """Whether the further cells are spelled like the voters in the first two columns."""
    if _all(_WHOLE, ends):
        return _all(_WHOLE, further)
    return _all(_WHOLE, values) and any(map(_WHOLE.fullmatch, ends))


def _is_ragged(table: Table) -> bool:
    """Whether lines differ in length as groups do, not as in a table with a few gaps."""
    counts = np.bincount(table.widths)
    counts[:2] = 0  # lone voters say nothing either way
    return bool(counts.argmax() == 2 or counts.max() < 0.75 * counts.sum())


def _ends_with_times(table: Table) -> bool:
    """Whether the lines could be groups that are each followed by a weight or time."""
    if table.widths.min() < 3:
        return False
    last = table.cells[table.starts + table.widths - 1]
    return set(last).isdisjoint(replace(table, widths=table.widths - 1).flat())
