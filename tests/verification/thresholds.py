"""Checks of the search for p_c: that its interval means what it says, and that others agree."""

import math
import tempfile

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit

from asvm_mesa import find_threshold, load_results, sweep
from asvm_mesa.studies.thresholds.search import search
from tests.verification.checks import MOST_ERRORS, REFERENCE, Result


def _softened(x, width):
    return width * np.logaddexp(0, x / width)


def _gamma(mean, spread):
    def draw(x, runs, rng):
        scale = spread(mean(x)) ** 2 / mean(x)
        return rng.gamma(mean(x) / scale, scale, runs)

    return mean, draw


def _two_kinds():
    """A few runs stop at τ with a high apex, and the others fragment with a low one."""

    def parts(x):
        stopped = 0.85 * expit((x - 0.016) / 0.005) + 0.15 * expit((x - 0.003) / 0.012)
        return (
            stopped,
            np.clip(0.116 + 2.2 * x, 0.16, 0.4),
            0.017 + min(0.023 * np.exp(x / 0.021), 0.05),
        )

    def mean(x):
        stopped, high, low = parts(x)
        return stopped * high + (1 - stopped) * low

    def draw(x, runs, rng):
        stopped, high, low = parts(x)
        kind = rng.random(runs) < stopped
        return np.where(kind, rng.normal(high, 0.04, runs), rng.gamma(4, low / 4, runs))

    return mean, draw


# The mean of ξ and a way to draw it, at a distance x below p = 0.7. The first three imitate runs.
CURVES = {
    "like N = 500": _gamma(
        lambda x: 0.017 + 0.42 * np.tanh(7.6 * _softened(x, 0.008)), lambda xi: min(0.47 * xi, 0.03)
    ),
    "like N = 500, stopped at τ": _two_kinds(),
    "like N = 32,000": _gamma(
        lambda x: 0.001 + 0.42 * np.tanh(10.5 * _softened(x, 0.002)), lambda xi: min(xi / 5, 0.004)
    ),
    "a sharp knee": _gamma(lambda x: max(0.045 + max(5 * x, 0.3 * x), 0.001), lambda xi: 0.004),
    "a step": _gamma(lambda x: 0.2 if x > 0 else 0.005, lambda xi: 0.003),
}


def search_on(draw, precision=0.002, budget=10_000):
    """What the search finds, if ``draw(p, runs)`` makes its runs."""
    steps, apexes, answer = search(precision, budget), {}, None
    while True:
        try:
            request = steps.send(answer)
        except StopIteration as end:
            return end.value
        for p, runs in request.items():
            held = apexes.get(p, [])
            apexes[p] = np.append(held, draw(p, runs - len(held)))
        answer = {p: apexes[p] for p in request}


def known_curve(name, searches):
    """Each search has the curve shifted, so that no value of p is lucky."""
    mean, draw = CURVES[name]
    distance, rng, rows = brentq(lambda x: mean(x) - 0.05, -0.2, 0.2), np.random.default_rng(1), []
    for zero in rng.uniform(0.67, 0.73, searches):
        found = search_on(lambda p, runs, zero=zero: draw(zero - p, runs, rng))
        rows.append(np.array(found[:3]) - (zero - distance))
    smooth = name.startswith("like")  # for the others, the interval is wider than it need be
    return _coverage(name, pd.DataFrame(rows, columns=["p_c", "low", "high"]), smooth=smooth)


def real_runs(on_depletion, near, precision, searches, runs):
    """Searches at N = 500 and q = 0, against a line through many runs just beside the crossing."""
    parameters, late = {"q": 0, "on_depletion": on_depletion}, on_depletion == "continue"
    with tempfile.TemporaryDirectory() as folder:
        study = {"runs": runs // 2, "seed": 1, "max_sweeps": 200 if late else 10_000}
        study["parameters"] = parameters | {"p": [near - 0.002, near + 0.002]}
        sweep(study, folder, progress=False)
        xi = load_results(folder).groupby("p")["xi_late" if late else "xi"]
    slope = -xi.mean().diff().iloc[1] / 0.004
    exact = near + (xi.mean().mean() - 0.05) / slope
    error = math.hypot(*xi.sem()) / 2 / slope
    # updates_per_step changes the seeds and nothing else, so these are independent searches.
    found = _thresholds(parameters | {"updates_per_step": range(1, searches + 1)}, precision)
    name = f"runs that {on_depletion} at τ, ±{precision}: p_c = {exact:.4f} ± {error:.4f}"
    return _coverage(name, found[["p_c", "low", "high"]] - exact, error)


def _coverage(name, errors, of_truth=0.0, smooth=True):
    """``errors`` has each search's p_c and interval, less the true value."""
    held = ((errors["low"] <= 0) & (errors["high"] >= 0)).mean()
    chance = MOST_ERRORS * math.sqrt(0.95 * 0.05 / len(errors))
    bias, error = errors["p_c"].mean(), math.hypot(errors["p_c"].sem(), of_truth)
    unbiased = abs(bias) < MOST_ERRORS * error and held < 0.95 + chance
    return Result(
        name,
        "95% of intervals hold it, with no bias" if smooth else "at least 95% hold it",
        f"{held:.1%} of {len(errors):,}, bias {bias:+.5f} ± {error:.5f}",
        held > 0.95 - chance and (unbiased or not smooth),
    )


def reference(largest):
    """Against a separate C program. The largest size is compared on docs/thresholds.md."""
    theirs = pd.read_csv(REFERENCE / "thresholds.csv").query("n <= @largest")
    names = ["n", "q", "closure"]
    ours = _thresholds({name: theirs[name].unique() for name in names}, 0.002)
    for at in theirs.merge(ours, on=names, suffixes=("", "_ours"), how="left").itertuples():
        error = math.hypot(at.se, (at.high - at.low) / 2 / 1.96)
        yield Result(
            f"p_c at N = {at.n:,}, q = {at.q:g}, closure = {at.closure:g}",
            f"{at.p_c:.4f} ± {at.se:.4f}",
            f"{at.p_c_ours:.4f} ({at.low:.4f} to {at.high:.4f})",
            abs(at.p_c_ours - at.p_c) < MOST_ERRORS * error,
        )


def _thresholds(parameters, precision):
    with tempfile.TemporaryDirectory() as folder:
        study = {"seed": 2, "parameters": parameters}
        return find_threshold(study, folder, precision=precision, progress=False)


def results():
    for name in CURVES:
        yield known_curve(name, 1000)
    yield real_runs("continue", 0.689, 0.002, searches=100, runs=8000)
    yield real_runs("stop", 0.697, 0.003, searches=100, runs=16_000)  # as in `asvm reproduce`
    yield from reference(largest=8000)
