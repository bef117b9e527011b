"""Each model of the gallery compiles, and runs by command and in a study."""

import ast
import inspect
import shlex
from pathlib import Path

import pytest

import asvm_mesa
from asvm_mesa import check_compiled, examples, sweep

OWN_ARGUMENT = {
    "BoundedConfidence": ("confidence", 0.25),
    "ChangingTies": ("forming", 0.5),
    "Epidemic": ("infection", 0.25),
    "HolmeNewman": ("n_opinions", 4),
    "NonlinearVoter": ("alpha", 0.5),
}
OWN_COLUMN = {
    "BoundedConfidence": "clusters",
    "Epidemic": "prevalence",
    "HolmeNewman": "largest_share",
}


@pytest.fixture(params=examples.__all__)
def example(request):
    return getattr(examples, request.param)


def command_of(example):
    return inspect.getmodule(example).__doc__.strip().splitlines()[-1]


def test_it_uses_only_public_names(example):
    public = {"asvm_mesa": asvm_mesa.__all__, "asvm_mesa.primitives": asvm_mesa.primitives.__all__}
    for node in ast.walk(ast.parse(inspect.getsource(inspect.getmodule(example)))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("asvm_mesa"):
            assert {alias.name for alias in node.names} <= set(public[node.module])
        elif isinstance(node, ast.Attribute):
            assert node.attr == "__init__" or not node.attr.startswith("_")


@pytest.mark.slow
def test_it_compiles_to_the_same_run(example):
    model = check_compiled(example, 20_000, n=120, seed=1)
    assert model.updates > 1000
    model.verify()


def test_its_command_is_the_manuals_and_runs(example, asvm):
    assert command_of(example) in (Path(__file__).parents[2] / "docs/gallery.md").read_text("utf-8")
    flags = shlex.split(command_of(example))[1:-2]  # without the film
    done = asvm(*flags, "--agents", "--n=40", "--max-sweeps=2")
    assert done.status == 0 and not done.err
    assert OWN_COLUMN.get(example.__name__, "\nm") + ":" in done.out


def test_a_study_sweeps_its_argument_and_has_an_apex_only_for_two_camps(example, tmp_path):
    name, value = OWN_ARGUMENT[example.__name__]
    parameters = {"n": 40, name: [value, 2 * value]}
    study = {"model": example, "agents": True, "runs": 2, "max_sweeps": 2, "parameters": parameters}
    summary = sweep(study, tmp_path, workers=1, progress=False)
    assert summary[name].tolist() == parameters[name]
    assert summary[OWN_COLUMN.get(example.__name__, "abs_m")].notna().all()
    assert ("xi" in summary) == (example.__name__ not in OWN_COLUMN)
