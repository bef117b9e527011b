"""Statistical checks of a model class. Each is seeded, and each can fail.

A correct model fails a chi-squared test with chance 1e-4, and a test of a mean with 6e-5.
"""

import functools
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from scipy import stats

from asvm_mesa import CompiledVoterModel, GeneralVoterModel, compile_model
from asvm_mesa.engine.loop import record
from tests.verification import exact
from tests.verification.exact import small_complex

REFERENCE = Path(__file__).parents[1] / "reference"
LEAST_P_VALUE = 1e-4
MOST_ERRORS = 4

# (complex, p, q, on_depletion)
CHAINS = {
    "4 voters, stop": (small_complex("++--", "03 23", "012"), 0.4, 0.6, "stop"),
    "5 voters, stop": (small_complex("++--+", "13 23 34", "012"), 0.3, 0.8, "stop"),
    "5 voters, continue": (small_complex("+-+--", "34", "012 013"), 0.6, 0.5, "continue"),
    "5 voters, sparse": (small_complex("++-+-", "34", "012"), 0.6, 0.7, "continue"),
    "6 voters, p = 0": (small_complex("+-+--+", "45 35", "012 013 234"), 0, 0.9, "stop"),
    "6 voters, p = 1": (small_complex("+-++-+", "45 35 05 24", "012 013"), 1, 0.5, "stop"),
}
# Edge 01 has two simplices with opposite majorities, and there are spares to choose among.
ONE_UPDATE = {
    "7 voters": (small_complex("+-+--++", "34 45 35 56 26 25 46", "012 013"), 0.35, 0.8),
    "last spare": (small_complex("+-+-+", "03 13 34", "012"), 0.7, 0.5),
}


class Result(NamedTuple):
    name: str
    expected: str
    measured: str
    passed: bool


def one_update(model_class, case, runs):
    complex, p, q = ONE_UPDATE[case]
    seen = Counter()
    for seed in range(runs):
        model = model_class(initial=complex, p=p, q=q, seed=seed)
        record(model, 1)
        seen[exact.present_state(model)] += 1
    chances = exact.next_states(exact.state_of(complex), p, q)
    fit = goodness_of_fit(seen, chances)
    expected = f"{len(chances)} next states"
    return Result(f"one update, {case}", expected, f"χ² p = {fit:.2g}", fit > LEAST_P_VALUE)


def absorption(model_class, case, runs):
    complex, p, q, on_depletion = CHAINS[case]
    chances, time, states = _solved(case)
    seen, times = Counter(), []
    for seed in range(runs):
        model = model_class(initial=complex, p=p, q=q, on_depletion=on_depletion, seed=seed)
        record(model, 10_000, 10_000)
        plus = round(model.n * (1 + model.m) / 2)
        seen[model.outcome, plus, model.simplices, model.tau > 0] += 1
        times.append(model.updates)
    fit = goodness_of_fit(seen, chances)
    mean = mean_is(f"{case} ({states:,} states)", times, time)
    return Result(
        mean.name,
        f"{len(chances)} endings; {time:.2f} updates",
        f"χ² p = {fit:.2g}; {mean.measured}",
        mean.passed and fit > LEAST_P_VALUE,
    )


def conservation(model_class, p, runs):
    """At q = 0, the mean of m stays where it started."""
    final = []
    for seed in range(runs):
        model = model_class(n=40, m0=0.4, p=p, q=0, on_depletion="continue", seed=seed)
        record(model, 10 * model.n_edges)
        final.append(model.m)
    return mean_is(f"mean m after ten sweeps, q = 0, p = {p}", final, 0.4)


def consensus_share(model_class, runs):
    """At p = q = 0 on a connected graph, +1 wins as often as its starting share."""
    graph, wins = nx.florentine_families_graph(), []
    hubs = sorted(graph, key=graph.degree)[-4:]  # node updates would favour the hubs
    nx.set_node_attributes(graph, {node: 1 if node in hubs else -1 for node in graph}, "opinion")
    for seed in range(runs):
        model = model_class(initial=graph, p=0, q=0, seed=seed)
        record(model, 100_000, 100_000)
        wins.append(model.m == 1)
    return mean_is("chance of +1 consensus from 4 hubs of 15", wins, 4 / 15)


def classical_limit(row, runs=6, sweeps=400):
    """The mean of ρ/(1 − m²) over the second half of a long run; 0 for one that ends."""
    plateaus = []
    for seed in range(runs):
        model = CompiledVoterModel(
            n=row.n, simplex_density=0, triangle_density=0, p=row.p, q=0, seed=seed
        )
        trace = model.run(sweeps * model.n_edges, every=model.n_edges)[sweeps // 2 :]
        plateaus.append((trace.rho / (1 - trace.m**2)).mean() if model.rho else 0)
    allowed = 0.015 if abs(row.p - 0.708) < 0.03 else 0.005
    return Result(
        f"classical plateau, p = {row.p}",
        f"{row.xi:.3f} ± {allowed}",
        f"{np.mean(plateaus):.4f}",
        abs(np.mean(plateaus) - row.xi) <= allowed,
    )


def paper_grid(runs):
    """Compare one row a run with the reference, at every point that both have."""
    reference = pd.read_csv(REFERENCE / "paper_grid.csv").set_index(["p", "q"])
    points = runs.assign(abs_m=runs["m"].abs()).groupby(["p", "q"])
    for name in ("xi", "inv_tau", "sweeps", "abs_m"):
        both = points[name].agg(["mean", "var", "count"]).join(reference, how="inner")
        # The pooled variance, since 1/τ is 0 in nearly all runs at some points.
        ours, theirs = both["count"], both["runs"]
        variance = (ours * both["var"] + theirs * both[f"{name}_sd"] ** 2) / (ours + theirs)
        error = np.sqrt(variance * (1 / ours + 1 / theirs))
        distance = (both["mean"] - both[name]).abs() / np.hypot(error, 5e-6)  # it has 5 decimals
        yield Result(
            f"{name} at {len(both)} points of the paper's grid",
            f"within {MOST_ERRORS} standard errors",
            f"at most {distance.max():.1f}",
            bool((distance < MOST_ERRORS).all()),
        )


@functools.cache
def _solved(case):
    complex, *parameters = CHAINS[case]
    return exact.absorption(exact.state_of(complex), *parameters)


def mean_is(name, sample, expected):
    mean, error = np.mean(sample), stats.sem(sample)
    passed = abs(mean - expected) <= MOST_ERRORS * error + 1e-12
    return Result(name, f"{expected:.3f}", f"{mean:.3f} ± {error:.3f}", passed)


def plateau_is(name, arguments, expected, tolerance, runs, sweeps=100, rows_a_sweep=10):
    """The mean of ρ over the second half of runs without simplices, against a published figure."""
    plain, means = {"q": 0, "simplex_density": 0, "triangle_density": 0}, []
    for seed in range(runs):
        model = compile_model(GeneralVoterModel)(seed=seed, **plain, **arguments)
        trace = model.run(sweeps * model.n_edges, model.n_edges // rows_a_sweep)
        means.append(trace.rho[sweeps * rows_a_sweep // 2 :].mean())
    mean, error = np.mean(means), stats.sem(means)
    passed = bool(abs(mean - expected) <= tolerance)
    return Result(name, f"{expected:.4g} ± {tolerance}", f"{mean:.4f} ± {error:.4f}", passed)


def standard_errors_apart(samples, means, spreads, their_runs, rounding):
    """The largest distance between our means and another program's, by the pooled variance.

    ``samples`` has a row for each run. The other program's means are off by up to ``rounding``.
    """
    runs = len(samples)
    squares = runs * np.var(samples, axis=0) + (their_runs - 1) * spreads**2
    error = np.sqrt(squares / (runs + their_runs - 2) * (1 / runs + 1 / their_runs))
    return (abs(np.mean(samples, axis=0) - means) / np.hypot(error, rounding)).max()


def goodness_of_fit(seen, chances):
    """The p-value of a chi-squared test; 0 after an impossible case.

    Rare cases are pooled by their chances alone. Many are equally rare, and a pool that
    depended on what was seen would fail a correct model.
    """
    if not seen.keys() <= chances.keys():
        return 0.0
    pools = [np.zeros(2)]
    for case in sorted(chances, key=chances.get):
        if pools[-1][1] >= 10:
            pools.append(np.zeros(2))
        pools[-1] += seen[case], chances[case] * seen.total()
    return stats.chisquare(*np.transpose(pools)).pvalue
