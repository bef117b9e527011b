"""The paper's random complex."""

import math

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.hints import prefetch
from asvm_mesa.common.jit import kernel
from asvm_mesa.common.parameters import Parameters, densities_do_not_fit
from asvm_mesa.common.sfc64 import Stream, keep_words, next_word, words_of
from asvm_mesa.topology import ranksets
from asvm_mesa.topology.arrays import Triangles
from asvm_mesa.topology.triangles import find_triangles

Ranks = NDArray[np.int64]


def random_complex(parameters: Parameters, stream: Stream) -> tuple[NDArray[np.int32], Triangles]:
    """Plant distinct uniform triples, make some of them simplices, and fill up with edges."""
    n, n_edges, n_simplices, n_spares = parameters.sizes()
    triples = _fill_up(stream, np.empty(0, np.int64), n_simplices + n_spares, math.comb(n, 3))
    faces = np.empty(3 * len(triples), np.int64)
    _list_faces(triples, faces)
    pairs = _fill_up(stream, faces, n_edges, math.comb(n, 2))
    if len(pairs) > n_edges:
        raise densities_do_not_fit(n_edges)
    pairs.sort()
    edges = np.empty((n_edges, 2), np.int32)
    _unrank_pairs(pairs, edges)
    # The order of drawing is random, so the first triples are a random choice.
    return edges, find_triangles(n, edges, triples[:n_simplices])


def _fill_up(stream: Stream, given: Ranks, goal: int, total: int) -> Ranks:
    """The distinct ranks among ``given``, then uniform new ones below ``total`` up to ``goal``."""
    ranks = np.empty(max(goal, len(given)) + 1, np.int64)
    table = ranksets.new_set(len(ranks))
    count = _keep_new(given, ranks, 0, len(given), total, table)
    while (missing := goal - int(count)) > 0:
        # Top bits of raw words, with those out of range dropped, are exactly uniform.
        bits = total.bit_length()
        drawn = np.empty((missing + missing // 16 + 8) * 2**bits // (total - int(count)), np.int64)
        _draw(stream, 64 - bits, drawn)
        count = _keep_new(drawn, ranks, count, goal, total, table)
    return ranks[:count]


@kernel
def _draw(stream: Stream, shift: int, drawn: Ranks) -> None:
    words = words_of(stream)
    for place in range(len(drawn)):
        word, words = next_word(words)
        drawn[place] = word >> np.uint64(shift)
    keep_words(stream, words)


@kernel
def _keep_new(values: Ranks, kept: Ranks, count: int, goal: int, total: int, table: Ranks) -> int:
    """Append the new values below ``total`` to the ``count`` kept ones, up to ``goal``."""
    fitting = 0
    for value in values:  # in a pass of its own, which needs no jump
        values[fitting] = value
        fitting += value < total
    for i in range(fitting):
        if count == goal:
            break
        prefetch(table, ranksets.home_of(values[min(i + 16, fitting - 1)], table))
        slot = ranksets.slot_of(values[i], table)
        kept[count] = values[i]
        count += table[slot] == 0
        table[slot] = values[i] + 1
    return count


@kernel
def _list_faces(triples: Ranks, faces: Ranks) -> None:
    for i in range(len(triples)):
        a, b, c = ranksets.triple_at(triples[i])
        faces[3 * i], faces[3 * i + 1] = ranksets.pair_rank(a, b), ranksets.pair_rank(a, c)
        faces[3 * i + 2] = ranksets.pair_rank(b, c)


@kernel
def _unrank_pairs(ranks: Ranks, edges: NDArray[np.int32]) -> None:
    for i in range(len(ranks)):
        edges[i, 0], edges[i, 1] = ranksets.pair_at(ranks[i])
