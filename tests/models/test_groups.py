"""Groups of more than three. ``tests/verification`` has the statistical checks at full size."""

import math

import pandas as pd
import pytest

from asvm_mesa import GeneralVoterModel, SimplicialVoterModel, check_compiled, compile_model
from asvm_mesa.engine.arrays.state import SPARE
from asvm_mesa.primitives import demote, groups_of, groups_on, promote, spares
from tests.verification import checks, enumerated, exact, group_mutants, groups
from tests.verification.exact import small_complex

STEADY = {"on_depletion": "continue", "seed": 1}
VARIANTS = {"rewire_to": "random", "closure": 0.5, "noise": 0.05, "pick": "voter"}
STEMS = "simplices", "active_simplices", "spares", "tau"


@pytest.fixture(params=["agents", pytest.param("compiled", marks=pytest.mark.slow)])
def general(request):
    return GeneralVoterModel if request.param == "agents" else compile_model(GeneralVoterModel)


def words(cliques):
    return sorted("".join(sorted(f"{voter.pos:x}" for voter in clique)) for clique in cliques)


def voters(model, word):
    return [model.voters[int(letter, 16)] for letter in word]


def test_one_update_has_the_exact_distribution(general):
    result = enumerated.one_update(general, groups.ONE_UPDATE, "majorities", 200)
    assert result.passed, result


def test_a_broken_rule_fails_the_check():
    for model_class in (group_mutants.Restated, group_mutants.SmallestReplacedFirst):
        result = enumerated.one_update(model_class, groups.ONE_UPDATE, "rewiring", 100)
        assert result.passed == (model_class is group_mutants.Restated)


@pytest.mark.parametrize(
    "case",
    [
        case if case == "last spares" else pytest.param(case, marks=pytest.mark.slow)
        for case in groups.ONE_UPDATE
    ],
)
def test_each_update_of_a_run_is_one_that_the_rules_allow(general, case):
    assert enumerated.follow_a_run(general, *groups.ONE_UPDATE[case], 40) > 0


def test_the_law_of_pure_rewiring_has_the_known_times():
    assert groups.planted_share(4, 0.735) == pytest.approx(0.2, abs=5e-4)
    assert groups.planted_share(5, 0.372) == pytest.approx(0.2, abs=5e-4)
    assert groups.planted_share(3, 50) == pytest.approx(0.25)


@pytest.mark.slow
@pytest.mark.parametrize("size", [4, 5])
def test_pure_rewiring_follows_its_law(size):
    for result in groups.pure_rewiring(compile_model(GeneralVoterModel), size, 20, n=5000):
        assert result.passed, result


@pytest.mark.slow
def test_the_means_are_those_of_another_program():
    for row in pd.read_csv(checks.REFERENCE / "groups.csv").itertuples():
        result = groups.other_program(row, 4)
        assert result.passed, result


@pytest.mark.parametrize(
    "arguments",
    [
        {"group_size": 5, "n_opinions": 3, **VARIANTS},
        *(
            pytest.param(arguments, marks=pytest.mark.slow)
            for arguments in (
                {"group_size": 4},
                {"group_size": 5, "zealots_plus": 3, "zealots_minus": 2, **VARIANTS},
                {"group_size": 6, "closure": 1, "p": 0.8},
                {"group_size": 8, "p": 1},
                {"group_size": 7, "n": 16, "mean_degree": 10, "simplex_density": 0.5}
                | {"triangle_density": 0.5, "noise": 0.1},
            )
        ),
    ],
    ids=str,
)
def test_agents_and_compiled_code_give_the_same_run(arguments):
    model = check_compiled(GeneralVoterModel, 1000, **{"n": 60} | STEADY | arguments)
    model.verify()
    assert model.updates > 100


@pytest.mark.parametrize("size", range(4, 9))
def test_the_random_complex_has_its_groups_and_their_faces(size):
    model = GeneralVoterModel(n=200, group_size=size, seed=1)
    pairs = math.comb(size, 2)
    assert getattr(model, f"simplices_{size}") == 160 // pairs
    assert getattr(model, f"spares_{size}") >= 640 // pairs
    planted = model.snapshot().groups
    assert {len(group) for group in planted} == {size}
    assert {voter.pos for voter in groups_of(model.voters[planted[0][0]])[0]} in map(set, planted)
    assert model.n_edges == 800


def test_each_size_up_to_the_largest_has_its_columns(general):
    paper = SimplicialVoterModel(n=60, seed=1).run(200)
    assert GeneralVoterModel(n=60, group_size=3, seed=1).run(200).equals(paper)
    model = general(n=60, group_size=5, seed=1)
    further = {f"{stem}_{size}" for stem in STEMS for size in (4, 5)}
    for frame in (model.datacollector.get_model_vars_dataframe(), model.run(0)):
        assert set(frame) - set(paper) == further
        assert frame[["tau", "tau_4", "tau_5"]].isna().all(axis=None)
    assert not any(hasattr(model, f"{stem}_6") for stem in STEMS)


def test_a_run_stops_at_the_tau_of_triangles(general):
    model = general(n=400, group_size=5, p=0.8, seed=1)
    model.run()
    assert model.outcome == "depleted"
    assert model.tau_5 < model.tau_4 < model.tau == model.updates


def test_a_size_without_simplices_has_no_tau(general):
    model = general(initial=groups.NO_FIVE, group_size=5, p=1, **STEADY)
    assert model.run(200)["spares_5"].min() == 0
    assert math.isnan(model.tau_5)


@pytest.mark.parametrize(
    ("size", "expected"),
    [
        (5, ["01234", "0156", "017"]),
        (4, ["0123", "0124", "0134", "0156", "017"]),
        (3, ["012", "013", "014", "015", "016", "017"]),
    ],
)
def test_an_edges_groups_lie_in_no_larger_simplex(general, size, expected):
    model = general(initial=groups.OVERLAPPING, group_size=size, seed=1)
    assert words(groups_on(*voters(model, "01"))) == expected
    assert len(model.simplices_on(*voters(model, "01"))) == 6


def test_promotion_takes_the_faces_and_demotion_what_contains_it(general):
    model = general(initial=small_complex("+-+-+-", "01234", "345"), group_size=5, seed=1)
    promote(voters(model, "01234"))
    assert (model.simplices_5, model.simplices_4, model.simplices) == (1, 5, 11)
    demote(voters(model, "012"))
    assert words(groups_of(model.voters[3])) == ["0134", "0234", "1234", "345"]
    assert [words(spares(model, k)) for k in (3, 4, 5)] == [["012"], ["0123", "0124"], ["01234"]]
    model.verify()


@pytest.mark.parametrize(
    "counter", ["larger_simplices", "larger_active_simplices", "larger_spares"]
)
@pytest.mark.parametrize("size", [4, 5])
def test_verify_catches_a_miscounted_clique(general, counter, size):
    model = general(initial=groups.OVERLAPPING, group_size=5, seed=1)
    model.verify()
    getattr(model._tally, counter)[size] += 1
    with pytest.raises(AssertionError):
        model.verify()


@pytest.mark.parametrize("face", [(0, 1, 2), (0, 1, 2, 3)], ids=str)
def test_verify_catches_a_missing_face(face):
    model = GeneralVoterModel(initial=groups.OVERLAPPING, group_size=5, seed=1)
    registry = model._network.registry
    registry._refile(registry.by_key[face], is_simplex=False)
    with pytest.raises(AssertionError, match="faces that are no simplices"):
        model.verify()


@pytest.mark.slow
def test_verify_catches_a_missing_face_in_compiled_code():
    five = small_complex("+-+-+", "", "01234")
    model = compile_model(GeneralVoterModel)(initial=five, group_size=5, seed=1)
    cliques = model._network.storage.tables["cliques"]
    cliques["kind"][cliques["size"].tolist().index(4)] = SPARE
    with pytest.raises(AssertionError, match="faces that are no simplices"):
        model.verify()


def test_verify_catches_a_clique_that_was_never_filed():
    """The counters agree with the registry here, so only a search of the graph can tell."""
    model = GeneralVoterModel(initial=groups.NO_FIVE, group_size=5, seed=1)
    model._network.registry.remove_above((1, 2, 3, 4))
    assert model.spares_5 == 0 < exact.columns(exact.present_state(model))["spares_5"]
    with pytest.raises(AssertionError, match="larger_spares"):
        model.verify()


@pytest.mark.parametrize("size", [2, 9, 0, -4, 4.5, "4", None, True, math.nan])
def test_a_bad_group_size_is_named(general, size):
    with pytest.raises(ValueError, match="group_size must be"):
        general(group_size=size)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda model: spares(model, 6), "size must be from 3 to"),
        (lambda model: promote(voters(model, "0125")), "spare"),
        (lambda model: promote(voters(model, "0156")), "spare"),
        (lambda model: promote(voters(model, "5689ab")), "spare"),
        (lambda model: promote(voters(model, "5688")), "spare"),
        (lambda model: demote(voters(model, "5689")), "simplex"),
        (lambda model: demote(voters(model, "01")), "from 3 to 8"),
    ],
)
def test_a_misuse_is_named_and_changes_nothing(general, misuse, message):
    model = general(initial=groups.OVERLAPPING, group_size=5, seed=1)
    with pytest.raises(ValueError, match=message):
        misuse(model)
    model.verify()
    assert model.snapshot() == groups.OVERLAPPING
