"""The moment equations of the stock rules on a large network. docs/theory.md derives them."""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.common import checks

Floats = NDArray[np.float64]

_ROWS_PER_SWEEP = 20
_MOST_SWEEPS = 10_000
_AT_REST = 1e-11  # a smaller ρ is lost in the solver's error, and nothing moves any more


def moment_equations(
    *,
    p: float = 0.55,
    q: float = 0.75,
    group_size: int = 3,
    mean_degree: float = 8,
    simplex_density: float = 0.2,
    triangle_density: float = 0.8,
    m0: float = 0,
    max_sweeps: float = 20,
) -> pd.DataFrame:
    """The course of a run with two opinions as N → ∞, in an approximation with no fitted number.

    The arguments are the model's, and the run continues past τ. The approximation fails near the
    fragmentation threshold, and for small networks, in which rewiring closes triangles by chance.

    Returns
    -------
    pandas.DataFrame
        Twenty rows a sweep of ``sweeps``, ``m``, ``rho``, and the simplices and spares of
        ``group_size`` voters as ``simplex_density`` and ``triangle_density``, in the units of
        those arguments. ``attrs["tau"]`` is that size's τ in sweeps, or NaN if it has not come.

    Examples
    --------
    >>> theory = moment_equations(p=0.2, q=0)
    >>> round(theory.attrs["tau"], 2), round(float(theory["rho"].iloc[-1]), 3)
    (6.27, 0.422)
    """
    p, q = checks.number("p", p, 0, 1), checks.number("q", q, 0, 1)
    size = checks.whole_number("group_size", group_size, 3, 8)
    mean_degree = checks.number("mean_degree", mean_degree, 0.001, 10_000)
    simplices = checks.number("simplex_density", simplex_density, 0, 1)
    spares = checks.number("triangle_density", triangle_density, 0, 1)
    m0 = checks.number("m0", m0, -1, 1)
    end = checks.number("max_sweeps", max_sweeps, 0, _MOST_SWEEPS)
    if simplices + spares > 1 + 1e-12:
        raise ValueError(
            "simplex_density and triangle_density must add up to at most 1: the equations are for "
            "cliques that share no edge"
        )
    # With +1 as the minority its share keeps its digits as it dies out. The rules are symmetric.
    equations = _Equations(p, q, size, mean_degree, even=m0 == 0)
    times = np.linspace(0, end, math.ceil(end * _ROWS_PER_SWEEP) + 1)
    states, tau = equations.solve(equations.start((1 - abs(m0)) / 2, simplices, spares), times)
    columns = equations.columns(states)
    if m0 > 0:
        columns["m"] = -columns["m"]
    frame = pd.DataFrame({"sweeps": times, **columns})
    frame.attrs.update(tau=tau, group_size=size)
    return frame


class _Equations:
    """A state is the units per edge, by kind and members at +1, then x, and then c.

    Promotion takes the same share of every kind of spare. So the state holds the spares as if none
    were promoted, and c is the share that has not been. It falls smoothly through 0 at τ.
    """

    def __init__(self, p: float, q: float, size: int, mean_degree: float, even: bool) -> None:
        self.edges_per_voter, self.pairs, self.even = mean_degree / 2, math.comb(size, 2), even
        self.lone, self.simplices = slice(0, 3), slice(3, size + 4)
        self.spares = slice(size + 4, 2 * size + 5)
        self.k = k = np.repeat([2, size, size], [3, size + 1, size + 1])
        self.j = j = np.concatenate([np.arange(3), np.arange(size + 1), np.arange(size + 1)])
        unit = np.arange(len(j))
        self.mirror = unit - j + (k - j)
        self.active = j * (k - j)

        outvoted = np.zeros(len(j))
        outvoted[self.simplices] = q * (2 * j != k)[self.simplices]
        by_majority, each_way = (1 - p) * self.active * np.array([outvoted, (1 - outvoted) / 2])
        rises = 2 * j > k
        self.rewired = p * self.active
        self.turns_up = each_way + by_majority * rises * (k - j)
        self.turns_down = self.turns_up[self.mirror]
        # The lone −−, +− and ++ that a rewired unit leaves.
        left = [(k - j) * (k - j - 1) / 2 + 0.5, self.active - 1, j * (j - 1) / 2 + 0.5]
        self.pieces = self.rewired * np.array(left)

        def moves(rates: Floats, new_j: NDArray[Any]) -> Floats:
            matrix = -np.diag(rates)
            matrix[unit - j + np.clip(new_j, 0, k), unit] += rates
            return matrix

        self.within = moves(each_way, j + 1) + moves(each_way, j - 1) - np.diag(self.rewired)
        self.within += moves(by_majority, k * rises)
        self.up, self.down = moves(1.0 * (k - j), j + 1), moves(1.0 * j, j - 1)

    def start(self, x: float, simplices: float, spares: float) -> Floats:
        units = np.array(list(map(math.comb, self.k, self.j))) * x**self.j
        units *= (1 - x) ** (self.k - self.j)
        units[self.lone] *= max(1 - simplices - spares, 0)
        units[self.simplices] *= simplices / self.pairs
        units[self.spares] *= spares / self.pairs
        return np.append(units, [x, 1])

    def present(self, state: Floats) -> Floats:
        units = state[:-2].copy()
        units[self.spares] *= state[-1]
        return units

    def change(self, _: float, state: Floats, replacing: bool) -> Floats:
        held, x, units = state[:-2], state[-2], self.present(state)
        up, down = (self.edges_per_voter * (t @ units) for t in (self.turns_up, self.turns_down))
        flips = up / (1 - x) * self.up + down / max(x, 1e-300) * self.down
        change = (self.within + flips) @ held
        change[self.lone] += self.pieces @ units
        taken = 0.0
        if replacing:
            taken = self.lost(state) / held[self.spares].sum()
            change[self.simplices] += taken * held[self.spares]
        if self.even:  # m = 0 may be unstable, and rounding errors must not tip it
            change, up = (change + change[self.mirror]) / 2, down
        return np.append(change, [up - down, -taken])

    def lost(self, state: Floats) -> float:
        """The simplices that rewiring breaks, per edge and sweep."""
        return float(self.rewired[self.simplices] @ state[self.simplices])

    def solve(self, state: Floats, times: Floats) -> tuple[Floats, float]:
        """The states at those times, as columns, and τ."""
        states = np.repeat(state[:, None], len(times), axis=1)
        now, tau = 0.0, math.nan
        if self.lost(state) > 0:
            depleted = not state[self.spares].any()
            if not depleted:
                now, state, depleted = self._follow(now, state, times, states, replacing=True)
            if not depleted:
                return states, tau
            tau, state[-1] = now, 0
        self._follow(now, state, times, states, replacing=False)
        return states, tau

    def columns(self, states: Floats) -> dict[str, Floats]:
        units = self.present(states).clip(0)
        return {
            "m": (2 * states[-2] - 1).clip(-1, 1),
            "rho": self.active @ units,
            "simplex_density": self.pairs * units[self.simplices].sum(axis=0),
            "triangle_density": self.pairs * units[self.spares].sum(axis=0),
        }

    def _follow(
        self, now: float, state: Floats, times: Floats, states: Floats, replacing: bool
    ) -> tuple[float, Floats, bool]:
        """Fill in ``states`` from ``now`` on. Give where that stopped, and whether it was at τ."""
        from scipy.integrate import solve_ivp  # slow to import

        def moving(_: float, state: Floats, replacing: bool) -> float:
            return float(self.active @ self.present(state)) - _AT_REST

        def spares_left(_: float, state: Floats, replacing: bool) -> float:
            return state[-1] if replacing else 1.0

        if now >= times[-1] or moving(now, state, replacing) <= 0:
            states[:, times >= now] = state[:, None]
            return now, state, False
        for event in (moving, spares_left):
            event.terminal = True  # type: ignore[attr-defined]
        path = solve_ivp(
            self.change,
            (now, times[-1]),
            state,
            "LSODA",
            dense_output=True,
            events=(moving, spares_left),
            args=(replacing,),
            rtol=1e-9,
            atol=1e-15,
        )
        if not path.success:
            raise ValueError(f"the equations could not be solved here: {path.message}")
        states[:, times >= now] = path.sol(times[times >= now].clip(max=path.t[-1]))
        return float(path.t[-1]), path.y[:, -1], len(path.t_events[1]) > 0
