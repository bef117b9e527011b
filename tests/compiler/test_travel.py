"""Copies of a compiled model, and its class in other processes, also when no file holds it."""

import copy
import pickle

import nbformat
import networkx as nx
import pandas as pd
import pytest
from nbclient import NotebookClient

from asvm_mesa import CompiledVoterModel, GeneralVoterModel, check_compiled, compile_model
from asvm_mesa.primitives import random_edge, remove_edge

ALL_AT_ONCE = {"n": 60, "n_opinions": 4, "group_size": 4, "on_depletion": "continue", "seed": 1}


class Fraying(GeneralVoterModel):
    """It loses all its edges, by Mesa's generator."""

    def update(self):
        if self.n_edges and self.random.random() < self.random.gauss(0.3, 0.1):
            remove_edge(*random_edge(self))
        else:
            super().update()

    def rules_can_revive(self):
        return self.n_edges > 0

    def rules_can_end(self):
        return True


class Watched(Fraying):
    extra_columns = ("parts",)
    parts = property(lambda self: nx.number_connected_components(self.grid.G))


def ends_of_copies(model):
    for _ in range(5):
        model.step()
    for twin in (pickle.loads(pickle.dumps(model)), copy.deepcopy(model), model):
        twin.run_model()
        twin.verify()
        yield twin.datacollector.get_model_vars_dataframe()


def test_a_copy_between_steps_collects_the_same_run():
    *copies, original = ends_of_copies(CompiledVoterModel(n=40, updates_per_step=7, seed=1))
    assert len(original) > 6 and all(map(original.equals, copies))


@pytest.mark.slow
@pytest.mark.parametrize("updates_per_step", [1, 37])
@pytest.mark.parametrize("model_class", [Fraying, Watched])
def test_so_does_one_with_opinions_groups_and_edges_that_go(model_class, updates_per_step):
    agents = model_class(**ALL_AT_ONCE, updates_per_step=updates_per_step)
    agents.run_model()
    expected = agents.datacollector.get_model_vars_dataframe()
    assert expected["edges"].iloc[-1] == 0
    compiled = compile_model(model_class)(**ALL_AT_ONCE, updates_per_step=updates_per_step)
    for frame in ends_of_copies(compiled):
        pd.testing.assert_frame_equal(frame, expected, check_exact=True)
    assert compiled.random.getstate() == agents.random.getstate()
    assert check_compiled(model_class, **ALL_AT_ONCE).updates == agents.updates


CELLS = [
    """
import mesa, pandas as pd
from distributed import LocalCluster
from asvm_mesa import SimplicialVoterModel, compile_model, load_results, sweep

class HubsPersuade(SimplicialVoterModel):
    def persuade(self, a, b):
        weight_a, weight_b = len(a.neighbors), len(b.neighbors)
        speaker, listener = (a, b) if self.chance(weight_a / (weight_a + weight_b)) else (b, a)
        listener.adopt(speaker.opinion)
""",
    """
def batch(model, processes):
    parameters = {"n": 40, "updates_per_step": 500, "rng": range(4)}
    rows = mesa.batch_run(model, parameters, number_processes=processes, display_progress=False)
    return pd.DataFrame(rows).sort_values("RunId", ignore_index=True)

assert batch(compile_model(HubsPersuade), 2).equals(batch(HubsPersuade, 1))
""",
    """
import warnings
warnings.filterwarnings("error", ".*runs as agents")
study = {"model": HubsPersuade, "runs": 6, "parameters": {"n": 40}}
sweep(study, "agents", agents=True, workers=1, progress=False)
threads = {"n_workers": 1, "threads_per_worker": 2}
with LocalCluster(**threads, host="127.0.0.1", dashboard_address=None) as dask:
    sweep(study, "dask", scheduler=dask, progress=False)
assert load_results("dask").equals(load_results("agents"))
print("all equal")
""",
]


@pytest.mark.slow
def test_a_class_from_a_notebook_cell_runs_compiled_in_batch_run_and_on_dask(tmp_path):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    assert "all equal" in str(notebook.cells[-1].outputs)
