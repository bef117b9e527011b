"""All that two runs of one seed must have in common, and the first thing in which they differ."""

import itertools
from collections.abc import Iterator
from enum import Enum
from typing import Any

import numpy as np

from asvm_mesa.common.garbage import collector_paused
from asvm_mesa.engine.compiler.inputs import MISSING
from asvm_mesa.engine.voter import BaseVoter

# These follow how the model is run, or how often it is asked for its outcome, and not its rules.
_BOOKKEEPING = {
    *("agent_id_counter", "_last_id", "_BaseVoterModel__rewirable"),
    *("_compiles", "_arguments_in_words", "_program_tried", "_few_updates"),
    *("model", "pos", "unique_id", "_number", "_opinion"),
}

State = dict[str, Any]  # texts and arrays, under words that say what each is


def state_of(model: Any) -> State:
    network = model._network
    state: State = {f"the model's .{name}": text for name, text in _own_values(model)}
    with collector_paused():
        for voter in network.voters if network.has_agents else ():
            for name, text in _own_values(voter):
                state[f"the .{name} of voter {voter.pos!r}"] = text
    state |= network.fingerprint()
    _, words, gauss_next = model.random.getstate()
    state["the state of self.random"] = f"{hash(words)}, {gauss_next}"
    return state


def first_difference(agents: State, compiled: State) -> str | None:
    for words in agents | compiled:
        ours, theirs = (state.get(words, "not set") for state in (agents, compiled))
        if isinstance(ours, np.ndarray) and isinstance(theirs, np.ndarray):
            if unequal := _first_unequal(ours, theirs):
                place, ours, theirs = unequal
                return f"{words}{place}: {ours} as agents, and {theirs} compiled"
        elif str(ours) != str(theirs):
            return f"{words}: {ours} as agents, and {theirs} compiled"
    return None


def _first_unequal(ours: np.ndarray, theirs: np.ndarray) -> tuple[str, Any, Any] | None:
    if np.array_equal(ours, theirs, equal_nan=ours.dtype.kind == "f"):
        return None
    if not ours.ndim:
        return "", ours.item(), theirs.item()
    pairs = enumerate(itertools.zip_longest(ours.tolist(), theirs.tolist(), fillvalue=MISSING))
    return next(((f", item {i}", a, b) for i, (a, b) in pairs if repr(a) != repr(b)), None)


def _own_values(owner: Any) -> Iterator[tuple[str, str]]:
    """Compiled rules do not set an attribute to the value that it already has from its class."""
    values = vars(owner)
    for name in sorted(values.keys() - _BOOKKEEPING):
        text = in_words(values[name])
        if text and text != in_words(getattr(type(owner), name, MISSING)):
            yield name, text


def in_words(value: Any) -> str:
    """It tells 1 from 1.0, and 0.0 from −0.0. It is empty for what no compiled rule can change."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int | float | str | Enum | None):
        return repr(value)
    if isinstance(value, list | tuple):
        return f"({', '.join(map(in_words, value))})"
    return f"voter {value.pos!r}" if isinstance(value, BaseVoter) else ""
