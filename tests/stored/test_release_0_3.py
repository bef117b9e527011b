"""Folders that release 0.3.0 stored open whole, and go on. Never make these files anew."""

from pathlib import Path

import pandas as pd
import pytest

from asvm_mesa import find_threshold, load_results, load_traces, sweep
from tests.stored.folders import QUIETLY, enter_a_copy, parts, points, study

pytestmark = pytest.mark.filterwarnings("ignore:.*(repeated group|settled|first sweep)")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    enter_a_copy("release0.3", tmp_path, monkeypatch)


def search():
    return find_threshold(study("threshold"), "threshold", precision=0.1, max_runs=100, **QUIETLY)


@pytest.mark.parametrize("name", ["opinions_and_groups", "meetings", "own_columns"])
def test_a_sweep_keeps_its_keys_seeds_and_columns_and_is_extended(name):
    stored, files, summary = load_results(name), parts(name), pd.read_csv(f"{name}/summary.csv")
    sweep(study(name), "new", **QUIETLY)
    assert points("new") == points(name)
    pd.testing.assert_frame_equal(load_results("new"), stored)
    pd.testing.assert_frame_equal(pd.read_csv("new/summary.csv"), summary)
    if study(name).get("traces"):
        pd.testing.assert_frame_equal(load_traces("new"), load_traces(name))
    columns = {kind: pd.read_parquet(kind).dtypes for kind in {file.parent for file in files}}
    sweep(study(name, runs=3), name, **QUIETLY)
    extended = load_results(name)
    assert len(extended) == 3 * len(points(name))
    pd.testing.assert_frame_equal(extended.query("replicate < 2").reset_index(drop=True), stored)
    assert files.items() <= parts(name).items()
    for kind, types in columns.items():
        pd.testing.assert_series_equal(pd.read_parquet(kind).dtypes, types)


def test_points_with_different_columns_open_with_pandas_alone():
    runs = pd.read_parquet("opinions_and_groups/results").sort_values("n_opinions")
    assert runs["m"].notna().tolist() == [True, True, False, False]
    assert runs["spares_4"].notna().tolist() == [False, False, True, True]


def test_a_search_finds_all_its_runs_and_the_same_threshold():
    table, files = pd.read_csv("threshold/thresholds.csv"), parts("threshold")
    assert len(load_results("threshold")) == table["runs"].item()
    search()
    pd.testing.assert_frame_equal(pd.read_csv("threshold/thresholds.csv"), table)
    assert parts("threshold") == files


def test_the_stored_fingerprints_still_guard_the_code():
    for file in map(Path, ("models.py", "settings.py")):
        code = file.read_text().replace("PATIENCE = 0.5", "PATIENCE = 0.9")
        file.write_text(code.replace("SHARE = 0.75", "SHARE = 0.25"))
    with pytest.raises(ValueError, match=r"\(SHARE was 0\.75 and is 0\.25\)"):
        sweep(study("own_columns"), "own_columns", **QUIETLY)
    with pytest.raises(ValueError, match=r"\(PATIENCE was 0\.5 and is 0\.9\)"):
        search()
