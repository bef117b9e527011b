"""The columns of the stored tables, and their types."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from asvm_mesa.analysis.frames import PARAMETERS
from asvm_mesa.analysis.per_run import ESTIMATES
from asvm_mesa.engine.columns import COLUMNS, DETAIL_COLUMNS

RESERVED = ("n_edges", "replicate", "runs", *COLUMNS, *DETAIL_COLUMNS, *ESTIMATES)

_TEXT = {"on_depletion", "initial", "outcome"}
_WHOLE = {"n", "n_edges", "updates_per_step", "replicate", "winner", *COLUMNS, *DETAIL_COLUMNS}
_WHOLE -= {"m", "rho", "tau", "majority_pull"}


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


def make_table(rows: Sequence[Mapping[str, Any]]) -> pa.Table:
    """A table from one mapping a run, of single values or of arrays along the run."""
    columns = {}
    for name, first in rows[0].items():
        cells: Any = [row[name] for row in rows]
        cells = np.concatenate(cells) if isinstance(first, np.ndarray) else cells
        columns[name] = pa.array(cells, pa.type_for_alias(_type_of(name)))
    return pa.table(columns)


def with_parameters(
    table: pa.Table, values: Mapping[str, Any], types: Mapping[str, str]
) -> pa.Table:
    """Put a point's values in front of every row. ``n`` is the model's, also beside ``initial``."""
    table, n = table.drop_columns("n"), table["n"]
    for place, (name, kind) in enumerate(types.items()):
        value = values[name]
        cell = str(value) if kind == "string" and value is not None else value
        column = pa.repeat(pa.scalar(cell, pa.type_for_alias(kind)), len(table))
        table = table.add_column(place, name, n if name == "n" else column)
    return table


def _type_of(name: str) -> str:
    return "string" if name in _TEXT else "int64" if name in _WHOLE else "double"
