"""A subclass written for the first release may have the name of a later estimate, and keeps it."""

import mesa
import pandas as pd
import pytest

from asvm_mesa import (
    SimplicialVoterModel,
    analysis,
    find_threshold,
    load_results,
    load_traces,
    sweep,
)
from asvm_mesa.analysis.per_run import LATE

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # of so coarse a study

NAMES = (*LATE, "xi_fall", "xi_late_fall")
SMALL = {"n": 200, "mean_degree": 6, "p": [0.3, 0.9], "q": 0}
QUIET = {"workers": 1, "progress": False}


def with_columns(names):
    return type("Own", (SimplicialVoterModel,), {"extra_columns": names} | dict.fromkeys(names, 7))


class WithArguments(SimplicialVoterModel):
    def __init__(self, xi_late="a", rho_late=7, xi_fall="b", m2_late_se="c", **arguments):
        super().__init__(**arguments)


def study(model, folder, on_depletion, **parameters):
    parameters = SMALL | {"on_depletion": on_depletion} | parameters
    given = {"model": model, "runs": 3, "max_sweeps": 20, "parameters": parameters}
    return sweep(given, folder, **QUIET), load_results(folder)


@pytest.mark.slow
@pytest.mark.parametrize("on_depletion", ["stop", "continue"])
@pytest.mark.parametrize(
    "names", [NAMES, ("xi_late",), ("rho_later", "xi_late_se", "m2_late_weight")], ids=" ".join
)
def test_its_columns_are_averaged_and_never_taken_for_an_apex(names, on_depletion, tmp_path):
    summary, runs = study(with_columns(names), tmp_path, on_depletion)
    assert summary["depleted"].any() == (on_depletion == "stop")
    for frame in (summary, analysis.summarize(runs), runs):
        assert (frame[list(names)] == 7).all(axis=None)
        assert analysis.critical_p(frame) == pytest.approx(analysis.critical_p(summary, "xi"))
    if "xi_late_fall" not in names:  # or nothing in the file tells it from ours
        stored = pd.read_csv(tmp_path / "summary.csv")
        assert analysis.critical_p(stored) == pytest.approx(analysis.critical_p(summary, "xi"))


@pytest.mark.slow
@pytest.mark.parametrize("on_depletion", ["stop", "continue"])
def test_its_arguments_stay_as_they_were_given(on_depletion, tmp_path):
    summary, runs = study(WithArguments, tmp_path, on_depletion, xi_late=["x", "y"])
    for frame in (summary, analysis.summarize(runs)):
        assert sorted(frame["xi_late"]) == ["x", "x", "y", "y"] and "xi_late_se" not in frame
        assert frame[["rho_late", "xi_fall", "m2_late_se"]].values.tolist() == [[7, "b", "c"]] * 4
        assert frame["abs_m_late"].notna().any()
    line = runs.query("xi_late == 'x'")
    assert analysis.critical_p(line) == pytest.approx(analysis.critical_p(line[["p", "xi"]]))


def test_the_estimates_of_a_batch_run_keep_its_columns():
    parameters = SMALL | {"on_depletion": "continue", "updates_per_step": 600, "rng": range(3)}
    rows = mesa.batch_run(with_columns(LATE), parameters, max_steps=20, data_collection_period=1)
    runs = analysis.estimates(rows)
    assert (runs[list(LATE)] == 7).all(axis=None)
    expected = analysis.critical_p(runs[["p", "xi"]])
    assert analysis.critical_p(analysis.summarize(runs)) == pytest.approx(expected)


def test_a_search_refuses_a_name_that_it_needs(tmp_path):
    class WithLow(SimplicialVoterModel):
        def __init__(self, low=0, **arguments):
            super().__init__(**arguments)

    for model, name in (
        (with_columns(LATE), "xi_late"),
        (WithArguments, "xi_late"),
        (WithLow, "low"),
    ):
        with pytest.raises(ValueError, match=f"must rename '{name}'"):
            find_threshold({"model": model}, tmp_path / "out", **QUIET)
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_a_search_that_stops_at_tau_needs_no_late_apex(tmp_path):
    parameters = {"n": 60, "on_depletion": "stop"}
    given = {"model": WithArguments, "max_sweeps": 30, "parameters": parameters}
    found = find_threshold(given, tmp_path, precision=0.1, **QUIET)
    assert found["xi_late"].item() == "a" and 0 < found["p_c"].item() < 1


class Reluctant(SimplicialVoterModel):
    def __init__(self, openness=1, notes=None, **arguments):
        self.openness = openness
        super().__init__(**arguments)

    def persuade(self, a, b):
        if self.chance(self.openness):
            super().persuade(a, b)


FEW = {"n": 40, "mean_degree": 6, "p": 0.4, "q": 0}


def batch(model, **parameters):
    parameters = FEW | {"updates_per_step": 120, "rng": range(2)} | parameters
    return pd.DataFrame(mesa.batch_run(model, parameters, max_steps=3, data_collection_period=1))


@pytest.mark.parametrize("source", ["batch_run", "study"])
def test_runs_that_differ_in_an_argument_of_its_own_are_not_pooled(source, tmp_path):
    if source == "study":
        given = {"model": Reluctant, "runs": 2, "max_sweeps": 3, "traces": True, "agents": True}
        sweep(given | {"parameters": FEW | {"openness": [0.1, 1]}}, tmp_path, **QUIET)
        samples = load_traces(tmp_path)
    else:
        samples = batch(Reluctant, openness=[0.1, 1], notes=[["a"]])
    summary = analysis.summarize(analysis.estimates(samples))
    assert summary[["openness", "runs"]].values.tolist() == [[0.1, 2], [1, 2]]
    assert summary["xi"][1] == pytest.approx(analysis.fit_parabola(samples.query("openness == 1")))
    for estimator, frame in ((analysis.fit_parabola, samples), (analysis.critical_p, summary)):
        with pytest.raises(ValueError, match="mixes values of openness"):
            estimator(frame)


@pytest.mark.parametrize("name", ["edges", "inv_tau_4", "tau_4", "diversity", "group_size"])
def test_its_column_in_a_batch_run_changes_no_estimate(name):
    own = type("Own", (SimplicialVoterModel,), {"extra_columns": (name,), name: 120})  # E is 120
    rows = batch(own), batch(SimplicialVoterModel)
    found, usual = (analysis.summarize(analysis.estimates(each)) for each in rows)
    assert usual["depletion_rate"].item() > 0 and found[list(usual)].equals(usual)
