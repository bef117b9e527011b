"""Running newly compiled rules beside their agents, from the same state, and then going back."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from asvm_mesa.common.code_cache import cache_folder
from asvm_mesa.common.own_sources import digest_of
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.engine.compiler.binding import Binding
from asvm_mesa.engine.compiler.programs import Program
from asvm_mesa.engine.compiler.refusal import USE_AGENTS, NotCompilable, refusal

UPDATES = 2000
MOST_SECONDS = 2.0  # for the agents, whose every update may be a pass over a large network
_EVERY = 50
_STREAMS = "choices", "drawn", "picks", "turn"


def try_out(model: Any, program: Program, make_block: Callable[..., Any]) -> None:
    """Refuse the program if it parts from the agents. A short run leaves the rest to the next."""
    passed = cache_folder() / f"{program.name}-{digest_of(__name__)}.passed"
    if not program.translation.sources or os.path.exists(passed):  # our own rules have their tests
        program.updates_checked = UPDATES
        return
    program.run  # noqa: B018  (compile before the clock starts)
    first, deadline = model.updates, time.monotonic() + MOST_SECONDS
    goals = []

    def as_agents() -> Iterator[Any]:
        while model.updates < first + UPDATES and model._goes_on():
            goals.append(model.updates + _EVERY)
            yield BaseVoterModel._make_block(model, goals[-1], goals[-1], _EVERY, True)
            if time.monotonic() > deadline:
                return

    def compiled() -> Iterator[Any]:
        for goal in goals:
            while model.updates < goal and model._goes_on():
                yield make_block(Binding(model, program), goal, goal, _EVERY, True)

    expected, found = _outcome(model, program, as_agents), _outcome(model, program, compiled)
    for what, value in expected.items():
        if repr(found[what]) != repr(value):
            raise refusal(
                None,
                f"{type(model).__name__}: beside its agents it differs in {what} within "
                f"{len(goals) * _EVERY:,} updates",
                f"Look for a value that the rules change in some other way. {USE_AGENTS}",
            )
    program.updates_checked += UPDATES if time.monotonic() > deadline else len(goals) * _EVERY
    if program.updates_checked >= UPDATES:
        with suppress(OSError):
            passed.touch()


def _outcome(model: Any, program: Program, blocks: Callable[[], Iterator[Any]]) -> dict[str, Any]:
    samples: list[Any] = []
    with _restored(model, program):
        error = None
        try:
            for block in blocks():
                samples += np.asarray(block, float).tolist()
        except NotCompilable:
            raise
        except Exception as raised:  # the run itself will raise it, when it gets there
            error = type(raised)
        storage = model._network.storage
        return {
            "the error that it raises": error,
            "its columns": samples,
            "the opinions": hash(storage.tables["plus"].tobytes()),
            "the edges": hash(storage.tables["edges"].tobytes()),
            "its random draws": [storage.fields[name].tolist() for name in _STREAMS],
            **Binding(model, program).values(),
        }


@contextmanager
def _restored(model: Any, program: Program) -> Iterator[None]:
    network, attributes = model._network, program.translation.voter_attributes.values()
    storage = network.storage.copy()
    owners = [model, *(network.voters if any(a.is_written for a in attributes) else ())]
    saved = [dict(vars(owner)) for owner in owners]
    try:
        network.keep_details_within(0, 1)
        model.running = model._goes_on()
        yield
    finally:
        network.restore(storage)
        for owner, before in zip(owners, saved, strict=True):
            vars(owner).clear()
            vars(owner).update(before)
