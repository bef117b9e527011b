"""The columns of the stored tables, and their types."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from asvm_mesa.analysis.frames import PARAMETERS
from asvm_mesa.analysis.per_run import ESTIMATES
from asvm_mesa.engine.columns import COLUMNS, DETAIL_COLUMNS

# The columns of release 0.1.0, which no subclass could take. These lists never grow: a subclass
# that has the name of a later column keeps it, and its study goes without ours.
_FIRST_COLUMNS = (
    *("n_edges", "replicate", "seed", "outcome", "updates", "m", "rho", "tau", "spare_triangles"),
    *("simplices", "active_simplices"),
    *("simplices_ppp", "simplices_ppm", "simplices_pmm", "simplices_mmm"),
)
FIRST_TRACE_COLUMNS = (*_FIRST_COLUMNS, "plus_edges", "simplex_edges", "majority_pull")
FIRST_RESULT_COLUMNS = (
    *_FIRST_COLUMNS,
    *("sweeps", "winner", "inv_tau", "xi", "depletion_rate", "depletion_rate_fd"),
    *("diffusion", "diffusion_weight", "diffusion_fd", "diffusion_fd_weight"),
    *("drift", "drift_weight", "drift_fd", "drift_fd_weight", "majority_degree", "minority_degree"),
)
RESERVED = {"runs", *FIRST_RESULT_COLUMNS, *FIRST_TRACE_COLUMNS}

# The variants of release 0.2.0. A class may put its own value in place of their defaults, as for p
# and q. Rows then show that value, while the key goes by the default, as it did in that release.
FIRST_VARIANTS = ("rewire_to", "closure", "noise", "zealots_plus", "zealots_minus", "pick")
OVERRIDABLE = ("p", "q", *FIRST_VARIANTS)
OF_THE_START = ("n", "mean_degree", "simplex_density", "triangle_density", "m0")
LABELS = (*OVERRIDABLE, *OF_THE_START)  # those that a class may draw for each run

_TEXT = {"on_depletion", "initial", "outcome"}
_WHOLE = {"n", "n_edges", "updates_per_step", "replicate", "winner", *COLUMNS, *DETAIL_COLUMNS}
_FRACTIONS = {"m", "rho", "tau", "majority_pull", *ESTIMATES} - {"winner"}
_WHOLE -= _FRACTIONS


def parameter_types(points: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    """The Arrow type of each parameter column.

    A subclass's numbers are all stored as floats, so that a study extended from whole numbers to
    fractions keeps one schema.
    """
    types = {}
    for name in points[0]:
        kinds = {type(point[name]) for point in points} - {type(None)}
        if name in PARAMETERS:
            types[name] = _type_of(name)
        elif all(issubclass(kind, int | float) and kind is not bool for kind in kinds):
            types[name] = "double"
        else:
            types[name] = "bool" if kinds == {bool} else "string"
    return types


def make_table(pieces: Sequence[Mapping[str, Any]]) -> pa.Table:
    """A table from pieces that each have an array for every column. Some may have more columns."""
    tables = []
    for names, alike in itertools.groupby(pieces, list):
        group = list(alike)
        columns = {name: np.concatenate([piece[name] for piece in group]) for name in names}
        tables.append(pa.table({name: _column(name, cells) for name, cells in columns.items()}))
    return joined(tables)


def joined(tables: Iterable[pa.Table]) -> pa.Table:
    """One below another. A column is empty in the rows of a table that lacks it."""
    return pa.concat_tables(tables, promote_options="default")


def with_parameters(
    table: pa.Table, values: Mapping[str, Any], types: Mapping[str, str]
) -> pa.Table:
    """Put a point's values in front of every row. ``n`` is the model's, also beside ``initial``."""
    table, n = (
        table.drop_columns([name for name in types if name in table.schema.names]),
        table["n"],
    )
    for place, (name, kind) in enumerate(types.items()):
        value = values[name]
        cell = str(value) if kind == "string" and value is not None else value
        column = pa.repeat(pa.scalar(cell, pa.type_for_alias(kind)), len(table))
        table = table.add_column(place, name, n if name == "n" else column)
    return table


def relabelled(table: pa.Table, values: Mapping[str, Any], types: Mapping[str, str]) -> pa.Table:
    """A stored table with the parameters that the manifest now gives its point.

    The study may have gained an argument since. And releases up to 0.2.0 stored the defaults of
    p, q and the variants also where the class had fixed other values.
    """
    has_all = types.keys() <= set(table.schema.names)
    labels = types.keys() & LABELS
    is_right = has_all and all(table[name][0].as_py() == values[name] for name in labels)
    return table if is_right else with_parameters(table, values, types)


def with_all_estimates(results: pa.Table) -> pa.Table:
    """Add, empty, the estimates that came after these runs were stored."""
    present = set(results.column_names)
    for name in ESTIMATES:
        if name not in present:
            empty = pa.nulls(len(results), pa.type_for_alias(_type_of(name)))
            results = results.append_column(name, empty)
    return results


def _column(name: str, cells: NDArray[Any]) -> pa.Array:
    kind = "int64" if cells.dtype.kind == "i" and name not in _FRACTIONS else _type_of(name)
    is_missing = np.isnan(cells) if kind == "int64" and cells.dtype.kind == "f" else None
    return pa.array(cells, pa.type_for_alias(kind), mask=is_missing)


def _type_of(name: str) -> str:
    return "string" if name in _TEXT else "int64" if name in _WHOLE else "double"
