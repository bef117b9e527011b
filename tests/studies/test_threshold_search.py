"""The search alone, on curves whose crossing is known."""

import math

import numpy as np
import pytest

from asvm_mesa.studies.thresholds.fit import fit_crossing
from tests.verification.thresholds import CURVES, known_curve, search_on


def noisy(mean, spread=0.003):
    rng = np.random.default_rng(0)
    return lambda p, runs: rng.normal(mean(p), spread, runs)


@pytest.mark.parametrize("name", CURVES)
def test_the_interval_holds_the_crossing(name):
    assert (result := known_curve(name, 60)).passed, result


@pytest.mark.parametrize("precision", [0.0005, 0.002, 0.05])
@pytest.mark.parametrize("p_c", [0.004, 0.38, 0.996])
def test_any_crossing_is_found_to_the_precision(p_c, precision):
    found = search_on(noisy(lambda p: np.clip(0.05 + 4 * (p_c - p), 0, 0.4)), precision)
    assert found.p_c - precision <= found.low < found.p_c < found.high <= found.p_c + precision
    assert abs(found.p_c - p_c) < found.high - found.low  # four standard errors


def test_on_a_line_the_interval_is_the_textbook_one():
    noise = np.tile([-0.02, 0.02], 200)
    fit = fit_crossing({0.6: 0.15 + noise, 0.65: 0.05 + noise, 0.7: -0.05 + noise})
    assert (fit.p_c, fit.slope) == pytest.approx((0.65, 2), abs=1e-4)
    assert fit.width == pytest.approx(1.966 * 0.001 / 2, abs=1e-4)


def test_with_no_noise_the_interval_still_covers_a_knee():
    p_c = 0.69 + 0.02 / 5
    fit = fit_crossing(
        {p: np.full(50, 0.05 + max(5 * (p_c - p), p_c - p)) for p in (0.68, 0.69, 0.7)}
    )
    assert abs(fit.p_c - p_c) > 0.0005 and fit.low < p_c < fit.high


def test_a_dip_between_the_first_values_of_p_is_found():
    found = search_on(noisy(lambda p: 0.02 + abs(p - 0.62)))
    assert found.p_c == pytest.approx(0.59, abs=0.004)


@pytest.mark.parametrize(
    ("mean", "problem"),
    [
        (lambda p: 0.4 - 0.345 * p, "no crossing"),
        (lambda p: 0.01, "no crossing"),
        (lambda p: 0.01 + p, "no crossing"),
        (lambda p: math.nan, "no run has a settled sample"),
        (lambda p: 0.05, "2,000 runs are too few"),
        (lambda p: 0.06 - p / 50, "2,000 runs are too few for a precision of ±0.002"),
    ],
)
def test_no_number_is_given_without_a_clear_crossing(mean, problem):
    found = search_on(noisy(mean), budget=2000)
    assert math.isnan(found.p_c) and problem in found.problem and found.runs <= 2000
