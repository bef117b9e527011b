"""A row says what its run used, also where the class has chosen that and not the study."""

import math
import random

import pytest

from asvm_mesa import GeneralVoterModel, SimplicialVoterModel, load_results, sweep
from asvm_mesa.studies.design.study import load_study

pytestmark = pytest.mark.filterwarnings("ignore:.*(settled|first sweep)")


class Choosy(GeneralVoterModel):
    def __init__(self, **arguments):
        super().__init__(**{"pick": "voter", "closure": 0.5, "n_opinions": 4} | arguments)


class Doubling(GeneralVoterModel):
    def __init__(self, noise=0.01, **arguments):
        super().__init__(noise=2 * noise, **arguments)


class Drawing(SimplicialVoterModel):
    def __init__(self, **arguments):
        super().__init__(**arguments)
        self.p *= self.random.random()


class DrawingItsStart(SimplicialVoterModel):
    def __init__(self, seed, n=30, **arguments):
        drawn = random.Random(seed)
        start = {"m0": drawn.random() / 2, "mean_degree": 4 + drawn.random(), "n": n}
        super().__init__(seed=seed, simplex_density=0.1, **start | arguments)


class Panel(SimplicialVoterModel):
    def __init__(self, q=4, **arguments):
        self.size = q
        super().__init__(**arguments)


def study(model, points=None, **parameters):
    given = {"model": model, "agents": True, "max_sweeps": 1, "points": points}
    return given | {"parameters": {"n": 30, **parameters}}


def rows(given, out):
    sweep(given, out, workers=1, progress=False)
    return load_results(out)


def test_the_variants_that_a_class_chose_are_in_its_rows(tmp_path):
    (row,) = rows(study(Choosy), tmp_path).to_dict("records")
    assert (row["pick"], row["closure"], row["n_opinions"], row["noise"]) == ("voter", 0.5, 4, 0)


def test_an_argument_of_the_classs_own_stays_as_it_was_passed(tmp_path):
    assert rows(study(Doubling), tmp_path)["noise"].item() == 0.01


def test_a_value_that_each_run_draws_shows_as_the_argument_or_not_at_all(tmp_path):
    assert rows(study(Drawing), tmp_path / "none")["p"].isna().item()
    assert rows(study(Drawing, p=0.25), tmp_path / "given")["p"].item() == 0.25


def test_so_does_a_starting_state_that_each_run_draws(tmp_path):
    (row,) = rows(study(DrawingItsStart), tmp_path).itertuples()
    assert math.isnan(row.m0) and math.isnan(row.mean_degree)
    assert (row.n, row.simplex_density) == (30, 0.1)


def test_our_default_is_another_point_than_the_classs(tmp_path):
    found = rows(study(Choosy, [{}, {"n_opinions": 2}, {"n_opinions": 4}]), tmp_path)
    assert found["n_opinions"].tolist() == [2, 4]
    assert found["m"].notna().tolist() == [True, False]


def test_it_is_refused_where_the_two_would_have_one_key(tmp_path):
    with pytest.raises(ValueError, match="give pick at every point"):
        load_study(study(Choosy, [{}, {"pick": "edge"}]))
    rows(study(Choosy), tmp_path)
    with pytest.raises(ValueError, match=r"has runs at .*pick = 'voter'.*this study lacks"):
        rows(study(Choosy, pick="edge"), tmp_path)


def test_values_that_a_class_keeps_to_itself_are_never_taken_for_one(tmp_path):
    with pytest.raises(ValueError, match="Panel does not pass q on"):
        load_study(study(Panel, q=[2, 4]))
    rows(study(Panel), tmp_path)
    assert len(rows(study(Panel, q=4, p=[0.55, 0.6]), tmp_path)) == 2
    with pytest.raises(ValueError, match="its runs had q = 4, which the class does not pass on"):
        rows(study(Panel, q=2, p=[0.55, 0.6]), tmp_path)
