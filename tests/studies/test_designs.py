"""Fresh networks for each replicate, and lists of points."""

import importlib
import tomllib
from functools import partial

import networkx as nx
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from asvm_mesa import CompiledVoterModel, SimplicialVoterModel, analysis, load_results, sweep
from asvm_mesa.studies.design.study import load_study

GENERATORS = """
runs = 2
max_sweeps = 2

[parameters]
q = 0
initial = [
    { generator = "barabasi_albert_graph", n = 40, m = [2, 3] },
    { generator = "watts_strogatz_graph", n = 30, k = 4, p = { start = 0, stop = 1, step = 1 } },
]
"""


def run(study, folder, workers=1):
    summary = sweep(study, folder, workers=workers, progress=False)
    return summary, load_results(folder)


def on(initial, **more):
    return {"runs": 4, "max_sweeps": 2, "parameters": {"q": 0, "initial": initial}, **more}


def keys(study):
    return [point.key for point in load_study(study).points]


def small_world(seed, p=0.1):
    return nx.watts_strogatz_graph(30, 4, p, seed)


@pytest.mark.parametrize(
    "function", [lambda s: small_world(s), partial(nx.watts_strogatz_graph, n=30, k=4, p=0.1)]
)
def test_a_model_draws_its_network_from_its_seed(model_class, function):
    model = model_class(initial=function, q=0)
    same = model_class(initial=small_world(model.seed), q=0, seed=model.seed)
    assert model.snapshot() == same.snapshot()
    assert_frame_equal(model.run(100), same.run(100))


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (nx.barabasi_albert_graph, "function of the seed alone"),
        (nx.karate_club_graph, "function of the seed alone"),
        (lambda seed: None, "returned None"),
    ],
)
def test_a_model_refuses_other_functions(function, message):
    with pytest.raises(ValueError, match=message):
        CompiledVoterModel(initial=function)


def test_a_generators_arguments_are_swept_and_a_row_replays(tmp_path):
    (tmp_path / "study.toml").write_text(GENERATORS)
    summary, runs = run(tmp_path / "study.toml", tmp_path / "out")
    assert summary["mean_n_edges"].tolist() == [76, 111, 60, 60]
    assert summary.attrs["swept"] == ["initial", *(f"initial_{name}" for name in "nmkp")]
    assert len(runs) == len(pd.read_parquet(tmp_path / "out/results")) == 8
    for row in runs.query("initial_m == 3").itertuples():
        graph = nx.barabasi_albert_graph(row.initial_n, 3, seed=row.seed)
        last = SimplicialVoterModel(initial=graph, q=0, seed=row.seed).run(2 * 111).iloc[-1]
        assert (last["m"], last["rho"]) == (row.m, row.rho)


def test_a_generators_key_depends_on_its_own_values_alone():
    alone = on({"m": 3, "n": 40, "generator": "barabasi_albert_graph"})
    assert keys(alone) == keys(tomllib.loads(GENERATORS))[1:2]


def test_parallel_edges_and_self_loops_are_left_out_with_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="parallel edges and self-loops"):
        _, runs = run(
            on({"generator": "configuration_model", "deg_sequence": [[6] * 12]}), tmp_path
        )
    assert runs["n_edges"].between(12, 35).all()


def test_a_generator_that_takes_only_small_seeds_works():
    assert keys(on({"generator": "random_regular_expander_graph", "n": 20, "d": 4}))


@pytest.mark.parametrize(
    ("initial", "message"),
    [
        ({"n": 5}, "needs a key like generator"),
        ({"generator": "barabasi_albert"}, "did you mean 'barabasi_albert_graph'"),
        *(
            ({"generator": name}, "no generator")
            for name in ("read_gml", "os.system", "classic", 1)
        ),
        ({"generator": "path_graph", "n": 5, "backend": "x"}, "unknown argument.*'backend'"),
        ({"generator": "gnm_random_graph", "n": 5}, "needs m"),
        ({"generator": "gnm_random_graph", "n": 5, "m": 4, "seed": 1}, "leave out the seed"),
        ({"generator": "barabasi_albert_graph", "n": 5, "m": [2, 9]}, r"\(n=5, m=9\) failed"),
        ({"generator": "path_graph", "n": 0}, "at least one voter.*initial_n = 0"),
        ({"generator": "gn_graph", "n": 5}, "undirected"),
        ({"generator": "number_of_nonisomorphic_trees", "order": 3}, "undirected graph"),
        (lambda seed: nx.gnm_random_graph(50, 100), "two networks for one seed"),
        (
            {"generator": [lambda seed: small_world(seed), lambda seed: nx.path_graph(9)]},
            "rename one",
        ),
    ],
)
def test_a_bad_initial_is_refused_before_anything_runs(initial, message):
    with pytest.raises(ValueError, match=message):
        load_study(on(initial))


def test_functions_are_told_apart_by_what_they_hold():
    def enclosing(p):
        return lambda seed: small_world(seed, p)

    rare = (1e-9, 2e-9)  # they give the same networks for nearly every seed
    for functions in (
        [enclosing(p) for p in rare],
        [partial(small_world, p=p) for p in rare],
        [lambda seed, p=p: small_world(seed, p) for p in rare],
        [lambda seed: small_world(seed, 1e-9), lambda seed: small_world(seed, 2e-9)],
        {"generator": small_world, "p": rare},
    ):
        assert len(set(keys(on(functions)))) == 2
    assert (
        keys(on(enclosing(0.1))) == keys(on(small_world)) == ["a305f07b83158c18"]
    )  # on any Python


@pytest.mark.slow
def test_replicates_of_different_sizes_stay_one_point(tmp_path, monkeypatch):
    (tmp_path / "my_networks.py").write_text(
        "import networkx as nx\ndef ring(seed):\n    return nx.cycle_graph(20 + seed % 10)"
    )
    monkeypatch.syspath_prepend(tmp_path)
    ring = importlib.import_module("my_networks").ring
    monkeypatch.undo()  # so that no worker can import it
    summary, runs = run(on(ring), tmp_path / "out", workers=2)
    assert runs["n"].tolist() == (20 + runs["seed"] % 10).tolist()
    assert runs["n"].nunique() > 1 and runs["replicate"].tolist() == [0, 1, 2, 3]
    assert summary[["runs", "mean_n", "mean_n_se"]].to_numpy().tolist() == [
        pytest.approx([4, runs["n"].mean(), runs["n"].sem()])
    ]
    assert analysis.summarize(runs)["runs"].tolist() == [4]
    with pytest.raises(ValueError, match="different study"):
        run(on(small_world), tmp_path / "out")


def test_listed_points_are_those_of_the_grid(tmp_path):
    base = {"runs": 2, "max_sweeps": 2}
    _, grid = run(base | {"parameters": {"n": 40, "p": [0.2, 0.6], "q": [0, 1]}}, tmp_path / "grid")
    pairs = [{"p": 0.2, "q": 0}, {"p": 0.6, "q": 1}]
    study = base | {"parameters": {"n": 40}, "points": pairs}
    summary, runs = run(study, tmp_path / "list")
    assert summary[summary.attrs["swept"]].to_dict("records") == pairs
    assert_frame_equal(runs, grid.iloc[[0, 1, 6, 7]].reset_index(drop=True))
    assert keys(study | {"points": pd.DataFrame(pairs)}) == keys(study)
    more = [*pairs, {"p": 0.2, "q": 1}, {"p": 0.6, "q": 0}]
    assert_frame_equal(run(study | {"points": more}, tmp_path / "list")[1], grid)


def test_each_listed_point_is_crossed_with_the_grid_and_overrides_it():
    text = "[parameters]\nn = [40, 50]\nq = 0\n[[points]]\np = 0.1\n[[points]]\nq = 1\nn = 60"
    points = load_study(tomllib.loads(text)).points
    assert [(point.values["n"], point.values["p"], point.values["q"]) for point in points] == [
        (40, 0.1, 0),
        (50, 0.1, 0),
        (60, 0.55, 1),
    ]


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"points": []}, "at least one point"),
        ({"points": [[0.1, 0.2]]}, "list of tables"),
        ({"points": {"p": 0.1}}, "list of tables"),
        ({"points": [{"p": 0.1}, {"qq": 0}]}, "did you mean 'q'"),
        ({"points": [{"p": 0.1}, {"p": 2}]}, r"\(at p = 2\)"),
        ({"parameters": [{"p": 0.1}]}, r"belongs under \[\[points\]\]"),
    ],
)
def test_a_bad_list_of_points_is_refused(study, message):
    with pytest.raises(ValueError, match=message):
        load_study(study)
