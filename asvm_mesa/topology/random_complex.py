"""The paper's random complex."""

import math

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.hints import prefetch
from asvm_mesa.common.jit import inline, kernel
from asvm_mesa.common.parameters import Parameters, densities_do_not_fit
from asvm_mesa.topology import colex
from asvm_mesa.topology.arrays import ComplexArrays, distinct, faces

Ranks = NDArray[np.int64]


def random_complex(parameters: Parameters, rng: np.random.Generator) -> ComplexArrays:
    """Plant distinct uniform triples, make some of them simplices, and fill up with edges."""
    n, n_edges, n_simplices, n_spares = parameters.sizes()
    drawn = add_distinct(rng, np.empty(0, np.int64), n_simplices + n_spares, math.comb(n, 3))
    # The order of drawing is random, so the first ones are a random choice. Sorting each part
    # gives the simplices their canonical order, and keeps the unranking in the cache.
    drawn[:n_simplices].sort()
    drawn[n_simplices:].sort()
    triples = colex.unrank(drawn, n, 3)
    edges = distinct(colex.rank(faces(triples), n))
    if len(edges) > n_edges:
        raise densities_do_not_fit(n_edges)
    edges = np.sort(add_distinct(rng, edges, n_edges, math.comb(n, 2)))
    return ComplexArrays(range(n), colex.unrank(edges, n, 2), triples[:n_simplices], None)


def add_distinct(rng: np.random.Generator, held: Ranks, goal: int, total: int) -> Ranks:
    """Extend ``held`` to ``goal`` distinct uniform numbers below ``total``, in the order drawn."""
    while (missing := goal - len(held)) > 0:
        # Top bits of raw words, with those out of range dropped, are exactly uniform.
        bits = total.bit_length()
        draws = (missing + missing // 16 + 8) * 2**bits // (total - len(held))
        drawn = rng.bit_generator.random_raw(draws) >> np.uint64(64 - bits)
        both = np.concatenate([held, drawn.view(np.int64)])
        table = np.zeros(1 << (goal + goal // 2).bit_length(), np.int64)
        with np.errstate(over="ignore"):  # the hash wraps round, also where Numba is off
            held = both[: _keep_new(both, total, goal, table)]
    return held


@kernel
def _keep_new(values: Ranks, total: int, goal: int, table: Ranks) -> int:
    """Move the first ``goal`` distinct values below ``total`` to the front, and count them."""
    kept = 0
    for i in range(len(values)):
        prefetch(table, _home(values[min(i + 16, len(values) - 1)], table))
        value = values[i]
        if value < total and kept < goal:
            slot = _home(value, table)
            while table[slot] != 0 and table[slot] != value + 1:
                slot = (slot + 1) & (len(table) - 1)
            values[kept] = value
            kept += table[slot] == 0
            table[slot] = value + 1
    return kept


@inline
def _home(value: int, table: Ranks) -> int:
    return ((value * 0x5851F42D4C957F2D) >> 32) & (len(table) - 1)
