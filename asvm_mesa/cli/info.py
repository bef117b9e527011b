"""``asvm info``: what a network file holds, and what was dropped in reading it."""

import argparse
import warnings
from typing import TYPE_CHECKING, Any

from asvm_mesa.cli import reading
from asvm_mesa.cli.facts import lay_out

if TYPE_CHECKING:
    from asvm_mesa.topology.arrays import ComplexArrays


def add_parser(commands: Any) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        "info",
        help="show what is read from a network file",
        description="Read a network file as --initial does, and show what came of it.",
    )
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a table, matrix or workbook, or HIF, GraphML, GML, GEXF, Pajek and the like",
    )
    reading.add_flags(parser.add_argument_group("reading"))
    return parser


def execute(args: argparse.Namespace) -> int:
    from asvm_mesa.formats.options import Options
    from asvm_mesa.formats.read import read_file
    from asvm_mesa.topology.complex import arrays_of

    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", UserWarning)
        complex, kind = read_file(args.file, Options(**reading.given(args)))
    facts = {"read as": kind} | _counts(arrays_of(complex))
    print(lay_out([*facts.items(), *(("note", note.message) for note in notes)]))
    return 0


def _counts(arrays: "ComplexArrays") -> dict[str, str]:
    import numpy as np

    voters = len(arrays.labels)
    isolated = voters - np.count_nonzero(np.bincount(arrays.edges.ravel()))
    opinions = "none (a run draws them)"
    if arrays.opinions is not None:
        plus = np.count_nonzero(arrays.opinions > 0)
        opinions = f"{plus:,} hold +1, {voters - plus:,} hold -1"
    return {
        "voters": f"{voters:,}" + (f" ({isolated:,} isolated)" if isolated else ""),
        "edges": f"{len(arrays.edges):,}",
        "simplices": f"{len(arrays.simplices):,}",
        "spare triangles": f"{np.count_nonzero(~arrays.triangles().is_simplex):,}",
        "opinions": opinions,
    }
