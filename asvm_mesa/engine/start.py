"""The state that a run starts from, the same for both models."""

import inspect
import os
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.parameters import Parameters
from asvm_mesa.common.randomness import Purpose
from asvm_mesa.common.sfc64 import Stream, new_stream, random_subset
from asvm_mesa.common.warning import warn
from asvm_mesa.topology.arrays import Cliques, ComplexArrays, Triangles
from asvm_mesa.topology.cliques import lie_within
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of
from asvm_mesa.topology.convert import to_complex
from asvm_mesa.topology.random_complex import cliques_at, random_complex, random_order

_OPINIONS = np.array([-1, 1], np.int8)


class Start(NamedTuple):
    labels: Sequence[Hashable]
    edges: NDArray[np.int32]
    triangles: Triangles  # `is_simplex` includes those promoted by `simplex_density`
    opinions: NDArray[Any]  # +1 and -1 as int8, or 0 to n_opinions - 1 as int32
    cliques: tuple[Cliques, ...] = ()  # of each size from 4 to `group_size`
    n_opinions: int = 2


def load_initial(initial: Any, seed: int = 0) -> SimplicialComplex:
    """The complex that the argument ``initial`` stands for in the run with this seed."""
    if callable(initial):
        initial = _draw(initial, seed)
    if isinstance(initial, str | os.PathLike):
        from asvm_mesa.formats import read_complex

        initial = read_complex(initial)
    complex = to_complex(initial)
    if not arrays_of(complex).labels:
        raise ValueError("initial must have at least one voter")
    return complex


def make_start(
    parameters: Parameters, seed: int, n_opinions: int = 2, group_size: int = 3
) -> Start:
    if n_opinions > 2 and parameters.m0:
        raise ValueError(f"m0 needs two opinions, and must be 0 with n_opinions={n_opinions}")
    stream = new_stream(seed, Purpose.SET_UP)
    labels: Sequence[Hashable]
    if parameters.initial is None:
        labels, opinions = range(parameters.n or 0), None
        _check_voters_suffice(len(labels), n_opinions)
        edges, triangles, cliques = random_complex(parameters, stream, group_size)
    else:
        network = arrays_of(load_initial(parameters.initial, seed))
        labels, edges, opinions = network.labels, network.edges, network.opinions
        _check_opinions_suit(network, n_opinions)
        _check_voters_suffice(len(labels), n_opinions)
        triangles = network.triangles()
        cliques = network.cliques(triangles, group_size)
        if parameters.simplex_density is not None:
            _promote([triangles, *cliques], parameters.simplex_density, network, stream)
        if parameters.q > 0 and not triangles.is_simplex.any():
            warn(
                "initial has no simplex, so the peer pressure q has no effect; "
                f"simplex_density promotes some of its {_called(group_size)}"
            )
    if opinions is None:
        opinions = _deal(stream, len(labels), parameters.m0, n_opinions)
    return Start(labels, edges, triangles, opinions, cliques, n_opinions)


def _deal(stream: Stream, n: int, m0: float, n_opinions: int) -> NDArray[Any]:
    """Opinions at random. More than two get equal shares, and the lowest get the remainder."""
    if n_opinions == 2:
        return _OPINIONS.take(random_subset(stream, n, round(n * (1 + m0) / 2)).view(np.int8))
    return (random_order(stream, n) % n_opinions).astype(np.int32)


def _check_voters_suffice(n: int, n_opinions: int) -> None:
    if n_opinions > max(n, 2):
        raise ValueError(f"n_opinions must be at most the {n:,} voters, not {n_opinions:,}")


def _check_opinions_suit(network: ComplexArrays, n_opinions: int) -> None:
    held = network.n_opinions
    if network.opinions is None or held == n_opinions:
        return
    if min(held, n_opinions) > 2 and network.opinions.max() < n_opinions:
        return
    found = "the two opinions +1 and -1" if held == 2 else f"{held:,} opinions, from 0 up"
    remedy = f"pass n_opinions={held} (--n-opinions {held})"
    if held > max(len(network.labels), 2):
        remedy = "they are more than its voters, so number them without gaps and pass n_opinions"
    raise ValueError(f"initial has {found}, and n_opinions is {n_opinions}: {remedy}")


def _draw(function: Callable[..., Any], seed: int) -> Any:
    """Call a function of a seed: by keyword if it has one of that name, as NetworkX's do."""
    signature = inspect.signature(function)
    named = signature.parameters.get("seed")
    by_name = named is not None and named.kind is not named.POSITIONAL_ONLY
    try:
        call = signature.bind(seed=seed) if by_name else signature.bind(seed)
    except TypeError as error:
        raise ValueError(
            f"initial must be a function of the seed alone ({error}), such as "
            "lambda seed: networkx.barabasi_albert_graph(500, 4, seed)"
        ) from None
    network = function(*call.args, **call.kwargs)
    if network is None:
        raise ValueError("initial is a function that returned None, and must return a network")
    return network


def _promote(
    by_size: Sequence[Triangles | Cliques], density: float, network: ComplexArrays, stream: Stream
) -> None:
    """Make simplices of uniform spares of the largest size, and of their faces."""
    *smaller, top = by_size
    available, size = top.voters.shape
    wanted = cliques_at(density, len(network.edges), size)
    if wanted > available:
        warn(
            f"simplex_density={density:g} asks for {wanted:,} simplices, but initial has too few "
            f"{_called(size)}: all {available:,} are simplices"
        )
    spares = np.flatnonzero(~top.is_simplex)
    missing = min(wanted, available) - (available - len(spares))
    chosen = spares[random_subset(stream, len(spares), max(missing, 0))]
    top.is_simplex[chosen] = True
    for faces in smaller:
        faces.is_simplex[lie_within(faces.voters, [top.voters[chosen]], len(network.labels))] = True


def _called(size: int) -> str:
    return "triangles" if size == 3 else f"cliques of {size}"
