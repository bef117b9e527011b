"""Runs with many opinions, larger groups and changing edges, through to estimates and pictures."""

import numpy as np
import pytest

from asvm_mesa import GeneralVoterModel, analysis, compile_model, primitives
from asvm_mesa.app.launch import Launch
from asvm_mesa.app.tab import Tab
from asvm_mesa.pictures.plots import run_figure

pytestmark = pytest.mark.filterwarnings("ignore:runs stopped before")


class Fading(GeneralVoterModel):
    def persuade(self, a, b):
        primitives.remove_edge(a, b)


def run_of(model_class=GeneralVoterModel, **arguments):
    return model_class(n=120, on_depletion="continue", seed=1, **arguments).run(3000)


def lines(ax):
    return {line.get_label(): line.get_xydata() for line in ax.lines}


def test_many_opinions_are_fitted_and_drawn_against_their_diversity():
    run = run_of(n_opinions=6)
    late = run[run["updates"] >= 1500]
    assert run["diversity"].min() >= 0.5
    xi = (late["rho"] * late["diversity"]).sum() / (2 * late["diversity"] ** 2).sum()
    assert analysis.estimates(run)["xi_late"].item() == pytest.approx(xi)
    path, series, simplices = run_figure(run).axes
    assert lines(path)["path"][0].tolist() == run[["diversity", "rho"]].iloc[0].tolist()
    assert np.array_equal(lines(series)["largest share"][:, 1], run["largest_share"])
    assert np.array_equal(lines(simplices)["active"][:, 1], run["active_simplices"])


def test_each_size_is_drawn_and_summarised_with_its_tau():
    run = run_of(group_size=5)
    tau = run["tau_5"].iloc[-1]
    drawn = lines(run_figure(run).axes[-1])[f"of 5, τ = {tau / 480:.2f}"]
    assert np.array_equal(drawn[:, 1], run["simplices_5"])
    summary = analysis.summarize(analysis.estimates(run)).iloc[0]
    assert summary[["tau_5", "inv_tau_5"]].tolist() == pytest.approx([tau, 480 / tau])
    assert summary[["drift", "diffusion", "depletion_rate"]].isna().all()


def test_changing_edges_get_a_plot_and_a_sweep_keeps_its_length():
    run = run_of(Fading)
    assert run["edges"].iloc[-1] < 480
    drawn = run_figure(run).axes[-1].lines[0].get_xydata()
    assert np.array_equal(drawn, np.column_stack([run["updates"] / 480, run["edges"]]))
    tab = Tab(Launch(Fading, n=120, seed=1))
    model = tab.new_model()
    model.step()
    assert tab.frame(model).status.startswith("0.5 sweeps (240 updates)")
    assert tab._dashboard.figure.axes[-1].get_ylabel() == "edges"


def test_the_page_sets_both_arguments_and_a_preset_returns_to_the_paper():
    tab = Tab(Launch())
    tab.set("n_opinions", "3")
    tab.set("group_size", "4")
    status = tab.frame(tab.new_model()).status
    assert "n_opinions = 3" in status and "group_size = 4" in status
    legend = [text.get_text() for text in tab._dashboard.figure.axes[0].get_legend().texts]
    assert {"opinion 2", "group, no majority"} <= set(legend)
    tab.apply_preset("Consensus")
    assert "q = 0.75 · seed" in tab.frame(tab.new_model()).status


@pytest.mark.slow
@pytest.mark.parametrize("size", [4, 5])
def test_the_moment_equations_are_exact_with_rewiring_alone(size):
    model_class, n, taus = compile_model(GeneralVoterModel), 20_000, []
    for seed in range(12):
        run = model_class(n=n, p=1, group_size=size, on_depletion="continue", seed=seed).run(4 * n)
        taus.append(run[f"tau_{size}"].iloc[-1] / (4 * n))
    expected = analysis.moment_equations(p=1, group_size=size).attrs["tau"]
    assert abs(np.mean(taus) - expected) < 4 * np.std(taus, ddof=1) / np.sqrt(len(taus))
