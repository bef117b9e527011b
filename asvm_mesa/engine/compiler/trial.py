"""Running a user's compiled rules beside their agents, from the same state, and then going back."""

import functools
import hashlib
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from enum import Enum
from typing import Any

import cloudpickle
import numpy as np

from asvm_mesa.common.code_cache import cache_folder
from asvm_mesa.common.own_sources import digest_of
from asvm_mesa.engine.compiler import inputs
from asvm_mesa.engine.compiler.binding import Binding
from asvm_mesa.engine.compiler.comparing import State, first_difference, in_words, state_of
from asvm_mesa.engine.compiler.programs import Program
from asvm_mesa.engine.compiler.refusal import USE_AGENTS, NotCompilable, refusal
from asvm_mesa.engine.loop import NO_LIMIT

UPDATES = 2000
MOST_SECONDS = 2.0  # for the agents, whose every update may be a pass over a large network
FREE_SECONDS, SHARE = 0.5, 0.05  # what the trials of one class may cost on a budget
_EVERY = 50

_CPU_SHARE: ContextVar[float | None] = ContextVar("the share for trials", default=None)
_SKIPPED = ContextVar("whether trials are skipped", default=False)


class _Record:
    """The cases in which one program has passed, in any process, and what trials cost in this."""

    def __init__(self, program: str) -> None:
        self.updates: dict[str, int] = {}  # a short run leaves the rest to the next
        self._began, self._spent, self._last = time.process_time(), 0.0, 0.0
        sources = digest_of(__name__)
        self._file = cache_folder() / f"{program}-{sources}.passed" if sources else None
        with suppress(OSError, ValueError):
            cases = self._file.read_text("ascii").split() if self._file else ()
            self.updates = dict.fromkeys(cases, UPDATES)

    def can_afford(self, share: float) -> bool:
        budget = FREE_SECONDS + share * (time.process_time() - self._began)
        return self._spent + self._last <= budget

    def note(self, case: str, updates: int, seconds: float) -> None:
        self._spent, self._last = self._spent + seconds, seconds
        self.updates[case] = self.updates.get(case, 0) + updates
        if self._file and self.updates[case] >= UPDATES:
            with suppress(OSError), self._file.open("a") as file:
                file.write(f"{case}\n")


_record_of = functools.cache(_Record)


@contextmanager
def _setting(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def on_a_budget() -> Any:
    """A context for a study, in which further arguments are tried only while that costs little."""
    return _setting(_CPU_SHARE, SHARE)


def skipped() -> Any:
    """A context for a comparison of the whole run, which says more than a trial's refusal."""
    return _setting(_SKIPPED, True)


def arguments_in_words(arguments: tuple[Any, ...], keywords: Mapping[str, Any]) -> str:
    """All but the seed and the starting network, which may be a new one for each run."""
    named = sorted(item for item in keywords.items() if item[0] not in ("seed", "rng", "initial"))
    return _described((arguments, named, type(keywords.get("initial"))))


def _described(value: Any) -> str:
    """Equal values may get different words, which only costs a trial."""
    if isinstance(value, int | float | str | np.generic | Enum | None):
        return f"{type(value).__name__} {value!r}"
    if isinstance(value, type):
        return value.__qualname__
    if type(value) in (list, tuple):
        return f"{type(value).__name__} ({', '.join(map(_described, value))})"
    if type(value) is dict:
        return _described(list(value.items()))
    if type(value) in (set, frozenset):
        return _described(sorted(map(_described, value)))
    try:
        return hashlib.sha256(cloudpickle.dumps(value)).hexdigest()
    except Exception:  # it holds an open file, say, so nothing shows that it is the same
        return uuid.uuid4().hex


def _case_of(model: Any, program: Program) -> str:
    """A name for what a run depends on beside its seed, which may decide an attribute's value."""
    t = program.translation
    members = [inputs.member(type(model), name) for name in t.model_attributes]
    members += [inputs.member(cls, name) for cls in t.voter_classes for name in t.voter_attributes]
    facts = [
        (model._arguments_in_words, model.n, model._network.sweep),
        [type(getattr(model, name, None)) for name in t.model_attributes],
        [(type(member), in_words(member)) for member in members],
    ]
    return hashlib.sha256(_described(facts).encode(errors="replace")).hexdigest()[:16]


def try_out(model: Any, program: Program) -> None:
    """Refuse the program if it parts from the agents, unless it has passed in the same case."""
    if not program.translation.sources or _SKIPPED.get():  # our own rules have their tests
        return
    program.run  # noqa: B018  (compile before the clocks start)
    record, case, share = _record_of(program.name), _case_of(model, program), _CPU_SHARE.get()
    if record.updates.get(case, 0) < UPDATES and (share is None or record.can_afford(share)):
        began = time.thread_time()
        updates = _compare(model, program)
        record.note(case, updates, time.thread_time() - began)


def _compare(model: Any, program: Program) -> int:
    """Return the updates that it counts for."""
    first, deadline = model.updates, time.monotonic() + MOST_SECONDS
    goals = []

    def due(goal: int) -> int:  # a column that Python works out is the same code on both sides
        return goal if program.compiles_columns else NO_LIMIT

    def as_agents() -> Iterator[Any]:
        with model._in_python():
            while model.updates < first + UPDATES and model._goes_on():
                goals.append(goal := model.updates + _EVERY)
                while model.updates < goal and model._goes_on():
                    yield model._make_block(goal, due(goal), _EVERY, True)
                if time.monotonic() > deadline:
                    return

    def compiled() -> Iterator[Any]:
        binding = Binding(model, program)
        for goal in goals:
            while model.updates < goal and model._goes_on():
                yield model._run_block(binding, goal, due(goal), _EVERY, True)

    expected = _result(model, program, as_agents)
    if difference := first_difference(expected, _result(model, program, compiled)):
        raise refusal(
            None,
            f"{type(model).__name__}: beside its agents it differs in {difference}",
            f"That is within {len(goals) * _EVERY:,} updates; check_compiled, or asvm run --check, "
            f"finds the first. {USE_AGENTS}",
        )
    return UPDATES if time.monotonic() > deadline else len(goals) * _EVERY


def _result(model: Any, program: Program, blocks: Callable[[], Iterator[Any]]) -> State:
    samples: list[Any] = []
    with _restored(model, program):
        error = "none"
        try:
            for block in blocks():
                samples += np.asarray(block, float).tolist()
        except NotCompilable:
            raise
        except Exception as raised:  # the run itself will raise it, when it gets there
            error = type(raised).__name__
        return {"the error raised": error, "its columns": np.array(samples), **state_of(model)}


@contextmanager
def _restored(model: Any, program: Program) -> Iterator[None]:
    network, attributes = model._network, program.translation.voter_attributes.values()
    storage, layout, generator = network.storage.copy(), network.layout, model.random.getstate()
    had_agents, are_written = network.has_agents, any(a.is_written for a in attributes)
    owners = [model, *(network.voters if had_agents and are_written else ())]
    saved = [dict(vars(owner)) for owner in owners]
    try:
        network.keep_details_within(0, 1)
        vars(model).pop("datacollector", None)  # it would note a change of p, or of the edges
        model.running = model._goes_on()
        yield
    finally:
        if not had_agents:
            network.forget_agents()
        network.layout = layout
        network.restore(storage)
        model.random.setstate(generator)
        for owner, before in zip(owners, saved, strict=True):
            vars(owner).clear()
            vars(owner).update(before)
