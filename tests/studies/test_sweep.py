import json

import networkx as nx
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from asvm_mesa import SimplicialVoterModel, analysis, load_results, load_traces, sweep
from asvm_mesa.studies.folder.writing import StudyFolder

ZEALOTS = """
from asvm_mesa import SimplicialVoterModel, Voter

class Zealot(Voter):
    def adopt(self, opinion):
        pass

class Model(SimplicialVoterModel):
    def __init__(self, zealots=0, **arguments):
        self.zealots = zealots
        super().__init__(**arguments)

    def create_voter(self, node, opinion):
        return Zealot(self, 1) if node < self.zealots else Voter(self, opinion)
"""


def study(runs=3, p=(0.2, 0.8), **more):
    return {"runs": runs, "seed": 1, "parameters": {"n": 60, "p": p}, **more}


def results(study, folder, workers=1):
    sweep(study, folder, workers=workers, progress=False)
    return load_results(folder)


def test_a_folder_opens_with_pandas_alone(tmp_path):
    runs = results(study(), tmp_path)
    plain = pd.read_parquet(tmp_path / "results").sort_values(["p", "replicate"])
    assert_frame_equal(plain.reset_index(drop=True), runs)
    assert runs["seed"].nunique() == len(runs) == 6
    summary = pd.read_csv(tmp_path / "summary.csv")
    assert summary["xi"].tolist() == pytest.approx(runs.groupby("p")["xi"].mean().tolist())
    manifest = json.loads((tmp_path / "manifest.json").read_bytes())
    assert (manifest["format_version"], manifest["versions"]["pandas"]) == (1, pd.__version__)


def test_a_row_replays_with_agents_and_its_trace_is_kept(tmp_path):
    row = results(study(traces=True), tmp_path).iloc[1]
    replay = SimplicialVoterModel(n=60, p=row["p"], seed=row["seed"], detail=True).run()
    stored = load_traces(tmp_path, p=0.2).query("replicate == 1").reset_index(drop=True)
    assert_frame_equal(stored[list(replay)], replay)
    assert (row["updates"], row["xi"]) == (replay["updates"].max(), analysis.fit_parabola(replay))


@pytest.mark.slow
def test_results_depend_neither_on_workers_nor_on_the_order_of_values(tmp_path):
    one = results(study(runs=20), tmp_path / "one")
    assert_frame_equal(results(study(runs=20, p=[0.8, 0.2]), tmp_path / "two", workers=2), one)


def test_an_extended_study_computes_only_the_new_runs(tmp_path):
    results(study(), tmp_path / "a")
    before = {part: part.stat().st_mtime_ns for part in (tmp_path / "a/results").iterdir()}
    larger = study(runs=5, p=[0.2, 0.5, 0.8])
    assert_frame_equal(results(larger, tmp_path / "a"), results(larger, tmp_path / "b"))
    assert before == {part: part.stat().st_mtime_ns for part in before}


def test_an_interrupted_study_resumes(tmp_path, monkeypatch):
    store = StudyFolder.store

    def store_once(*arguments):
        store(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(StudyFolder, "store", store_once)
        results(study(), tmp_path / "a")
    with pytest.warns(UserWarning, match="of its 6 runs so far"):
        load_results(tmp_path / "a")
    assert_frame_equal(results(study(), tmp_path / "a"), results(study(), tmp_path / "b"))


def test_a_damaged_part_is_reported_and_made_anew(tmp_path):
    whole = results(study(), tmp_path)
    part = min((tmp_path / "results").iterdir())
    part.write_bytes(part.read_bytes()[:100])
    with pytest.raises(ValueError, match="damaged"):
        load_results(tmp_path)
    with pytest.warns(UserWarning, match="will run again"):
        assert_frame_equal(results(study(), tmp_path), whole)


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        (study(seed=2), "its seed is 1"),
        (study(max_sweeps=5), "its max_sweeps"),
        (study(runs=2), "runs = 3"),
        (study(p=0.2), "p = 0.8"),
    ],
)
def test_another_study_is_refused_and_nothing_is_lost(tmp_path, other, reason):
    before = results(study(), tmp_path)
    with pytest.raises(ValueError, match=f"different study.*{reason}"):
        results(other, tmp_path)
    assert_frame_equal(load_results(tmp_path), before)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("rnus = 3", "did you mean 'runs'"),
        ("p = 0.3", r"belongs under \[parameters\]"),
        ("[parameters]\nmean_dgree = 4", "did you mean 'mean_degree'"),
        ("[parameters]\np = [0.5, 1.5]", r"p must be .* \[0, 1\], not 1.5"),
        ("[parameters]\np = { start = 0, stop = 1, step = 0 }", "step of p"),
        ("[parameters]\nn = [500, 5]", "more edges than pairs"),
        ("[parameters]\ninitial = 'nowhere.csv'", "nowhere.csv"),
        ("runs = 3\nseed = ", "line 2|end of document"),
    ],
)
def test_a_bad_study_is_refused_before_anything_runs(tmp_path, text, message):
    (tmp_path / "study.toml").write_text(text)
    with pytest.raises(ValueError, match=f"study.toml.*({message})"):
        sweep(tmp_path / "study.toml", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_study_saved_on_windows_finds_its_network_beside_it(tmp_path):
    nx.write_graphml(nx.karate_club_graph(), tmp_path / "=café.graphml")
    text = "[parameters]\r\ninitial = '=café.graphml'\r\nsimplex_density = 0.5\r\n"
    text += "p = { start = 0, stop = 0.3, step = 0.1 }\r\n"
    (tmp_path / "study.toml").write_bytes(text.encode("utf-16"))
    runs = results(tmp_path / "study.toml", tmp_path / "out")
    assert (runs["p"].tolist(), set(runs["n"])) == ([0, 0.1, 0.2, 0.3], {34})
    assert set(pd.read_csv(tmp_path / "out/summary.csv")["initial"]) == {"'=café.graphml"}


@pytest.mark.filterwarnings("error:.*runs as agents")
@pytest.mark.slow
def test_a_study_of_the_users_own_model(tmp_path):
    (tmp_path / "zealots.py").write_text(ZEALOTS)
    file = tmp_path / "study.toml"
    file.write_text(
        "runs = 4\nmodel = 'zealots.py:Model'\n[parameters]\nn = 40\np = 0\nzealots = [5, 9]"
    )
    runs = results(file, tmp_path / "out", workers=2)
    assert (runs["zealots"].tolist(), set(runs["winner"])) == ([5] * 4 + [9] * 4, {1})
    assert runs["drift"].isna().all()  # the closed form assumes the paper's rules
    (tmp_path / "zealots.py").write_text(ZEALOTS.replace("pass", "self.opinion = 1"))
    with pytest.raises(ValueError, match="the code of Model has changed"):
        results(file, tmp_path / "out")
