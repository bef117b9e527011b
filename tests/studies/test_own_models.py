"""What a user's class brings, its endings, its p and its columns, reaches rows and summaries."""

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

pytestmark = pytest.mark.filterwarnings("ignore:.*(settled|first sweep|gap of p)")

QUIETLY = {"workers": 1, "progress": False}
ENDINGS = """
from asvm_mesa import SimplicialVoterModel

class Model(SimplicialVoterModel):
    def __init__(self, how="", **arguments):
        self.how = how
        super().__init__(**arguments)

    def update(self):
        super().update()
        if self.how == "stop" and self.updates == 7:
            self.running = False

    @property
    def outcome(self):
        return "=tired" if self.how == "word" and self.updates >= 9 else super().outcome
"""
VIEWS = """
from asvm_mesa import SimplicialVoterModel

class Model(SimplicialVoterModel):
    extra_columns = summary_columns = ("heat",)
    heat = 0.0

    def update(self):
        self.heat += self.p
"""


class Stopping(SimplicialVoterModel):
    def update(self):
        super().update()
        if self.updates == 7:
            self.running = False


@pytest.fixture
def study_of(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(code, parameters):
        (tmp_path / "own.py").write_text(code)
        head = 'model = "own.py:Model"\nruns = 2\nmax_sweeps = 1\nagents = true\ntraces = true\n'
        (tmp_path / "study.toml").write_text(f"{head}[parameters]\nn = 30\n{parameters}")
        return "study.toml"

    return write


def test_every_ending_reaches_the_rows_the_summary_and_the_command(asvm, study_of):
    study = study_of(ENDINGS, 'on_depletion = "continue"\nhow = ["none", "stop", "word"]')
    said = asvm("sweep", study, "--out", "out", "--workers", 1)
    runs, summary = load_results("out"), pd.read_csv("out/summary.csv")
    assert runs[["outcome", "updates"]][::2].to_numpy().tolist() == [
        ["running", 120],
        ["stopped", 7],
        ["=tired", 9],
    ]
    assert load_traces("out", how="stop")["outcome"].tolist() == ["running", "stopped"] * 2
    shares = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
    assert summary[["running", "stopped", "'=tired"]].to_numpy().tolist() == shares
    assert analysis.summarize(runs)[["running", "stopped", "=tired"]].to_numpy().tolist() == shares
    assert said.status == 0 and said.out.split("\n")[0].split()[-3:] == [
        "running",
        "stopped",
        "=tired",
    ]


@pytest.mark.slow
@pytest.mark.filterwarnings("error:.*runs as agents")
def test_a_compiled_model_that_stopped_is_reused_for_the_next_run(tmp_path):
    sweep({"model": Stopping, "runs": 3, "parameters": {"n": 30}}, tmp_path, **QUIETLY)
    assert (
        load_results(tmp_path)[["outcome", "updates"]].to_numpy().tolist() == [["stopped", 7]] * 3
    )


def test_a_model_about_its_own_columns_has_those_and_no_apex(asvm, study_of):
    study = study_of(VIEWS, "p = [0.25, 0.5]")
    said = asvm("sweep", study, "--out", "out", "--workers", 1)
    summary = pd.read_csv("out/summary.csv")
    assert summary["heat"].tolist() == [30, 60]
    assert not {"xi", "xi_se", "xi_sd", "xi_late", "abs_m", "drift"} & set(summary)
    assert "heat_late" in said.out and "xi" not in said.out and "warning" not in said.err
    again = analysis.summarize(load_results("out"))
    assert again["heat_late"].tolist() == summary["heat_late"].tolist() == [22.5, 45]
    assert again[["xi", "abs_m"]].isna().all(axis=None)
    with pytest.raises(ValueError, match=r"own columns \(heat\).*no threshold"):
        find_threshold(study_of(VIEWS, ""), "found", **QUIETLY)


class FixedQ(SimplicialVoterModel):
    q = 0.25


class FallingQ(SimplicialVoterModel):
    @property
    def q(self):
        return super().q / 2


@pytest.mark.parametrize(("model", "used"), [(FixedQ, 0.25), (FallingQ, 0.375)])
def test_rows_show_the_q_that_the_class_used(tmp_path, model, used):
    study = {"model": model, "agents": True, "max_sweeps": 1, "parameters": {"n": 30}}
    assert (
        sweep(study, tmp_path, **QUIETLY)["q"].item() == load_results(tmp_path)["q"].item() == used
    )


def test_an_argument_that_a_property_changes_is_noted(tmp_path):
    study = {"model": FallingQ, "agents": True, "max_sweeps": 1, "parameters": {"n": 30, "q": 1}}
    with pytest.warns(UserWarning, match="column q holds the argument"):
        sweep(study, tmp_path, **QUIETLY)


def test_a_class_that_fixes_p_has_no_threshold(tmp_path):
    class FixedP(SimplicialVoterModel):
        p = 0.5

    with pytest.raises(ValueError, match=r"FixedP fixes p = 0\.5, which the search must vary"):
        find_threshold({"model": FixedP}, tmp_path, **QUIETLY)


@pytest.mark.parametrize("model", [Stopping, SimplicialVoterModel])
def test_the_papers_rates_from_the_traces_of_other_rules_come_with_a_warning(model, tmp_path):
    study = {"model": model, "agents": True, "max_sweeps": 1, "parameters": {"n": 30}}
    sweep(study, tmp_path, traces=True, **QUIETLY)
    traces = load_traces(tmp_path)
    if model is Stopping:
        with pytest.warns(UserWarning, match="paper's rules"):
            analysis.depletion_rate(traces)
    else:
        assert "changed_rules" not in traces.attrs
