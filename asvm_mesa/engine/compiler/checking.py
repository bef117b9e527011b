"""A whole compiled run beside real agents on a ``NetworkGrid``, and the update where they part."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from asvm_mesa.common import jit
from asvm_mesa.engine.base import seed_argument
from asvm_mesa.engine.compiler import trial
from asvm_mesa.engine.compiler.comparing import State, first_difference, state_of
from asvm_mesa.engine.compiler.refusal import NotCompilable
from asvm_mesa.engine.endings import limit_of
from asvm_mesa.engine.loop import NO_LIMIT, record

_PARTS = 32  # into which a stretch with a difference is cut, when the run is made again


class Parted(AssertionError):
    """A compiled run is not its agents' run."""


class _Twins:
    """One seed's run, as agents and compiled. A rule's error ends it."""

    def __init__(self, classes: tuple[Any, Any], arguments: Mapping[str, Any]) -> None:
        self.agents = classes[0](**arguments)
        self._classes = classes
        self._arguments = {k: v for k, v in arguments.items() if k not in ("seed", "rng")}
        self._arguments[seed_argument(classes[0])] = self.agents.seed
        self.compiled = classes[1](**self._arguments)
        self.every = max(self.agents._network.sweep // 10, 1)
        self.error: Exception | None = None

    def again(self) -> "_Twins":
        return _Twins(self._classes, self._arguments)

    def difference_at(self, goal: int, every: int) -> str | None:
        states = [self._run(model, goal, every) for model in (self.agents, self.compiled)]
        return first_difference(*states)

    def _run(self, model: Any, goal: int, every: int) -> State:
        try:
            columns, error = record(model, goal - model.updates, every), "none"
        except NotCompilable:
            raise
        except Exception as raised:
            columns, error, self.error = {}, type(raised).__name__, raised
        # A stretch of one update has a single value of each column to name.
        rows = {f"the column {name}": np.squeeze(c[1:]) for name, c in columns.items()}
        ending = {} if self.error else {"the outcome": model.outcome}
        return {"the error raised": error, **rows, **ending, **state_of(model)}


def check(
    classes: tuple[Any, Any],
    arguments: Mapping[str, Any],
    limit: Callable[[Any], int | None],
    go_on: Callable[[Any], bool] = lambda model: True,
) -> Any:
    """Run an agent class and its compiled class, and return the compiled model at the end.

    ``limit`` and ``go_on`` are given a model, and say how many updates to make and whether to.
    """
    if jit.DISABLED:
        raise ValueError("there is no compiled run to check, since NUMBA_DISABLE_JIT is set")
    with suppress(NotCompilable):  # a trial settles if Python takes the columns, as in any run
        if classes[1].extra_columns:
            classes[1](**arguments)
    with trial.skipped():
        twins = _Twins(classes, arguments)
        last = limit_of(twins.agents, limit(twins.agents))
        agreed = 0
        for goal in _goals(twins.every, NO_LIMIT if last is None else last):
            if difference := twins.difference_at(goal, twins.every):
                raise _parted(twins, agreed, goal, difference)
            if twins.error:
                raise twins.error
            if not (twins.agents.running and go_on(twins.compiled)):
                break
            agreed = goal
    return twins.compiled


def _goals(every: int, last: int) -> Iterator[int]:
    """The whole state is compared at these. They spread out, to cost little in a long run."""
    goal = 0
    while goal < last:
        yield goal
        goal += every * (1 + goal // (16 * every))
    yield last


def _parted(twins: _Twins, agreed: int, goal: int, difference: str) -> Parted:
    """Make the run again and again, each time with a closer look after the last agreement."""
    who = f"{type(twins.agents).__name__} with seed {twins.agents.seed}"
    while goal - agreed > 1:
        twins, stride = twins.again(), -((agreed - goal) // _PARTS)
        for stop in range(agreed, goal + stride, stride):
            if found := twins.difference_at(min(stop, goal), max(stop - agreed, twins.every)):
                break
        if not found or stop == agreed:
            return Parted(
                f"{who} parts from its agents between updates {agreed:,} and {goal:,}, in "
                f"{difference}. A second run went otherwise, so the rules use something that the "
                "seed does not decide"
            )
        agreed, goal, difference = stop - stride, min(stop, goal), found
    when = f"at update {goal:,}" if goal else "in the set-up"
    return Parted(f"{who} parts from its agents {when}, in {difference}")
