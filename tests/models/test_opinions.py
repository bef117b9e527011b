"""More than two opinions. ``tests/verification`` has the statistical checks at full size."""

import math
from collections import Counter

import networkx as nx
import pandas as pd
import pytest

from asvm_mesa import GeneralVoterModel, SimplicialVoterModel, check_compiled, compile_model
from asvm_mesa.primitives import camp_size
from tests.verification import checks, enumerated, exact, group_mutants, opinions
from tests.verification.exact import small_complex

pytestmark = pytest.mark.filterwarnings("ignore:.*no simplex")
STEADY = {"on_depletion": "continue", "seed": 1}
VARIANTS = {"rewire_to": "random", "closure": 0.5, "noise": 0.05, "pick": "voter"}
OF_TWO_CAMPS = ["m", "simplices_ppp", "simplices_ppm", "simplices_pmm", "simplices_mmm"]
OF_MANY = ["diversity", "largest_share", "opinions_left"]


@pytest.fixture(params=["agents", pytest.param("compiled", marks=pytest.mark.slow)])
def general(request):
    return GeneralVoterModel if request.param == "agents" else compile_model(GeneralVoterModel)


def test_one_update_has_the_exact_distribution(general):
    result = enumerated.one_update(general, opinions.ONE_UPDATE, "five opinions, noise", 400)
    assert result.passed, result


def test_a_broken_rule_fails_the_check():
    mutant = group_mutants.NoiseMayKeepTheOpinion
    arguments = {"p": 0, "q": 0, "noise": 1}
    cases = {"only noise": (opinions.COMPLEX, arguments)}
    assert enumerated.one_update(group_mutants.Restated, cases, "only noise", 50).passed
    assert not enumerated.one_update(mutant, cases, "only noise", 50).passed


@pytest.mark.parametrize("case", opinions.ONE_UPDATE)
def test_each_update_of_a_run_is_one_that_the_rules_allow(general, case):
    assert enumerated.follow_a_run(general, *opinions.ONE_UPDATE[case], 100) > 3


@pytest.mark.slow
def test_a_plateau_is_that_of_another_simulator():
    *_, row = pd.read_csv(checks.REFERENCE / "opinions.csv").itertuples()
    result = opinions.plateau(row, 2, sweeps=40)
    assert result.passed, result


@pytest.mark.parametrize(
    "arguments",
    [
        {"n_opinions": 3, **VARIANTS},
        *(
            pytest.param(arguments, marks=pytest.mark.slow)
            for arguments in (
                {"n_opinions": 3},
                {"n_opinions": 7, "closure": 1, "p": 0.8},
                {"n_opinions": 60, "p": 0.3},
                {"n_opinions": 20, "p": 1},
                {"n_opinions": 60, "noise": 0.3},
            )
        ),
    ],
)
def test_agents_and_compiled_code_give_the_same_run(arguments):
    model = check_compiled(GeneralVoterModel, 2000, n=60, **STEADY, **arguments)
    model.verify()
    assert model.updates > 100


@pytest.mark.parametrize(
    ("count", "sizes"), [(3, [7, 7, 6]), (6, [4, 4, 3, 3, 3, 3]), (20, [1] * 20)]
)
def test_the_shares_are_equal_and_the_lowest_opinions_get_the_remainder(general, count, sizes):
    model = general(n=20, n_opinions=count, seed=1)
    assert Counter(model.snapshot().opinions.values()) == dict(enumerate(sizes))
    assert [camp_size(model, opinion) for opinion in range(count)] == sizes
    assert model.diversity == pytest.approx(1 - sum((size / 20) ** 2 for size in sizes))
    assert (model.largest_share, model.opinions_left) == (sizes[0] / 20, count)


def test_what_needs_two_camps_is_empty(general):
    model = general(n=40, n_opinions=3, detail=True, **STEADY)
    model.step()
    for frame in (model.datacollector.get_model_vars_dataframe(), model.run(200)):
        empty = [*OF_TWO_CAMPS, "plus_edges", "majority_pull"]
        assert frame[empty].isna().all(axis=None)
        assert frame[["rho", "active_simplices", *OF_MANY]].gt(0).all(axis=None)
    assert all(math.isnan(getattr(model, name)) for name in empty)


def test_two_opinions_have_the_papers_columns():
    model = GeneralVoterModel(n=40, n_opinions=2, seed=1)
    assert model.run(200).equals(SimplicialVoterModel(n=40, seed=1).run(200))
    assert not any(hasattr(model, name) for name in OF_MANY)


@pytest.mark.parametrize(
    ("held", "edges", "outcome"),
    [
        ("222220011", "01234 56", "consensus"),  # 10 edges of 11, and five voters of nine
        ("222220011", "01234 56 78", "fragmented"),
        ("0012", "01 02 03 12 13 23", "jammed"),
    ],
)
def test_the_outcome_is_judged_by_the_edges(general, held, edges, outcome):
    model = general(initial=small_complex(held, edges), n_opinions=3, p=1, seed=1)
    assert model.outcome == outcome
    assert exact.outcome(exact.present_state(model), 1, "stop") == outcome


@pytest.mark.parametrize("counter", ["camp_squares", "largest_camp", "opinions_left"])
def test_verify_catches_a_miscounted_camp(general, counter):
    model = general(n=30, n_opinions=4, seed=1)
    model.verify()
    setattr(model._tally, counter, getattr(model._tally, counter) + 1)
    with pytest.raises(AssertionError, match=counter):
        model.verify()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *(({"n_opinions": bad}, "n_opinions must be") for bad in (1, 0, -3, 2.5, "3", None, True)),
        ({"n_opinions": math.nan}, "n_opinions must be"),
        ({"n_opinions": 31, "n": 30}, "at most the 30 voters"),
        ({"n_opinions": 5, "initial": nx.path_graph(4)}, "at most the 4 voters"),
        ({"n_opinions": 3, "m0": 0.2}, "m0 needs two opinions"),
        ({"n_opinions": 3, "zealots_minus": 1}, "need two opinions"),
        ({"n_opinions": 3, "initial": small_complex("+-+", "012")}, "pass n_opinions=2"),
        ({"initial": small_complex("012", "012")}, "pass n_opinions=3"),
        ({"n_opinions": 3, "initial": small_complex("0123", "012")}, "pass n_opinions=4"),
    ],
)
def test_a_bad_argument_is_named(general, arguments, message):
    with pytest.raises(ValueError, match=message):
        general(**arguments)


@pytest.mark.parametrize("opinion", [-1, 3, 1.5, math.nan])
def test_an_opinion_that_does_not_exist_is_refused_and_changes_nothing(general, opinion):
    model = general(n=30, n_opinions=3, seed=1)
    before = model.snapshot()
    with pytest.raises(ValueError, match="opinion"):
        model.voters[0].opinion = opinion
    model.verify()
    assert model.snapshot() == before
