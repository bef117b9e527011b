"""``read_complex``: tell the format, call its reader, and make a complex of what it found."""

import os
from collections.abc import Sequence
from dataclasses import replace

from asvm_mesa.common.garbage import collector_paused
from asvm_mesa.formats import lookalikes
from asvm_mesa.formats.content import Content, attribute
from asvm_mesa.formats.detect import detect
from asvm_mesa.formats.messages import FilePath, FileProblem, counted, note, option, problem
from asvm_mesa.formats.opinion_table import read_opinions
from asvm_mesa.formats.opinions import FIELD, from_attributes
from asvm_mesa.formats.options import Options
from asvm_mesa.formats.source import Source
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of, complex_of
from asvm_mesa.topology.groups import TooManyTriples, expand


def read_complex(
    path: FilePath,
    *,
    format: str | None = None,
    opinions: FilePath | None = None,
    opinion_field: str | int | None = None,
    columns: str | Sequence[str | int] | None = None,
    weight: str | int | None = None,
    header: int | None = None,
    delimiter: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    max_group_size: int | None = None,
    ignore_direction: bool = False,
    hashtags: bool | None = None,
) -> SimplicialComplex:
    """Read a network or complex from a file, gzipped or not.

    A group of more than three voters stays whole, and gives all its pairs and triples. Whatever is
    dropped or decided on the way is reported in a ``UserWarning``.

    Parameters
    ----------
    path
        A table of edges, groups, memberships or timed contacts, an adjacency matrix or list, or a
        matrix of people against groups, as text or in an ``.xlsx`` workbook; or HIF, other JSON,
        GraphML, GML, GEXF, Pajek, Matrix Market, hMETIS, or either file of a ``-nverts.txt`` and
        ``-simplices.txt`` pair.
    format
        What the file is, such as ``"matrix"`` or ``"adjlist"``. By default its banner, name,
        header and shape decide.
    opinions
        A table of each voter and their opinion, or a file whose line i has that of voter i. It
        replaces the opinions in ``path``.
    opinion_field
        The node attribute, or the column of ``opinions``, that holds them, if not ``"opinion"``.
    columns
        The columns of a table that hold voters, by name or by number from 1: ``"1,2"`` or
        ``["caller", "callee"]``. With ``"all"``, each line is a group. With
        ``format="memberships"``, the column of the group and then that of the voter.
    weight
        The column in which 0 or nothing means no edge, or ``"none"`` if every row counts.
    header
        The line of a table that names its columns, or 0 if it has none.
    delimiter
        What separates the columns of a table: a character, ``"tab"`` or ``"space"``.
    sheet
        The name of a sheet, where a workbook has several.
    encoding
        The code page of files without a byte-order mark, such as ``"cp1250"``.
    max_group_size
        Leave out groups of more voters than this. Their members stay as voters.
    ignore_direction
        Read the arcs of a directed graph or an asymmetric matrix as edges.
    hashtags
        Whether a line that begins like ``#vote`` or ``%x`` is a row, and not a comment.

    Raises
    ------
    ValueError
        If a file is missing, faulty or ambiguous. The message names the file, the line and the
        cause, and the option that settles it.
    """
    given = {name: value for name, value in locals().items() if name != "path"}
    return read_file(path, Options(**given))[0]


def read_file(path: FilePath, options: Options) -> tuple[SimplicialComplex, str]:
    """The complex in a file, and what the file was read as."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the path of a file, not {type(path).__name__}")
    with collector_paused():
        source = Source(path, options)
        format = detect(source)
        try:
            content = lookalikes.with_accents_joined(path, format.read(source))
            complex = _expanded(path, content, options.max_group_size)
        except TooManyTriples as error:
            remedy = f"leave out the large ones with {option(max_group_size=error.size_that_fits)}"
            raise problem(path, f"{error}: {remedy}") from None
        except ValueError as error:
            raise error if isinstance(error, FileProblem) else problem(path, str(error)) from None
    lookalikes.note_lookalikes(path, "voters", content.labels, bool(content.attributes))
    arrays = arrays_of(complex)
    if options.opinions is None:
        held, count = from_attributes(path, content, options.opinion_field, arrays.labels)
    else:
        held, count = read_opinions(options.opinions, arrays.labels, options)
        if any(attribute(node, FIELD) is not None for node in content.attributes.values()):
            note(path, f"its opinions are replaced by those in {os.fspath(options.opinions)}")
    sheet = f", in the sheet {source.sheet!r}" if source.sheet else ""
    kind = f"{format.description}{sheet} (--format {format.name})"
    return complex_of(replace(arrays, opinions=held, n_opinions=count), content.labels), kind


def _expanded(path: FilePath, content: Content, max_size: int | None) -> SimplicialComplex:
    complex, dropped = expand(content.labels, content.members, content.sizes, max_size)
    nouns = ("self-loop", "repeated group member", "repeated edge", "repeated group", "group")
    losses = [counted(count, noun) for count, noun in zip(dropped, nouns, strict=True) if count]
    if losses:
        large = f" of more than {max_size} voters" if dropped.large_groups else ""
        note(path, f"dropped {', '.join(losses)}{large}")
    return complex
