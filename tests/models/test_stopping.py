"""A rule may end the run, by clearing ``running`` or through an ``outcome`` of its own."""

import mesa
import pytest

from asvm_mesa import SimplicialVoterModel, Voter, compile_model, load_results, sweep

SMALL = {"n": 60, "p": 0.3, "q": 0, "on_depletion": "continue"}


@pytest.fixture(params=[lambda cls: cls, compile_model], ids=["agents", "compiled"])
def form(request):
    return request.param


class Counting(Voter):
    def adopt(self, opinion):
        super().adopt(opinion)
        self.model.flips += 1
        if self.model.flips % 30 == 0:
            self.model.running = False


class Stops(SimplicialVoterModel):
    flips = 0

    def create_voter(self, node, opinion):
        return Counting(self, opinion)


def update_of_flip(number, seed=1):
    """In the stock run, which `Stops` follows."""
    trace = SimplicialVoterModel(**SMALL, seed=seed).run(2000, every=1)
    return trace["updates"][trace["m"].diff().abs() > 0].iloc[number - 1]


@pytest.mark.parametrize("updates_per_step", [1, 1000])
def test_run_and_run_model_stop_at_the_update_that_clears_running(form, updates_per_step):
    stepped, ran = (form(Stops)(**SMALL, updates_per_step=updates_per_step, seed=1) for _ in "ab")
    stepped.run_model()
    for frame in (stepped.datacollector.get_model_vars_dataframe(), ran.run()):
        assert frame[["updates", "outcome"]].iloc[-1].tolist() == [update_of_flip(30), "stopped"]
    assert not stepped.running and not ran.running


def test_a_stopped_run_goes_on_only_once_running_is_set_again(form):
    model = form(Stops)(**SMALL, seed=1)
    model.run()
    model.step()
    assert len(model.run()) == 1 and model.updates == update_of_flip(30)
    model.running = True
    model.run()
    assert (model.updates, model.outcome) == (update_of_flip(60), "stopped")


def test_clearing_running_from_outside_ends_only_mesas_loop(model_class):
    model = model_class(**SMALL, seed=1)
    model.running = False
    model.run_model()
    assert (model.updates, model.outcome) == (0, "running")
    assert model.run(40)["updates"].iloc[-1] == 40


def test_batch_run_reports_the_state_at_the_stop(form):
    (row,) = mesa.batch_run(form(Stops), SMALL | {"rng": 1}, display_progress=False)
    assert (row["updates"], row["outcome"]) == (update_of_flip(30), "stopped")


@pytest.mark.parametrize("agents", [True, False])
def test_a_study_stops_there_too(tmp_path, agents):
    sweep({"model": Stops, "runs": 3, "agents": agents, "parameters": SMALL}, tmp_path, workers=1)
    runs = load_results(tmp_path)
    assert runs["outcome"].tolist() == ["stopped"] * 3
    assert runs["updates"].tolist() == [update_of_flip(30, seed) for seed in runs["seed"]]


class Names(Stops):
    @property
    def outcome(self):
        return "tired" if self.flips >= 30 else "running"


class Ignores(Stops):
    @property
    def outcome(self):
        return "running"


@pytest.mark.slow
@pytest.mark.parametrize(("model_class", "word"), [(Names, "tired"), (Ignores, "running")])
def test_a_class_with_its_own_outcome_stops_and_has_the_last_word(form, model_class, word):
    model = form(model_class)(**SMALL, seed=1)
    model.run(2000)
    assert (model.updates, model.outcome) == (update_of_flip(30), word)
