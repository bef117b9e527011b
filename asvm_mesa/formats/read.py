"""``read_complex``: tell the format, call its reader, and make a complex of what it found."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from asvm_mesa.common import checks
from asvm_mesa.common.garbage import collector_paused
from asvm_mesa.formats import labels
from asvm_mesa.formats.content import Content
from asvm_mesa.formats.kinds import benson, hif
from asvm_mesa.formats.kinds import graphml as graphs
from asvm_mesa.formats.messages import FilePath, counted, note, option, problem
from asvm_mesa.formats.opinions import opinions_from_attributes, read_opinions
from asvm_mesa.formats.tables import voters as edge_list
from asvm_mesa.formats.text import read_text
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of, complex_of
from asvm_mesa.topology.groups import TooManyTriples, expand

_SUFFIXES = {".json": "HIF", ".hif": "HIF", ".graphml": "XML", ".gexf": "XML", ".gml": "GML"}
_OPENINGS = {
    "HIF": r'\s*\{\s*"[^"\n]*"\s*:',
    "XML": r"\s*<(\?xml|!--|(?i:!doctype|html)|graphml|gexf)",
    "GML": r"\s*((Creator|Version|#).*\n\s*+)*+graph\s*\[",
}


def read_complex(
    path: FilePath,
    *,
    opinions: FilePath | None = None,
    columns: str | Sequence[str | int] | None = None,
    header: int | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    max_group_size: int | None = None,
    ignore_direction: bool = False,
) -> SimplicialComplex:
    """Read a network or complex from a file, gzipped or not.

    A group of more than three voters gives all its pairs and triples. Whatever is dropped or
    decided on the way is reported in a ``UserWarning``.

    Parameters
    ----------
    path
        HIF, GraphML, GML, GEXF, either file of a ``-nverts.txt`` and ``-simplices.txt`` pair, an
        edge table, or text with one edge or group a line.
    opinions
        A table of each voter and their opinion. It replaces the opinions in ``path``.
    columns
        The columns of a table that hold voters, by name or by number from 1: ``"1,2"`` or
        ``["caller", "callee"]``. With ``"all"``, each line is a group.
    header
        The line of a table that names its columns, or 0 if it has none.
    delimiter
        What separates the columns of a table: a character, ``"tab"`` or ``"space"``.
    encoding
        The code page of files without a byte-order mark, such as ``"cp1250"``.
    max_group_size
        Leave out groups of more voters than this. Their members stay as voters.
    ignore_direction
        Read the arcs of a directed GraphML, GML or GEXF file as edges.

    Raises
    ------
    ValueError
        If a file is missing, faulty or ambiguous. The message names the file, the line and the
        cause, and the option that settles it.
    """
    for name, file in (("path", path), ("opinions", "" if opinions is None else opinions)):
        if not isinstance(file, str | os.PathLike):
            raise ValueError(f"{name} must be the path of a file, not {type(file).__name__}")
    if not isinstance(encoding, str | None):
        raise ValueError(f"encoding must be a name such as 'cp1250', not {encoding!r}")
    if not isinstance(ignore_direction, bool):
        raise ValueError(f"ignore_direction must be true or false, not {ignore_direction!r}")
    if max_group_size is not None:
        max_group_size = checks.whole_number("max_group_size", max_group_size, 2)
    layout = edge_list.checked_layout(columns, header, delimiter)
    with collector_paused():
        content = _content(path, layout, encoding, ignore_direction)
        complex = _expanded(path, content, max_group_size)
    arrays = arrays_of(complex)
    labels.note_lookalikes(path, arrays.labels)
    if opinions is None:
        held = opinions_from_attributes(path, content.opinions, arrays.labels)
    else:
        held = read_opinions(opinions, arrays.labels, encoding)
        if any(value is not None for value in content.opinions.values()):
            note(path, f"its opinions are replaced by those in {os.fspath(opinions)}")
    return complex_of(replace(arrays, opinions=held), complex.nodes)


def _content(
    path: FilePath, layout: edge_list.Layout, encoding: str | None, ignore_direction: bool
) -> Content:
    text = read_text(path, encoding)
    kind = _kind(path, text)
    if kind == "table":
        return edge_list.read(path, text, layout)
    for name, value in layout._asdict().items():
        if value is not None:
            raise problem(path, f"--{name} ({name}=) is only for tables, and this file is {kind}")
    if kind == "HIF":
        return hif.read(path, text)
    if kind == "XML":
        return graphs.read_xml(path, text, ignore_direction)
    if kind == "GML":
        return graphs.read_gml(path, text, ignore_direction)
    return benson.read(path, text, encoding)


def _kind(path: FilePath, text: str) -> str:
    """The format, by how the text begins, or else by the file's name."""
    for kind, opening in _OPENINGS.items():
        if re.match(opening, text):
            return kind
    if benson.recognises(path, text):
        return "one of a -nverts and -simplices pair"
    return _SUFFIXES.get(Path(Path(path).name.lower().removesuffix(".gz")).suffix, "table")


def _expanded(path: FilePath, content: Content, max_size: int | None) -> SimplicialComplex:
    try:
        complex, dropped = expand(content.nodes, content.members, content.sizes, max_size)
    except TooManyTriples as error:
        remedy = f"leave out the large ones with {option('max_group_size', error.size_that_fits)}"
        raise problem(path, f"{error}: {remedy}") from None
    except ValueError as error:
        raise problem(path, str(error)) from None
    losses = [
        counted(dropped.self_loops, "self-loop"),
        counted(dropped.repeated_members, "repeated group member"),
        counted(dropped.repeated_edges, "repeated edge"),
        counted(dropped.repeated_groups, "repeated group"),
        counted(dropped.large_groups, "group") + f" of more than {max_size} voters",
    ]
    if any(dropped):
        named = [loss for loss, count in zip(losses, dropped, strict=True) if count]
        note(path, "dropped " + ", ".join(named))
    return complex
