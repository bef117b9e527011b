"""Studies of many opinions, larger groups and changing edges, whose points differ in columns."""

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from asvm_mesa import (
    GeneralVoterModel,
    SimplicialComplex,
    SimplicialVoterModel,
    analysis,
    find_threshold,
    load_results,
    load_traces,
    sweep,
)
from asvm_mesa.primitives import remove_edge
from asvm_mesa.studies.design.study import load_study

pytestmark = pytest.mark.filterwarnings("ignore:.*(settled|first sweep|gap of p)")

QUIETLY = {"workers": 1, "progress": False}
BOTH = {"n_opinions": [2, 3], "group_size": [3, 4]}


def study(runs=2, agents=True, **parameters):
    parameters = {"n": 40, "on_depletion": "continue", **parameters}
    return {
        "runs": runs,
        "agents": agents,
        "max_sweeps": 3,
        "traces": True,
        "parameters": parameters,
    }


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    out = tmp_path_factory.mktemp("mixed")
    return out, sweep(study(**BOTH), out, **QUIETLY)


def test_each_row_and_trace_is_its_models_run_with_other_columns_empty(mixed):
    out, _ = mixed
    runs, traces = load_results(out), load_traces(out)
    for row in runs.to_dict("records"):
        arguments = {name: row[name] for name in ("n", "on_depletion", "seed", *BOTH)}
        frame = GeneralVoterModel(**arguments, detail=True).run(3 * 160)
        stored = traces[traces["seed"] == row["seed"]].reset_index(drop=True)
        assert_frame_equal(stored[list(frame)], frame, check_dtype=False)
        alone = analysis.estimates(frame).iloc[0]
        for name in (
            "xi_late",
            "winner",
            "inv_tau_4",
            "diversity_late",
            "opinions_left",
            "spares_4",
        ):
            expected = alone.get(name, frame.iloc[-1].get(name, float("nan")))
            assert row[name] == pytest.approx(expected, nan_ok=True), name
    assert runs["m"].isna().tolist() == (runs["n_opinions"] == 3).tolist()


def test_pandas_alone_sees_every_column(mixed):
    out, _ = mixed
    assert set(pd.read_parquet(out / "results")) == set(load_results(out))
    assert set(pd.read_parquet(out / "traces")) == set(load_traces(out))


def test_the_summary_is_that_of_the_rows(mixed):
    out, summary = mixed
    again = analysis.summarize(load_results(out))
    names = [*BOTH, "xi_late", "abs_m", "largest_share", "tau_4_reached", "consensus_plus"]
    assert_frame_equal(summary[names], again[names])
    assert summary["largest_share"].notna().tolist() == [False, False, True, True]
    assert summary["inv_tau_4"].notna().tolist() == [False, True, False, True]


@pytest.mark.slow
def test_compiled_and_recycled_models_give_the_agents_results(mixed, tmp_path):
    sweep(study(agents=False, **BOTH), tmp_path, workers=2, progress=False)
    assert_frame_equal(load_results(tmp_path), load_results(mixed[0]), check_exact=True)


def test_a_study_is_extended_to_more_opinions_and_larger_groups(mixed, tmp_path):
    sweep(study(closure=0), tmp_path, **QUIETLY)
    sweep(study(**BOTH), tmp_path, **QUIETLY)
    assert_frame_equal(load_results(tmp_path), load_results(mixed[0]))
    assert_frame_equal(load_traces(tmp_path), load_traces(mixed[0]))


def test_the_command_shows_what_has_a_meaning(asvm, tmp_path):
    file = tmp_path / "study.toml"
    file.write_text("max_sweeps = 1\n[parameters]\nn = 40\nn_opinions = 4\ngroup_size = 5")
    said = asvm("sweep", file, "--out", tmp_path / "out", "--agents", "--workers", 1)
    header = said.out.split("\n")[0].split()
    assert {"inv_tau_4", "inv_tau_5", "largest_share"} <= set(header) and "abs_m" not in header


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"n_opinions": [3, 41]}, "at most the 40 voters"),
        ({"n_opinions": 3, "m0": [0, 0.2]}, "m0 needs two opinions"),
        ({"group_size": [4, 9]}, "group_size must"),
    ],
)
def test_a_bad_point_is_refused_before_anything_runs(parameters, cause):
    with pytest.raises(ValueError, match=cause):
        load_study(study(**parameters))


class InFours(GeneralVoterModel):
    def __init__(self, **arguments):
        super().__init__(group_size=4, **arguments)


@pytest.mark.parametrize(
    ("model", "parameters", "count"),
    [(GeneralVoterModel, {}, 1), (GeneralVoterModel, {"group_size": 4}, 2), (InFours, {}, 2)],
)
def test_a_networks_groups_count_only_for_a_model_that_keeps_them(model, parameters, count):
    whole = SimplicialComplex(groups=[(1, 2, 3, 4)])
    initial = [whole, SimplicialComplex(simplices=whole.simplices)]
    points = load_study({"model": model, "parameters": parameters | {"initial": initial}}).points
    assert len(points) == count


class Cutting(SimplicialVoterModel):
    def rewire(self, a, b):
        remove_edge(a, b)


@pytest.mark.parametrize("agents", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_a_sweep_and_n_edges_stay_the_starting_number(tmp_path, agents):
    summary = sweep(
        study(agents=agents, p=0.2) | {"model": Cutting, "max_sweeps": 1}, tmp_path, **QUIETLY
    )
    runs = load_results(tmp_path)
    assert runs[["n_edges", "updates", "sweeps"]].to_numpy().tolist() == [[160, 160, 1]] * 2
    for row in runs.itertuples():
        model = Cutting(n=40, p=0.2, on_depletion="continue", seed=row.seed)
        model.run(160)
        assert row.edges == model.n_edges < 160
    assert summary["edges"].item() == runs["edges"].mean()


@pytest.mark.slow
def test_a_search_is_extended_to_three_opinions_whose_threshold_is_near_that_of_two(tmp_path):
    base = {"q": 0, "n": 600, "simplex_density": 0, "triangle_density": 0, "closure": 0}
    search = QUIETLY | {"precision": 0.01}
    two = find_threshold({"parameters": base}, tmp_path, **search)
    both = find_threshold({"parameters": base | {"n_opinions": [2, 3]}}, tmp_path, **search)
    assert both["p_c"][0] == two["p_c"].item()
    assert both["p_c"].between(0.65, 0.72).all()
    assert load_results(tmp_path).groupby("n_opinions").size().tolist() == both["runs"].tolist()


@pytest.mark.slow
def test_the_command_searches_with_more_opinions_and_larger_groups(asvm, tmp_path):
    flags = "--n 60 --n-opinions 3 --group-size 3 4 --max-sweeps 5 --precision 0.1 --max-runs 100"
    said = asvm("threshold", *flags.split(), "--agents", "--workers", 1, "--out", tmp_path)
    assert said.status == 0, said.err
    table, runs = pd.read_csv(tmp_path / "thresholds.csv"), load_results(tmp_path)
    assert table[["n_opinions", "group_size"]].to_numpy().tolist() == [[3, 3], [3, 4]]
    assert runs.groupby("group_size").size().tolist() == table["runs"].tolist()
    assert runs["spares_4"].notna().tolist() == (runs["group_size"] == 4).tolist()
    assert runs["m"].isna().all() and runs["xi_late"].notna().all()


@pytest.mark.slow
def test_a_threshold_with_too_few_voters_to_an_opinion_comes_with_a_warning(tmp_path):
    given = {"parameters": {"q": 0, "n": 200, "n_opinions": [3, 100]}}
    with pytest.warns(UserWarning, match="at n_opinions = 100, an opinion starts with too few"):
        find_threshold(given, tmp_path, precision=0.02, **QUIETLY)
