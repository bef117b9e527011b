"""Checks of the variants: one update, two stationary laws, and two other programs."""

import math
from collections import Counter
from itertools import combinations, product

import networkx as nx
import numpy as np
import pandas as pd
from scipy import stats

from asvm_mesa import GeneralVoterModel, compile_model
from asvm_mesa.engine.loop import record
from tests.verification import exact
from tests.verification.checks import (
    LEAST_P_VALUE,
    MOST_ERRORS,
    REFERENCE,
    Result,
    goodness_of_fit,
    plateau_is,
    standard_errors_apart,
)

# Voter 5 is a hub, 8 a leaf and 7 a loner. Edge 01 has two simplices with opposite majorities.
COMPLEX = exact.small_complex("+-+--+++-", "34 45 35 56 26 25 46 58", "012 013")
ONE_UPDATE = {
    "rewiring to random": {"p": 0.7, "rewire_to": "random"},
    "closure": {"p": 0.9, "closure": 0.8},
    "noise": {"p": 0.35, "noise": 0.3},
    "zealots": {"p": 0.2, "zealots_plus": 1, "zealots_minus": 2},
    "voter first": {"p": 0.35, "pick": "voter"},
    "all together": {
        **{"p": 0.6, "rewire_to": "random", "closure": 0.7, "noise": 0.2},
        **{"zealots_minus": 1, "pick": "voter"},
    },
}
VOTERS = 12
LAWS = {
    "noise, two peaks": {"noise": 0.04},
    "noise, one peak": {"noise": 0.25},
    "zealots": {"zealots_plus": 3, "zealots_minus": 1},
}
REFERENCE_RUNS = 40  # behind each row of variants.csv
NOISE_TOLERANCE = 0.002  # noise.csv has no errors; a C program for these rules is within 0.001


def one_update(model_class, case, runs):
    return against_enumeration(model_class, case, COMPLEX, {"q": 0.6, **ONE_UPDATE[case]}, runs)


def against_enumeration(model_class, case, complex, arguments, runs):
    """Who the zealots are is a part of the state, so that their draw is checked too.

    A run whose counters are not those of its state counts as an impossible one.
    """
    arguments, seen = dict(arguments), Counter()
    for seed in range(runs):
        model = model_class(initial=complex, n_opinions=complex.n_opinions, seed=seed, **arguments)
        record(model, 1)
        zealots = frozenset(label for label, voter in model.voters.items() if voter.is_zealot)
        state = exact.present_state(model)
        seen[zealots, state if exact.counters_fit(model, state) else None] += 1
    start = exact.state_of(complex, arguments.pop("group_size", 3))
    camps = [
        combinations([v for v, held in enumerate(start.opinions) if held == opinion], count)
        for opinion, count in (
            (+1, arguments.pop("zealots_plus", 0)),
            (-1, arguments.pop("zealots_minus", 0)),
        )
    ]
    draws = [frozenset(plus + minus) for plus, minus in product(*camps)]
    chances = {
        (zealots, after): chance / len(draws)
        for zealots in draws
        for after, chance in exact.next_states(start, zealots=zealots, **arguments).items()
    }
    fit = goodness_of_fit(seen, chances)
    expected = f"{len(chances)} next states"
    return Result(f"one update, {case}", expected, f"χ² p = {fit:.2g}", fit > LEAST_P_VALUE)


def beta_binomial(model_class, case, samples):
    """The free voters at +1 on the complete graph, sampled ten relaxation times apart.

    The mean change of their number is linear in it, so its autocorrelation falls by the share
    ``rate`` in each update, and that is the chain's slowest mode.
    """
    arguments, n = LAWS[case], VOTERS
    plus, minus = (arguments.get(name, 0) for name in ("zealots_plus", "zealots_minus"))
    if noise := arguments.get("noise"):
        a = b = noise * (n - 1) / (1 - noise)
        rate = 2 * noise / n
    else:
        a, b, rate = plus, minus, (plus + minus) / (n * (n - 1))
    every, free = math.ceil(10 / rate), n - plus - minus
    model = model_class(initial=nx.complete_graph(n), p=0, q=0, seed=1, **arguments)
    m = model.run(samples * every, every)["m"][1:]
    seen = Counter(round(n * (1 + value) / 2) - plus for value in m)
    fit = goodness_of_fit(seen, dict(enumerate(stats.betabinom(free, a, b).pmf(range(free + 1)))))
    law = f"beta-binomial({free}, {a:.3g}, {b:.3g})"
    return Result(f"complete graph, {case}", law, f"χ² p = {fit:.2g}", fit > LEAST_P_VALUE)


def late_means(row, runs):
    """The means of ρ, 3S/E and 3T/E over sweeps 10 to 20, both included, at N = 10,000."""
    names = ("p", "q", "rewire_to", "closure", "noise", "pick")
    arguments, means = {name: getattr(row, name) for name in names}, []
    for seed in range(runs):
        model = compile_model(GeneralVoterModel)(
            n=10_000, on_depletion="continue", seed=1000 * row.Index + seed, **arguments
        )
        trace = model.run(20 * model.n_edges)
        late = trace[trace.updates >= 10 * model.n_edges].mean(numeric_only=True)
        means.append([late.rho, *(3 * late[["simplices", "spare_triangles"]] / model.n_edges)])
    columns = ("rho", "simplex_density", "spare_density")
    theirs, spread = (np.array([getattr(row, c + end) for c in columns]) for end in ("", "_sd"))
    ours = np.mean(means, axis=0)
    distance = standard_errors_apart(means, theirs, spread, REFERENCE_RUNS, 5e-6)
    return Result(
        "ρ, 3S/E, 3T/E at " + ", ".join(f"{name} = {value}" for name, value in arguments.items()),
        ", ".join(f"{value:.5f}" for value in theirs),
        ", ".join(f"{value:.5f}" for value in ours) + f" ({distance:.1f} standard errors)",
        bool(distance < MOST_ERRORS),
    )


def stationary_rho(row, runs):
    arguments = {name: getattr(row, name) for name in ("mean_degree", "rewire_to", "p", "noise")}
    name = f"stationary ρ at rewire_to = {row.rewire_to}, p = {row.p}, noise = {row.noise}"
    return plateau_is(name, arguments | {"n": 10_000}, row.rho, NOISE_TOLERANCE, runs)


def results():
    compiled = compile_model(GeneralVoterModel)
    for case in ONE_UPDATE:
        ours, twin = (one_update(form, case, 10_000) for form in (GeneralVoterModel, compiled))
        yield ours._replace(passed=ours.passed and ours == twin)
    for case in LAWS:
        yield beta_binomial(compiled, case, 100_000)
    for row in pd.read_csv(REFERENCE / "variants.csv").itertuples():
        yield late_means(row, REFERENCE_RUNS)
    for row in pd.read_csv(REFERENCE / "noise.csv").itertuples():
        yield stationary_rho(row, 10)
