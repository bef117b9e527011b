"""The columns of a run. Each is an attribute of the tally, found by its name."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.engine.tally import OF_ONE_SIZE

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

OPINION_COLUMNS = ("diversity", "largest_share", "opinions_left")  # with more than two
COUNTED_ON_DEMAND = DETAIL_COLUMNS[1:]  # by `Network.details`, in a pass over the simplices

_OF_TWO_OPINIONS = ("m", "plus_edges", *STATE_COLUMNS[6:10])  # NaN with more
_FLOATS = ("m", "rho", "tau", "majority_pull", "diversity", "largest_share")


@dataclass(frozen=True)
class Layout:
    """Which numbers a sample of one model holds, and the columns that they become.

    A sample is a row of floats: ``sampled``, ``COUNTED_ON_DEMAND``, and the extra columns.
    """

    n_opinions: int = 2
    group_size: int = 3
    edges_change: bool = False
    extra_columns: tuple[str, ...] = ()  # a subclass keeps a name that it had before we did

    @cached_property
    def further(self) -> tuple[str, ...]:
        """The columns that the paper's model does not have."""
        names = [
            *(OPINION_COLUMNS if self.n_opinions > 2 else ()),
            *(name for name, (_, size) in OF_ONE_SIZE.items() if size <= self.group_size),
            *(["edges"] if self.edges_change else []),
        ]
        return tuple(name for name in names if name not in self.extra_columns)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return (*STATE_COLUMNS, *self.further)

    @cached_property
    def sampled(self) -> tuple[str, ...]:
        """It has every size or none, so that one compilation serves each ``group_size``."""
        opinions = OPINION_COLUMNS if self.n_opinions > 2 else ()
        sizes = OF_ONE_SIZE if self.group_size > 3 else ()
        return (*STATE_COLUMNS, *opinions, *sizes, "edges", "plus_edges")

    @cached_property
    def width(self) -> int:
        """That of a sample, without the extra columns."""
        return len(self.sampled) + len(COUNTED_ON_DEMAND)

    @property
    def constants(self) -> dict[str, int]:
        """What estimators need to know of it: nothing, for the paper's model."""
        own = {"n_opinions": self.n_opinions, "group_size": self.group_size}
        return {name: value for name, value in own.items() if value != getattr(Layout, name)}

    def columns(
        self, samples: NDArray[np.float64], detail: bool, extras: Sequence[str]
    ) -> dict[str, NDArray[Any]]:
        """The numeric columns of a block of samples."""
        held = dict(zip((*self.sampled, *COUNTED_ON_DEMAND), samples.T, strict=False))
        columns = {
            name: held[name].astype(float if self._is_float(name) else np.int64)
            for name in (*self.names, *(DETAIL_COLUMNS if detail else ()))
        }
        for place, name in enumerate(reversed(extras), start=1):  # the interface has this order
            columns[name] = samples[:, -place]
        return columns

    def _is_float(self, name: str) -> bool:
        is_empty = self.n_opinions > 2 and name in _OF_TWO_OPINIONS
        return is_empty or name in _FLOATS or name.startswith("tau_")
