"""The trial of a user's compiled rules, and the check of a whole run, against the agents."""

import dataclasses
import enum
import functools
import itertools
import os
import re
import threading
import time
import tomllib
from fractions import Fraction
from importlib.metadata import version
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from asvm_mesa import SimplicialVoterModel, check_compiled, compile_model
from asvm_mesa.common import jit
from asvm_mesa.engine.compiler import programs, trial
from asvm_mesa.engine.compiler.binding import Binding
from asvm_mesa.engine.compiler.comparing import first_difference, state_of
from asvm_mesa.engine.compiler.model import compiled_class

SMALL = {"n": 200, "p": 0.3, "q": 0, "on_depletion": "continue"}


class Leaning(SimplicialVoterModel):
    """From update `since` on, +1 wins with the chance `lean`."""

    wins = 0

    def __init__(self, lean=0.5, since=0, **arguments):
        super().__init__(**arguments)
        self.lean, self.since = lean, since

    def persuade(self, a, b):
        if self.updates < self.since:
            super().persuade(a, b)
        else:
            self.wins += self.lean
            a.opinion = b.opinion = 1 if self.chance(self.lean) else -1


@pytest.fixture(autouse=True)
def own_records(monkeypatch, tmp_path):
    monkeypatch.setattr(trial, "cache_folder", lambda: tmp_path)
    trial._record_of.cache_clear()
    yield
    trial._record_of.cache_clear()


@pytest.fixture
def trials(monkeypatch):
    """The `lean` of each model that is tried."""
    tried, compare = [], trial._compare
    monkeypatch.setattr(trial, "_compare", lambda m, p: tried.append(m.lean) or compare(m, p))
    return tried


@pytest.fixture
def faulty(monkeypatch):
    """A compiler with a bug: it takes 0.25 for 0.375."""
    load = Binding._model_cells

    def misread(binding):
        cells = load(binding)
        cells["value"][cells["value"] == 0.25] = 0.375
        return cells

    monkeypatch.setattr(Binding, "_model_cells", misread)


def test_a_pass_at_a_harmless_value_does_not_cover_another(faulty):
    compile_model(Leaning)(**SMALL, lean=0.5)
    with pytest.raises(ValueError, match="Leaning: beside its agents it differs in"):
        compile_model(Leaning)(**SMALL, lean=0.25)


def test_each_value_and_type_is_tried_once_for_all_seeds_and_processes(trials):
    leans = [0.5, 0.6, np.float64(0.5)]
    for seed, lean in itertools.product((1, 2), leans):
        compile_model(Leaning)(**SMALL, lean=lean, seed=seed)
        trial._record_of.cache_clear()  # as in a new process
    assert list(map(repr, trials)) == list(map(repr, leans))


@dataclasses.dataclass
class Settings:
    lean: float


class Options:
    def __init__(self, lean):
        self.lean, self.itself = lean, self

    def method(self):
        return self.lean


Side = enum.Enum("Side", "LEFT RIGHT")
WRAPPERS = {
    "a dataclass": Settings,
    "a plain class": Options,
    "an Enum": Side,
    "a fraction": Fraction,
    "a set": lambda x: {x},
    "a dictionary": lambda x: [{"a": x}],
    "an array": lambda x: np.zeros((x, 2 // x)),
    "a graph": nx.path_graph,
    "a closure": lambda x: lambda: x,
    "a method": lambda x: Options(x).method,
    "a partial": lambda x: functools.partial(max, x),
}


@pytest.mark.parametrize("what", WRAPPERS)
def test_arguments_are_told_apart_by_what_they_hold(what):
    one, same, other = (trial.arguments_in_words((), {"x": WRAPPERS[what](x)}) for x in (1, 1, 2))
    assert one == same != other


def test_an_argument_that_cannot_be_looked_into_is_never_taken_for_tried():
    arguments = (Options(threading.Lock()),), {}
    assert trial.arguments_in_words(*arguments) != trial.arguments_in_words(*arguments)


def test_a_pass_with_one_object_does_not_cover_another_of_its_class(faulty):
    class Configured(Leaning):
        def __init__(self, options=None, **arguments):
            super().__init__(lean=options.lean, **arguments)

    compile_model(Configured)(**SMALL, options=Options(0.5))
    with pytest.raises(ValueError, match="Configured: beside its agents it differs in"):
        compile_model(Configured)(**SMALL, options=Options(0.25))


def test_the_comparison_sees_an_enum_and_a_waiting_normal_number():
    model = Leaning(n=20, seed=1)
    model.side = Side.LEFT
    model.random.gauss(0, 1)
    before = state_of(model)
    model.random.gauss(0, 1)
    assert first_difference(before, state_of(model)).startswith("the state of self.random")
    model.side = Side.RIGHT
    assert first_difference(before, state_of(model)).startswith("the model's .side")


def test_a_changed_class_attribute_is_tried_anew(trials, monkeypatch):
    for wins in (0, 0, 7):
        monkeypatch.setattr(Leaning, "wins", wins)
        compile_model(Leaning)(**SMALL, seed=1)
    assert len(trials) == 2


def test_on_a_budget_points_are_tried_while_that_is_a_small_share_of_the_time(monkeypatch):
    clock, tried = [0.0], []

    def one_second(model, program):
        clock[0] += 1
        tried.append(model.lean)
        return trial.UPDATES

    monkeypatch.setattr(trial, "_compare", one_second)
    for name in ("process_time", "thread_time"):
        monkeypatch.setattr(time, name, lambda: clock[0])
    model_class = compile_model(Leaning)
    with trial.on_a_budget():
        for point in range(100):
            model_class(n=20, lean=point / 100)
            clock[0] += 2
    assert tried[0] == 0 and tried[-1] > 0.85
    assert 0.04 < len(tried) / clock[0] <= 0.055
    model_class(n=20, lean=1)
    assert tried[-1] == 1


def test_a_trial_leaves_no_trace():
    compiled, agents = compile_model(Leaning)(**SMALL, seed=1), Leaning(**SMALL, seed=1)
    assert (compiled.updates, compiled.wins, compiled.outcome) == (0, 0, "running")
    assert not compiled._network.has_agents
    assert [voter.unique_id for voter in compiled.agents] == agents.agents.get("unique_id")
    assert compiled.run(500).equals(agents.run(500))


@pytest.mark.parametrize("obstacle", ["no permission", "not a folder"])
def test_a_cache_that_can_be_neither_read_nor_written_is_done_without(
    monkeypatch, tmp_path, trials, obstacle
):
    def deny(path, *arguments, **keywords):
        if str(path).endswith(".passed"):
            raise PermissionError(13, "Permission denied")
        return usual(path, *arguments, **keywords)

    if obstacle == "not a folder":
        monkeypatch.setattr(trial, "cache_folder", lambda: Path(os.devnull))
    else:
        usual = Path.open
        monkeypatch.setattr(Path, "open", deny)
    for seed in (1, 2):
        compile_model(Leaning)(**SMALL, seed=seed).run(100)
    assert len(trials) == 1 and not list(tmp_path.iterdir())


def test_the_check_passes_a_sound_run_to_its_end():
    checked = check_compiled(Leaning, **SMALL, lean=0.9, seed=3)
    agents = Leaning(**SMALL, lean=0.9, seed=3)
    agents.run()
    assert (checked.updates, checked.outcome) == (agents.updates, "consensus")
    assert check_compiled(compile_model(Leaning), 77, **SMALL).updates == 77


@pytest.mark.parametrize("since", [0, 6000])
def test_the_check_names_the_first_update_and_value_at_which_they_part(faulty, since):
    arguments = SMALL | {"lean": 0.25, "since": since, "seed": 1}
    agents = Leaning(**arguments)
    agents.run(max(since - 1, 0))
    while not agents.wins:
        agents.step()
    with pytest.raises(AssertionError) as caught:
        check_compiled(Leaning, **arguments)
    assert re.fullmatch(
        rf"Leaning with seed 1 parts from its agents at update {agents.updates:,}, in "
        r"(the model's \.wins: 0\.25 as agents, and 0\.375 compiled|the column m: .*)",
        str(caught.value),
    )


def test_the_check_sees_a_set_up_that_the_seed_does_not_decide():
    leans = itertools.count()

    class Unseeded(Leaning):
        def __init__(self, **arguments):
            super().__init__(lean=next(leans) / 10, **arguments)

    with pytest.raises(AssertionError, match=r"in the set-up, in the model's \.lean: 0\.\d as"):
        check_compiled(Unseeded, n=20, seed=1)


def test_the_check_raises_a_mistake_that_both_make():
    with pytest.raises(TypeError):
        check_compiled(Leaning, **SMALL, lean="left", seed=1)


def test_the_command_checks_the_run_that_it_reports(asvm, faulty):
    flags = "run", "--model", f"{__name__}:Leaning", "--n", 200, "--max-sweeps", 2, "--check"
    sound, parted = asvm(*flags), asvm(*flags, "--set", "lean=0.25")
    checked = re.match(r"Checked: .* all ([\d,]+) updates are the same", sound.out)[1]
    assert sound.status == 0 and re.search(rf"updates: +{checked.replace(',', '')} ", sound.out)
    assert (parted.status, parted.out) == (1, "")
    assert "parts from its agents at update" in parted.err
    assert asvm(*flags, "--agents").status == 2


@pytest.mark.parametrize(
    ("stage", "error", "words"),
    [
        ((programs.Translator, "program"), KeyError("x"), r"bug in asvm-mesa's compiler \(KeyErr"),
        ((jit, "on_integers"), TypeError("no such"), r"bug in asvm-mesa's compiler \(TypeError"),
        ((jit, "kernel"), SyntaxError("invalid syntax"), "bug in asvm-mesa's compiler"),
        ((jit, "kernel"), RecursionError("too deep"), "bug in asvm-mesa's compiler"),
    ],
)
def test_a_bug_of_the_compilers_is_not_blamed_on_the_rule(monkeypatch, stage, error, words):
    class Fresh(Leaning):
        pass

    def fail(*arguments):
        raise error

    monkeypatch.setattr(programs, "_COMPILED", {})
    monkeypatch.setattr(*stage, fail)
    with pytest.raises(ValueError, match=words) as caught:
        compiled_class(Fresh)(n=20)
    assert caught.value.__cause__ is error
    assert "nested" not in str(caught.value)


def test_numba_has_an_upper_bound_since_its_private_parts_are_used():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    (numba,) = (
        r for r in map(Requirement, project["project"]["dependencies"]) if r.name == "numba"
    )
    assert Version(version("numba")) in numba.specifier
    assert any(bound.operator == "<" and bound.version[:2] == "0." for bound in numba.specifier)
