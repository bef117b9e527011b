"""The state that a run starts from, the same for both models."""

import inspect
import os
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.parameters import Parameters, triangles_at
from asvm_mesa.common.randomness import Purpose
from asvm_mesa.common.sfc64 import Stream, new_stream, random_subset
from asvm_mesa.common.warning import warn
from asvm_mesa.topology.arrays import Triangles
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of
from asvm_mesa.topology.convert import to_complex
from asvm_mesa.topology.random_complex import random_complex

_OPINIONS = np.array([-1, 1], np.int8)


class Start(NamedTuple):
    labels: Sequence[Hashable]
    edges: NDArray[np.int32]
    triangles: Triangles  # `is_simplex` includes those promoted by `simplex_density`
    opinions: NDArray[np.int8]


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


def make_start(parameters: Parameters, seed: int) -> Start:
    stream = new_stream(seed, Purpose.SET_UP)
    labels: Sequence[Hashable]
    if parameters.initial is None:
        labels, opinions = range(parameters.n or 0), None
        edges, triangles = random_complex(parameters, stream)
    else:
        network = arrays_of(load_initial(parameters.initial, seed))
        labels, edges, opinions = network.labels, network.edges, network.opinions
        triangles = network.triangles()
        if parameters.simplex_density is not None:
            _promote(triangles, parameters.simplex_density, len(edges), stream)
        if parameters.q > 0 and not triangles.is_simplex.any():
            warn(
                "initial has no simplex, so the peer pressure q has no effect; "
                "simplex_density promotes some of its triangles"
            )
    if opinions is None:
        plus = random_subset(stream, len(labels), round(len(labels) * (1 + parameters.m0) / 2))
        opinions = _OPINIONS.take(plus.view(np.int8))
    return Start(labels, edges, triangles, opinions)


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


def _promote(triangles: Triangles, density: float, n_edges: int, stream: Stream) -> None:
    wanted, available = triangles_at(density, n_edges), len(triangles.is_simplex)
    if wanted > available:
        warn(
            f"simplex_density={density:g} asks for {wanted:,} simplices, but initial has too few "
            f"triangles: all {available:,} are simplices"
        )
    spares = np.flatnonzero(~triangles.is_simplex)
    missing = min(wanted, available) - (available - len(spares))
    triangles.is_simplex[spares[random_subset(stream, len(spares), max(missing, 0))]] = True
