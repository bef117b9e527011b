"""The counters that both networks keep, and the quantities that follow from them.

A new counter is a field of ``Tally``. Compiled code then has it as ``s.<name>``, and a column
needs only its name in ``columns``. Each network keeps it right, and ``recount`` checks them.
"""

import math
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.topology.arrays import Triangles


@dataclass
class Tally:
    """The counters of one state. A default's type, and a list's length, hold for good."""

    n: int = 0
    n_edges: int = 0
    updates: int = 0
    plus_voters: int = 0
    active_edges: int = 0
    plus_edges: int = 0  # with +1 at both ends
    simplices: int = 0
    spare_triangles: int = 0
    tau: float = math.nan
    by_plus: list[int] = field(default_factory=lambda: [0] * 4)  # simplices by voters at +1

    simplices_mmm = property(lambda self: self.by_plus[0])
    simplices_pmm = property(lambda self: self.by_plus[1])
    simplices_ppm = property(lambda self: self.by_plus[2])
    simplices_ppp = property(lambda self: self.by_plus[3])
    active_simplices = property(lambda self: self.by_plus[1] + self.by_plus[2])
    m = property(lambda self: (2 * self.plus_voters - self.n) / self.n)
    rho = property(lambda self: self.active_edges / max(self.n_edges, 1))

    def counts(self) -> dict[str, Any]:
        """A copy of every counter."""
        held = ((counter.name, getattr(self, counter.name)) for counter in fields(self))
        return {name: x if isinstance(x, int | float) else list(x) for name, x in held}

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
        simplices=len(corners),
        spare_triangles=len(triangles.voters) - len(corners),
        by_plus=np.bincount(corners.sum(axis=1), minlength=4).tolist(),
    )
