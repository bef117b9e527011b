"""What a Mesa user does out of habit either works or is refused. CI runs it on each Mesa."""

import copy
import itertools
import pickle
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import mesa
import pytest

from asvm_mesa import GeneralVoterModel, SimplicialVoterModel, Voter, compile_model

SMALL = {"n": 40, "p": 0.3, "q": 0, "on_depletion": "continue", "seed": 1}
with_events = pytest.mark.skipif(not hasattr(mesa.Model, "run_for"), reason="needs Mesa 3.5")


@pytest.fixture(params=[lambda cls: cls, compile_model], ids=["agents", "compiled"])
def form(request):
    return request.param


def reseeded(model_class, method, *seed):
    model = model_class(**SMALL)
    model.run(50)
    before = model.snapshot()
    getattr(model, method)(*seed)
    assert (model.snapshot(), model.seed) == (before, 1)
    return model.run(500, every=1).to_csv(), model.random.random(), model.rng.random()


@pytest.mark.parametrize("method", ["reset_rng", "reset_randomizer"])
def test_reseeding_decides_the_rest_of_the_run(model_class, method):
    seven, eight = (reseeded(model_class, method, seed) for seed in (7, 8))
    assert seven == reseeded(SimplicialVoterModel, "reset_rng", 7)
    assert all(ours != theirs for ours, theirs in zip(seven, eight, strict=True))
    assert reseeded(model_class, method) == reseeded(model_class, method, 1)


def test_reseeding_a_new_model_with_its_own_seed_changes_nothing(model_class):
    model = model_class(**SMALL)
    model.reset_rng()
    assert model.run(500).equals(model_class(**SMALL).run(500))
    with pytest.raises(ValueError, match="rng must be a whole number"):
        model.reset_rng("seven")


@pytest.mark.parametrize("scenario", [{"p": 0.1}, SimpleNamespace(rng=3), "crowded"])
def test_a_scenario_with_values_is_refused(model_class, scenario):
    with pytest.raises(ValueError, match="pass its values as keywords"):
        model_class(scenario=scenario)


def test_mesas_own_scenario_is_taken_only_when_empty(model_class):
    scenario = pytest.importorskip("mesa.experimental.scenarios").Scenario
    assert model_class(**SMALL, scenario=scenario()).run(99).equals(model_class(**SMALL).run(99))
    for values in ({"p": 0}, {"rng": 0}):
        with pytest.raises(ValueError, match="pass its values as keywords"):
            model_class(scenario=scenario(**values))


def test_no_voter_joins_or_leaves_after_the_set_up(model_class):
    model = model_class(**SMALL)
    for join in (lambda: Voter(model, 1), lambda: Voter.create_agents(model, 2, 1)):
        with pytest.raises(ValueError, match="cannot join after the set-up"):
            join()
    with pytest.raises(ValueError, match="cannot be removed"):
        model.voters[0].remove()
    assert len(model.agents) == 40
    model.verify()


class Stumbles(SimplicialVoterModel):
    def update(self):
        if self.updates == 15:
            raise RuntimeError("a mistake in a rule")
        super().update()


@pytest.mark.parametrize("way", ["step", pytest.param("run_for", marks=with_events)])
def test_a_model_steps_on_after_a_mistake_in_a_rule(form, way):
    model = form(Stumbles)(**SMALL, updates_per_step=10)
    step = model.step if way == "step" else lambda: model.run_for(1)
    step()
    with pytest.raises(RuntimeError, match="a mistake"):
        step()
    step()
    assert model.datacollector.get_model_vars_dataframe()["updates"].tolist() == [0, 10, 25]
    model.run_model()
    assert model.outcome != "running"
    model.verify()


def test_a_column_that_fails_leaves_no_half_row():
    class Shaky(SimplicialVoterModel):
        extra_columns = ("ratio",)
        ratio = property(lambda self: 1 / (self.updates - 1))

    model = Shaky(**SMALL)
    with pytest.raises(ZeroDivisionError):
        model.step()
    model.step()
    assert model.datacollector.get_model_vars_dataframe()["ratio"].tolist() == [-1, 1]


def press_ctrl_c_during(work, call):
    """Press it at that call of a function. Return whether ``work`` makes so many."""
    calls = itertools.count()

    def count(frame, event, argument):
        if event == "call" and next(calls) == call:
            sys.setprofile(None)
            signal.raise_signal(signal.SIGINT)

    sys.setprofile(count)
    try:
        work()
    except KeyboardInterrupt:
        return True
    finally:
        sys.setprofile(None)
    assert next(calls) <= call, "the Ctrl-C was lost"
    return False


@pytest.mark.parametrize("way", ["step", pytest.param("run_for", marks=with_events)])
def test_ctrl_c_anywhere_in_a_step_leaves_the_run_as_it_would_have_been(model_class, way):
    arguments = SMALL | {"n": 300, "updates_per_step": 3}
    model = model_class(**arguments)
    step = model.step if way == "step" else lambda: model.run_for(1)
    for call in itertools.count():
        pressed, before = press_ctrl_c_during(step, call), model.updates
        step()
        assert model.updates == before + 3
        if not pressed:
            break
    assert call > 10  # so many places were tried
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    model.verify()
    frame = model.datacollector.get_model_vars_dataframe()
    assert frame.equals(model_class(**arguments).run(model.updates, every=3))


def test_a_second_ctrl_c_does_not_wait_for_the_step():
    class Stuck(SimplicialVoterModel):
        presses = 0

        def update(self):
            for self.presses in (1, 2, 3):
                signal.raise_signal(signal.SIGINT)

    model = Stuck(**SMALL)
    with pytest.raises(KeyboardInterrupt):
        model.step()
    assert model.presses == 2


def test_a_model_steps_in_another_thread(model_class):
    model = model_class(**SMALL)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(model.step).result()
    assert model.updates == 1


def test_run_model_refuses_a_run_without_an_end_unless_step_is_the_users(form):
    with pytest.raises(ValueError, match="may never end"):
        form(GeneralVoterModel)(**SMALL, noise=0.1).run_model()

    class Brief(form(GeneralVoterModel)):
        def step(self):
            super().step()
            self.running = self.updates < 5

    model = Brief(**SMALL, noise=0.1)
    model.run_model()
    assert model.updates == 5


def test_agent_reporters_see_the_present_state(model_class):
    model = model_class(**SMALL, updates_per_step=40)
    reporters = {"opinion": "opinion", "degree": lambda voter: len(voter.neighbors)}
    collector = mesa.DataCollector(agent_reporters=reporters)
    for step in (1, 2, 3):
        model.step()
        collector.collect(model)
        found = collector.get_agent_vars_dataframe().loc[step]
        assert found.to_numpy().tolist() == model.voter_frame()[[*reporters]].to_numpy().tolist()


def carry_on(model):
    model.step()
    trace = model.run(4000)
    model.verify()
    frames = model.datacollector.get_model_vars_dataframe(), trace, model.voter_frame()
    return "".join(frame.to_csv() for frame in frames) + f"{model.steps}\n"


@pytest.mark.slow
def test_a_saved_model_carries_on_here_and_in_another_process(python, tmp_path):
    variants = {"noise": 0.01, "closure": 0.5, "zealots_plus": 40}
    models = [
        form(cls)(n=3000, seed=1, updates_per_step=3000, **arguments)
        for cls, arguments in ((SimplicialVoterModel, {}), (GeneralVoterModel, variants))
        for form in (lambda cls: cls, compile_model)
    ]
    for model in models:
        model.step()
    (tmp_path / "saved").write_bytes(pickle.dumps(models))
    copies = "".join(map(carry_on, copy.deepcopy(models)))
    assert [model.updates for model in models] == [3000] * 4
    script = f"""if True:
        import pickle, sys
        from tests.models.test_habits import carry_on
        with open({str(tmp_path / "saved")!r}, "rb") as file:
            sys.stdout.writelines(map(carry_on, pickle.load(file)))
    """
    elsewhere = python("-c", script, cwd=Path(__file__).parents[2])
    assert elsewhere == copies == "".join(map(carry_on, models))


def test_ctrl_c_in_the_middle_of_an_update_of_run_waits_for_its_end():
    class Interrupted(SimplicialVoterModel):
        def reconvert(self):
            if not hasattr(self, "pressed"):
                self.pressed = signal.raise_signal(signal.SIGINT)
            super().reconvert()

    model, twin = Interrupted(seed=1), SimplicialVoterModel(seed=1)
    with pytest.raises(KeyboardInterrupt):
        model.run()
    twin.run(model.updates)
    assert model.snapshot() == twin.snapshot()
