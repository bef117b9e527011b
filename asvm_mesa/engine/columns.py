"""The columns of a run. Each is an attribute of the tally, found by its name."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

STATE_COLUMNS = (
    "updates",
    "m",
    "rho",
    "tau",
    "simplices",
    "active_simplices",
    "simplices_ppp",
    "simplices_ppm",
    "simplices_pmm",
    "simplices_mmm",
    "spare_triangles",
)
COLUMNS = (*STATE_COLUMNS, "outcome", "seed")
DETAIL_COLUMNS = ("plus_edges", "simplex_edges", "majority_pull")
OUTCOMES = ("consensus", "fragmented", "depleted", "jammed", "running")

COUNTED_ON_DEMAND = DETAIL_COLUMNS[1:]  # by `Network.details`, in a pass over the simplices
_FLOATS = {"m", "rho", "tau", "majority_pull"}


@dataclass(frozen=True)
class Layout:
    """Which numbers a sample of one model holds, and the columns that they become.

    A sample is a row of floats: ``sampled``, ``COUNTED_ON_DEMAND``, and any extra columns.
    """

    names = STATE_COLUMNS
    sampled = (*names, "plus_edges")
    width = len(sampled) + len(COUNTED_ON_DEMAND)  # without the extra columns

    def columns(
        self, samples: NDArray[np.float64], detail: bool, extras: Sequence[str]
    ) -> dict[str, NDArray[Any]]:
        """The numeric columns of a block of samples."""
        held = dict(zip((*self.sampled, *COUNTED_ON_DEMAND), samples.T, strict=False))
        columns = {
            name: held[name].astype(float if name in _FLOATS else np.int64)
            for name in (*self.names, *(DETAIL_COLUMNS if detail else ()))
        }
        for place, name in enumerate(reversed(extras), start=1):  # the interface has this order
            columns[name] = samples[:, -place]
        return columns
