"""hMETIS: a line that counts the groups and the voters, and then a group a line."""

import numpy as np

from asvm_mesa.formats import adjacency
from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import counted, option, shown
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.formats.tables.table import INTEGER, Table

_WEIGHTS = {0: (0, 0), 1: (1, 0), 10: (0, 1), 11: (1, 1)}  # whether groups and voters have them
_NO_CHANCE = 10  # so many lines do not match a count by chance


def announced(source: Source) -> bool:
    return source.name.endswith((".hgr", ".hmetis")) and not source.is_laid_out


def fits(source: Source) -> bool:
    """Under another name, a first line that counts the rest could also be an edge."""
    table = source.table
    if source.is_laid_out or len(table) < 3 or not (choices := _what_it_counts(table)):
        return False
    cause = f"{shown(table.row(0))} may count what follows"
    if table.width == 2 and len(table) <= _NO_CHANCE:
        table.note(0, f"{cause}, but is read as an edge", dict([choices.popitem()]))
        return False
    choices[option(header=0, columns="all")] = "they are voters"
    raise table.problem(0, cause, choices)


def read(source: Source) -> Content:
    table = source.table
    if not len(table):
        raise source.problem("it holds no groups")
    if not (whole := table.like(INTEGER, table.flat())).all():
        raise table.problem(table.row_of(~whole), "hMETIS has whole numbers, and nothing else")
    ways = {option(format="groups"): "every line is a group"}
    if not (counts := _counts(table)):
        raise table.problem(0, "the first line does not count the groups and the voters", ways)
    groups, n, weights = counts
    weighted, voters_weighted = _WEIGHTS[weights]
    if len(table) - 1 != (expected := groups + n * voters_weighted):
        cause = f"the first line asks for {counted(expected, 'line')}"
        raise table.problem(0, f"{cause}, and {len(table) - 1:,} follow", ways)
    labels, rows = adjacency.numbers(source, n), table[1 : groups + 1].from_column(weighted)
    members = rows.integers(rows.flat())
    if (stray := (members < 1) | (members > n)).any():
        cause = f"the voter {members[stray][0]} is not among 1 to {n:,}"
        raise rows.problem(rows.row_of(stray), cause)
    return Content(labels, members - 1, rows.widths)


def _what_it_counts(table: Table) -> dict[str, str]:
    """The advice for each way in which the first line agrees with the lines below it."""
    rest, counts = table[1:], _counts(table)
    if not counts or table.least_width == table.width > 2:  # like any other of its lines
        return {}
    first, second, weights = counts
    hypergraph = len(rest) == first + second * _WEIGHTS[weights][1]
    edge_list = len(rest) == second and table.width == 2
    metis = rest.widths.sum() == 2 * second and rest.width > 2 and first >= len(rest) > 3
    if not (hypergraph or edge_list or metis) or not rest.like(INTEGER, rest.flat()).all():
        return {}
    choices, largest = {}, rest.integers(rest.flat()).max()
    if hypergraph and (weights or largest <= second):
        choices[option(format="hmetis")] = "they count the groups and the voters"
    if edge_list and first - 1 <= largest <= first:
        choices[option(header=int(table.lines[0]))] = "they count the voters and the edges"
    # In lists of neighbours, each number comes as often as its line is long.
    degrees = np.unique(rest.flat(), return_counts=True)[1]
    if metis and largest == first and sorted(degrees) == sorted(rest.widths):
        raise table.problem(0, "METIS graphs are not read: save the network as GraphML")
    return choices


def _counts(table: Table) -> tuple[int, int, int] | None:
    cells = table[:1].flat()
    if len(cells) not in (2, 3) or not table.like(INTEGER, cells).all():
        return None
    first, second, weights = [*map(int, table.row(0)), 0][:3]
    return (first, second, weights) if weights in _WEIGHTS else None


FORMAT = Format("hmetis", "hMETIS", read, announced, fits=fits)
