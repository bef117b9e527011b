"""Runs with many opinions, larger groups and changing edges, through to estimates and pictures."""

from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from asvm_mesa import GeneralVoterModel, SimplicialVoterModel, analysis, compile_model, primitives
from asvm_mesa.app.launch import Launch
from asvm_mesa.app.tab import Tab
from asvm_mesa.pictures import film
from asvm_mesa.pictures.plots import run_figure
from tests.analysis import moment_table

pytestmark = pytest.mark.filterwarnings("ignore:runs stopped before")


class Fading(GeneralVoterModel):
    def persuade(self, a, b):
        primitives.remove_edge(a, b)


class Vanishing(GeneralVoterModel):
    def update(self):
        if self.n_edges:
            primitives.remove_edge(*primitives.random_edge(self))

    def rules_can_revive(self):
        return self.n_edges > 0


class Growing(GeneralVoterModel):
    def update(self):
        a, b = primitives.random_voter(self), primitives.random_voter(self)
        if a is not b and not primitives.are_joined(a, b):
            primitives.add_edge(a, b)

    def rules_can_revive(self):
        return True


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
    theory = analysis.moment_equations(group_size=5)
    beside = analysis.plot_series(run, Figure().subplots(), theory=theory)
    assert beside.lines[-1].get_xdata()[0] == tau / 480
    summary = analysis.summarize(analysis.estimates(run)).iloc[0]
    assert summary[["tau_5", "inv_tau_5"]].tolist() == pytest.approx([tau, 480 / tau])
    assert summary[["drift", "diffusion", "depletion_rate"]].isna().all()


def test_a_fit_from_before_rho_has_settled_is_not_drawn_as_the_apex():
    run = run_of(group_size=8)
    assert run["tau"].iloc[-1] < 2 * 480
    late = analysis.estimates(run)["xi_late"].item()
    assert f"late fit, ξ = {late:.3f}" in lines(analysis.plot_path(run, Figure().subplots()))
    short = lines(analysis.plot_path(run[:5], Figure().subplots()))
    assert any(label.startswith("unsettled fit") for label in short)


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


@pytest.mark.parametrize("compiled", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_film_goes_on_to_no_edge_with_an_opinion_a_voter_and_groups_of_eight(compiled, tmp_path):
    model_class = compile_model(Vanishing) if compiled else Vanishing
    model = model_class(n=50, n_opinions=50, group_size=8, on_depletion="continue", seed=1)
    assert max(map(len, model.snapshot().groups)) == 8
    film.save_film(model, [0, 200], tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as saved:
        assert (saved.n_frames, model.n_edges) == (2, 0)


def test_a_network_that_grows_from_no_edge_has_no_time_in_sweeps():
    arguments = {"initial": nx.empty_graph(20), "q": 0, "seed": 1}
    run = Growing(**arguments).run(60)
    found = analysis.estimates(run).iloc[0]
    assert found[["sweeps", "inv_tau", "depletion_rate_fd", "drift_fd"]].isna().all()
    assert found["edges_late"] == pytest.approx(run["edges"][30:].mean())
    for estimator in (analysis.inverse_tau, lambda run: analysis.drift(run, "difference")):
        with pytest.raises(ValueError, match="starts without edges"):
            estimator(run)
    tab = Tab(Launch(Growing, **arguments))
    assert tab.frame(tab.new_model()).status.startswith("0 updates ·")
    assert tab._dashboard.figure.axes[-1].get_xlabel() == "time (updates)"


def test_a_p_that_the_class_fixes_is_used_and_has_no_control():
    class Fixed(SimplicialVoterModel):
        p = 0.2

    one, other = Fixed(n=60, seed=1).run(1000), SimplicialVoterModel(n=60, p=0.2, seed=1).run(1000)
    assert analysis.depletion_rate(one) == analysis.depletion_rate(other)
    launch = Launch(Fixed, n=60)
    assert "q" in launch.fields and "p" not in launch.fields and not launch.has_presets
    assert Launch(n=60, noise=0.1).has_presets


@pytest.mark.slow
@pytest.mark.parametrize("size", [4, 5])
def test_the_moment_equations_are_exact_with_rewiring_alone(size):
    model_class, n, taus = compile_model(GeneralVoterModel), 20_000, []
    for seed in range(12):
        run = model_class(n=n, p=1, group_size=size, on_depletion="continue", seed=seed).run(4 * n)
        taus.append(run[f"tau_{size}"].iloc[-1] / (4 * n))
    expected = analysis.moment_equations(p=1, group_size=size).attrs["tau"]
    assert abs(np.mean(taus) - expected) < 4 * np.std(taus, ddof=1) / np.sqrt(len(taus))


@pytest.mark.slow
def test_the_table_in_the_docs_is_what_its_script_prints():
    page = (Path(__file__).parents[2] / "docs/theory.md").read_text("utf-8")
    assert moment_table.row(4, 50_000, 1, 0) in page
