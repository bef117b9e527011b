"""The moment equations against their closed forms, their symmetries and their plots."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.optimize import brentq

from asvm_mesa import CompiledVoterModel
from asvm_mesa.analysis import moment_equations, plot_series, plot_simplices


def share_left(size, time, x=0.5):
    return sum(
        math.comb(size, j) * x**j * (1 - x) ** (size - j) * np.exp(-j * (size - j) * time)
        for j in range(size + 1)
    )


@pytest.mark.parametrize("m0", [0, 0.2])
@pytest.mark.parametrize("size", [4, 5, 8])
def test_with_rewiring_alone_the_cliques_decay_by_the_exact_law(size, m0):
    theory, x = moment_equations(p=1, group_size=size, m0=m0, max_sweeps=3), (1 + m0) / 2
    tau = brentq(lambda time: share_left(size, time, x) - 0.2, 0, 10)
    assert theory.attrs["tau"] == pytest.approx(tau, abs=1e-6)
    early = theory[theory["sweeps"] < tau]
    left = early["simplex_density"] + early["triangle_density"]
    assert np.allclose(left, share_left(size, early["sweeps"], x), atol=1e-6)
    assert np.allclose(theory["rho"], 2 * x * (1 - x) * np.exp(-theory["sweeps"]), atol=1e-6)
    assert np.allclose(theory["m"], m0)


@pytest.mark.parametrize(
    ("size", "p", "q", "tau"), [(3, 0.2, 0, 6.272), (3, 0.55, 0.75, 2.643), (4, 0.55, 0.75, 1.295)]
)
def test_tau_is_that_of_a_separate_solution(size, p, q, tau):
    assert round(moment_equations(p=p, q=q, group_size=size).attrs["tau"], 3) == tau


@pytest.mark.parametrize(("p", "degree"), [(0.2, 8), (0.55, 4), (0.8, 8), (0.95, 8)])
def test_the_late_plateau_is_the_pair_approximations(p, degree):
    apex = max(1 - 1 / ((1 - p) * degree), 0) / 2
    even = moment_equations(p=p, q=0, mean_degree=degree, max_sweeps=400)
    assert even["rho"].iloc[-1] == pytest.approx(apex, abs=1e-6)


def test_the_first_slopes_are_the_exact_expectations():
    p, q, s, step = 0.3, 0.75, 0.2, 1e-5
    even = moment_equations(p=p, q=q, max_sweeps=step)
    fall = -even["rho"].diff().iloc[-1] / step
    assert fall == pytest.approx(0.5 * (1 + (1 - p) * q * s), rel=1e-3)
    x, edges_per_voter = 0.7, 4
    pull = 2 * (s * edges_per_voter / 3) * 3 * x * (1 - x) * (2 * x - 1)
    rise = moment_equations(p=p, q=q, m0=0.4, max_sweeps=step)["m"].diff().iloc[-1] / step
    assert rise == pytest.approx(2 * (1 - p) * q * pull, rel=1e-3)


def test_the_frame_starts_at_the_arguments_and_replaces_simplices_until_tau():
    theory = moment_equations(simplex_density=0.1, triangle_density=0.5, m0=0.2, max_sweeps=7.31)
    assert theory.iloc[0].tolist() == pytest.approx([0, 0.2, 0.48, 0.1, 0.5])
    assert theory["sweeps"].iloc[-1] == 7.31 and theory["sweeps"].diff().max() <= 0.05
    early = theory["sweeps"] < theory.attrs["tau"]
    assert np.allclose(theory["simplex_density"][early], 0.1)
    assert (theory["simplex_density"][~early].diff().dropna() < 0).all()
    assert (theory["triangle_density"] > 0).equals(early)


def test_the_opinions_are_symmetric_and_an_even_start_stays_even():
    plus, minus = (moment_equations(p=0, q=1, m0=m0, max_sweeps=2000) for m0 in (0.01, -0.01))
    assert plus["m"].equals(-minus["m"]) and plus["m"].iloc[-1] == pytest.approx(1)
    assert moment_equations(p=0, q=1, max_sweeps=2000)["m"].abs().max() < 1e-9


@pytest.mark.parametrize(
    "arguments",
    [{"p": 0}, {"p": 1}, {"m0": 1}, {"simplex_density": 0}, {"max_sweeps": 1}, {"max_sweeps": 0}],
    ids=str,
)
def test_a_tau_that_does_not_come_is_missing(arguments):
    theory = moment_equations(**arguments)
    assert math.isnan(theory.attrs["tau"]) and np.isfinite(theory).all(axis=None)


def test_without_spares_tau_is_at_once():
    assert moment_equations(triangle_density=0).attrs["tau"] == 0


@pytest.mark.parametrize(
    "arguments",
    [
        {"p": 1.1},
        {"q": math.nan},
        {"group_size": 9},
        {"mean_degree": 0},
        {"simplex_density": 0.3},
        {"m0": 2},
        {"max_sweeps": math.inf},
    ],
    ids=str,
)
def test_bad_arguments_are_named(arguments):
    with pytest.raises(ValueError, match=f"^{next(iter(arguments))} "):
        moment_equations(**arguments)


def test_the_plots_draw_it_beside_a_run():
    run = CompiledVoterModel(n=5000, p=0.2, q=0, on_depletion="continue", seed=1).run(100_000)
    theory = moment_equations(p=0.2, q=0)
    series, simplices = Figure().subplots(2)
    plot_series(run, series, theory=theory)
    plot_simplices(run, simplices, theory=theory)
    for ax, starts in ((series, [0, 0.5]), (simplices, [4000 / 3, 16_000 / 3])):
        broad = [line for line in ax.lines if line.get_lw() > 3 and len(line.get_xdata())]
        assert [line.get_ydata()[0] for line in broad] == pytest.approx(starts)
        assert broad[0].get_xdata()[-1] == pytest.approx(5, abs=0.06)
        assert "theory, τ = 6.27" in [text.get_text() for text in ax.get_legend().texts]
    with pytest.raises(ValueError, match="group_size=4"):
        plot_simplices(run, simplices, theory=moment_equations(group_size=4))
    with pytest.raises(ValueError, match="from moment_equations"):
        plot_series(run, series, theory=run)
