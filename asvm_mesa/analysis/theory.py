"""Closed forms, for numbers or arrays. Rates are per sweep, and assume the paper's rules."""

from typing import Any, NamedTuple

import numpy as np

from asvm_mesa.common import checks
from asvm_mesa.topology.arrays import faces
from asvm_mesa.topology.colex import rank
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of


class Change(NamedTuple):
    """Expected changes in one update, times E."""

    m: float
    m_variance: float  # E[(Δm)²]
    rho: float


def parabola(m: Any, xi: Any) -> Any:
    """The slow manifold ρ = ξ(1 − m²)."""
    return xi * (1 - m**2)


def expected_diffusion(rho: Any, p: Any, n: Any, n_edges: Any) -> Any:
    """E[(Δm)²], which is d⟨m²⟩/dt at m = 0.

    >>> expected_diffusion(rho=0.5, p=0, n=500, n_edges=2000)
    0.016
    """
    return 4 * (1 - p) * rho * n_edges / n**2


def expected_drift(majority_pull: Any, p: Any, q: Any, n: Any) -> Any:
    """E[Δm], from the column ``majority_pull``.

    That column is the sum, over active edges in a simplex, of the mean majority opinion of the
    edge's simplices.
    """
    return 2 * (1 - p) * q * majority_pull / n


def expected_depletion_rate(rho: Any, p: Any, q: Any, simplex_share: Any) -> Any:
    """−E[Δρ] for independent, even opinions, with ``simplex_share`` of the edges in a simplex."""
    return rho * (1 + (1 - p) * q * simplex_share)


def expected_camp_degrees(m: Any, rho: Any, mean_degree: Any) -> tuple[Any, Any]:
    """The mean degree within the +1 camp and within the −1 camp: μ(1 − ρ)(1 ± m)/(1 + m²).

    The paper's second appendix has the signs the other way round. The majority is denser.

    >>> expected_camp_degrees(m=0.5, rho=0, mean_degree=5)
    (6.0, 2.0)
    """
    scale = mean_degree * (1 - rho) / (1 + m**2)
    return scale * (1 + m), scale * (1 - m)


def expected_change(state: SimplicialComplex, p: float, q: float) -> Change:
    """The exact expectations over the next update from any state, such as ``model.snapshot()``."""
    p, q = checks.number("p", p, 0, 1), checks.number("q", q, 0, 1)
    arrays = arrays_of(state)
    if arrays.opinions is None:
        raise ValueError("state must have opinions")
    if arrays.n_opinions > 2 or arrays.groups:
        raise ValueError("expected_change needs two opinions, and no group of more than three")
    n, edges, opinion = len(arrays.labels), arrays.edges, arrays.opinions.astype(np.int64)
    active = opinion[edges[:, 0]] != opinion[edges[:, 1]]
    opposed = np.bincount(edges[active].ravel(), minlength=n)
    alike = np.bincount(edges[~active].ravel(), minlength=n)

    # How often each voter flips, and keeps an edge that it can move, in E picks from this state.
    sides = rank(edges, n).searchsorted(rank(faces(arrays.simplices), n))
    sharing = np.bincount(sides, minlength=len(edges))
    persuasions = np.repeat(active * (1 - q * (sharing > 0)) / 2, 2)
    flips = np.bincount(edges.ravel(), persuasions, n).astype(float)
    held = opinion[arrays.simplices]
    minority = arrays.simplices[np.arange(len(held)), (held * held.sum(axis=1)[:, None]).argmin(1)]
    flips += np.bincount(np.repeat(minority, 3), q * active[sides] / sharing[sides], n)
    flips *= 1 - p
    can_rewire = alike < (n + opinion * opinion.sum()) // 2 - 1
    rewirings = p * opposed[can_rewire].sum() / 2
    return Change(
        m=float(-2 * flips @ opinion / n),
        m_variance=float(4 * flips.sum() / n**2),
        rho=float((flips @ (alike - opposed) - rewirings) / max(len(edges), 1)),
    )
