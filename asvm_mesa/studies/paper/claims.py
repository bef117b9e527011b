"""The paper's claims, each as checks on the data."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from asvm_mesa.analysis.threshold import Floats, crossing
from asvm_mesa.studies.paper.evidence import Check, Claim, Means, from_intervals, weighted_mean

MARGIN = 0.1  # what "zero", "about" and "barely" allow, as a share of the size compared with
NEAR = 0.1  # what "near p_c" allows: two steps of the grid


def assess(
    runs: pd.DataFrame, continued: pd.DataFrame, fragmenting: pd.DataFrame, thresholds: pd.DataFrame
) -> list[Claim]:
    """Judge the claims on the paper's grid, the two studies past τ, and the refined thresholds."""
    with np.errstate(divide="ignore", invalid="ignore"):  # a missing value stays missing
        grid, later = _means(runs), _means(continued)
        p_c = from_intervals(*thresholds.sort_values("q")[["p_c", "low", "high"]].to_numpy().T)
        # Where the search found none, the grid's crossing is good enough to choose values of p by.
        coarse = [crossing(grid.p, xi) for xi in grid["xi"][0]]
        about = np.where(np.isnan(p_c[0]), coarse, p_c[0])
        active = grid.p < about.min()  # below the threshold at every q
        return [
            *_phase_portrait(grid, p_c, active),
            *_depletion(grid, about),
            *_diffusion(grid, about, active),
            *_drift(grid, active),
            _time_to_consensus(grid, later, about),
            _time_to_fragmentation(_means(fragmenting)),
            _simplices_first(later),
            _camps(grid, active),
        ]


def _means(runs: pd.DataFrame) -> Means:
    runs = runs.assign(
        xi_squared=runs["xi"] ** 2,
        to_consensus=runs["sweeps"].where(runs["outcome"] == "consensus"),
        to_fragmentation=runs["sweeps"].where(runs["outcome"] == "fragmented"),
        majority_lead=runs["majority_degree"] - runs["minority_degree"],
    )
    columns = """xi xi_squared inv_tau depletion_rate depletion_rate_fd diffusion drift drift_fd
        drift_fd_weight to_consensus to_fragmentation majority_lead simplices_first lead"""
    return Means(runs, [name for name in columns.split() if name in runs])


def _steps(grid: Means, what: str, by_q: Floats, **allowed: float) -> list[Check]:
    """A check on the change from each q to the next."""
    return [
        Check(f"change in {what} from q = {grid.q[i]:g} to {q:g}", step, **allowed)
        for i, (q, step) in enumerate(zip(grid.q[1:], np.diff(by_q).T, strict=True))
    ]


def _each_q(grid: Means, what: str, by_q: Floats, **allowed: float) -> list[Check]:
    return [Check(f"{what}, q = {q:g}", by_q[:, i], **allowed) for i, q in enumerate(grid.q)]


def _over_p(values: Floats, chosen: Any) -> Floats:
    """The mean over those chosen p at which every q has a value."""
    return weighted_mean(values, chosen & ~np.isnan(values).any(axis=1, keepdims=True))


def _phase_portrait(grid: Means, p_c: Floats, active: Any) -> Iterator[Claim]:
    yield Claim(
        "The apex ξ falls as peer pressure q rises.",
        "ξ is averaged over the values of p below every threshold.",
        _steps(grid, "ξ", _over_p(grid["xi"], active), below=0),
    )
    yield Claim(
        "The fragmentation threshold p_c falls as q rises.",
        "p_c is where the mean ξ falls through 0.05. It comes from a search with runs of its own.",
        _steps(grid, "p_c", p_c, below=0),
    )
    peak = grid.p[np.nan_to_num(grid["xi_squared"] - grid["xi"] ** 2).argmax(axis=2)]
    yield Claim(
        "The spread of ξ peaks near p_c.",
        "The peak is the p with the largest standard deviation of ξ.",
        _each_q(grid, "peak minus p_c", peak - p_c, above=-NEAR, below=NEAR),
    )


def _depletion(grid: Means, p_c: Floats) -> Iterator[Claim]:
    rate = grid["inv_tau"]
    beyond = weighted_mean(rate, grid.p > p_c[:, None] + NEAR)
    yield Claim(
        "⟨1/τ⟩ rises with p, peaks, and returns to 0.",
        f"The tail is the mean over p above p_c + {NEAR}.",
        _each_q(grid, "peak minus value at p = 0", rate.max(axis=2) - rate[..., 0], above=0)
        + _each_q(grid, "tail as a share of the peak", beyond / rate.max(axis=2), below=MARGIN),
    )
    yield Claim(
        "⟨1/τ⟩ is lower for larger q.",
        "⟨1/τ⟩ is averaged over all p.",
        _steps(grid, "⟨1/τ⟩", rate.mean(axis=2), below=0),
    )
    rate, simulated = grid["depletion_rate"], _over_p(grid["depletion_rate_fd"], grid.p < 1)
    yield Claim(
        "The initial depletion rate of active edges rises with q.",
        "The rate is averaged over p below 1. Its expectation rises with q by construction, so the "
        "change that was simulated in the first tenth of a sweep is checked too.",
        [
            *_steps(grid, "the expected rate", _over_p(rate, grid.p < 1), above=0),
            Check("simulated rate, highest q minus q = 0", _effect(simulated), above=0),
        ],
    )
    effect, simulated = _effect(rate), _effect(grid["depletion_rate_fd"])
    yield Claim(
        "That effect of q vanishes at p = 1.",
        "The effect is the rate at the highest q minus that at q = 0. At p = 1 it is given as a "
        "share of the expected effect at p = 0.",
        [
            Check("expected effect", effect[:, -1] / effect[:, 0], -MARGIN, MARGIN),
            Check(
                "simulated effect, which is noisier", simulated[:, -1] / effect[:, 0], -0.25, 0.25
            ),
        ],
    )


def _effect(by_q: Floats) -> Floats:
    return by_q[:, -1] - by_q[:, 0]


def _diffusion(grid: Means, p_c: Floats, active: Any) -> Iterator[Claim]:
    rate = grid["diffusion"]
    used = (grid.p < p_c[:, None]) & ~np.isnan(rate)
    offset = grid.p - weighted_mean(grid.p, used)[..., None]
    slope = weighted_mean(rate * offset, used) / weighted_mean(offset**2, used)
    line = weighted_mean(rate, used)[..., None] + slope[..., None] * offset
    miss = np.sqrt(weighted_mean((rate - line) ** 2, used)) / line[..., 0]
    yield Claim(
        "Diffusion falls about linearly with p.",
        "A line is fitted below p_c; above it, diffusion is close to 0. The distance is the root "
        "mean square, as a share of the line's value at p = 0.",
        _each_q(grid, "slope", slope, below=0)
        + _each_q(grid, "distance from the line", miss, below=MARGIN),
    )
    mean = _over_p(rate, active)
    yield Claim(
        "Diffusion barely depends on q.",
        "Diffusion is averaged over the values of p below every threshold. The last of them, "
        "where q moves the threshold, differs the most.",
        [Check("relative change, q = 0 to highest", _effect(mean) / mean[:, 0], -MARGIN, MARGIN)],
    )


def _drift(grid: Means, active: Any) -> Iterator[Claim]:
    simulated = weighted_mean(grid["drift_fd"], grid["drift_fd_weight"] * active)
    yield Claim(
        "There is no drift at q = 0.",
        "The expectation is 0 by construction, so this uses the simulated differences of m, pooled "
        "over the values of p below every threshold, as a share of the drift at p = 0 and the "
        "highest q.",
        [Check("simulated drift", simulated[:, 0] / grid["drift"][:, -1, 0], -MARGIN, MARGIN)],
    )
    yield Claim(
        "The drift towards consensus grows with q.",
        "The drift is averaged over the values of p below every threshold.",
        [
            *_steps(grid, "the expected drift", _over_p(grid["drift"], active), above=0),
            Check("simulated drift, highest q minus q = 0", _effect(simulated), above=0),
        ],
    )


def _time_to_consensus(grid: Means, later: Means, p_c: Floats) -> Claim:
    time = later["to_consensus"]
    ratio = time[:, -1] / time[:, 0]
    return Claim(
        "Peer pressure shortens the time to consensus.",
        "Times are in sweeps, over the runs that end in consensus. At p = 0 no run stops at τ. For "
        "p above 0 the runs continued past τ are used, since stopping would keep only fast ones.",
        _steps(grid, "the time at p = 0", grid["to_consensus"][..., 0], below=0)
        + [
            Check(f"time at the highest q over that at q = 0, p = {p:g}", ratio[:, j], below=1)
            for j, p in enumerate(later.p)
            if p < p_c.min()
        ],
    )


def _time_to_fragmentation(runs: Means) -> Claim:
    time = runs["to_fragmentation"][..., 0]
    return Claim(
        "Peer pressure shortens the time to fragmentation.",
        f"This has runs of its own, all at p = {runs.p[0]:g}, and continued past τ so that none is "
        "lost to it. Where a step is undecided, its interval bounds the effect.",
        [
            Check(
                f"relative change from q = {runs.q[i]:g} ({time[0, i]:.1f} sweeps) to {q:g} "
                f"({time[0, i + 1]:.1f})",
                time[:, i + 1] / time[:, i] - 1,
                below=0,
            )
            for i, q in enumerate(runs.q[1:])
        ],
    )


def _simplices_first(later: Means) -> Claim:
    return Claim(
        "Active simplices run out before active edges.",
        "They cannot run out later, since an active simplex holds active edges. So this counts the "
        "runs, continued past τ, in which they are gone for good at least one sample earlier.",
        [
            Check(
                f"share of runs, p = {p:g}, q = {q:g} (on average "
                f"{later['lead'][0, i, j]:.1f} sweeps earlier)",
                later["simplices_first"][:, i, j],
                above=0.5,
            )
            for i, q in enumerate(later.q)
            for j, p in enumerate(later.p)
        ],
    )


def _camps(grid: Means, active: Any) -> Claim:
    lead = weighted_mean(grid["majority_lead"], active)
    return Claim(
        "The minority is the denser camp.",
        "The mean degree within each camp is measured near |m| = 0.2, and averaged over the values "
        "of p below every threshold. The paper's formula μ(1 − ρ)(1 ∓ m) has a sign error: its own "
        "previous line equals μ(1 − ρ)(1 ± m)/(1 + m²), by which the majority is denser.",
        _each_q(grid, "minority's degree minus majority's", -lead, above=0),
    )
