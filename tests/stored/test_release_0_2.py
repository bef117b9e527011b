"""Folders that release 0.2.0 stored open whole, and go on. Never make these files anew."""

from pathlib import Path

import pandas as pd
import pytest

from asvm_mesa import find_threshold, load_results, load_traces, sweep
from tests.stored.folders import QUIETLY, enter_a_copy, parts, points, study

SWEEPS = [
    *("variants", "subclass", "general_subclass", "groups"),
    *("own_names", "general_own_names", "own_columns"),
]

pytestmark = pytest.mark.filterwarnings("ignore:.*(repeated group|from an earlier release)")


@pytest.fixture
def home(tmp_path, monkeypatch):
    enter_a_copy("release0.2", tmp_path, monkeypatch)


@pytest.mark.parametrize("name", SWEEPS)
def test_a_sweep_keeps_its_keys_seeds_and_columns_and_is_extended(home, name):
    stored, files, keyed = load_results(name), parts(name), points(name)
    summary = pd.read_csv(f"{name}/summary.csv")
    assert len(stored) == 2 * len(keyed)
    sweep(study(name), "new", **QUIETLY)
    assert points("new") == keyed
    pd.testing.assert_frame_equal(load_results("new"), stored)
    pd.testing.assert_frame_equal(pd.read_csv("new/summary.csv"), summary)
    sweep(study(name, runs=3), name, **QUIETLY)
    extended = load_results(name)
    assert len(extended) == 3 * len(keyed)
    pd.testing.assert_frame_equal(extended.query("replicate < 2").reset_index(drop=True), stored)
    assert files.items() <= parts(name).items()


def test_traces_are_those_of_a_new_study(home):
    sweep(study("variants"), "new", **QUIETLY)
    pd.testing.assert_frame_equal(load_traces("new"), load_traces("variants"))


@pytest.mark.filterwarnings("ignore:.*(ξ|p_c)")
@pytest.mark.parametrize("name", ["threshold", "threshold_subclass"])
def test_a_search_finds_all_its_runs_and_the_same_threshold(home, name):
    table, files = pd.read_csv(f"{name}/thresholds.csv"), parts(name)
    assert len(load_results(name)) == table["runs"].item()
    find_threshold(study(name), name, precision=0.1, max_runs=100, **QUIETLY)
    pd.testing.assert_frame_equal(pd.read_csv(f"{name}/thresholds.csv"), table)
    assert parts(name) == files


@pytest.mark.filterwarnings("ignore:.*(ξ|p_c)")
@pytest.mark.parametrize("name", ["general_subclass", "threshold_subclass"])
def test_a_folder_with_no_fingerprint_resumes_with_one_note_and_is_guarded_then(home, name):
    def go_on():
        if name == "general_subclass":
            return sweep(study(name), name, **QUIETLY)
        return find_threshold(study(name), name, precision=0.1, max_runs=100, **QUIETLY)

    with pytest.warns(UserWarning, match="from an earlier release") as notes:
        go_on(), go_on()
    assert sum("earlier release" in str(note.message) for note in notes) == 1
    file = Path("models.py")
    file.write_text(file.read_text().replace("PATIENCE = 0.5", "PATIENCE = 0.9"))
    with pytest.raises(ValueError, match=r"PATIENCE was 0\.5 and is 0\.9"):
        go_on()


def test_rows_show_the_p_that_a_class_fixed_and_keep_their_seeds(home):
    stored, files = load_results("fixed_p"), parts("fixed_p")
    with pytest.warns(UserWarning, match=r"say p = 0\.55, but the class had fixed it at 0\.9"):
        summary = sweep(study("fixed_p", runs=3), "fixed_p", **QUIETLY)
    sweep(study("fixed_p", runs=3), "new", **QUIETLY)
    runs = load_results("fixed_p")
    assert set(runs["p"]) == set(summary["p"]) == set(pd.read_parquet("new/results")["p"]) == {0.9}
    pd.testing.assert_frame_equal(runs, load_results("new"))
    pd.testing.assert_frame_equal(runs[:2], stored.assign(p=0.9))
    assert files.items() <= parts("fixed_p").items()


def test_rows_show_the_variants_that_a_class_chose_and_keep_their_seeds(home):
    stored = load_results("own_variants")
    with pytest.warns(UserWarning, match="say (pick = edge|closure = 0.0), but the class"):
        sweep(study("own_variants"), "own_variants", **QUIETLY)
    sweep(study("own_variants"), "new", **QUIETLY)
    for folder in ("own_variants", "new"):
        pd.testing.assert_frame_equal(
            load_results(folder), stored.assign(pick="voter", closure=0.5)
        )


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("misread", r"hashtags.edgelist has changed, or release 0\.2\.0.*read it otherwise"),
        ("questioned", r"years.csv.*columns.*cannot go on: release 0\.2\.0.*misread"),
    ],
)
def test_a_study_on_a_file_that_was_misread_opens_and_says_why_it_cannot_go_on(home, name, reason):
    stored, files, keyed = load_results(name), parts(name), points(name)
    with pytest.raises(ValueError, match=reason):
        sweep(study(name, runs=3), name, **QUIETLY)
    pd.testing.assert_frame_equal(load_results(name), stored)
    assert (len(stored), parts(name), points(name)) == (2, files, keyed)


def test_runs_that_went_on_past_their_own_ending_open_and_are_not_mixed_with_new_ones(home):
    with pytest.raises(ValueError, match=r"0\.2\.0.* go on after a rule of Tiring had set running"):
        sweep(study("stopping", runs=3), "stopping", **QUIETLY)
    assert load_results("stopping")["updates"].tolist() == [120, 120]
    sweep(study("stopping"), "new", **QUIETLY)
    assert load_results("new")["updates"].tolist() == [50, 50]


def test_it_goes_on_if_the_answer_is_the_old_reading(home):
    sweep(study("questioned", runs=3, reading={"columns": "from,to"}), "questioned", **QUIETLY)
    assert load_results("questioned")["replicate"].tolist() == [0, 1, 2]
