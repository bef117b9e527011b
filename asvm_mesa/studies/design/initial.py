"""The values of ``initial`` in a study: one network, or a fresh one for each run's seed.

What identifies each is part of a point's key, and so of the stored format.
"""

import dis
import functools
import inspect
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import CodeType
from typing import Any

from asvm_mesa.common.ownership import is_users, owner_of
from asvm_mesa.engine.start import load_initial
from asvm_mesa.formats import read_complex
from asvm_mesa.studies.design.generators import Generator, check_arguments
from asvm_mesa.studies.digest import digest
from asvm_mesa.studies.fingerprint.taking import Fingerprint, take_fingerprint
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of

PREFIX = "initial_"  # of the columns that hold a generator's arguments
TRIAL_SEEDS = (2**47 + 1, 2**47 + 2, 2**47 + 3)  # as large as a run's


class Unreadable(ValueError):
    """A network's file is there, and the reader refuses it or has a question."""


@dataclass(frozen=True)
class Network:
    source: SimplicialComplex | Callable[..., Any]  # what the model gets as `initial`
    name: str
    identity: str
    arguments: Mapping[str, Any] = field(default_factory=dict)  # a generator's
    fingerprint: Fingerprint | None = None  # a function's

    @functools.cached_property
    def with_groups(self) -> "Network":
        """As a model that keeps groups of more than three sees it. Others see only the triples."""
        if isinstance(self.source, Generator):
            return self
        seeds = TRIAL_SEEDS if callable(self.source) else TRIAL_SEEDS[:1]
        identity = digest(self.identity, *(_groups_of(load_initial(self.source, s)) for s in seeds))
        name = self.name.replace(self.identity[:8], identity[:8])
        return replace(self, name=name, identity=identity)

    def columns(self) -> dict[str, Any]:
        return {"initial": self.name} | {PREFIX + k: v for k, v in self.arguments.items()}


def load_network(initial: Any, folder: Path, reading: Mapping[str, Any]) -> Network:
    """A file or an object is known by its content, so a file may move."""
    if isinstance(initial, Mapping):
        arguments = dict(initial)
        return _generated(arguments.pop("generator"), arguments)
    if callable(initial):
        fingerprint, identity = _fingerprint(initial), _function_digest(initial)
        return Network(initial, f"{_name_of(initial)}-{identity[:8]}", identity, {}, fingerprint)
    name = None
    if isinstance(initial, str | os.PathLike):
        name = os.fspath(initial)
        path = folder / os.path.expanduser(name)
        try:
            initial = read_complex(path, **reading)
        except ValueError as error:
            raise (Unreadable if path.is_file() else ValueError)(str(error)) from None
    complex = load_initial(initial)
    content = _content_digest(complex)
    return Network(complex, name or f"complex-{content[:8]}", content)


def innermost(function: Any) -> Any:
    return innermost(function.func) if isinstance(function, functools.partial) else function


def _generated(generator: Any, arguments: dict[str, Any]) -> Network:
    if not callable(generator):
        named = Generator(generator, arguments)
        named.try_out(TRIAL_SEEDS[0])
        return Network(named, generator, f"networkx:{generator}", arguments)
    check_arguments(_name_of(generator), generator, arguments)
    function, fingerprint = functools.partial(generator, **arguments), _fingerprint(generator)
    identity = _function_digest(function)
    return Network(function, _name_of(generator), identity, arguments, fingerprint)


def _fingerprint(function: Any) -> Fingerprint | None:
    is_own = owner_of(getattr(innermost(function), "__module__", None)) == "user"
    return take_fingerprint(function, _name_of(function)) if is_own else None


def _name_of(function: Any) -> str:
    inner = innermost(function)
    return str(getattr(inner, "__name__", type(inner).__name__)).strip("<>")


def _content_digest(complex: SimplicialComplex) -> str:
    arrays, count = arrays_of(complex), complex.n_opinions
    opinions = b"" if arrays.opinions is None else arrays.opinions.astype("i1").tobytes()
    if arrays.opinions is not None and count > 2:
        opinions = f"{count} opinions ".encode() + arrays.opinions.astype("<i4").tobytes()
    return digest(
        f"{len(arrays.labels)} {len(arrays.edges)}",
        arrays.edges.astype("<i4").tobytes(),
        arrays.simplices.astype("<i4").tobytes(),
        opinions,
    )


def _groups_of(complex: SimplicialComplex) -> str:
    """The groups of more than three."""
    groups = sorted(arrays_of(complex).groups.items())
    return digest(*(f"{size}:".encode() + rows.astype("<i4").tobytes() for size, rows in groups))


def _function_digest(function: Callable[..., Any]) -> str:
    """A function is known by what it returns, since its source does not show all that it uses.

    A small change of a probability may leave a few networks as they were, so those count too.
    """
    again, *contents = (
        _content_digest(load_initial(function, seed)) for seed in (TRIAL_SEEDS[0], *TRIAL_SEEDS)
    )
    if again != contents[0]:
        raise ValueError(
            f"initial: {_name_of(function)} gave two networks for one seed, so no run could be "
            "repeated: draw all that is random from the seed that it is given"
        )
    fractions = {float(x) for x in _held_by(function) if isinstance(x, float) and x % 1}
    return digest("function", *contents, *map(float.hex, sorted(fractions)))


def _held_by(function: Any) -> Iterator[Any]:
    """The values that a function has at hand: bound, default, enclosed, global or written out."""
    if isinstance(function, functools.partial):
        yield from (*function.args, *function.keywords.values(), *_held_by(function.func))
    elif inspect.ismethod(function):
        yield from (*_held_by(function.__self__), *_held_by(function.__func__))
    elif not inspect.isfunction(function):
        yield from getattr(function, "__dict__", {}).values()
    elif is_users(function):
        yield from (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values())
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # an empty cell
                yield cell.cell_contents
        yield from _named_in(function.__code__, function.__globals__)


def _named_in(code: CodeType, scope: Mapping[str, Any]) -> Iterator[Any]:
    for instruction in dis.get_instructions(code):
        if instruction.opname == "LOAD_GLOBAL":
            yield scope.get(instruction.argval)
    for constant in code.co_consts:
        yield from _named_in(constant, scope) if isinstance(constant, CodeType) else [constant]
