"""A column that does not compile is worked out in Python, while the rules stay compiled."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from asvm_mesa import (
    SimplicialVoterModel,
    Voter,
    check_compiled,
    compile_model,
    load_results,
    sweep,
)

SMALL = {"n": 60, "mean_degree": 4, "p": 0.6, "q": 0.5, "on_depletion": "continue"}


class Counting(Voter):
    changes = 0

    def adopt(self, opinion):
        self.changes += 1
        super().adopt(opinion)


class Observed(SimplicialVoterModel):
    extra_columns = ("spread", "components", "walk", "clustering", "plain", "looks")

    def __init__(self, **arguments):
        self.history, self.graph = [], None
        super().__init__(**arguments)
        self.graph = self.grid.G

    def create_voter(self, node, opinion):
        return Counting(self, opinion)

    @property
    def spread(self):
        return np.std([voter.changes * voter.opinion for voter in self.agents])

    @property
    def components(self):
        """From a graph that was kept."""
        return nx.number_connected_components(self.graph) if self.graph else 0

    @property
    def walk(self):
        """It depends on the order of the neighbours."""
        return sum(
            i * node for i, node in enumerate(nx.dfs_preorder_nodes(self.graph or self.grid.G, 0))
        )

    @property
    def clustering(self):
        return nx.transitivity(self.graph) if self.graph else 0

    @property
    def plain(self):
        return self.m * self.rho

    @property
    def looks(self):
        self.history.append(self.updates)
        return len(self.history)


def test_the_rules_are_compiled_and_the_columns_are_the_agents(monkeypatch):
    agents, compiled = Observed(**SMALL, seed=1), compile_model(Observed)(**SMALL, seed=1)
    expected = agents.run(1000, every=70)
    monkeypatch.setattr(type(compiled._network), "random_edge", None)  # no update in Python
    pd.testing.assert_frame_equal(compiled.run(1000, every=70), expected, check_exact=True)
    assert compiled.history == agents.history
    assert all(expected[name].nunique() > 1 for name in Observed.extra_columns)


@pytest.mark.parametrize("updates_per_step", [1, 200])
def test_the_collector_has_them_too(updates_per_step):
    frames = []
    for model_class in (Observed, compile_model(Observed)):
        model = model_class(**SMALL, updates_per_step=updates_per_step, seed=1)
        for _ in range(12):
            model.step()
        frames.append(model.datacollector.get_model_vars_dataframe())
    pd.testing.assert_frame_equal(*frames, check_exact=True)


@pytest.mark.filterwarnings("error:.*runs as agents", "ignore:runs stopped before")
@pytest.mark.slow
def test_a_study_compiles_them(tmp_path):
    study = {"model": Observed, "runs": 2, "max_sweeps": 1, "parameters": SMALL}
    for agents in (False, True):
        sweep(study | {"agents": agents}, tmp_path / str(agents), workers=1)
    pd.testing.assert_frame_equal(*(load_results(tmp_path / name) for name in ("False", "True")))


class Steered(SimplicialVoterModel):
    """Its column reads what compiled code cannot hold, and sets what the rules read."""

    extra_columns = ("level",)
    level = property(lambda self: self.steer())

    def create_voter(self, node, opinion):
        voter = Counting(self, opinion)
        voter.weight = np.float32(node)
        return voter

    def steer(self):
        self.p = 0.2 if self.m > 0 else 0.8
        return self.voters[3].weight + self.p


@pytest.mark.slow
def test_a_column_may_change_what_the_rules_read():
    traces = [cls(**SMALL, seed=2).run(900, every=9) for cls in (Steered, compile_model(Steered))]
    pd.testing.assert_frame_equal(*traces, check_exact=True)
    assert traces[0]["level"].nunique() == 2


@pytest.mark.slow
@pytest.mark.parametrize("checks_first", [False, True])
def test_a_column_that_is_refused_only_as_it_runs_is_left_to_python_too(checks_first):
    class Huge(SimplicialVoterModel):
        extra_columns = ("pairs",)

        @property
        def pairs(self):
            return self.n**10 * self.simplices / self.n**9

    if checks_first:
        assert check_compiled(Huge, 90, **SMALL, seed=2).updates == 90
    traces = [cls(**SMALL, seed=2).run(900) for cls in (Huge, compile_model(Huge))]
    pd.testing.assert_frame_equal(*traces, check_exact=True)


def test_a_rule_that_reads_such_a_column_is_still_refused():
    class Reads(Observed):
        def persuade(self, a, b):
            if self.spread > 1:
                super().persuade(a, b)

    with pytest.raises(ValueError, match=r"np\.std"):
        compile_model(Reads)
