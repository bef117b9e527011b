"""The variants in commands and studies: how they are selected, and what they report."""

import networkx as nx
import pandas as pd
import pytest

from asvm_mesa import CompiledVoterModel, GeneralVoterModel, load_results, sweep
from asvm_mesa.studies.design.study import load_study
from asvm_mesa.studies.thresholds.lines import load_lines
from tests.cli.test_commands import facts

VARIANTS = {"rewire_to": "random", "closure": 0.5, "noise": 0.01}
VARIANTS |= {"zealots_plus": 3, "zealots_minus": 2, "pick": "voter"}
EXACT = ["depletion_rate", "diffusion", "drift"]
HERE = {"workers": 1, "progress": False}
OWN_NOISE = """
from asvm_mesa import SimplicialVoterModel

class Loud(SimplicialVoterModel):
    extra_columns = ("decibels",)

    def __init__(self, noise=0, **arguments):
        self.decibels = noise
        super().__init__(**arguments)
"""


def flags(arguments):
    return [f"--{name.replace('_', '-')}={value}" for name, value in arguments.items()]


@pytest.mark.parametrize("names", [*([name] for name in VARIANTS), [*VARIANTS]], ids="+".join)
def test_a_flag_is_enough_to_select_a_variant(asvm, names):
    arguments = {"n": 60, "seed": 1} | {name: VARIANTS[name] for name in names}
    said = facts(asvm("run", "--max-sweeps", 3, *flags(arguments)))
    assert said == facts(asvm("run", "--max-sweeps", 3, "--agents", *flags(arguments)))
    assert said != facts(asvm("run", "--max-sweeps", 3, "--n=60", "--seed=1"))
    model = GeneralVoterModel(**arguments)
    model.run(3 * model.n_edges)
    assert (said["m"], said["rho"]) == (f"{model.m:.4f}", f"{model.rho:.4f}")


@pytest.mark.parametrize("endless", ["--noise=0.01", "--zealots-plus=9 --zealots-minus=9 --p=0"])
def test_a_run_without_an_end_stops_at_the_stated_default(asvm, endless):
    command = "run", "--n=50", "--seed=1", *endless.split()
    result = asvm(*command)
    assert facts(result)["updates"] == "200000 (1000.00 sweeps)"
    assert "stopped at --max-sweeps 1000" in result.out
    assert "after 1000 sweeps" in " ".join(asvm("run", "--help").out.split())
    limited = asvm(*command, "--max-sweeps=1500")
    assert facts(limited)["updates"] == "300000 (1500.00 sweeps)"
    assert "stopped at" not in limited.out


def test_a_noisy_run_that_ends_at_tau_says_nothing_of_the_limit(asvm):
    result = asvm("run", "--noise=0.01", "--seed=1")
    assert (facts(result)["outcome"], result.err) == ("depleted", "")
    assert "stopped at" not in result.out


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("noise", 2, "noise must be a finite number in [0, 1], not 2"),
        ("closure", "much", "closure must be a finite number in [0, 1], not 'much'"),
        ("pick", "node", "pick must be 'edge' or 'voter', not 'node'"),
        ("rewire_to", 1, "rewire_to must be 'same' or 'random', not 1"),
        ("zealots_minus", 1.5, "zealots_minus must be a whole number"),
        ("zealots_plus", 251, "zealots_plus must be at most the 250 voters that start at +1"),
    ],
)
def test_a_bad_value_gets_one_line_before_anything_runs(asvm, tmp_path, name, value, message):
    (tmp_path / "study.toml").write_text(f"[parameters]\n{name} = [{value!r}]")
    out = "--out", tmp_path / "out", "--workers=1"
    for command in (
        ("run", *flags({name: value})),
        ("sweep", tmp_path / "study.toml", *out),
        ("threshold", *flags({name: value}), *out),
    ):
        result = asvm(*command)
        assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
        assert message in result.err
    assert not (tmp_path / "out").exists()


def test_a_study_file_selects_the_variants_and_its_rows_replay(asvm, tmp_path):
    study = "runs = 2\nmax_sweeps = 5\n[parameters]\nn = 60\nclosure = [0, 0.5, 1]\nnoise = 0.01"
    (tmp_path / "study.toml").write_text(study)
    result = asvm("sweep", tmp_path / "study.toml", "--out", tmp_path / "out", "--workers=1")
    assert (result.status, result.out.split()[0]) == (0, "closure")
    rows = load_results(tmp_path / "out")
    assert rows.closure.tolist() == [0, 0, 0.5, 0.5, 1, 1]
    for row in rows.itertuples():
        model = GeneralVoterModel(n=60, closure=row.closure, noise=0.01, seed=row.seed)
        model.run(5 * model.n_edges)
        assert (model.m, model.rho) == (row.m, row.rho)


@pytest.mark.slow
def test_a_threshold_search_takes_variants_from_its_file_and_its_flags(asvm, tmp_path):
    (tmp_path / "study.toml").write_text("[parameters]\nn = 200\nclosure = [0, 1]")
    study, lines = load_lines(tmp_path / "study.toml", {})
    assert (study.model, study.swept) == (GeneralVoterModel, ["closure"])
    assert [line.at(0.3).arguments["closure"] for line in lines] == [0, 1]
    command = "threshold", "--n=200", "--mean-degree=4", "--precision=0.05", "--workers=1", "--out"
    assert asvm(*command, tmp_path / "out", "--rewire-to", "same", "random").status == 0
    found = pd.read_csv(tmp_path / "out/thresholds.csv").set_index("rewire_to")
    assert found.high["same"] < found.low["random"]


def test_a_study_that_names_no_variant_keeps_its_key_and_seeds():
    """The key is that of the first release's study in ``tests/stored/version1``."""
    study = load_study({"seed": 1, "parameters": {"n": 40, "p": 0.4}})
    (point,) = study.points
    assert (study.model, point.key) == (CompiledVoterModel, "6b12d3069224ed94")
    assert [point.seed(1, replicate) for replicate in (0, 1)] == [30709451606592, 241610242789919]
    assert point.values.keys().isdisjoint(VARIANTS)


def test_a_subclass_with_its_own_noise_keeps_its_meaning(asvm, tmp_path):
    (tmp_path / "loud.py").write_text(OWN_NOISE)
    model = f"{tmp_path / 'loud.py'}:Loud"
    command = "run", "--n=60", "--seed=1", "--agents"
    expected = facts(asvm(*command)) | {"decibels": "90"}
    for flag in ("--noise=90", "--set=noise=90"):
        assert facts(asvm(*command, "--model", model, flag)) == expected
    assert "unknown argument 'closure'" in asvm(*command, "--model", model, "--closure=1").err
    study = {"model": model, "agents": True, "parameters": {"n": 60, "p": 0.9, "noise": [0, 90]}}
    sweep(study, tmp_path / "out", **HERE)
    rows = load_results(tmp_path / "out")
    assert (rows.decibels.tolist(), rows.rho.tolist()) == ([0, 90], [0, 0])
    assert rows.depletion_rate.notna().all() and "closure" not in rows


@pytest.mark.slow
def test_the_exact_rates_are_given_under_the_papers_rules_only(tmp_path):
    points = [{"noise": 0}, *({name: value} for name, value in VARIANTS.items())]
    parameters = {"n": 200, "p": 0.2, "q": 0.1, "on_depletion": "continue"}
    study = {"runs": 10, "max_sweeps": 60, "parameters": parameters, "points": points}
    summary = sweep(study, tmp_path, **HERE)
    changed = (summary[[*VARIANTS]] == pd.Series(VARIANTS)).any(axis="columns")
    assert (len(summary), changed.sum()) == (7, 6)
    assert summary[EXACT][changed].isna().all(axis=None)
    assert summary[EXACT][~changed].notna().all(axis=None)
    assert summary[[*(f"{name}_fd" for name in EXACT), "xi", "rho_late"]].notna().all(axis=None)


@pytest.mark.parametrize("on_depletion", ["stop", "continue"])
def test_a_depletion_within_the_first_sweep_is_explained(asvm, tmp_path, on_depletion):
    groups = nx.disjoint_union_all([nx.complete_graph(3)] * 30)  # all simplices, and no spare
    nx.write_graphml(groups, tmp_path / "groups.graphml")
    arguments = {"initial": str(tmp_path / "groups.graphml"), "simplex_density": 1, "p": 0.9}
    arguments["on_depletion"] = on_depletion
    lines = "\n".join(f"{name} = {value!r}" for name, value in arguments.items())
    (tmp_path / "study.toml").write_text(f"runs = 3\n[parameters]\n{lines}")
    run = asvm("run", "--seed=1", *flags(arguments))
    study = asvm("sweep", tmp_path / "study.toml", "--out", tmp_path / "out", "--workers=1")
    for result, who in ((run, "the run"), (study, "3 of 3 new runs")):
        assert result.status == 0
        hint = f"{who} ended as depleted within the first sweep"
        assert result.err.count(hint) == (on_depletion == "stop")
        assert ("--on-depletion continue" in result.err) == (on_depletion == "stop")
