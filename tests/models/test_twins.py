"""One seed, one trajectory; and every index equal to a recount."""

import copy
import hashlib
import os
import pickle

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asvm_mesa import CompiledVoterModel, SimplicialVoterModel
from asvm_mesa.engine.arrays.state import SIMPLEX, SPARE
from asvm_mesa.engine.columns import STATE_COLUMNS

pytestmark = pytest.mark.filterwarnings("ignore:.*(too few|no simplex)")
probabilities = st.sampled_from([0, 1]) | st.floats(0, 1)


def assert_twins(updates, **arguments):
    agents, compiled = SimplicialVoterModel(**arguments), CompiledVoterModel(**arguments)
    for _ in range(3):
        traces = [model.run(updates // 3, every=1) for model in (agents, compiled)]
        pd.testing.assert_frame_equal(*traces, rtol=0, atol=1e-9)
        assert agents.snapshot() == compiled.snapshot()
        agents.verify()
        compiled.verify()


@settings(max_examples=150)
@given(
    n=st.integers(2, 25),
    fill=st.floats(0, 1),
    simplex_density=st.floats(0, 3),
    p=probabilities,
    q=probabilities,
    m0=st.floats(-0.9, 0.9),
    on_depletion=st.sampled_from(["stop", "continue"]),
    seed=st.integers(0, 2**62),
)
def test_twins_on_any_small_graph(n, fill, seed, **parameters):
    graph = nx.gnp_random_graph(n, fill, seed=seed)
    assert_twins(600, initial=graph, seed=seed, detail=True, **parameters)


@pytest.mark.parametrize("seed", [0, *(pytest.param(k, marks=pytest.mark.slow) for k in (1, 2))])
@pytest.mark.parametrize(
    "arguments",
    [
        {"p": 0.3},
        {"p": 0.65, "on_depletion": "continue"},
        {"n": 3000, "p": 0.6},  # large enough for prefetching
        {"n": 60, "mean_degree": 28, "p": 0.9},  # outgrows its triangle arrays
        {"n": 41, "mean_degree": 30, "p": 1, "simplex_density": 1},
        {"initial": nx.karate_club_graph(), "simplex_density": 0.5, "on_depletion": "continue"},
        {"initial": nx.les_miserables_graph(), "simplex_density": 1},
        {"initial": nx.star_graph(300), "p": 0.9},
    ],
)
def test_twins_on_larger_networks(arguments, seed):
    assert_twins(12_000, seed=seed, **arguments)


def test_twins_after_the_arrays_have_grown_and_been_repacked():
    graph = nx.complete_bipartite_graph(30, 60)
    graph.add_nodes_from(range(150))
    nx.set_node_attributes(graph, {v: 1 if v < 30 or v >= 90 else -1 for v in graph}, "opinion")
    arguments = {"initial": graph, "p": 0.995, "q": 0, "seed": 1}
    model = CompiledVoterModel(**arguments)
    storage = model._network.storage
    storage.attach({"links": storage.tables["links"][: storage.fields["links_used"] + 300]})
    cramped = dict(storage.tables)
    assert model.run(15_000).equals(SimplicialVoterModel(**arguments).run(15_000))
    for name in ("links", "triangles"):
        assert len(storage.tables[name]) > len(cramped[name])
    model.verify()


def test_verify_notices_a_wrong_counter_and_a_wrong_index():
    agents, compiled = SimplicialVoterModel(n=50, seed=1), CompiledVoterModel(n=50, seed=1)
    agents.voters[0]._opinion *= -1
    compiled._network.storage.tables["edges"]["simplices"][0] += 1
    for model in (agents, compiled):
        with pytest.raises(AssertionError, match="differ from a recount"):
            model.verify()


@pytest.mark.parametrize("kind", [SPARE, SIMPLEX])
@pytest.mark.parametrize("field", ["kind", "place"])
def test_verify_notices_a_triangle_that_is_filed_wrongly(kind, field):
    model = CompiledVoterModel(n=50, seed=1)
    tables = model._network.storage.tables
    tables["triangles"][field][tables["listed"][kind]] ^= 3
    with pytest.raises(AssertionError, match="differ from a recount"):
        model.verify()


@pytest.mark.parametrize("updates_per_step", [1, 7, 1000])
def test_steps_and_sampling_leave_the_trajectory_alone(model_class, updates_per_step):
    arguments = {"n": 40, "p": 0.8, "seed": 5}
    whole = model_class(**arguments).run(every=1).set_index("updates", drop=False)
    stepped = model_class(**arguments, updates_per_step=updates_per_step)
    stepped.run_model()
    sampled = model_class(**arguments).run(every=updates_per_step)
    for frame in (stepped.datacollector.get_model_vars_dataframe(), sampled):
        assert frame.equals(whole.loc[frame["updates"]].reset_index(drop=True))
        assert frame["updates"].iloc[-1] == whole["updates"].iloc[-1]


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_copy_runs_on_like_the_original(model_class, clone):
    model = model_class(seed=2)
    model.run(1000)
    assert clone(model).run(3000).equals(model.run(3000))


def test_the_hash_seed_does_not_reach_a_run(python):
    script = """if True:
        import networkx as nx, asvm_mesa as asvm
        edges = {frozenset(edge) for edge in nx.les_miserables_graph().edges}
        for cls in asvm.SimplicialVoterModel, asvm.CompiledVoterModel:
            model = cls(initial=nx.Graph(map(tuple, edges)), simplex_density=1, seed=1)
            print(model.run().to_csv())
    """
    first, second = (python("-c", script, env=os.environ | {"PYTHONHASHSEED": s}) for s in "12")
    assert first == second


def test_the_golden_trajectory(model_class):
    """If this fails, stored seeds no longer replay: see docs/architecture.md."""
    model = model_class(on_depletion="continue", seed=2020)
    trace = model.run(30_000, every=100)[list(STATE_COLUMNS)].fillna(-1)
    digest = hashlib.sha256(trace.to_numpy("<f8").tobytes()).hexdigest()[:16]
    assert (model.m, model.rho, model.tau, digest) == (-0.02, 0.289, 26750, "35318301692c4d7b")
