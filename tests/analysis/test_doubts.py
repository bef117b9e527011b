"""An estimate that looks sound and is not must warn, and a sound one must not."""

import mesa
import numpy as np
import pandas as pd
import pytest

from asvm_mesa import CompiledVoterModel, GeneralVoterModel, analysis, load_results, sweep

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

GAP, UNSETTLED = "gap of p that is too wide.*asvm threshold", 'settled.*on_depletion="continue"'


def study(folder, runs, max_sweeps=200, **parameters):
    given = {"runs": runs, "max_sweeps": max_sweeps, "parameters": {"q": 0} | parameters}
    return sweep(given, folder, workers=1, progress=False), load_results(folder)


def line(p, runs):
    noise = np.tile([-0.03, 0.03], runs)
    return pd.DataFrame({"p": np.repeat(p, runs), "xi": np.repeat([0.06, 0.04], runs) + noise})


@pytest.mark.parametrize("estimator", [analysis.critical_p, analysis.critical_p_interval])
def test_a_gap_is_judged_against_the_sampling_error(estimator):
    estimator(line([0.69, 0.695], runs=2000))
    estimator(line([0.69, 0.7], runs=10))
    for p, runs in ([0.65, 0.7], 10), ([0.69, 0.7], 2000):
        with pytest.warns(UserWarning, match=GAP):
            estimator(line(p, runs))


def test_a_bootstrap_of_few_runs_warns():
    with pytest.warns(UserWarning, match="too narrow"):
        analysis.critical_p_interval(line([0.69, 0.695], runs=4))


@pytest.mark.slow
def test_the_papers_size_warns_only_of_a_coarse_grid(tmp_path):
    _, runs = study(tmp_path / "a", 40, p={"start": 0.685, "stop": 0.705, "step": 0.005})
    analysis.critical_p_interval(runs)
    with pytest.warns(UserWarning, match=GAP) as caught:
        study(tmp_path / "b", 20, p=[0.65, 0.7, 0.75])
    assert len(caught) == 1


@pytest.mark.slow
def test_stopping_at_tau_in_a_larger_network_warns_and_the_remedy_works(tmp_path):
    grid = {"n": 2000, "p": {"start": 0.83, "stop": 0.86, "step": 0.005}}
    with pytest.warns(UserWarning, match=UNSETTLED) as caught:
        summary, runs = study(tmp_path / "a", 12, **grid)
    assert any("p_c rests" in str(warning.message) for warning in caught)
    released = summary[["p", "xi", "xi_se", "depleted"]]
    for estimator, frame in [
        (analysis.critical_p, runs),
        (analysis.critical_p, summary),
        (analysis.critical_p, released),
        (analysis.critical_p_interval, runs),
    ]:
        with pytest.warns(UserWarning, match=UNSETTLED):
            estimator(frame)
    with pytest.raises(ValueError, match="no xi_late"):
        analysis.critical_p(runs, apex="xi_late")

    grid["p"] = {"start": 0.68, "stop": 0.7, "step": 0.005}
    summary, runs = study(tmp_path / "b", 6, **grid, on_depletion="continue")
    assert (runs["xi"] > 0.15).all()
    assert 0.68 < analysis.critical_p(runs) == pytest.approx(analysis.critical_p(summary))


@pytest.mark.slow
def test_a_limit_that_is_too_short_warns(tmp_path):
    with pytest.warns(UserWarning, match="late means describe a transient"):
        study(tmp_path, 4, max_sweeps=3, n=5000, p=0.7, on_depletion="continue")


@pytest.mark.parametrize("estimator", [analysis.fit_parabola, analysis.diffusion])
def test_one_large_run_warns_where_rho_was_still_falling(estimator):
    estimator(CompiledVoterModel(n=20_000, p=0.3, seed=1).run())
    with pytest.warns(UserWarning, match=UNSETTLED):
        estimator(CompiledVoterModel(n=20_000, p=0.75, seed=1).run())


def test_a_network_with_few_spares_warns():
    with pytest.warns(UserWarning, match="within the first sweep.*--on-depletion continue"):
        trace = CompiledVoterModel(triangle_density=0, mean_degree=4, seed=1, detail=True).run()
    with pytest.warns(UserWarning, match=UNSETTLED):
        analysis.summarize(analysis.estimates(trace))


def test_a_lopsided_start_warns():
    trace = CompiledVoterModel(m0=0.6, seed=1).run()
    with pytest.warns(UserWarning, match="settled from their first sample"):
        analysis.fit_parabola(trace)
    with pytest.warns(UserWarning, match="expected_change"):
        analysis.depletion_rate(trace)


def test_variants_in_a_batch_run_are_neither_pooled_nor_given_the_papers_rates():
    parameters = {"n": 100, "mean_degree": 8, "p": 0.3, "q": 0, "noise": [0, 0.1], "rng": range(2)}
    parameters |= {"updates_per_step": 400, "on_depletion": "continue", "detail": True}
    rows = pd.DataFrame(
        mesa.batch_run(GeneralVoterModel, parameters, max_steps=20, data_collection_period=1)
    )
    with pytest.raises(ValueError, match="mixes values of noise"):
        analysis.fit_parabola(rows)
    with pytest.warns(UserWarning, match="which noise changes"):
        analysis.diffusion(rows.query("noise > 0"), after=2)
    analysis.diffusion(rows.query("noise > 0"), "difference", after=2)
    analysis.diffusion(rows.query("noise == 0"), after=2)
    with pytest.warns(UserWarning, match="which noise changes"):
        runs = analysis.estimates(rows)
    summary = analysis.summarize(runs)
    assert summary["noise"].tolist() == [0, 0.1]
    for frame in runs, summary:
        with pytest.raises(ValueError, match="mixes values of noise"):
            analysis.critical_p(frame)

    measured = runs.drop(columns="noise").assign(closure=range(4))  # a subclass's own column
    assert analysis.summarize(measured)["runs"].tolist() == [4]


def test_runs_cut_off_before_tau_warn():
    analysis.inverse_tau(CompiledVoterModel(p=0.5, q=0, seed=1).run())
    with pytest.warns(UserWarning, match="cut off before τ"):
        assert analysis.inverse_tau(CompiledVoterModel(p=0.5, q=0, seed=1).run(1000)) == 0
