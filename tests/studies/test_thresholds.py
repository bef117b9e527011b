import time

import pandas as pd
import pytest
from distributed import LocalCluster
from pandas.testing import assert_frame_equal

from asvm_mesa import (
    CompiledVoterModel,
    SimplicialVoterModel,
    analysis,
    find_threshold,
    load_results,
    sweep,
)
from tests.studies.test_cluster import LOOPBACK

STUDY = {"seed": 3, "parameters": {"q": [0, 0.75]}}
FLAGS = ("threshold", "--seed", 3, "--q", 0, 0.75, "--precision", 0.01)
QUIET = {"precision": 0.01, "workers": 1, "progress": False}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("thresholds")
    assert not find_threshold(STUDY, out, **QUIET).attrs["doubts"]
    return out


def table(folder):
    return pd.read_csv(folder / "thresholds.csv")


def parts(folder):
    return {part: part.stat().st_mtime_ns for part in folder.glob("results/*.parquet")}


def test_it_finds_the_late_thresholds_and_keeps_every_run(folder):
    found, runs = table(folder), load_results(folder)
    assert found.columns[0] == "q" and list(found)[-4:] == ["p_c", "low", "high", "runs"]
    assert set(found["on_depletion"]) == {"continue"} and runs["sweeps"].max() == 200
    assert (found["high"] - found["low"] <= 0.02).all()
    assert ((found["p_c"] - [0.6888, 0.6408]).abs() < found["high"] - found["low"]).all()
    assert found["runs"].tolist() == runs.groupby("q").size().tolist()
    assert (folder / "thresholds.png").read_bytes().startswith(b"\x89PNG")

    run = runs.query("0.6 < p < 0.7").iloc[0]
    again = CompiledVoterModel(p=run.p, q=run.q, on_depletion="continue", seed=int(run.seed))
    assert analysis.fit_parabola(again.run(400_000).assign(tau=float("nan"))) == run["xi_late"]


@pytest.mark.slow
def test_a_killed_command_resumes_to_the_same_result_on_other_workers(folder, start, tmp_path):
    process = start("-m", "asvm_mesa", *FLAGS, "--workers", 2, "--out", tmp_path)
    while len(parts(tmp_path)) < 15:
        assert process.poll() is None
        time.sleep(0.01)
    process.kill()
    process.wait()
    saved = parts(tmp_path)
    assert not (tmp_path / "thresholds.csv").exists()
    find_threshold(STUDY, tmp_path, **QUIET)
    assert saved.items() < parts(tmp_path).items()
    assert_frame_equal(table(tmp_path), table(folder), check_exact=True)
    assert_frame_equal(load_results(tmp_path), load_results(folder))


@pytest.mark.slow
def test_a_folder_is_extended_and_its_spare_runs_change_nothing(folder, tmp_path):
    first = {"seed": 3, "parameters": {"q": 0}}
    find_threshold(first, tmp_path, **QUIET | {"precision": 0.004})
    find_threshold(STUDY, tmp_path, **QUIET)
    assert_frame_equal(table(tmp_path), table(folder), check_exact=True)
    assert len(load_results(tmp_path)) > len(load_results(folder))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"seed": 4}, "seed is 3"),
        ({"max_sweeps": 100}, "max_sweeps is 200"),
        ({"parameters": {"q": 0}}, "q = 0.75.*which this study lacks"),
    ],
)
def test_another_study_is_refused(folder, change, reason):
    with pytest.raises(ValueError, match=reason):
        find_threshold(STUDY | change, folder, **QUIET)


def test_a_sweep_is_refused(folder):
    with pytest.raises(ValueError, match="made by asvm threshold"):
        sweep(STUDY, folder, workers=1)


def test_flags_override_a_file_and_the_papers_protocol_warns_at_size(asvm, tmp_path):
    study = tmp_path / "study.toml"
    study.write_text("runs = 5\n[parameters]\nn = 2000\nq = 0.5\np = [0.1, 0.2]\n")
    flags = "--q", 0, "--on-depletion", "stop", "--precision", 0.02, "--workers", 1
    done = asvm("threshold", study, *flags, "--out", tmp_path / "out")
    assert done.status == 0 and "ignores the study's" in done.err
    assert "before ρ had settled" in done.err
    found = table(tmp_path / "out").iloc[0]
    assert found[["n", "q", "on_depletion", "max_sweeps"]].tolist() == [2000, 0, "stop", 10_000]
    assert f"{found['p_c']:.4f}" in done.out


def test_a_network_with_no_crossing_gets_no_number(asvm, tmp_path):
    network = tmp_path / "complete.csv"
    network.write_text("".join(f"{a},{b}\n" for a in range(12) for b in range(a)))
    flags = "--initial", network, "--q", 0, "--workers", 1
    done = asvm("threshold", *flags, "--out", tmp_path / "out")
    assert done.status == 0 and "there is no crossing" in done.err
    assert table(tmp_path / "out")[["p_c", "low", "high"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("study", "doubt"),
    [
        ({"parameters": {"n": 50, "q": 0}}, "marks no sharp transition"),
        ({"max_sweeps": 5, "parameters": {"n": 2000}}, "before ρ had settled: raise max_sweeps"),
    ],
)
def test_a_crossing_that_is_no_transition_gets_a_warning(tmp_path, study, doubt):
    with pytest.warns(UserWarning, match=doubt):
        assert find_threshold(study, tmp_path, **QUIET)["p_c"].item() > 0.75


def test_a_subclass_is_told_which_arguments_the_search_sets(tmp_path):
    class Narrow(SimplicialVoterModel):
        def __init__(self, p=0.5, seed=None):
            super().__init__(p=p, seed=seed)

    with pytest.raises(ValueError, match="a subclass must accept both"):
        find_threshold({"model": Narrow}, tmp_path, **QUIET)


@pytest.mark.slow
def test_a_cluster_gives_the_same_result(folder, tmp_path):
    with LocalCluster(n_workers=1, **LOOPBACK) as cluster:
        first = {"seed": 3, "parameters": {"q": 0}}
        find_threshold(first, tmp_path, precision=0.01, scheduler=cluster, progress=False)
    assert_frame_equal(table(tmp_path), table(folder)[:1], check_exact=True, check_like=True)


@pytest.mark.slow
def test_variants_are_searched_and_strong_noise_gets_no_number(asvm, tmp_path):
    flags = "--pick voter --noise 0 0.1 --mean-degree 4 --simplex-density 0 --triangle-density 0"
    done = asvm("threshold", *flags.split(), "--precision", 0.02, "--workers", 1, "--out", tmp_path)
    assert done.status == 0 and "at noise = 0.1, no p_c is given: there is no crossing" in done.err
    quiet, noisy = table(tmp_path).itertuples()
    assert abs(quiet.p_c - 0.38) < quiet.high - quiet.low and pd.isna(noisy.p_c)


def test_a_precision_out_of_reach_gets_no_number(tmp_path):
    with pytest.warns(UserWarning, match="100 runs are too few for a precision of ±0.001"):
        found = find_threshold({}, tmp_path, **QUIET | {"precision": 0.001, "max_runs": 100})
    assert found["p_c"].isna().all() and found["runs"].item() <= 100


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--p 0.5", "leave out --p"),
        ("--precision 0", "precision must"),
        ("--max-runs many", "max_runs must"),
        ("--q 0 2", "q must"),
        ("--header 1", "needs --initial"),
        ("missing.toml", "missing.toml"),
    ],
)
def test_bad_input_is_named_before_a_folder_is_made(asvm, tmp_path, flags, cause):
    done = asvm("threshold", *flags.split(), "--out", tmp_path / "out")
    assert done.status == 2 and cause in done.err and not (tmp_path / "out").exists()
