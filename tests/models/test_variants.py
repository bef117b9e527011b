"""The variants: their defaults, their twins, their endings and their laws."""

import warnings

import networkx as nx
import pandas as pd
import pytest

from asvm_mesa import GeneralVoterModel, SimplicialVoterModel, Voter, analysis, compile_model
from asvm_mesa.common.declaring import declarations
from asvm_mesa.common.parameters import Variants
from tests.compiler import twins
from tests.verification import checks, variants
from tests.verification.exact import small_complex

EACH = [
    {"rewire_to": "random"},
    {"closure": 0.5},
    {"noise": 0.05},
    {"zealots_plus": 4, "zealots_minus": 7},
    {"pick": "voter"},
]
ALL = {name: value for arguments in EACH for name, value in arguments.items()}
STEADY = {"on_depletion": "continue", "seed": 1}


@pytest.fixture(scope="module")
def compiled():
    return compile_model(GeneralVoterModel)


@pytest.fixture(params=["agents", "compiled"])
def general(request, compiled):
    return GeneralVoterModel if request.param == "agents" else compiled


@pytest.mark.parametrize("p", [0, 0.55, 1])
def test_the_defaults_give_the_papers_trajectory(general, p):
    defaults = {name: declared.default for name, declared in declarations(Variants).items()}
    paper = SimplicialVoterModel(n=60, p=p, **STEADY)
    trace = paper.run(every=1)
    for named in ({}, defaults):
        model = general(n=60, p=p, **STEADY, **named)
        assert model.run(every=1).equals(trace)
        assert model.snapshot() == paper.snapshot()


@pytest.mark.parametrize(
    "arguments",
    [
        *EACH,
        ALL,
        ALL | {"rewire_to": "same", "closure": 1, "pick": "edge"},
        ALL | {"mean_degree": 1, "simplex_density": 0, "triangle_density": 0},
        ALL | {"n": 16, "mean_degree": 14, "p": 1, "noise": 0},
    ],
    ids=str,
)
def test_agents_and_compiled_code_are_twins(arguments):
    assert twins.assert_twins(GeneralVoterModel, **{"n": 60} | arguments) is None


def test_zealots_are_drawn_from_their_camp_and_keep_their_opinion_but_not_their_edges(general):
    model = general(n=60, noise=0.2, zealots_plus=4, zealots_minus=7, **STEADY)
    before = model.voter_frame()
    assert model.snapshot() == SimplicialVoterModel(n=60, **STEADY).snapshot()
    assert before[before.is_zealot].opinion.value_counts().to_dict() == {1: 4, -1: 7}
    changed = pd.DataFrame(False, before.index, before.columns)
    for _ in range(20):
        model.run(300)
        changed |= model.voter_frame() != before
    assert changed.opinion.equals(~before.is_zealot)
    assert changed.degree.all()


def test_noise_revives_a_consensus(general):
    model = general(n=30, m0=1, noise=0.1, **STEADY)
    assert (model.rho, model.outcome) == (0, "running")
    assert model.run(500, every=1).rho.max() > 0
    assert model.updates == 500


def test_noise_flips_voters_who_have_no_edge_at_all(general):
    model = general(initial=nx.empty_graph(5), noise=0.5, q=0, seed=1)
    assert model.run(200, every=1).m.nunique() == 6


@pytest.mark.parametrize(
    ("arguments", "outcome"),
    [
        ({}, "jammed"),
        ({"closure": 1, "pick": "voter"}, "jammed"),
        ({"rewire_to": "random"}, "running"),
        ({"noise": 0.1}, "running"),
    ],
)
def test_jammed_follows_the_rule_in_force(general, arguments, outcome):
    """Everyone knows all who agree with it, and some do not know all the others."""
    model = general(initial=small_complex("++--", "01 23 02"), p=1, q=0, seed=1, **arguments)
    model.run(100)
    assert (model.outcome, model.updates) == (outcome, 0 if outcome == "jammed" else 100)


def test_rewiring_to_random_jams_only_without_strangers(general):
    model = general(initial=nx.complete_graph(6), p=1, q=0, rewire_to="random", seed=1)
    assert model.run().outcome.tolist() == ["jammed"]


@pytest.mark.parametrize(
    "arguments",
    [
        {"noise": 0.01},
        {"noise": 0.01, "on_depletion": "stop"},  # so small a network never runs out of triangles
        {"zealots_plus": 1, "zealots_minus": 1, "p": 0},
        {"zealots_plus": 10, "zealots_minus": 10, "p": 0.3},
        {"zealots_minus": 1, "p": 0, "q": 0.75},
        {"rewire_to": "random", "p": 1, "mean_degree": 30},
    ],
    ids=str,
)
def test_a_run_without_an_end_asks_for_a_limit_at_once(general, arguments):
    model = general(**{"n": 50} | STEADY | arguments)
    with pytest.raises(ValueError, match="give run\\(\\) a limit"):
        model.run()
    assert model.updates == 0
    assert model.run(20).updates.iloc[-1] == 20


@pytest.mark.parametrize(
    ("arguments", "outcome"),
    [
        ({"zealots_minus": 3, "p": 0, "q": 0}, "consensus"),
        ({"zealots_plus": 3, "zealots_minus": 3, "p": 1}, "fragmented"),
        ({"rewire_to": "random", "p": 1}, "fragmented"),
        ({"closure": 1, "pick": "voter", "p": 0.95}, "fragmented"),
    ],
    ids=str,
)
def test_a_run_with_an_end_needs_no_limit(general, arguments, outcome):
    assert general(n=50, **STEADY, **arguments).run().outcome.iloc[-1] == outcome


def test_tau_still_stops_a_noisy_run(general):
    model = general(noise=0.01, seed=1)
    model.run(10**6)
    assert (model.outcome, model.updates) == ("depleted", model.tau)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rewire_to": "other"}, "rewire_to must be 'same' or 'random', not 'other'"),
        ({"pick": None}, "pick must be 'edge' or 'voter'"),
        ({"closure": 1.5}, r"closure must be a finite number in \[0, 1\]"),
        ({"noise": float("nan")}, "noise must be a finite number"),
        ({"zealots_plus": 0.5}, "zealots_plus must be a whole number"),
        ({"zealots_minus": -1}, "zealots_minus must be a whole number"),
        ({"zealots_minus": 6, "m0": 0.5}, "at most the 5 voters that start at -1, not 6"),
        ({"nois": 0.1}, "did you mean 'noise'"),
    ],
)
def test_bad_values_name_the_argument(general, arguments, message):
    with pytest.raises(ValueError, match=message):
        general(n=20, **arguments)


def test_a_voter_that_would_ignore_the_variants_is_refused():
    class Plain(GeneralVoterModel):
        def create_voter(self, node, opinion):
            return Voter(self, opinion)

    with pytest.raises(ValueError, match="must return a GeneralVoter"):
        Plain(n=20)


@pytest.mark.parametrize("case", variants.ONE_UPDATE)
def test_one_update_has_the_exact_distribution(case):
    result = variants.one_update(GeneralVoterModel, case, 1000)
    assert result.passed, result


def test_the_check_of_one_update_can_fail():
    class TossesACoin(GeneralVoterModel):
        order_edge_ends = SimplicialVoterModel.order_edge_ends

    assert not variants.one_update(TossesACoin, "voter first", 1000).passed


@pytest.mark.parametrize("case", variants.LAWS)
def test_the_complete_graph_follows_the_beta_binomial_law(compiled, case):
    result = variants.beta_binomial(compiled, case, 3000)
    assert result.passed, result


def test_all_variants_together_match_the_reference():
    *_, row = pd.read_csv(checks.REFERENCE / "variants.csv").itertuples()
    result = variants.late_means(row, runs=3)
    assert result.passed, result


def test_noise_matches_an_unrelated_simulator():
    *_, row = pd.read_csv(checks.REFERENCE / "noise.csv").itertuples()
    result = variants.stationary_rho(row, runs=2)
    assert result.passed, result


@pytest.mark.filterwarnings("ignore:.*settled")
def test_a_frame_from_run_knows_that_its_rules_are_not_the_papers(general):
    with pytest.warns(UserWarning, match="assume the paper's rules"):
        analysis.diffusion(general(n=60, closure=0.5, seed=1).run(500))
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*assume the paper's rules")
        analysis.diffusion(general(n=60, seed=1).run(500))


def test_zealots_of_both_camps_may_wait_for_tau_but_not_for_ever():
    fast, zealots = compile_model(GeneralVoterModel), {"zealots_plus": 5, "zealots_minus": 5}
    assert fast(**zealots, p=0.5, q=0, seed=1).run()["outcome"].iloc[-1] == "depleted"
    dense = fast(**zealots, n=30, mean_degree=20, p=0.1, seed=1)
    with pytest.warns(UserWarning, match="cut off"):
        dense.run()
    assert dense.updates == 1000 * dense.n_edges
