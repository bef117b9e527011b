"""Rules that nobody thought of run alike as agents and compiled, or are refused with their line.

For a long search, give the seeds, as in ``ASVM_GENERATED=1000:3000 ASVM_CHECK_INDICES=1 pytest
tests/compiler/test_generated.py -m slow``. Numba compiles one in forty of those rules.
"""

import itertools
import os
import re
import sys
import warnings
from unittest import mock

import networkx as nx
import pytest

from asvm_mesa.engine.compiler import model as compiled_models
from asvm_mesa.engine.compiler import trial
from asvm_mesa.engine.compiler.refusal import NotCompilable
from asvm_mesa.studies.design.model_class import find_model
from tests.compiler.generated import generated_rule, model_text
from tests.compiler.interpreter import interpreted
from tests.compiler.twins import run_both

SEEDS = range(*map(int, os.environ.get("ASVM_GENERATED", "100:220").split(":")))
SHAPES = (2, 3), (3, 3), (2, 5), (4, 4)  # n_opinions and group_size
STATED_REASONS = "on no node", "beyond 2**53", "a NaN in a", "a int8", "a list of lists"
STATED_REASONS += "its own __lt__", "getattr or hasattr of a property"
REFUSED = "refused"


def load(folder, seeds):
    file = f"rules_{'_'.join(map(str, seeds))}.py"
    (folder / file).write_text(model_text(map(generated_rule, seeds)))
    return find_model(f"{file}:Generated", folder)


def graph_for(seed, group_size):
    graph = nx.gnm_random_graph(11, 20, seed)
    for first in (0, 4):
        graph.update(nx.complete_graph(range(first, first + group_size + 1)))
    return graph


def compare(model_class, rule, seed, between_runs=lambda: None):
    """Return the error that both raised in every run, or None if a run came to its end."""
    n_opinions, group_size = SHAPES[seed % len(SHAPES)]
    arguments = {"rule": rule, "seed": seed, "n_opinions": n_opinions, "group_size": group_size}
    arguments |= {"initial": graph_for(seed, group_size), "simplex_density": 0.4}
    arguments |= {"on_depletion": "continue", "detail": seed % 3 == 0}
    errors = []
    with (
        warnings.catch_warnings(action="ignore"),
        trial.skipped(),
        mock.patch.object(compiled_models, "_ROWS_PER_BLOCK", 3),  # so that blocks get full
    ):
        try:
            forms = model_class, compiled_models.compiled_class(model_class)
            agents, compiled = (form(**arguments) for form in forms)
            assert compiled._compiles_columns
            for updates in (1, 4, 8, 8):
                errors.append(run_both(agents, compiled, updates))
                agents.table[1] = compiled.table[1] = updates
                if updates == 4:
                    between_runs()
        except NotCompilable as refusal:
            assert re.match(r".*, line \d+: ", str(refusal)), refusal
            assert any(reason in str(refusal) for reason in STATED_REASONS), refusal
            return REFUSED
    return errors[0] if all(errors) else None


def interpret_generated(folder, seed):
    """Compare one rule without Numba. Its helper's default argument changes on the way."""
    model_class = load(folder, [seed])
    table = sys.modules[model_class.__module__].pull.__defaults__[0]
    with interpreted():
        return compare(model_class, 0, seed, table.reverse)


def compare_generated(folder, seed, rules=3):
    """Compile several rules of one shape at once. Return what ``compare`` does for each."""
    of_one_shape = itertools.count(
        1000 * len(SHAPES) * (1 + seed) + seed % len(SHAPES), len(SHAPES)
    )
    fit = (k for k in of_one_shape if interpret_generated(folder, k) != REFUSED)
    seeds = list(itertools.islice(fit, rules))
    model_class = load(folder, seeds)
    return [compare(model_class, rule, seed) for rule, seed in enumerate(seeds)]


def test_a_few_rules_run_alike(tmp_path):
    assert None in [interpret_generated(tmp_path, seed) for seed in range(4)]


@pytest.mark.slow
@pytest.mark.parametrize("first", SEEDS[::20])
def test_many_rules_are_translated_rightly(tmp_path, first):
    results = [interpret_generated(tmp_path, seed) for seed in range(first, first + 20)]
    assert results.count(None) >= 10  # or the forms have come to test too little


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(SEEDS.start, SEEDS.start + max(len(SEEDS) // 120, 1)))
def test_some_rules_are_compiled_rightly(tmp_path, seed):
    compare_generated(tmp_path, seed)
