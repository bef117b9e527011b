"""The model's parameters as one frozen, validated object, and the limits on size."""

import math
from dataclasses import dataclass, field
from typing import Any

from asvm_mesa.common import checks

MAX_VOTERS = 3_000_000  # keeps the colex rank of every triple within 63 bits
MAX_EDGES = 50_000_000
MAX_TRIANGLES = 50_000_000

# The paper's random complex. These are not plain defaults, because beside `initial` it matters
# whether they were given.
RANDOM_COMPLEX = {"n": 500, "mean_degree": 8.0, "simplex_density": 0.2, "triangle_density": 0.8}
ON_DEPLETION = ("stop", "continue")


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Every model argument but the seed.

    Without ``initial``, the four parameters of the random complex are filled in. With it they
    stay None, except for an explicit ``simplex_density``.
    """

    n: int | None = None
    mean_degree: float | None = None
    simplex_density: float | None = None
    triangle_density: float | None = None
    p: float = 0.55
    q: float = 0.75
    m0: float = 0.0
    on_depletion: str = "stop"
    updates_per_step: int = 1
    initial: Any = field(default=None, repr=False)

    def __post_init__(self) -> None:
        values = vars(self)  # the way round `frozen` while the object is being made
        for name, default in RANDOM_COMPLEX.items():
            if self.initial is None and values[name] is None:
                values[name] = default
            elif (
                self.initial is not None and name != "simplex_density" and values[name] is not None
            ):
                raise ValueError(f"{name} cannot be given beside initial, which fixes it")
        if self.n is not None:
            values["n"] = checks.whole_number("n", self.n, 1, MAX_VOTERS)
        for name in ("mean_degree", "simplex_density", "triangle_density"):
            if values[name] is not None:
                values[name] = checks.number(name, values[name], 0)
        values["p"] = checks.number("p", self.p, 0, 1)
        values["q"] = checks.number("q", self.q, 0, 1)
        values["m0"] = checks.number("m0", self.m0, -1, 1)
        values["on_depletion"] = checks.one_of("on_depletion", self.on_depletion, ON_DEPLETION)
        values["updates_per_step"] = checks.whole_number(
            "updates_per_step", self.updates_per_step, 1
        )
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
