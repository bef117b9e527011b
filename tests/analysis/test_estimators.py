import math

import mesa
import numpy as np
import pandas as pd
import pytest

from asvm_mesa import CompiledVoterModel, analysis
from tests.verification import checks, exact


def path(m, rho, tau=math.nan):
    return pd.DataFrame({"updates": 10 * np.arange(len(m)), "m": m, "rho": rho, "tau": tau})


def test_the_fit_uses_only_settled_samples_before_tau():
    m = np.array([0, 0.1, 0.2, 0.3, 0.5, 0.9, 0.6, 0.2])
    rho = analysis.parabola(m, 0.3)
    rho[[0, 1, 5, 7]] = 0.5  # too early, too far out, and after τ
    assert analysis.fit_parabola(path(m, rho, tau=60)) == pytest.approx(0.3)


def test_a_run_that_never_depletes_counts_as_zero():
    runs = pd.DataFrame({"seed": [1, 2], "updates": [400, 900], "tau": [400, math.nan]})
    assert analysis.inverse_tau(runs, n_edges=100) == 0.125


def test_an_empty_band_is_missing_and_not_zero():
    trace = CompiledVoterModel(p=1, seed=1, detail=True).run()  # m stays 0
    assert math.isnan(analysis.drift(trace))
    assert analysis.diffusion(trace) == 0


def test_all_kinds_of_frame_give_the_same_estimates():
    arguments = {"n": 100, "mean_degree": 8, "p": 0.3, "q": 0.5, "updates_per_step": 40}
    arguments |= {"detail": True, "rng": 3}
    stepped = CompiledVoterModel(**arguments)
    stepped.run_model()
    rows = mesa.batch_run(CompiledVoterModel, arguments, max_steps=10**5, data_collection_period=1)
    frames = [stepped.datacollector.get_model_vars_dataframe(), rows, pd.DataFrame(rows)]
    expected = analysis.estimates(CompiledVoterModel(**arguments).run())
    assert expected["xi"].item() > 0
    for frame in frames:
        pd.testing.assert_frame_equal(analysis.estimates(frame)[list(expected)], expected)


@pytest.mark.parametrize("case", checks.ONE_UPDATE)
def test_the_expected_change_is_that_of_the_exact_enumeration(case):
    complex, p, q = checks.ONE_UPDATE[case]

    def m_and_rho(state):
        active = [state.opinions[a] != state.opinions[b] for a, b in state.edges]
        return np.array([np.mean(state.opinions), np.mean(active)])

    start = exact.state_of(complex)
    states, chances = zip(*exact.next_states(start, p, q).items(), strict=True)
    dm, drho = np.array([m_and_rho(state) - m_and_rho(start) for state in states]).T
    expected = len(complex.edges) * np.array([dm, dm**2, drho]) @ chances
    assert analysis.expected_change(complex, p, q) == pytest.approx(tuple(expected))


def test_the_closed_forms_equal_the_expectation_from_the_state():
    model = CompiledVoterModel(n=40, simplex_density=0.8, triangle_density=0.2, m0=0.3, seed=1)
    change = analysis.expected_change(model.snapshot(), model.p, model.q)
    assert change.m != 0
    assert change.m == pytest.approx(
        analysis.expected_drift(model.majority_pull, model.p, model.q, model.n)
    )
    assert change.m_variance == pytest.approx(
        analysis.expected_diffusion(model.rho, model.p, model.n, model.n_edges)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "estimator", "options", "updates", "every", "runs"),
    [
        ("depletion_rate", analysis.depletion_rate, {}, 2, 2, 6000),
        ("diffusion", analysis.diffusion, {"after": 0}, 4000, 10, 300),
        ("drift", analysis.drift, {"after": 0}, 20_000, 10, 1000),
    ],
)
def test_exact_expectations_and_finite_differences_agree(
    name, estimator, options, updates, every, runs
):
    traces = [
        CompiledVoterModel(p=0.1, q=0.75, seed=seed, detail=True).run(updates, every)
        for seed in range(runs)
    ]
    groups = [pd.concat(traces[first::20]) for first in range(20)]
    exact_rate, difference = (
        np.array([estimator(group, method, **options) for group in groups])
        for method in ("exact", "difference")
    )
    error = (difference - exact_rate).std(ddof=1) / np.sqrt(len(groups))
    assert abs(difference.mean() - exact_rate.mean()) < 4 * error
    assert 4 * error < exact_rate.mean() / 2, f"too few runs to tell anything about {name}"


def test_the_majority_is_the_denser_camp():
    traces = (CompiledVoterModel(p=0.3, q=0, seed=seed, detail=True).run() for seed in range(60))
    runs = analysis.estimates(pd.concat(traces))
    lead = (runs["majority_degree"] - runs["minority_degree"]).dropna()
    assert lead.mean() > 4 * lead.sem()


def test_a_summary_has_the_textbook_means_and_errors():
    runs = pd.DataFrame({"p": [0.1] * 4 + [0.2] * 2, "xi": [0.4, 0.3, 0.35, math.nan, 0.1, 0.3]})
    summary, groups = analysis.summarize(runs), runs.groupby("p")["xi"]
    assert summary["runs"].tolist() == [4, 2]
    for ours, theirs in {"xi": "mean", "xi_sd": "std", "xi_se": "sem"}.items():
        assert summary[ours].tolist() == pytest.approx(groups.agg(theirs).tolist())


@pytest.mark.filterwarnings("ignore:.*gap of p")
def test_the_bootstrap_interval_has_the_width_of_the_sampling_error():
    noise = np.random.default_rng(1).normal(0, 0.02, 800)
    runs = pd.DataFrame({"p": np.repeat([0.6, 0.7], 400), "xi": np.repeat([0.1, 0], 400) + noise})
    low, high = analysis.critical_p_interval(runs)
    assert low < analysis.critical_p(runs) < high
    # 400 runs and 1,000 resamples each leave about 3% of error in the width.
    assert high - low == pytest.approx(2 * 1.96 * 0.001 / math.sqrt(2), rel=4 * 0.045)


def test_a_frame_that_cannot_answer_says_why():
    trace = CompiledVoterModel(n=50, seed=1).run()
    with pytest.raises(ValueError, match="mixes values of p"):
        analysis.fit_parabola(pd.concat([trace.assign(p=0.1), trace.assign(p=0.2)]))
    with pytest.raises(ValueError, match="pass n_edges="):
        analysis.inverse_tau(path([0], [0.5], tau=5))
    with pytest.raises(ValueError, match="data_collection_period"):
        analysis.fit_parabola(trace.tail(1))
