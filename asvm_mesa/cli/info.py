"""``asvm info``: what a network file holds, and what was dropped in reading it."""

import argparse
import warnings
from typing import TYPE_CHECKING, Any

from asvm_mesa.cli import reading
from asvm_mesa.cli.facts import lay_out
from asvm_mesa.common.parameters import MAX_GROUP_SIZE

if TYPE_CHECKING:
    from asvm_mesa.topology.arrays import ComplexArrays, Triangles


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

    voters, triangles = len(arrays.labels), arrays.triangles()
    isolated = voters - np.count_nonzero(np.bincount(arrays.edges.ravel()))
    facts = {
        "voters": f"{voters:,}" + (f" ({isolated:,} isolated)" if isolated else ""),
        "edges": f"{len(arrays.edges):,}",
        "simplices": f"{len(arrays.simplices):,}",
        "spare triangles": f"{np.count_nonzero(~triangles.is_simplex):,}",
    }
    if arrays.groups:
        facts |= _groups(arrays, triangles)
    return facts | {"opinions": _opinions(arrays)}


def _groups(arrays: "ComplexArrays", triangles: "Triangles") -> dict[str, str]:
    from asvm_mesa.topology.cliques import TooManyCliques, count_cliques

    counts = {size: len(rows) for size, rows in arrays.groups.items()}
    sizes = [f"{count:,} of {size}" for size, count in counts.items() if size <= MAX_GROUP_SIZE]
    if beyond := [size for size in counts if size > MAX_GROUP_SIZE]:
        span = f"{beyond[0]:,} to {beyond[-1]:,}" if beyond[1:] else f"{beyond[0]:,}"
        sizes.append(f"{sum(counts[size] for size in beyond):,} of {span}")
    best, run = min(max(counts), MAX_GROUP_SIZE), "any run"
    try:
        count_cliques(len(arrays.labels), arrays.edges, triangles, best)
    except TooManyCliques as error:
        best, run = error.size_that_fits, "a run with so many cliques"
    advice = "keeps them whole, where the default of 3 cuts them into triples"
    if best < max(counts):
        advice = f"is the most that {run} takes; it cuts larger groups into sets of {best}"
    return {
        "larger groups": ", ".join(sizes) + " voters",
        "group size": f"--group-size {best} {advice}",
    }


def _opinions(arrays: "ComplexArrays") -> str:
    import numpy as np

    if arrays.opinions is None:
        return "none (a run draws them)"
    if arrays.n_opinions == 2:
        plus = np.count_nonzero(arrays.opinions > 0)
        return f"{plus:,} hold +1, {len(arrays.opinions) - plus:,} hold -1"
    holders = np.bincount(arrays.opinions, minlength=arrays.n_opinions)
    first = ", ".join(f"{count:,} hold {opinion}" for opinion, count in enumerate(holders[:6]))
    more = ", and so on" if len(holders) > 6 else ""
    return f"{first}{more}; a run needs --n-opinions {arrays.n_opinions}"
