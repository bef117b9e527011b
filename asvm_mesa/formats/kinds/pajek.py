"""Pajek's ``.net`` files. NetworkX's reader takes any section after the first for more edges."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from asvm_mesa.formats import adjacency
from asvm_mesa.formats.content import Content, from_groups
from asvm_mesa.formats.labels import by_name
from asvm_mesa.formats.messages import counted, note, shown
from asvm_mesa.formats.source import Format, Source

_CELL = re.compile(r'"((?:\\"|[^"])*)"(?!\S)|(\S+)')
_QUOTE = re.compile(r'\\"|&#34;')  # the second as igraph writes it
_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_ANNEXES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")  # of a project

Row = tuple[int, list[str]]  # a line's number and its cells


def read(source: Source) -> Content:
    nodes: dict[Any, dict[str, str]] = {}
    edges: list[tuple[int, int]] = []
    relations: set[str] = set()
    for (line, (title, *counts)), rows in _sections(source):
        kind = title.lower()
        if kind in _LINKS:  # a relation's number leads a line, or else follows the title
            number = "".join(re.findall(r"^: ?(\d+)", " ".join(counts)))
            relations |= {row[0][:-1] if row[0].endswith(":") else number for _, row in rows}
        if kind == "*vertices":
            if nodes:
                raise source.problem("a second network begins here: save one alone", line)
            nodes = _vertices(source, line, counts, rows)
        elif kind not in _LINKS or not nodes:
            raise source.problem(f"expected *Vertices, and then *Edges or *Arcs, not {title}", line)
        elif kind == "*matrix":
            edges += _matrix(source, line, rows, len(nodes))
        else:
            pairs = [pair for row in rows for pair in _pairs(source, row, kind, len(nodes))]
            adjacency.check_direction(source, kind.startswith("*arcs") and bool(pairs))
            edges += pairs
    if not nodes:
        raise source.problem("it has no *Vertices")
    if len(relations) > 1:
        note(source.path, f"merged its {counted(len(relations), 'relation')} into one kind of edge")
    return by_name(source.path, from_groups(edges, nodes))


def _sections(source: Source) -> Iterator[tuple[Row, list[Row]]]:
    sections: list[tuple[Row, list[Row]]] = []
    for line, text in enumerate(source.text.split("\n"), start=1):
        cells = [_QUOTE.sub('"', quoted) or bare for quoted, bare in _CELL.findall(text)]
        if cells and not text.lstrip().startswith(("%", "#")):
            if cells[0].startswith("*") or not sections:
                sections.append(((line, cells), []))
            else:
                sections[-1][1].append((line, cells))
    in_annex = False
    for section in sections:
        if (title := section[0][1][0].lower()) in ("*network", *_ANNEXES):
            in_annex = title != "*network"
        elif not in_annex and title != "*description":
            yield section


def _vertices(source: Source, line: int, counts: list[str], rows: list[Row]) -> dict:
    if not counts or not counts[0].isdecimal():
        raise source.problem("*Vertices must be followed by their number", line)
    if counts[1:] and counts[1].isdecimal() and int(counts[1]):
        remedy = "save it as a table with the columns 'group' and 'member'"
        raise source.problem(f"the network has two modes, and not just voters: {remedy}", line)
    nodes: dict[int, dict] = {number: {} for number in adjacency.numbers(source, int(counts[0]))}
    for line, (number, *cells) in rows:
        # After the label come coordinates and a shape, if any, and then names with their values.
        rest = cells[1:]
        while rest and (re.fullmatch(r"[-+.\deE]+", rest[0]) or len(rest) % 2):
            del rest[0]
        attributes = dict(zip(rest[::2], rest[1::2], strict=True))
        label = {"label": cells[0]} if cells else {}
        nodes[_vertex(source, line, number, len(nodes))] = attributes | label
    return nodes


def _pairs(source: Source, row: Row, kind: str, n: int) -> list[tuple[int, int]]:
    line, cells = row
    if cells[0].endswith(":"):  # the number of a relation
        cells = cells[1:]
    if not kind.endswith("list"):
        cells = [*cells, "", ""][:2]
    ends = [_vertex(source, line, cell, n) for cell in cells]
    return [(ends[0], other) for other in ends[1:]]


def _vertex(source: Source, line: int, cell: str, n: int) -> int:
    if not cell.isdecimal() or not 1 <= int(cell) <= n:
        raise source.problem(f"expected a vertex from 1 to {n:,}, not {shown(cell)}", line)
    return int(cell)


def _matrix(source: Source, line: int, rows: list[Row], n: int) -> list[tuple[int, int]]:
    try:
        values = np.array([cell for _, cells in rows for cell in cells], float).reshape(n, n)
    except ValueError:
        raise source.problem(f"the matrix must have {n:,} by {n:,} numbers", line) from None
    ends = adjacency.from_entries(source, range(1, n + 1), values.nonzero(), {}).members + 1
    return list(zip(ends[::2].tolist(), ends[1::2].tolist(), strict=True))


FORMAT = Format("pajek", "Pajek", read, lambda at: bool(at.near_top(r"\*(?:vertices|network)\b")))
