"""The flags that say how to read a network file: one for each option of ``read_complex``."""

import argparse
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from asvm_mesa.topology.complex import SimplicialComplex

FLAGS: dict[str, dict[str, Any]] = {
    "format": {
        "metavar": "NAME",
        "help": "what the file is, such as edges, groups, memberships, matrix or adjlist",
    },
    "opinions": {"metavar": "FILE", "help": "a table of each voter and their opinion"},
    "opinion_field": {
        "metavar": "NAME",
        "help": "the node attribute, or the column of --opinions, that holds the opinions",
    },
    "columns": {
        "metavar": "A,B",
        "help": "the columns that hold voters, by name or number from 1; 'all' for a group a line",
    },
    "weight": {
        "metavar": "COLUMN",
        "help": "the column in which 0 means no edge; 'none' if every row counts",
    },
    "header": {
        "metavar": "LINE",
        "type": int,
        "help": "the line of the header; 0 if there is none",
    },
    "delimiter": {"metavar": "X", "help": "what separates columns: a character, 'tab' or 'space'"},
    "sheet": {"metavar": "NAME", "help": "the sheet of a workbook"},
    "encoding": {"metavar": "NAME", "help": "the code page of the files, such as cp1250"},
    "max_group_size": {"metavar": "K", "type": int, "help": "leave out groups of more than K"},
    "ignore_direction": {
        "action": "store_true",
        "help": "read the arcs of a directed graph or an asymmetric matrix as edges",
    },
    "hashtags": {
        "action": argparse.BooleanOptionalAction,
        "help": "whether a line that begins like #vote is a row, and not a comment",
    },
}


def add_flags(group: Any) -> None:
    for name, settings in FLAGS.items():
        group.add_argument(_flag(name), default=None, **settings)


def given(args: argparse.Namespace) -> dict[str, Any]:
    """The options for ``read_complex``: those whose flags were given."""
    return {name: getattr(args, name) for name in FLAGS if getattr(args, name) is not None}


def read(path: str | None, args: argparse.Namespace) -> "SimplicialComplex | None":
    """The complex in the file of ``--initial``, if there is one."""
    options = given(args)
    if path is None:
        if options:
            raise ValueError(f"{_flag(next(iter(options)))} needs --initial FILE")
        return None
    from asvm_mesa.formats import read_complex

    return read_complex(path, **options)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
