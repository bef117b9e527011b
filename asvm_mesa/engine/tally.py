"""The counters that both networks keep, and the quantities that follow from them.

A new counter is a field of ``Tally``. Compiled code then has it as ``s.<name>``, and a column
needs only its name in ``columns``. Each network keeps it right, and ``recount`` checks them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.parameters import MAX_GROUP_SIZE
from asvm_mesa.topology.arrays import Cliques, Triangles

LARGER_SIZES = range(4, MAX_GROUP_SIZE + 1)


def _by_size(value: float = 0) -> list[Any]:
    return [value] * (MAX_GROUP_SIZE + 1)


@dataclass
class Tally:
    """The counters of one state. A default's type, and a list's length, hold for good."""

    n: int = 0
    n_opinions: int = 2
    group_size: int = 3
    n_edges: int = 0
    edges_change: int = 0  # 1 if the rules add or remove edges, or anyone has
    updates: int = 0
    active_edges: int = 0
    simplices: int = 0  # of three voters
    spare_triangles: int = 0
    tau: float = math.nan
    # Those simplices by their voters at +1. With more opinions: the inert, and then the active.
    by_makeup: list[int] = field(default_factory=lambda: [0] * 4)

    # With two opinions.
    plus_voters: int = 0
    at_plus_edges: int = 0  # with +1 at both ends

    # With more. A camp is the voters of one opinion.
    camp_squares: int = 0  # the sum of the squares of their sizes
    largest_camp: int = 0
    opinions_left: int = 0

    # With groups of more than three, at the place of each size from 4.
    larger_simplices: list[int] = field(default_factory=_by_size)
    larger_active_simplices: list[int] = field(default_factory=_by_size)
    larger_spares: list[int] = field(default_factory=_by_size)
    larger_tau: list[float] = field(default_factory=lambda: _by_size(math.nan))

    def __post_init__(self) -> None:
        """Rules are compiled for each value of these two, so the paper's pay for neither."""
        self.has_two_opinions, self.has_larger_groups = self.n_opinions == 2, self.group_size > 3

    edges = property(lambda self: self.n_edges)
    rho = property(lambda self: self.active_edges / (self.n_edges or 1))
    active_simplices = property(lambda self: self.by_makeup[1] + self.by_makeup[2])
    diversity = property(lambda self: 1 - self.camp_squares / (self.n * self.n))
    largest_share = property(lambda self: self.largest_camp / self.n)

    plus_edges = property(lambda self: self.at_plus_edges if self.has_two_opinions else math.nan)
    simplices_mmm = property(lambda self: self.by_makeup[0] if self.has_two_opinions else math.nan)
    simplices_pmm = property(lambda self: self.by_makeup[1] if self.has_two_opinions else math.nan)
    simplices_ppm = property(lambda self: self.by_makeup[2] if self.has_two_opinions else math.nan)
    simplices_ppp = property(lambda self: self.by_makeup[3] if self.has_two_opinions else math.nan)

    @property
    def m(self) -> float:
        return (2 * self.plus_voters - self.n) / self.n if self.has_two_opinions else math.nan

    def like_minded_pairs(self) -> int:
        squares = self.plus_voters**2 + (self.n - self.plus_voters) ** 2
        return ((squares if self.has_two_opinions else self.camp_squares) - self.n) // 2

    def counts(self) -> dict[str, Any]:
        """A copy of every counter."""
        held = ((counter.name, getattr(self, counter.name)) for counter in fields(self))
        return {name: x if isinstance(x, int | float) else list(x) for name, x in held}


# From 3.12 on, Python takes its slow path to an attribute that the class has too.
for _name in {counter.name for counter in fields(Tally)}.intersection(vars(Tally)):
    delattr(Tally, _name)

# Such as `tau_4`: the list that holds each, and its place there.
OF_ONE_SIZE = {
    f"{stem}_{size}": (f"larger_{stem}", size)
    for size in LARGER_SIZES
    for stem in ("simplices", "active_simplices", "spares", "tau")
}
for _name, _where in OF_ONE_SIZE.items():
    setattr(Tally, _name, property(lambda self, at=_where: getattr(self, at[0])[at[1]]))  # type: ignore[misc]


def recount(
    opinions: NDArray[Any],
    edges: NDArray[np.int32],
    triangles: Triangles,
    cliques: Sequence[Cliques],
    n_opinions: int,
) -> Tally:
    """Count a state from scratch."""
    tally = Tally(len(opinions), n_opinions, 3 + len(cliques), len(edges))
    ends, corners = opinions[edges], opinions[triangles.voters[triangles.is_simplex]]
    tally.active_edges = int(_are_active(ends).sum())
    tally.simplices, tally.spare_triangles = len(corners), len(triangles.voters) - len(corners)
    if tally.has_two_opinions:
        tally.plus_voters = int((opinions > 0).sum())
        tally.at_plus_edges = int((ends > 0).all(axis=1).sum())
        makeups = (corners > 0).sum(axis=1)
    else:
        camps, makeups = np.bincount(opinions), _are_active(corners)
        tally.camp_squares, tally.largest_camp = int(camps @ camps), int(camps.max())
        tally.opinions_left = int(np.count_nonzero(camps))
    tally.by_makeup = np.bincount(makeups, minlength=4).tolist()
    for size, (voters, is_simplex) in enumerate(cliques, start=4):
        members = opinions[voters[is_simplex]]
        tally.larger_simplices[size] = len(members)
        tally.larger_spares[size] = len(voters) - len(members)
        tally.larger_active_simplices[size] = int(_are_active(members).sum())
    return tally


def _are_active(opinions: NDArray[Any]) -> NDArray[np.bool_]:
    return (opinions[:, 1:] != opinions[:, :1]).any(axis=1)
