"""What the formats share that number their voters, or that may hold arcs."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.parameters import MAX_VOTERS
from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import option
from asvm_mesa.formats.source import Source
from asvm_mesa.topology.arrays import distinct


def numbers(source: Source, count: int) -> range:
    """The labels of voters that a file only counts."""
    if not 0 < count <= MAX_VOTERS:
        raise source.problem(f"it declares {count:,} voters, and there must be 1 to {MAX_VOTERS:,}")
    return range(1, count + 1)


def check_direction(source: Source, directed: bool, cause: str = "the graph is directed") -> None:
    if directed and not source.options.ignore_direction:
        raise source.problem(
            f"{cause}, and the model's edges have no direction: to read each arc as an edge, "
            f"pass {option(ignore_direction=True)}"
        )


def from_entries(
    source: Source, labels: Sequence[Hashable], rows: NDArray[Any], columns: NDArray[Any]
) -> Content:
    """The edges of a matrix with entries at these places. One half of it is enough."""
    n = len(labels)
    rows, columns = rows.astype(np.int64), columns.astype(np.int64)
    upper = distinct((rows * n + columns)[rows < columns])
    lower = distinct((columns * n + rows)[rows > columns])
    if len(upper) and len(lower) and not np.array_equal(upper, lower):
        first, second = divmod(int(np.setxor1d(upper, lower)[0]), n)
        cause = f"the matrix links {labels[first]!r} and {labels[second]!r} one way only"
        check_direction(source, True, cause)
    pairs = distinct(np.concatenate([upper, lower, rows[rows == columns] * (n + 1)]))
    return Content(labels, np.stack(np.divmod(pairs, n), axis=1).ravel(), np.full(len(pairs), 2))
