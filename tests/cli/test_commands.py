import os
import signal

import pandas as pd
import pytest
from PIL import Image

from asvm_mesa import CompiledVoterModel, load_results, read_complex


def facts(result):
    assert result.status == 0, result.err
    lines = (line.split(":", 1) for line in result.out.splitlines() if ":" in line)
    return {name: value.strip() for name, value in lines}


def test_run_saves_the_trace_the_picture_and_the_final_state(asvm, tmp_path):
    said = facts(asvm("run", "--n", 100, "--mean-degree", 6, "--out", tmp_path))
    model = CompiledVoterModel(n=100, mean_degree=6, seed=int(said["seed"]))
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "trace.csv"), model.run())
    assert said["outcome"] == model.outcome
    assert read_complex(tmp_path / "final.hif.json") == model.snapshot()
    with Image.open(tmp_path / "run.png") as picture:
        assert len(picture.getcolors(2**20)) > 100


def test_agents_give_the_same_run_and_a_limit_cuts_it_off(asvm):
    flags = "run", "--seed", 1, "--max-sweeps", 1.5
    said = facts(asvm(*flags))
    assert (said["outcome"], said["updates"]) == ("running (cut off)", "3000 (1.50 sweeps)")
    assert facts(asvm(*flags, "--agents")) == said


def test_animate_saves_a_film(asvm, tmp_path):
    asvm("run", "--n", 30, "--seed", 1, "--max-sweeps", 0.3, "--animate", tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as film:
        assert film.n_frames == 4


def test_info_and_run_read_a_network_with_opinions(asvm, tmp_path):
    (tmp_path / "net.txt").write_text("a b c\nb d\nc d\nd b\n")
    (tmp_path / "votes.csv").write_text("a,yes\nb,no\nc,no\nd,no\n")
    files = tmp_path / "net.txt", "--opinions", tmp_path / "votes.csv"
    result = asvm("info", *files)
    counts = [facts(result)[name] for name in ("voters", "edges", "simplices", "spare triangles")]
    assert counts == ["4", "5", "1", "1"]
    assert "1 repeated edge" in result.out and "'yes' became +1" in result.out
    assert facts(asvm("run", "--max-sweeps", 0, "--initial", *files))["m"] == "-0.5000"


def test_sweep_prints_its_summary_and_run_replays_a_row(asvm, tmp_path):
    (tmp_path / "study.toml").write_text("runs = 2\n[parameters]\nn = 80\np = [0.25, 0.75]")
    result = asvm("sweep", tmp_path / "study.toml", "--out", tmp_path / "out", "--workers", 1)
    assert [line.split()[0] for line in result.out.splitlines()[:3]] == ["p", "0.25", "0.75"]
    row = load_results(tmp_path / "out").iloc[-1]
    said = facts(asvm("run", "--n", 80, "--p", 0.75, "--seed", row["seed"]))
    assert said["updates"].split()[0] == str(row["updates"])


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("run --p 1.5", "p must"),
        ("run --q nan", "q must"),
        ("run --n 10.5", "n must"),
        ("run --n 1e9", "3,000,000"),
        ("run --n 5", "mean_degree"),
        ("run --simplex-density 5", "simplex_density"),
        ("run --on-depletion halt", "on_depletion"),
        ("run --max-sweeps -1", "max_sweeps"),
        ("run --rewiring 1", "--rewiring"),
        ("run --animate a.mp4", ".gif"),
        ("run --opinions a.csv", "--initial"),
        ("info nowhere.csv", "nowhere.csv"),
        ("sweep nowhere.toml --out out", "nowhere.toml"),
        ("reproduce --out out --runs 0", "runs must"),
        ("reproduce --out out --workers 0", "workers must"),
        ("app --no-open --p 2", "p must"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(asvm, tmp_path, monkeypatch, arguments, named):
    monkeypatch.chdir(tmp_path)
    result = asvm(*arguments.split())
    assert (result.status, result.err.count("\n"), named in result.err) == (2, 1, True), result.err
    assert not os.listdir(tmp_path)


def test_the_app_without_its_extra_names_the_install_command(asvm, monkeypatch):
    monkeypatch.setattr("asvm_mesa.cli.app.find_spec", lambda name: None)
    assert 'pip install ".[app]"' in asvm("app").err


@pytest.mark.slow
def test_ctrl_c_ends_a_run_and_saves_it(start, tmp_path):
    long = "--n", 20_000, "--p", 0, "--q", 0, "--seed", 1
    process = start("-m", "asvm_mesa", "run", *long, "--out", tmp_path)
    seen = ""
    while "sweeps" not in seen:  # the progress line
        seen += (character := process.stderr.read(1))
        assert character, seen
    process.send_signal(signal.SIGINT)
    assert "cut off" in process.communicate(timeout=300)[0]
    assert process.returncode == 130
    assert pd.read_csv(tmp_path / "trace.csv")["updates"].max() > 0


def test_help_imports_nothing_slow(python):
    code = "import sys, asvm_mesa.cli; print({'mesa', 'numba', 'numpy'} & sys.modules.keys())"
    assert python("-c", code) == "set()\n"
