"""Estimates for many opinions, larger groups, changing edges and a model's own columns.

The frames are made by hand, so that each estimate is known.
"""

import math

import numpy as np
import pandas as pd
import pytest

from asvm_mesa import SimplicialComplex, analysis
from asvm_mesa.analysis.frames import runs_of
from asvm_mesa.analysis.per_run import ESTIMATES, all_estimates
from asvm_mesa.analysis.summary import Summary, headline

pytestmark = pytest.mark.filterwarnings("ignore:the exact:UserWarning")

ROWS = 11
ABOUT_CAMPS = ["winner", "diffusion", "diffusion_fd", "drift", "drift_fd", "depletion_rate"]
ABOUT_CAMPS += ["majority_degree", "abs_m_late", "m2_late"]


def frame(outcome="running", attrs=(), **columns):
    """Ten sweeps of 1,000 edges."""
    usual = {"updates": 1000 * np.arange(ROWS), "m": 0.0, "rho": 0.3, "tau": math.nan}
    usual |= {"simplices": 9, "simplices_ppm": 2, "simplices_pmm": 1, "plus_edges": 350}
    made = pd.DataFrame(usual | columns | {"outcome": ["running"] * (ROWS - 1) + [outcome]})
    made.attrs.update({"n": 250, "n_edges": 1000, "p": 0.5, "q": 0.5} | dict(attrs))
    return made


def many(diversity, rho, **others):
    largest = np.sqrt(1 - np.asarray(diversity))
    columns = {"diversity": diversity, "largest_share": largest, "opinions_left": 3}
    return frame(m=math.nan, rho=rho, **columns | others)


def grouped(tau, **others):
    counts = dict.fromkeys(["simplices_4", "active_simplices_4", "spares_4"], 5)
    return frame(**counts, tau_4=tau, **others)


def own(outcome="running"):
    attrs = {"summary_columns": ("infected",), "extra_columns": ("infected",)}
    return frame(outcome, attrs, infected=np.arange(ROWS))


def test_the_apex_of_many_opinions_is_fitted_to_the_second_half():
    run = many(0.6, [0.9] * 5 + [0.36] * 6)
    assert analysis.fit_parabola(run) == pytest.approx(0.36 / 1.2)
    row = analysis.estimates(run).iloc[0]
    assert row[["xi", "xi_late", "rho_late", "diversity_late"]].tolist() == pytest.approx(
        [0.3, 0.3, 0.36, 0.6]
    )
    assert row[ABOUT_CAMPS].isna().all()


@pytest.mark.filterwarnings("ignore:runs stopped")
def test_two_opinions_have_the_same_apex_by_their_diversity():
    m, rho = np.linspace(0, 0.95, ROWS), np.random.default_rng(0).uniform(0.1, 0.4, ROWS)
    expected = analysis.fit_parabola(frame(m=m, rho=rho))
    assert analysis.fit_parabola(many((1 - m**2) / 2, rho)) == pytest.approx(expected)


def test_many_opinions_that_have_not_settled_are_doubted():
    run = many(0.6, np.linspace(0.7, 0.05, ROWS))
    with pytest.warns(UserWarning, match="before ρ had settled"):
        analysis.fit_parabola(run)
    with pytest.warns(UserWarning, match="before ρ had settled"):
        summary = analysis.summarize(analysis.estimates(run))
    assert summary["xi_fall"].item() == pytest.approx(summary["xi"].item() - 0.05 / 1.2)


@pytest.mark.parametrize("told", [True, False])
def test_a_subclasss_own_diversity_gives_no_apex(told):
    run = many(0.6, 0.3, attrs={"extra_columns": ("diversity",)} if told else {})
    run["diversity"] = 0.6 if told else 1.1
    assert math.isnan(analysis.estimates(run)["xi"].item())
    with pytest.raises(ValueError, match="no diversity H"):
        analysis.fit_parabola(run)


def test_a_summary_of_many_opinions_names_no_winning_sign():
    summary = analysis.summarize(analysis.estimates(many(0.0, 0.0, outcome="consensus")))
    assert summary[["consensus", "largest_share", "opinions_left"]].values.tolist() == [[1, 1, 3]]
    assert summary[["consensus_plus", "consensus_minus", "abs_m"]].isna().all(axis=None)
    assert headline(summary)[-1] == "largest_share"


@pytest.mark.parametrize(
    ("run", "reason"), [(many(0.6, 0.3), "more than two opinions"), (own(), "own columns")]
)
def test_what_needs_two_camps_is_refused(run, reason):
    for estimator in (analysis.diffusion, analysis.drift, analysis.camp_degrees):
        with pytest.raises(ValueError, match=reason):
            estimator(run)
    with pytest.raises(ValueError, match=reason):
        analysis.drift(run, "difference")
    with pytest.raises(ValueError, match=reason):
        analysis.depletion_rate(run)


@pytest.mark.parametrize("run", [grouped(500.0), frame(edges=np.arange(1000, 1000 + ROWS))])
def test_the_exact_rates_need_triples_and_fixed_edges(run):
    for rate in ("depletion_rate", "diffusion", "drift"):
        with pytest.raises(ValueError, match='method="difference"'):
            getattr(analysis, rate)(run)
        assert math.isnan(analysis.estimates(run)[rate].item())
    assert analysis.diffusion(run, "difference") == 0


@pytest.mark.parametrize(
    "state",
    [
        SimplicialComplex(groups=[range(4)], opinions=dict.fromkeys(range(4), 1)),
        SimplicialComplex(edges=[(0, 1)], opinions={0: 0, 1: 2}),
    ],
)
def test_the_expected_change_needs_the_same(state):
    with pytest.raises(ValueError, match="two opinions, and no group"):
        analysis.expected_change(state, 0.5, 0.5)


def test_each_size_has_its_tau_and_a_mean_needs_every_run():
    runs = [grouped(500.0, seed=1), grouped(2000.0, seed=2), grouped(math.nan, seed=3)]
    both = analysis.summarize(analysis.estimates(pd.concat(runs[:2]))).iloc[0]
    assert both[["tau_4", "tau_4_se", "inv_tau_4"]].tolist() == pytest.approx([1250, 750, 1.25])
    assert analysis.inverse_tau(pd.concat(runs[:2]), size=4) == 1.25
    three = analysis.summarize(analysis.estimates(pd.concat(runs))).iloc[0]
    assert three[["tau_4_reached", "inv_tau_4"]].tolist() == pytest.approx([2 / 3, 2.5 / 3])
    assert three[["tau_4", "tau"]].isna().all()
    with pytest.raises(ValueError, match="group_size=5"):
        analysis.inverse_tau(runs[0], size=5)


def test_a_point_without_a_size_has_no_tau_for_it():
    mixed = pd.concat([grouped(500.0, seed=1), frame(seed=2)])
    summary = analysis.summarize(analysis.estimates(mixed), by="seed")
    assert summary[["inv_tau_4", "tau_4", "tau_4_reached"]].notna().sum(axis=1).tolist() == [3, 0]
    assert summary["diffusion"].notna().tolist() == [False, True]


def test_the_winner_is_judged_by_the_present_edges():
    edges = np.linspace(1000, 100, ROWS)
    run = frame("consensus", m=0.9, rho=0.0, edges=edges, plus_edges=edges)
    row = analysis.estimates(run).iloc[0]
    assert (row["winner"], row["edges_late"]) == (1, 100)


@pytest.mark.parametrize("told", [True, False])
def test_a_subclasss_own_columns_with_these_names_change_no_estimate(told):
    names = {"diversity": 0.6, "largest_share": 0.5, "edges": 0.5, "tau_4": 1.5}
    attrs = {"extra_columns": tuple(names), "changed_rules": True} if told else {}
    rows, usual = analysis.estimates(frame(attrs=attrs, **names)), analysis.estimates(frame())
    assert rows.drop(columns=list(names)).equals(usual)


def test_a_model_of_its_own_columns_has_their_means_and_no_apex():
    rows = analysis.estimates(own())
    assert rows[["xi", "xi_late", "rho_late", *ABOUT_CAMPS]].isna().all(axis=None)
    summary = analysis.summarize(rows)
    assert summary.iloc[0, :5].dropna().to_dict() == {
        "runs": 1,
        "infected": 10,
        "infected_late": 7.5,
    }
    assert summary[["xi", "abs_m", "consensus_plus"]].isna().all(axis=None)
    assert headline(summary) == ["infected_late", "sweeps"]
    with pytest.raises(ValueError, match="own columns"):
        analysis.fit_parabola(own())
    with pytest.raises(ValueError, match="no ξ or p_c"):
        analysis.critical_p(summary.assign(p=0.5))


def test_own_outcomes_get_their_shares_at_every_point():
    words = ["stopped", "infected", "running", "stopped", "running", "running"]
    rows = pd.concat(analysis.estimates(own(word)) for word in words).assign(p=[0] * 4 + [1] * 2)
    summary = analysis.summarize(rows)
    shares = summary[["stopped", "outcome_infected", "running", "infected"]]
    assert shares.values.tolist() == [[0.5, 0.25, 0.25, 10], [0, 0, 1, 10]]
    assert summary["stopped_se"].tolist() == pytest.approx([math.sqrt(0.25 / 3), 0])
    in_pieces = Summary(["infected"], (), ["infected"])
    for piece in (rows[2:4], rows[:2]):
        in_pieces.add(piece)
    assert in_pieces.row()["outcome_infected_se"] == pytest.approx(summary["running_se"][0])


@pytest.mark.parametrize("run", [many(0.6, 0.3), grouped(500.0), own()])
def test_many_runs_at_once_give_the_estimates_of_each(run):
    columns = {name: np.tile(run[name], 2) for name in run}
    found = all_estimates(
        runs_of(columns, run.attrs, np.array([ROWS] * 2)), np.array(["running"] * 2)
    )
    one = analysis.estimates(run).iloc[0]
    assert tuple(found)[: len(ESTIMATES)] == ESTIMATES
    for name, values in found.items():
        assert values.tolist() == pytest.approx([one[name]] * 2, nan_ok=True)


@pytest.mark.parametrize("outcome", ["stopped", "won"])
def test_a_run_that_a_rule_ends_before_it_has_settled_is_doubted(outcome):
    run = frame(outcome, rho=np.linspace(0.5, 0.1, ROWS))
    with pytest.warns(UserWarning, match="before ρ had settled"):
        analysis.fit_parabola(run)
    with pytest.warns(UserWarning, match="before ρ had settled"):
        summary = analysis.summarize(analysis.estimates(run))
    assert summary[["xi_fall", "xi_late_fall"]].values.tolist() == [pytest.approx([0.1, 0.1])]
    at_rest = analysis.estimates(frame(outcome, rho=np.linspace(0.5, 0, ROWS)))
    assert analysis.summarize(at_rest)["xi_fall"].item() == 0
