"""The counters that both models keep, and the columns and the outcome that follow from them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.topology.arrays import Triangles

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

# A sample is a row of floats: `Tally.sample()`, `simplex_edges`, `majority_pull`, any extras.
SAMPLE_WIDTH = 12


@dataclass(slots=True)
class Tally:
    """The counters of one state, or arrays of them along a run."""

    n: int
    n_edges: int
    updates: Any = 0
    plus_voters: Any = 0
    active_edges: Any = 0
    plus_edges: Any = 0  # with +1 at both ends
    spare_triangles: Any = 0
    tau: Any = math.nan
    by_plus: Any = field(default_factory=lambda: [0, 0, 0, 0])  # simplices with 0 to 3 voters at +1

    simplices_mmm = property(lambda self: self.by_plus[0])
    simplices_pmm = property(lambda self: self.by_plus[1])
    simplices_ppm = property(lambda self: self.by_plus[2])
    simplices_ppp = property(lambda self: self.by_plus[3])
    simplices = property(lambda self: self.by_plus[0] + self.active_simplices + self.by_plus[3])
    active_simplices = property(lambda self: self.by_plus[1] + self.by_plus[2])
    m = property(lambda self: (2 * self.plus_voters - self.n) / self.n)
    rho = property(lambda self: self.active_edges / max(self.n_edges, 1))

    def sample(self) -> list[float]:
        counts = [self.plus_voters, self.active_edges, self.plus_edges, self.spare_triangles]
        return [self.updates, *counts, *self.by_plus, self.tau]

    def absorbed_outcome(self) -> str:
        """The outcome at ρ = 0. Where there is no edge at all, the voters are counted instead."""
        plus, total = (
            (self.plus_edges, self.n_edges) if self.n_edges else (self.plus_voters, self.n)
        )
        return "consensus" if 10 * max(plus, total - plus) >= 9 * total else "fragmented"


def recount(opinions: NDArray[np.int8], edges: NDArray[np.int32], triangles: Triangles) -> Tally:
    """Count a state from scratch."""
    plus = (opinions > 0).view(np.int8)
    ends, corners = plus[edges], plus[triangles.voters[triangles.is_simplex]]
    edges_by_plus = np.bincount(ends[:, 0] + ends[:, 1], minlength=3).tolist()
    return Tally(
        n=len(opinions),
        n_edges=len(edges),
        plus_voters=int(np.count_nonzero(plus)),
        active_edges=edges_by_plus[1],
        plus_edges=edges_by_plus[2],
        spare_triangles=len(triangles.voters) - len(corners),
        by_plus=np.bincount(corners.sum(axis=1), minlength=4).tolist(),
    )


@dataclass(frozen=True)
class Layout:
    """Which numbers a sample of one model holds, and the columns that follow from them."""

    n: int
    sweep: int
    width = SAMPLE_WIDTH  # without the extra columns, which come last
    names = STATE_COLUMNS

    def columns(
        self, samples: NDArray[np.float64], detail: bool, extras: Sequence[str]
    ) -> dict[str, NDArray[Any]]:
        """The numeric columns of a block of samples."""
        counts = samples[:, :9].T.astype(np.int64, order="C")
        tally = Tally(self.n, self.sweep, *counts[:5], samples[:, 9], counts[5:])  # type: ignore[call-arg]
        columns = {name: getattr(tally, name) for name in STATE_COLUMNS}
        if detail:
            details = tally.plus_edges, samples[:, 10].astype(np.int64), samples[:, 11]
            columns.update(zip(DETAIL_COLUMNS, details, strict=True))
        for place, name in enumerate(reversed(extras), start=1):  # the interface has this order
            columns[name] = samples[:, -place]
        return columns
