import gc
import weakref

import mesa
import networkx as nx
import pandas as pd
import pytest

from asvm_mesa import SimplicialComplex, SimplicialVoterModel
from asvm_mesa.engine.columns import COLUMNS


@pytest.mark.parametrize("processes", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_the_last_row_is_the_final_state(model_class, processes):
    parameters = {"n": 100, "mean_degree": 4, "p": [0.3, 0.95], "updates_per_step": 50, "q": 0}
    rows = mesa.batch_run(
        model_class,
        {**parameters, "rng": [1, 2]},
        number_processes=processes,
        max_steps=10_000,
        display_progress=False,
    )
    assert len(rows) == 4
    assert any(row["tau"] > 0 for row in rows)
    for row in rows:
        final = model_class(**parameters | {"p": row["p"]}, seed=row["rng"]).run().iloc[-1]
        assert pd.Series(row)[list(COLUMNS)].equals(final)


def test_every_step_can_be_collected_from_a_given_complex(model_class):
    complex = SimplicialComplex(edges=nx.karate_club_graph().edges, simplices=[(0, 1, 2)])
    arguments = {"initial": complex, "updates_per_step": 20, "rng": 1}
    rows = mesa.batch_run(model_class, arguments, data_collection_period=1, display_progress=False)
    assert pd.DataFrame(rows)[list(COLUMNS)].equals(model_class(**arguments).run(every=20))


def test_a_subclass_that_passes_keywords_on_keeps_its_seeds():
    class Subclass(SimplicialVoterModel):
        def __init__(self, colour="red", **arguments):
            super().__init__(**arguments)

    rows = mesa.batch_run(Subclass, {"n": 20, "rng": [4, 5]}, max_steps=3, display_progress=False)
    assert [row["seed"] for row in rows] == [4, 5]


def test_a_finished_model_is_freed(model_class):
    model = model_class(n=30, updates_per_step=100, seed=1)
    model.run_model()
    reference = weakref.ref(model)
    del model
    gc.collect()
    assert reference() is None
