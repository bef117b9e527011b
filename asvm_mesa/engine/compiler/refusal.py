"""Saying that a rule cannot be compiled, where, and what to write instead."""

from collections import Counter, defaultdict
from enum import Enum
from typing import NamedTuple

import numpy as np

USE_AGENTS = "Or run the model as agents, without compile_model."
CHANCE = "Draw with self.random, self.chance(probability) or self.choice(options)."
GRAPH = "Use voter.neighbors, simplices_on(a, b) and the functions in asvm_mesa.primitives."
LASTING = (
    "Change only a list that the rule has made, such as a copy by list(…). "
    "Keep what must last in a numeric attribute."
)
NO_NODE = "Keep what it stands for in attributes of the model, as in self.media_opinion = 1."
PLAIN = "Keep numbers, booleans or words in attributes of the model or of each voter."

_BY_FUNCTION = (
    ((set, frozenset), "Use a list comprehension with in, or are_joined(a, b)."),
    ((dict, defaultdict), "Use a tuple, or attributes of the voters."),
    ((Counter,), "Count in a list, as in counts = [0] * 5 and then counts[k] += 1."),
    ((map, filter), "Use a comprehension."),
)
_BY_PACKAGE = {
    "random": CHANCE,
    "secrets": CHANCE,
    "numpy.random": CHANCE,
    "numpy": "Use the module math, and attributes of the voters in place of arrays.",
    "networkx": GRAPH,
    "mesa.space": GRAPH,
}


class Place(NamedTuple):
    """A line of the user's."""

    file: str
    line: int
    text: str


class NotCompilable(ValueError):
    """A rule, or a value that it uses, is beyond the compiler."""


def refusal(place: Place | None, problem: str, remedy: str) -> NotCompilable:
    """The error: where, what, the line itself, and what to write instead."""
    where = f"{place.file}, line {place.line}: " if place else ""
    quoted = f"\n    {place.text}" if place else ""
    return NotCompilable(f"{where}cannot compile {problem}.{quoted}\n{remedy}")


def too_deep(place: Place | None) -> NotCompilable:
    """The refusal for more branches, loops and calls within one another than Python allows."""
    remedy = "Split it: a long expression into steps, a long chain of elif into separate ifs."
    return refusal(place, "a rule that is so deeply nested", remedy)


def remedy_for(thing: object, otherwise: str = PLAIN) -> str:
    """The advice that fits a module, a function or a value of some library."""
    if isinstance(thing, np.generic):
        return "Convert it with float(…) or int(…) where it is set."
    if isinstance(thing, Enum):
        return "Derive its class from Enum alone, or use words or numbers."
    for functions, remedy in _BY_FUNCTION:
        if any(thing is function for function in functions):
            return remedy
    owner = getattr(thing, "__self__", None)
    names = [getattr(thing, name, None) for name in ("__module__", "__name__")]
    for name in (*names, type(owner).__module__, type(thing).__module__):
        for package, remedy in _BY_PACKAGE.items():
            if f"{name}.".startswith(f"{package}."):
                return remedy
    return otherwise
