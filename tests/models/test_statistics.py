"""Small versions of the checks in ``tests/verification``."""

import pandas as pd
import pytest

from asvm_mesa import CompiledVoterModel, analysis
from tests.verification import checks, mutants


@pytest.mark.parametrize("case", checks.ONE_UPDATE)
def test_one_update_has_the_exact_distribution(model_class, case):
    result = checks.one_update(model_class, case, 3000)
    assert result.passed, result


@pytest.mark.parametrize("case", ["4 voters, stop", "6 voters, p = 1"])
def test_endings_and_times_are_those_of_the_markov_chain(model_class, case):
    result = checks.absorption(model_class, case, 1000)
    assert result.passed, result


def test_a_broken_rule_fails_the_check():
    assert not checks.one_update(mutants.MajorityWithChanceP, "7 voters", 1000).passed


def test_the_paper_grid_matches_the_reference():
    traces = [
        CompiledVoterModel(p=p, q=q, seed=1000 * i + seed, detail=True).run().assign(p=p, q=q)
        for i, (p, q) in enumerate([(0.3, 0), (0.55, 0), (0.8, 0), (0.1, 0.75), (0.5, 0.75)])
        for seed in range(100)
    ]
    for result in checks.paper_grid(analysis.estimates(pd.concat(traces), n=500, n_edges=2000)):
        assert result.passed, result
