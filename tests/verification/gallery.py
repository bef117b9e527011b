"""The gallery's models, each against a published value or an exact law.

A formula for large degrees is not exact, so its check reports the gap, and allows one of the size
of the terms that the formula drops. Every ± is a standard error.
"""

import math
from collections import Counter
from itertools import count

import numpy as np
from scipy import stats

from asvm_mesa import compile_model, examples
from asvm_mesa.engine.loop import record
from tests.verification import exact, multigraph
from tests.verification.checks import LEAST_P_VALUE, MOST_ERRORS, Result, goodness_of_fit
from tests.verification.variants import COMPLEX

ENDS_ONLY = 10**12  # as `every`
NO_SIMPLICES = {"simplex_density": 0, "triangle_density": 0}
PHI_C, EXPONENT = 0.458, 0.61  # Holme and Newman's: N^0.61 S does not depend on N at φ_c
NEAR = 0.05  # our convention, for a model that is not quite theirs
LAMBDA_DELTA = 2.5


def largest_community(n, p, seed):
    model = compile_model(examples.HolmeNewman)(n=n, p=p, seed=seed)
    model.run(every=ENDS_ONLY)
    return model.largest_community()


def collapse():
    """The multigraph shows that this estimate finds the published value where it should."""
    phi, error = _crossing(multigraph.largest_community, (0.44, 0.46, 0.48))
    name, passed = "Holme–Newman φ_c, multigraph", abs(phi - PHI_C) < MOST_ERRORS * error
    yield Result(name, f"{PHI_C}", f"{phi:.3f} ± {error:.3f}", passed)

    phi, error = _crossing(largest_community, (0.46, 0.48, 0.5))
    measured = f"{phi:.3f} ± {error:.3f} (gap {phi - PHI_C:+.3f})"
    yield Result("Holme–Newman φ_c", f"within {NEAR} of {PHI_C}", measured, abs(phi - PHI_C) < NEAR)

    below, above = (
        [largest_community(3200, p, seed) for seed in range(8)]
        for p in (PHI_C - NEAR, PHI_C + NEAR)
    )
    name = f"largest community at N = 3,200, φ = {PHI_C} ∓ {NEAR}"
    measured = f"{_mean(below)}, then {_mean(above)}"
    yield Result(name, "a tenfold fall", measured, np.mean(below) > 10 * np.mean(above))


def linear_voter(model_class, runs, alpha=1):
    """One update of the nonlinear voter, against the enumeration for ``pick="voter"``."""
    seen, rules = Counter(), {"p": 0.35, "q": 0.6}
    for seed in range(runs):
        model = model_class(initial=COMPLEX, alpha=alpha, seed=seed, **rules)
        record(model, 1)
        seen[exact.present_state(model)] += 1
    chances = exact.next_states(exact.state_of(COMPLEX), pick="voter", **rules)
    fit, expected = goodness_of_fit(seen, chances), f"{len(chances)} next states"
    return Result("nonlinear voter at α = 1", expected, f"χ² p = {fit:.2g}", fit > LEAST_P_VALUE)


def invasion(w, r=0.8, k=10, runs=50):
    """The infection rate at which 0.25% of infected, of 20,000, neither grow nor shrink.

    That is judged from sweep 4, when they have their lasting share of active edges, to sweep 10.
    Without reinfection the threshold would be (w + r)/(k − 1), which sets the gap allowed.
    """
    formula, seeds = (w + r) / k, count()
    rates = formula * np.array([0.95, 1.05, 1.15])
    network = {"n": 20_000, "mean_degree": k, "m0": -0.995, **NO_SIMPLICES}

    def prevalences(infection):
        model = compile_model(examples.Epidemic)(
            infection=infection, recovery=r, p=w, q=0, seed=next(seeds), **network
        )
        return [model.run(t * model.n_edges, ENDS_ONLY)["prevalence"].iloc[-1] for t in (4, 6)]

    samples = [np.array([prevalences(rate) for _ in range(runs)]) for rate in rates]
    found, error = _root(rates, samples, lambda means: [np.log(b / a) for a, b in means])
    return _gap(
        f"invasion threshold, k = {k}, r = {r}, w = {w}", formula, found, error, 1 / (k - 1)
    )


def bistability(k, runs=10):
    """The least λ at which all infected, and 1% infected, last for 100 recovery times.

    Each run finds it by bisection on one complex. The mean field drops terms of order 1/k_Δ.
    """
    k_delta = 0.3 * k
    network = {"n": 5000, "mean_degree": k, "simplex_density": 0.6, "triangle_density": 0}
    r = k_delta / LAMBDA_DELTA  # so that q = 1

    def least_lambda(m0, seed):
        low, high = 0.3, 1.3
        for _ in range(7):
            middle = (low + high) / 2
            model = compile_model(examples.Epidemic)(
                infection=middle * r / k, recovery=r, p=0, q=1, m0=m0, seed=seed, **network
            )
            model.run(round(100 / r * model.n_edges), ENDS_ONLY)
            low, high = (low, middle) if model.prevalence > 0.2 else (middle, high)
        return (low + high) / 2

    lower, upper = ([least_lambda(m0, seed) for seed in range(runs)] for m0 in (1, -0.98))
    formulas = {"lower": 2 * math.sqrt(LAMBDA_DELTA) - LAMBDA_DELTA, "upper": 1}
    for (end, formula), found in zip(formulas.items(), (lower, upper), strict=True):
        name = f"bistability at λ_Δ = {LAMBDA_DELTA}, k = {k}, k_Δ = {k_delta:g}: {end} end"
        gap = _gap(name, formula, np.mean(found), stats.sem(found), 1 / k_delta)
        yield gap._replace(passed=gap.passed and max(lower) < min(upper))


def conserved_view(model_class, n, runs):
    drifts = []
    for seed in range(runs):
        mean = model_class(n=n, seed=seed).run()["mean_view"]
        drifts.append((mean - mean.iloc[0]).abs().max())
    name, drift = "bounded confidence: drift of the mean view", max(drifts)
    return Result(name, "rounding only, below 1e-12", f"{drift:.1g}", drift < 1e-12)


def clusters(confidence, runs=20):
    """At mean degree 50, and in a plain loop in which all meet: the rule of thumb is for that."""
    ours, mixed = [], []
    for seed in range(runs):
        model = compile_model(examples.BoundedConfidence)(
            n=1000, mean_degree=50, confidence=confidence, p=0, seed=seed, **NO_SIMPLICES
        )
        model.run(20 * model.n_edges, ENDS_ONLY)
        ours.append(_count_clusters(model.voter_frame()["view"]))
        mixed.append(_count_clusters(_mixed_views(1000, confidence, seed)))
    rule, error = 1 / (2 * confidence), np.hypot(stats.sem(ours), stats.sem(mixed))
    return Result(
        f"clusters at d = {confidence}",
        f"about {rule:.2f}; {_mean(mixed, 2)} if all meet",
        f"{_mean(ours, 2)} (gap {np.mean(ours) - rule:+.2f})",
        abs(np.mean(ours) - np.mean(mixed)) <= MOST_ERRORS * error,
    )


def stationary_edges(model_class, n, forming, breaking, samples):
    """Each pair forgets its state at the rate 2(forming + breaking)/N². We wait ten such times."""
    pairs, share = math.comb(n, 2), forming / (forming + breaking)
    every = math.ceil(5 * n**2 / (forming + breaking))
    model = model_class(
        n=n, mean_degree=3, triangle_density=0.3, forming=forming, breaking=breaking, seed=1
    )
    edges = model.run(samples * every, every)["edges"][1:]
    model.verify()
    law = dict(enumerate(stats.binom(pairs, share).pmf(range(pairs + 1))))
    fit = goodness_of_fit(Counter(edges), law)
    return Result(
        f"number of ties, N = {n}",
        f"binomial({pairs}, {share:.3g}): mean {pairs * share:.2f}",
        f"χ² p = {fit:.2g}; {_mean(edges, 2)}",
        fit > LEAST_P_VALUE,
    )


def results():
    yield from collapse()
    yield linear_voter(compile_model(examples.NonlinearVoter), 10_000)
    for w in (0, 0.8):
        yield invasion(w)
    for k in (20, 60):
        yield from bistability(k)
    yield conserved_view(compile_model(examples.BoundedConfidence), 500, 10)
    for confidence in (0.05, 0.1, 0.15, 0.2, 0.3):
        yield clusters(confidence)
    ties = compile_model(examples.ChangingTies)
    yield stationary_edges(ties, 10, 0.05, 0.95, 20_000)  # a tenth of the time, there is no edge
    yield stationary_edges(ties, 30, 0.2, 0.6, 5000)


def _mixed_views(n, confidence, seed):
    rng = np.random.default_rng(seed)
    views = rng.random(n).tolist()
    for a, b in zip(*rng.integers(n, size=(2, 200 * n)).tolist(), strict=True):
        if abs(views[a] - views[b]) < confidence:
            views[a] = views[b] = (views[a] + views[b]) / 2
    return views


def _count_clusters(views):
    """Those with 2% of the voters or more. A gap of 0.02 parts two."""
    views = np.sort(views)
    sizes = np.bincount(np.cumsum(np.diff(views, prepend=0) > 0.02))
    return int((sizes >= 0.02 * len(views)).sum())


def _crossing(largest, grid):
    """The φ at which N^0.61 S is the same for N = 400 and 3,200, and its error."""
    seeds = count()
    samples = [
        np.array([n**EXPONENT * largest(n, p, next(seeds)) for _ in range(runs)])
        for n, runs in ((400, 250), (3200, 40))
        for p in grid
    ]
    return _root(grid, samples, lambda means: np.diff(np.log(means).reshape(2, -1), axis=0)[0])


def _root(grid, samples, values_of):
    """Where a line through ``values_of(the samples' means)`` is 0, and its bootstrap error."""
    rng = np.random.default_rng(0)

    def root(samples):
        slope, at_zero = np.polyfit(grid, values_of([runs.mean(axis=0) for runs in samples]), 1)
        return -at_zero / slope

    again = [root([rng.choice(runs, len(runs)) for runs in samples]) for _ in range(1000)]
    return root(samples), np.std(again)


def _gap(name, formula, found, error, allowed):
    return Result(
        name,
        f"{formula:.3f}, within {allowed:.0%}",
        f"{found:.4f} ± {error:.4f} (gap {found / formula - 1:+.1%})",
        abs(found - formula) < allowed * formula + MOST_ERRORS * error,
    )


def _mean(sample, digits=3):
    return f"{np.mean(sample):.{digits}f} ± {stats.sem(sample):.{digits}f}"
