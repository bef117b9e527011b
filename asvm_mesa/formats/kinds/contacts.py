"""Timed contacts as SocioPatterns gives them: a time, two voters, and perhaps their classes."""

import numpy as np

from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import option
from asvm_mesa.formats.options import FOR_LAYOUT
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.formats.tables import columns, voters
from asvm_mesa.formats.tables.table import INTEGER, VALUE, Table

_INTERVAL = 20  # seconds between two readings of SocioPatterns' sensors


def fits(source: Source) -> bool:
    table = source.body
    if source.options.columns or source.options.weight or table.names or len(table) < 2:
        return False
    if table.least_width < 3 or not table.like(VALUE, table.column(0)[:1]).all():
        return False
    sample = table[:20_000]
    found = table.width in (5, 7) and _has_classes(sample)
    if table.width == 3:
        times, ends = sample.column(0), sample.columns([1, 2])
        found = columns.stand_out(sample, times, ends) or _ticks(sample)
    if found := found and table.all_like(VALUE, table.column(0)):
        ways = {option(columns="all"): "every cell is a voter"}
        table.note(None, "read the first column as times, and the next two as voters", ways)
    return found


def read(source: Source) -> Content:
    return voters.in_columns(source, source.body, [1, 2], weighted=False)


def _ticks(table: Table) -> bool:
    """Whether the first column rises as the sensors' clock does, and the second does not."""
    cells = table.columns([0, 1])
    if not table.like(INTEGER, cells).all():
        return False
    times, ids = np.diff(table.integers(cells.ravel()).reshape(-1, 2), axis=0).T
    rising = (times >= 0).all() and np.count_nonzero(times) > 1
    return bool(rising and not (times % _INTERVAL).any() and (ids % _INTERVAL).any())


def _has_classes(table: Table) -> bool:
    """Whether the next two columns say something fixed about the two voters before them."""
    ends, classes = table.columns([1, 2]), table.columns([3, 4])
    if table.count(classes) >= table.count(ends) or not columns.describe(table, [3, 4], [1, 2]):
        return False
    return _ticks(table) or not (table.all_like(VALUE, classes) or table.shared(ends, classes))


FORMAT = Format("contacts", "timed contacts", read, fits=fits, options=FOR_LAYOUT)
