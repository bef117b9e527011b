"""An adjacency list, as NetworkX writes it: each line has a voter, and then their neighbours."""

import re
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from asvm_mesa.formats import adjacency
from asvm_mesa.formats.content import Content, from_groups
from asvm_mesa.formats.messages import option
from asvm_mesa.formats.options import FOR_LAYOUT
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.formats.tables import comments, voters
from asvm_mesa.formats.tables.header import TOP
from asvm_mesa.formats.tables.names import lists_partners
from asvm_mesa.formats.tables.table import WHOLE, Table
from asvm_mesa.topology.groups import numbered

_NO_CHANCE = 10  # so many voters do not each head one line by chance


def announced(source: Source) -> bool:
    named = source.name.endswith((".adjlist", ".multiline_adjlist"))
    return not source.is_laid_out and (named or source.begins(comments.BANNER))


def fits(source: Source) -> bool:
    """Where nothing announces it, such a list could also be one of groups."""
    table = source.body
    if table.names:
        cause, found = "each voter names others", lists_partners(table.names)
    else:
        cause, plain = "each voter heads one line", not source.is_laid_out and len(table) > 1
        found = plain and (_has_colons(table) or (table.width > 2 and _each_heads_a_line(table)))
    if source.options.columns or not found:
        return False
    choices = {
        option(format="adjlist"): "the others are the neighbours of the first",
        option(format="groups"): "each line is a group",
    }
    raise table.problem(0, cause, choices)


def read(source: Source) -> Content:
    # In the multiline form, a voter's line has their degree, and each edge a line of its own.
    if re.search(r"(?m)^[^#].*[ \t,;]\d+\n[^#].*[ \t,;]\{.*\}$", source.text):
        return _read_multiline(source)
    table = source.table
    if not len(table):
        raise source.problem("it holds no voters")
    top = map(table.row, range(min(TOP, len(table))))
    if source.options.header or any(map(lists_partners, top)):
        table = source.body
    else:
        comments.check(table, source.options.hashtags)
    once = table.count(table.flat()) == table.count(table.column(0)) == len(table)
    if (by_networkx := source.begins(comments.BANNER)) and not once:
        cause = "NetworkX gives each voter one line, and this list does not"
        raise source.problem(f"{cause}: {comments.WRITE_AGAIN}")
    table = replace(table, names=None, comments={}, from_networkx=by_networkx).from_column(
        table.margin
    )
    voters.check(source, table, cells := table.flat(), table.widths)
    labels, members, *_ = voters.content(table, cells, cells, table.widths)
    if _has_colons(table):
        labels, places = numbered((), [str(label).removesuffix(":") for label in labels])
        members = places[members]
    return adjacency.edges_once(labels, *_arcs(members, table.widths))


def _arcs(cells: np.ndarray, widths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    cells, firsts = cells.astype(np.int64), widths.cumsum() - widths
    return np.repeat(cells[firsts], widths - 1), np.delete(cells, firsts)


def _has_colons(table: Table) -> bool:
    return table.all_like(".+:", table.column(table.margin))


def _each_heads_a_line(table: Table) -> bool:
    heads = table.used(table.column(0))
    if np.count_nonzero(heads) < len(table) or not heads[cells := table.flat()].all():
        return False
    first, second = _arcs(cells, table.widths)
    size = len(heads)
    if np.array_equal(np.sort(first * size + second), np.sort(second * size + first)):
        return True
    weighted = table.least_width == table.width and table.all_like(WHOLE, cells)
    return table.least_width == 1 or (len(table) >= _NO_CHANCE and not weighted)


def _read_multiline(source: Source) -> Content:
    table, edges, index = source.table, [], 0
    nodes: dict[Hashable, dict] = {}
    while index < len(table):
        voter, *degree = table.row(index)
        if len(degree) != 1 or not degree[0].isdecimal():
            raise table.problem(index, f"expected a voter and their degree: {comments.WRITE_AGAIN}")
        below = table[index + 1 : index + 1 + int(degree[0])]
        if len(below) < int(degree[0]) or below.width > 1:
            raise table.problem(index, f"expected a neighbour a line: {comments.WRITE_AGAIN}")
        nodes[voter] = {}
        edges += [(voter, neighbour) for neighbour in below.text(below.flat())]
        index += 1 + len(below)
    return from_groups(edges, nodes)


FORMAT = Format("adjlist", "an adjacency list", read, announced, fits=fits, options=FOR_LAYOUT)
