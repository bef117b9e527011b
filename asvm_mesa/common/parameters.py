"""The model's parameters as one frozen, validated object, and the limits on size."""

import math
from dataclasses import dataclass, field
from typing import Any

from asvm_mesa.common.declaring import Checked, declarations, parameter

MAX_VOTERS = 3_000_000  # keeps the colex rank of every triple within 63 bits
MAX_EDGES = 50_000_000
MAX_TRIANGLES = 50_000_000
MAX_GROUP_SIZE = 8
ENDLESS_SWEEPS = 1000  # the default limit on a run whose rules need not end

FIXED_BY_INITIAL = ("n", "mean_degree", "triangle_density")

_SHARE: dict[str, Any] = {"high": 1, "slider": (0, 1, 0.01)}
_DENSITY: dict[str, Any] = {"slider": (0, 1, 0.05), "optional": True}


@dataclass(frozen=True, kw_only=True)
class Parameters(Checked):
    """Every model argument but the seed.

    Without ``initial``, the four parameters of the random complex are filled in. With it they
    stay None, except for an explicit ``simplex_density``.
    """

    n: int | None = parameter(
        500,
        "Voters N",
        "number of voters",
        low=1,
        high=MAX_VOTERS,
        slider=(20, 1000, 10),
        optional=True,
    )
    mean_degree: float | None = parameter(
        8.0, "Mean degree", "mean number of neighbours", slider=(1, 16, 0.5), optional=True
    )
    simplex_density: float | None = parameter(
        0.2, "Simplex density", "simplices per edge, 3S/E", **_DENSITY
    )
    triangle_density: float | None = parameter(
        0.8, "Spare triangle density", "planted spare triangles per edge, 3T/E", **_DENSITY
    )
    p: float = parameter(0.55, "Rewiring p", "probability of rewiring an active edge", **_SHARE)
    q: float = parameter(
        0.75, "Peer pressure q", "probability of the majority rule (peer pressure)", **_SHARE
    )
    m0: float = parameter(
        0.0,
        "Starting magnetisation",
        "starting magnetisation, from -1 to 1",
        low=-1,
        high=1,
        slider=(-1, 1, 0.05),
    )
    on_depletion: str = parameter(
        "stop",
        "When the spare triangles run out",
        "'stop' or 'continue' when the spare triangles run out",
        options=("stop", "continue"),
    )
    updates_per_step: int = parameter(
        1, "Updates in a step", "updates in one Mesa step; no effect on the trajectory", low=1
    )
    initial: Any = field(default=None, repr=False)

    def __post_init__(self) -> None:
        values = vars(self)
        for name, declaration in declarations(Parameters).items():
            if declaration.optional and self.initial is None and values[name] is None:
                values[name] = declaration.default
        for name in FIXED_BY_INITIAL:
            if self.initial is not None and values[name] is not None:
                raise ValueError(f"{name} cannot be given beside initial, which fixes it")
        super().__post_init__()
        if self.initial is None:
            self._check_sizes()

    def sizes(self) -> tuple[int, int, int, int]:
        """The voters, edges, simplices and planted spare triangles of the random complex."""
        assert self.n and self.mean_degree is not None
        edges = round(self.mean_degree * self.n / 2)
        simplices = triangles_at(self.simplex_density or 0, edges)
        return self.n, edges, simplices, triangles_at(self.triangle_density or 0, edges)

    def _check_sizes(self) -> None:
        n, edges, simplices, spares = self.sizes()
        pairs, triples = math.comb(n, 2), math.comb(n, 3)
        if edges > pairs:
            raise ValueError(
                f"mean_degree must be at most n - 1 = {n - 1}, not {self.mean_degree:g}: "
                "there would be more edges than pairs of voters"
            )
        if edges > MAX_EDGES:
            raise ValueError(
                f"n and mean_degree give {edges:,} edges and the limit is {MAX_EDGES:,}: lower one"
            )
        # No graph with E edges has more than (2E)^(3/2) / 6 triangles.
        if simplices + spares > min(triples, (2 * edges) ** 1.5 / 6):
            raise densities_do_not_fit(edges)
        by_chance = triples * (edges / max(pairs, 1)) ** 3
        if simplices + spares + by_chance > MAX_TRIANGLES:
            raise ValueError(
                f"the complex would have about {simplices + spares + by_chance:,.0f} triangles and "
                f"the limit is {MAX_TRIANGLES:,}: lower n, mean_degree, simplex_density or "
                "triangle_density"
            )


@dataclass(frozen=True, kw_only=True)
class Variants(Checked):
    """The further arguments of ``GeneralVoterModel``. The defaults are the paper's rules."""

    rewire_to: str = parameter(
        "same",
        "Opinion of a new friend",
        "a new friend is of the 'same' opinion, or 'random'",
        options=("same", "random"),
    )
    closure: float = parameter(
        0.0, "Triadic closure", "probability of first trying a friend of a friend", **_SHARE
    )
    noise: float = parameter(
        0.0,
        "Noise",
        "probability that an update changes a random voter's opinion instead",
        high=1,
        slider=(0, 0.1, 0.001),
    )
    zealots_plus: int = parameter(
        0, "Zealots at +1", "voters who never leave +1", slider=(0, 50, 1)
    )
    zealots_minus: int = parameter(
        0, "Zealots at −1", "voters who never leave -1", slider=(0, 50, 1)
    )
    pick: str = parameter(
        "edge",
        "An update picks",
        "an update picks an 'edge', or a 'voter' and then a neighbour",
        options=("edge", "voter"),
    )
    n_opinions: int = parameter(
        2, "Opinions", "number of opinions, up to n", low=2, high=MAX_VOTERS, slider=(2, 20, 1)
    )
    group_size: int = parameter(
        3,
        "Largest group",
        f"most voters in a simplex, from 3 to {MAX_GROUP_SIZE}",
        low=3,
        high=MAX_GROUP_SIZE,
        slider=(3, MAX_GROUP_SIZE, 1),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.n_opinions > 2 and (self.zealots_plus or self.zealots_minus):
            raise ValueError(
                "zealots_plus and zealots_minus need two opinions, and must be 0 with "
                f"n_opinions={self.n_opinions}"
            )


def triangles_at(density: float, edges: int) -> int:
    """The number of triangles at ``density`` per edge: ⌊density × edges / 3⌋.

    >>> triangles_at(0.57, 100), triangles_at(0.2, 2000)
    (19, 133)
    """
    return math.floor(min(density * edges / 3, 1e18) * (1 + 1e-12))


def densities_do_not_fit(edges: int) -> ValueError:
    return ValueError(
        f"the triangles asked for do not fit on {edges:,} edges: lower simplex_density or "
        "triangle_density (they always fit when they add up to at most 1)"
    )
