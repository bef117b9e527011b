"""What the formats share that number their voters, or that may hold arcs."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.parameters import MAX_VOTERS
from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import Ways, option, undecided
from asvm_mesa.formats.source import Source
from asvm_mesa.topology.arrays import distinct


def numbers(source: Source, count: int) -> range:
    """The labels of voters that a file only counts."""
    if not 0 < count <= MAX_VOTERS:
        raise source.problem(f"it declares {count:,} voters, and there must be 1 to {MAX_VOTERS:,}")
    return range(1, count + 1)


def check_direction(source: Source, directed: bool) -> None:
    if directed and not source.options.ignore_direction:
        raise _directed(source, "the graph is directed", {})


def _directed(source: Source, cause: str, others: Ways) -> ValueError:
    ways = {option(ignore_direction=True): "each arc is to be an edge", **others}
    return undecided(source.path, f"{cause}, and the model's edges have no direction", ways)


def from_entries(source: Source, labels: Sequence, places: Sequence, others: Ways) -> Content:
    """The edges of a symmetric matrix, or of half of one. ``others`` are ways to read any other."""
    n = len(labels)
    rows, columns = (each.astype(np.int64) for each in places)
    upper = distinct((rows * n + columns)[rows < columns])
    lower = distinct((columns * n + rows)[rows > columns])
    one_way = len(upper) and len(lower) and not np.array_equal(upper, lower)
    if one_way and not source.options.ignore_direction:
        first, second = divmod(int(np.setxor1d(upper, lower)[0]), n)
        cause = f"the matrix links {labels[first]!r} and {labels[second]!r} one way only"
        raise _directed(source, cause, others)
    return edges_once(labels, rows, columns)


def edges_once(labels: Sequence[Hashable], ends: NDArray[Any], others: NDArray[Any]) -> Content:
    """For a file that may list an edge at both its ends, where that is no repeat."""
    n = len(labels)
    pairs = distinct(np.minimum(ends, others) * n + np.maximum(ends, others))
    return Content(labels, np.stack(np.divmod(pairs, n), axis=1).ravel(), np.full(len(pairs), 2))
