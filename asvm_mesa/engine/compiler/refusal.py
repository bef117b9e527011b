"""Saying that a rule cannot be compiled, where, and what to write instead."""

from typing import NamedTuple

USE_AGENTS = "Or run the model as agents, without compile_model."
CHANCE = "Draw with self.chance(probability), self.choice(options) or random_voter(model)."
GRAPH = "Use voter.neighbors, simplices_on(a, b) and the functions in asvm_mesa.primitives."
GROWING = "Keep a count in a numeric attribute, or build the list in one comprehension."
PLAIN = "Keep numbers, booleans or words in attributes of the model or of each voter."

_BY_PACKAGE = {
    "random": CHANCE,
    "secrets": CHANCE,
    "numpy.random": CHANCE,
    "numpy": "Use the module math, and attributes of the voters in place of arrays.",
    "networkx": GRAPH,
    "mesa.space": GRAPH,
}


class Place(NamedTuple):
    file: str
    line: int
    text: str


class NotCompilable(ValueError):
    """A rule, or a value that it uses, is beyond the compiler."""


def refusal(place: Place | None, problem: str, remedy: str) -> NotCompilable:
    where = f"{place.file}, line {place.line}: " if place else ""
    quoted = f"\n    {place.text}" if place else ""
    return NotCompilable(f"{where}cannot compile {problem}.{quoted}\n{remedy}")


def remedy_for(thing: object, otherwise: str = PLAIN) -> str:
    """The advice that fits a module, a function or a value of some library."""
    owner = getattr(thing, "__self__", None)
    names = [getattr(thing, name, None) for name in ("__module__", "__name__")]
    for name in (*names, type(owner).__module__, type(thing).__module__):
        for package, remedy in _BY_PACKAGE.items():
            if f"{name}.".startswith(f"{package}."):
                return remedy
    return GROWING if isinstance(thing, list) else otherwise
