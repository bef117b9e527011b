"""A compiled class in other processes, also when no file holds its source."""

import nbformat
from nbclient import NotebookClient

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


def test_a_class_from_a_notebook_cell_runs_compiled_in_batch_run_and_on_dask(tmp_path):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    assert "all equal" in str(notebook.cells[-1].outputs)
