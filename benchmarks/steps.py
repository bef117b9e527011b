"""Mesa's own way of running, at its default of one update a step."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import mesa

from asvm_mesa import CompiledVoterModel, GeneralVoterModel, SimplicialVoterModel, compile_model
from benchmarks.measure import Row, at_most, in_turns

STEPS = 2000


class Empty(mesa.Model):
    """It does nothing but collect the columns of another model, from plain attributes."""

    def __init__(self, like: Any, rng: int = 0) -> None:
        super().__init__(rng=rng)
        names = list(like.datacollector.model_vars)
        for name in names:
            setattr(self, name, getattr(like, name))
        self.datacollector = mesa.DataCollector({name: name for name in names})

    def step(self) -> None:
        self.datacollector.collect(self)


def steps() -> Iterator[Row]:
    empty = partial(_step_seconds, partial(Empty, SimplicialVoterModel(n=20)))
    for name, model_class in (("compiled", CompiledVoterModel), ("agents", SimplicialVoterModel)):
        ratio, seconds = in_turns(partial(_step_seconds, partial(model_class, seed=1)), empty, 21)
        case = f"`step()` of one update, {name}"
        yield at_most(case, ratio, "an empty Mesa model's", 1.5, f"{seconds * 1e6:.0f} µs")

    general = compile_model(GeneralVoterModel), GeneralVoterModel
    for name, arguments in (("noise", {"noise": 0.01}), ("zealots", {"zealots_plus": 10})):
        fast, slow = (partial(_step_seconds, partial(c, seed=1, **arguments)) for c in general)
        ratio, _ = in_turns(fast, slow, 21)
        yield Row(f"`step()` of one update with {name}, compiled", f"{ratio:.2f} × its agents'")

    fast, slow = (partial(_batch_seconds, c) for c in (CompiledVoterModel, SimplicialVoterModel))
    ratio, seconds = in_turns(fast, slow, 5)
    case = "four default runs in `batch_run`, compiled"
    yield at_most(case, ratio, "their agents", 1, f"{seconds:.1f} s")


def _step_seconds(build: Callable[[], Any]) -> float:
    model = build()
    start = time.process_time()
    for _ in range(STEPS):
        model.step()
    seconds = time.process_time() - start
    assert model.running
    return seconds / STEPS


def _batch_seconds(model_class: Any) -> float:
    start = time.process_time()
    mesa.batch_run(model_class, {"rng": range(4)}, max_steps=10**7, display_progress=False)
    return time.process_time() - start
