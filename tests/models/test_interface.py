import math
import os
import signal
import threading

import networkx as nx
import numpy as np
import pytest

from asvm_mesa import CompiledVoterModel, SimplicialComplex
from tests.verification.exact import small_complex

COLUMNS = """updates m rho tau simplices active_simplices simplices_ppp simplices_ppm simplices_pmm
    simplices_mmm spare_triangles outcome seed"""


def test_run_gives_the_start_regular_rows_and_the_end(model_class):
    model = model_class(n=100, seed=1)
    assert model.run(100)["updates"].tolist() == [0, 40, 80, 100]
    assert model.run(20, every=10)["updates"].tolist() == [100, 110, 120]
    assert model.run(0)["updates"].tolist() == [120]
    trace = model.run()
    assert list(trace) == COLUMNS.split() == list(model.datacollector.model_vars)
    assert set(trace["outcome"][:-1]) == {"running"}
    assert trace["outcome"].iloc[-1] == model.outcome != "running"
    assert not model.running
    assert len(model.run()) == 1


def test_a_drawn_seed_repeats_the_run(model_class):
    trace = model_class(n=50).run(500)
    assert model_class(n=50, rng=trace["seed"][0]).run(500).equals(trace)
    assert model_class(n=50, seed=float(trace["seed"][0])).run(500).equals(trace)
    assert model_class(n=50).seed != trace["seed"][0]
    assert len({model_class(n=50, rng=np.random.default_rng(1)).seed for _ in range(2)}) == 1


def test_initial_is_left_unchanged_and_its_opinions_are_used(model_class):
    graph = nx.les_miserables_graph()
    opinions = {name: 1 if name < "G" else -1 for name in graph}
    nx.set_node_attributes(graph, opinions, "opinion")
    before = graph.copy()
    model = model_class(initial=graph, simplex_density=0.6, m0=1, seed=1)
    start = model.snapshot()
    model.run()
    assert nx.utils.graphs_equal(graph, before)
    assert start.opinions == opinions != model.snapshot().opinions
    assert len(start.simplices) == 50


def test_simplices_are_kept_and_promoted_only_on_request(model_class):
    complex = SimplicialComplex(edges=nx.complete_graph(5).edges, simplices=[(0, 1, 2), (1, 2, 3)])
    for density, count in [(None, 2), (0, 2), (1.5, 5)]:
        state = model_class(initial=complex, simplex_density=density).snapshot()
        assert set(complex.simplices) <= set(state.simplices)
        assert len(state.simplices) == count
    with pytest.warns(UserWarning, match="too few triangles"):
        assert model_class(initial=complex, simplex_density=9).simplices == 10
    with pytest.warns(UserWarning, match="no simplex"):
        model_class(initial=nx.karate_club_graph())


@pytest.mark.filterwarnings("ignore:.*no simplex")
@pytest.mark.parametrize("p", [0, 0.5, 1])
@pytest.mark.parametrize(
    "arguments",
    [
        {"n": 1, "mean_degree": 0},
        {"n": 31},
        {"n": 20, "mean_degree": 0},
        {"n": 20, "mean_degree": 19},
        {"n": 30, "simplex_density": 0, "triangle_density": 0},
        {"m0": 1},
        {"m0": -1},
        {"n": 100, "m0": 0.98},
        {"initial": nx.star_graph(60)},
        {"initial": nx.complete_graph(12), "simplex_density": 1},
        {"initial": nx.grid_2d_graph(4, 4)},
        {"initial": small_complex("-+++", "01 02 03 12 13 23")},
    ],
)
def test_odd_cases_run_and_end(model_class, arguments, p):
    model = model_class(p=p, on_depletion="continue", seed=1, **arguments)
    trace = model.run(1_000_000)
    assert model.outcome in ("consensus", "fragmented", "jammed")
    assert trace.drop(columns="tau").notna().all(axis=None)
    model.verify()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"p": 1.5}, r"p must be .*\[0, 1\]"),
        ({"q": math.nan}, "q must be"),
        ({"p": "0.5"}, "p must be"),
        ({"m0": -2}, r"m0 must be .*\[-1, 1\]"),
        ({"n": 10.5}, "n must be a whole number"),
        ({"n": True}, "n must be a whole number"),
        ({"n": 10**400}, "n must be .* 3,000,000"),
        ({"n": 5}, "mean_degree must be at most n - 1"),
        ({"mean_degree": math.inf}, "mean_degree must be"),
        ({"n": 10**6, "mean_degree": 1000}, "edges and the limit"),
        ({"n": 5000, "mean_degree": 2000}, "triangles and the limit"),
        ({"simplex_density": 0.9}, "lower simplex_density or triangle_density"),
        ({"triangle_density": 1e300}, "lower simplex_density or triangle_density"),
        ({"on_depletion": "halt"}, "on_depletion must be 'stop' or 'continue'"),
        ({"updates_per_step": 0}, "updates_per_step"),
        ({"mean_degre": 4}, "did you mean 'mean_degree'"),
        ({"seed": -1}, "seed must be"),
        ({"seed": 1, "rng": 2}, "only one"),
        ({"detail": "no"}, "detail must be"),
        ({"initial": nx.DiGraph([(0, 1)])}, "initial must be undirected"),
        ({"initial": nx.Graph([(0, 0)])}, "initial.*self-loop"),
        ({"initial": nx.MultiGraph([(0, 1), (0, 1)])}, "parallel edges"),
        ({"initial": nx.Graph()}, "at least one voter"),
        ({"initial": 5}, "initial must be"),
        ({"initial": nx.path_graph(3), "n": 500}, "n cannot be given beside initial"),
        ({"initial": nx.path_graph(3), "triangle_density": 0}, "triangle_density cannot"),
    ],
)
def test_bad_input_names_the_argument(model_class, arguments, message):
    with pytest.raises(ValueError, match=message):
        model_class(**arguments)


@pytest.mark.parametrize("arguments", [{"every": 0}, {"max_updates": -1}, {"every": 1.5}])
def test_bad_limits_are_refused(model_class, arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        model_class(n=20).run(**arguments)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_stops_an_endless_compiled_run_and_leaves_it_whole():
    model = CompiledVoterModel(n=20_000, p=0, q=0, seed=1)
    model.run(1)
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        model.run(every=10**15)
    assert model.outcome == "running"
    model.verify()
