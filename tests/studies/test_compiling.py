"""Studies and commands compile a model by themselves, and give the runs that its agents give."""

import functools

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from asvm_mesa import CompiledVoterModel, SimplicialVoterModel, analysis, load_results, sweep
from asvm_mesa.analysis.per_run import ESTIMATES
from tests.models import subclasses

pytestmark = pytest.mark.filterwarnings("ignore:.*(settled|first sweep|gap of p)")

USES_NETWORKX = """
from asvm_mesa import SimplicialVoterModel

class Mine(SimplicialVoterModel):
    def persuade(self, a, b):
        if self.grid.G.degree[a.pos] > 3:
            super().persuade(a, b)
"""


class Tiring(SimplicialVoterModel):
    """Its models are reused, and what one run has written must not reach the next."""

    extra_columns = ("efforts",)
    efforts = 0

    def persuade(self, a, b):
        self.efforts += 1
        self.p = min(self.p + 0.002, 0.9)
        super().persuade(a, b)


class Drawing(SimplicialVoterModel):
    """Mesa's generator must start afresh in a reused model."""

    def persuade(self, a, b):
        if self.random.gauss(0, 1) > -1:
            super().persuade(a, b)


class Remembering(SimplicialVoterModel):
    extra_columns = ("first_rho", "sampled")

    @functools.cached_property
    def first_rho(self):
        return self.rho

    @property
    def sampled(self):
        return float(np.mean([self.rng.random()]))


class Overflowing(SimplicialVoterModel):
    size = 1

    def persuade(self, a, b):
        self.size *= 2 if self.updates > 3000 else 1
        super().persuade(a, b)


def results(folder, study, **options):
    sweep(study, folder, **{"workers": 1, "progress": False} | options)
    return load_results(folder)


@pytest.mark.parametrize(
    ("model", "parameters"),
    [
        (CompiledVoterModel, {"n": 60, "p": [0.2, 1], "on_depletion": ["stop", "continue"]}),
        (CompiledVoterModel, {"initial": nx.les_miserables_graph(), "simplex_density": 1}),
        (CompiledVoterModel, {"n": 60, "closure": 0.9, "zealots_plus": [0, 3]}),
        pytest.param(Tiring, {"n": 60}, marks=pytest.mark.slow),
        pytest.param(Drawing, {"n": 60}, marks=pytest.mark.slow),
        pytest.param(Remembering, {"n": 30}, marks=pytest.mark.slow),
        pytest.param(subclasses.WithZealots, {"n": 60}, marks=pytest.mark.slow),
    ],
)
def test_compiled_or_as_agents_the_results_are_the_same(tmp_path, model, parameters):
    study = {"model": model, "runs": 6, "max_sweeps": 15, "parameters": parameters}
    compiled, agents = results(tmp_path / "a", study), results(tmp_path / "b", study, agents=True)
    pd.testing.assert_frame_equal(compiled, agents, check_exact=True)


def test_the_choice_is_no_part_of_a_study(tmp_path):
    study = {"runs": 2, "parameters": {"n": 40}}
    results(tmp_path / "a", study | {"agents": True})
    assert results(tmp_path / "a", study | {"runs": 4}).equals(
        results(tmp_path / "b", study | {"runs": 4})
    )


@pytest.mark.parametrize("on_depletion", ["stop", "continue"])
def test_estimates_of_many_runs_at_once_are_those_of_each_alone(tmp_path, on_depletion):
    parameters = {"p": 0.4, "on_depletion": on_depletion}
    found = results(tmp_path, {"runs": 40, "max_sweeps": 40, "parameters": parameters})
    models = (CompiledVoterModel(**parameters, seed=seed, detail=True) for seed in found["seed"])
    alone = pd.concat(analysis.estimates(model.run(80_000)) for model in models)
    assert found["drift"].notna().sum() > 5
    for name in ESTIMATES:
        np.testing.assert_allclose(found[name], alone[name], rtol=1e-9, atol=1e-14, err_msg=name)


def test_what_cannot_be_compiled_runs_as_agents_with_one_note(asvm, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(USES_NETWORKX)
    (tmp_path / "s.toml").write_text('model = "mine.py:Mine"\n[parameters]\nn = [30, 40, 50]')
    for command in (
        ["run", "--model", "mine.py:Mine", "--n", 40, "--seed", 1],
        ["sweep", "s.toml", "--out", "out", "--workers", 1],
    ):
        noted, asked = asvm(*command), asvm(*command, "--agents")
        assert noted.status == asked.status == 0 and noted.out == asked.out
        assert noted.err.count("runs as agents") == 1 and "mine.py, line 6" in noted.err
        assert "agents" not in asked.err


@pytest.mark.slow
def test_a_run_that_leaves_the_compilers_range_is_made_again_as_agents(tmp_path):
    study = {"model": Overflowing, "runs": 2, "max_sweeps": 3, "parameters": {"p": 0.1}}
    with pytest.warns(UserWarning, match=r"runs as agents.*beyond 2\*\*53"):
        found = results(tmp_path / "a", study)
    assert found.equals(results(tmp_path / "b", study, agents=True))
