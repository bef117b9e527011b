"""A compiled step keeps its binding, yet whatever changes between two steps takes effect."""

from types import ModuleType

import pandas as pd
import pytest

from asvm_mesa import CompiledVoterModel, SimplicialVoterModel, Voter, compile_model
from asvm_mesa.engine.compiler.binding import Binding

SMALL = {"n": 80, "p": 0.3, "q": 0.5, "on_depletion": "continue", "seed": 1}
SHARE = 0.5
config = ModuleType("config")
config.FACTOR = 1.0


def share(factor=1.0):
    return SHARE * factor * config.FACTOR


def never(factor=1.0):
    return 0.0


class Member(Voter):
    firmness = 0.0

    def adopt(self, opinion):
        if not self.model.chance(self.firmness):
            self.opinion = opinion


class Tunable(SimplicialVoterModel):
    extra_columns = ("talks",)
    scale = 1.0
    has_talked = False  # the rules set it, and never read it

    def __init__(self, **arguments):
        self.bias, self.weights, self.talks = 1.0, [1.0, 1.0], 0
        super().__init__(**arguments)

    def create_voter(self, node, opinion):
        return Member(self, opinion)

    def persuade(self, a, b):
        self.talks += 1
        self.has_talked = True
        chance = share() * self.bias * self.scale * self.weights[0] * getattr(self, "late", 1)
        for voter in (a, b):
            voter.adopt(1 if self.chance(chance) else -1)


def refuse(self, *arguments):
    pass


class Deaf(Member):
    adopt = refuse


def voters(model):
    return model.voters.values()


SAME_CODE = {
    "p": lambda model, patch: setattr(model, "p", 0.9),
    "an attribute": lambda model, patch: setattr(model, "bias", 0),
    "one that the rules set": lambda model, patch: setattr(model, "talks", 0.5),
    "a new attribute": lambda model, patch: setattr(model, "late", 0.0),
    "an item of a list": lambda model, patch: model.weights.__setitem__(0, 0.0),
    "a class attribute": lambda model, patch: patch.setattr(Tunable, "scale", 0.0),
    "a voters' constant": lambda model, patch: patch.setattr(Member, "firmness", 0.9),
    "voters' attributes": lambda model, patch: [setattr(v, "firmness", 1) for v in voters(model)],
    "the opinions": lambda model, patch: [setattr(v, "opinion", 1) for v in model.agents[:30]],
    "the seed": lambda model, patch: model.reset_rng(7),
}
NEW_CODE = {
    "a global": lambda model, patch: patch.setitem(globals(), "SHARE", 0.0),
    "another module's constant": lambda model, patch: patch.setattr(config, "FACTOR", 0.0),
    "a default argument": lambda model, patch: patch.setattr(share, "__defaults__", (0.0,)),
    "a helper": lambda model, patch: patch.setitem(globals(), "share", never),
    "a helper in place": lambda model, patch: patch.setattr(share, "__code__", never.__code__),
    "a method": lambda model, patch: patch.setattr(Tunable, "persuade", refuse),
    "a deleted method": lambda model, patch: patch.delattr(Tunable, "persuade"),
    "an added method": lambda model, patch: patch.setattr(Tunable, "rewire", refuse),
    "a stock method": lambda model, patch: patch.setattr(SimplicialVoterModel, "rewire", refuse),
    "one model's method": lambda model, patch: setattr(model, "rewire", refuse.__get__(model)),
    "a voters' method": lambda model, patch: patch.setattr(Member, "adopt", refuse),
    "voters' classes": lambda model, patch: [setattr(v, "__class__", Deaf) for v in voters(model)],
}


def stepped(model_class, change, updates_per_step):
    model = model_class(**SMALL, updates_per_step=updates_per_step)
    with pytest.MonkeyPatch.context() as patch:
        for step in range(200 // updates_per_step):
            if step == 100 // updates_per_step:
                change(model, patch)
            model.step()
    model.verify()
    return model.datacollector.get_model_vars_dataframe()


@pytest.mark.parametrize("updates_per_step", [1, 50])
@pytest.mark.parametrize(
    "what", [*SAME_CODE, *(pytest.param(what, marks=pytest.mark.slow) for what in NEW_CODE)]
)
def test_a_change_between_two_steps_takes_effect(what, updates_per_step):
    change = (SAME_CODE | NEW_CODE)[what]
    expected = stepped(Tunable, change, updates_per_step)
    assert not expected.equals(stepped(Tunable, lambda *_: None, updates_per_step))
    found = stepped(compile_model(Tunable), change, updates_per_step)
    pd.testing.assert_frame_equal(found, expected, check_exact=True)


def test_a_flag_that_the_rules_only_set_can_be_cleared_between_steps():
    def flags(model):
        for step in range(60):
            model.step()
            yield model.has_talked
            if step % 5 == 0:
                model.has_talked = False

    assert list(flags(compile_model(Tunable)(**SMALL))) == list(flags(Tunable(**SMALL)))


def test_models_with_one_program_keep_their_own_values():
    def traces(model_class):
        models = [model_class(**SMALL) for _ in range(3)]
        models[1].late, models[2].bias = 0.0, 0.1
        return [model.run(40) for _ in range(3) for model in models]

    found, expected = traces(compile_model(Tunable)), traces(Tunable)
    assert all(map(pd.DataFrame.equals, found, expected))


def test_a_change_between_two_runs_takes_effect():
    models = Tunable(**SMALL), compile_model(Tunable)(**SMALL)
    for bias in (1.0, 1.0, 1.0, 0.1, 0.1, 2.0):
        for model in models:
            model.bias = bias
        assert models[1].run(60).equals(models[0].run(60))


@pytest.mark.parametrize(("updates_per_step", "by_agents"), [(1, True), (20, False)])
def test_agents_take_over_short_steps_that_each_follow_a_change(updates_per_step, by_agents):
    frames = []
    for model_class in (Tunable, compile_model(Tunable)):
        model = model_class(**SMALL, updates_per_step=updates_per_step)
        for step in range(40):
            model.bias = 1 + step / 100
            model.step()
        frames.append(model.datacollector.get_model_vars_dataframe())
    assert frames[0].equals(frames[1]) and model._network.has_agents == by_agents


@pytest.mark.parametrize("p", [0.3, pytest.param(1, marks=pytest.mark.slow)])
def test_steps_with_no_change_between_them_share_a_binding(monkeypatch, p):
    model, made, make = compile_model(Tunable)(**SMALL | {"p": p}), [], Binding.__init__
    model.step()
    monkeypatch.setattr(Binding, "__init__", lambda *given: made.append(1) or make(*given))
    for _ in range(40):
        model.step()
    assert model.updates == 41 and len(made) <= (2 if p == 1 else 0)  # its last edge may move
    assert not model._network.has_agents


def test_short_steps_among_agents_read_no_agent_but_those_that_meet(monkeypatch):
    model, agents = CompiledVoterModel(**SMALL), SimplicialVoterModel(**SMALL)
    assert len(model.agents) == 80
    with monkeypatch.context() as patch:
        patch.setattr(Binding, "__init__", None)
        for _ in range(300):
            model.step()
    agents.run(300)
    assert model.run(300).equals(agents.run(300))


def test_a_user_may_add_and_replace_reporters(model_class):
    model = model_class(**SMALL)
    collector = model.datacollector
    collector.model_reporters |= {"m": lambda model: 7, "twice": lambda model: 2 * model.updates}
    collector.model_vars["twice"] = [0]
    model.step()
    row = collector.get_model_vars_dataframe().iloc[-1]
    assert row[["updates", "m", "twice"]].tolist() == [1, 7, 2]
