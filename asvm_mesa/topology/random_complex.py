"""The paper's random complex, and the same with planted cliques of more than three voters."""

import math
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.hints import prefetch
from asvm_mesa.common.jit import kernel
from asvm_mesa.common.parameters import Parameters, densities_do_not_fit, triangles_at
from asvm_mesa.common.sfc64 import Stream, keep_words, next_word, words_of
from asvm_mesa.topology import cliques, colex, ranksets
from asvm_mesa.topology.arrays import Cliques, Triangles, faces, first_places
from asvm_mesa.topology.triangles import Indices, find_triangles

Ranks = NDArray[np.int64]


def random_complex(
    parameters: Parameters, stream: Stream, group_size: int = 3
) -> tuple[Indices, Triangles, tuple[Cliques, ...]]:
    """Plant distinct uniform cliques, make some of them simplices, and fill up with edges."""
    if group_size > 3:
        return _with_groups(parameters, stream, group_size)
    n, n_edges, n_simplices, n_spares = parameters.sizes()
    triples = _fill_up(stream, np.empty(0, np.int64), n_simplices + n_spares, math.comb(n, 3))
    sides = np.empty(3 * len(triples), np.int64)
    _list_faces(triples, sides)
    edges = _edges(stream, sides, n, n_edges)
    # The order of drawing is random, so the first triples are a random choice.
    return edges, find_triangles(n, edges, triples[:n_simplices]), ()


def random_order(stream: Stream, count: int) -> NDArray[np.intp]:
    """The numbers below ``count``, shuffled."""
    keys = np.empty(count, np.int64)
    _draw(stream, 1, keys)
    return keys.argsort(kind="stable")


def cliques_at(density: float | None, n_edges: int, size: int) -> int:
    """The number of cliques of a size at ``density`` per edge: ⌊density × edges / C(size, 2)⌋.

    >>> cliques_at(0.2, 2000, 3), cliques_at(0.2, 2000, 5)
    (133, 40)
    """
    return triangles_at((density or 0) * (3 / math.comb(size, 2)), n_edges)


def _with_groups(
    parameters: Parameters, stream: Stream, size: int
) -> tuple[Indices, Triangles, tuple[Cliques, ...]]:
    n, at_first = parameters.sizes()[0], stream.copy()
    with suppress(cliques.TooManyCliques):
        if _expected_cliques(parameters, size) <= cliques.MAX_CLIQUES:
            edges, triangles, simplices = _plant(parameters, stream, size)
            return (
                edges,
                triangles,
                cliques.find_cliques(n, edges, triangles, {size: simplices}, size),
            )
    fits = next((k for k in range(size - 1, 3, -1) if _fits(parameters, at_first.copy(), k)), 3)
    raise cliques.too_many_cliques(size, fits)


def _planted(parameters: Parameters, size: int) -> tuple[int, int]:
    """How many simplices of that size are planted, and how many cliques in all."""
    n_edges = parameters.sizes()[1]
    simplices = cliques_at(parameters.simplex_density, n_edges, size)
    return simplices, simplices + cliques_at(parameters.triangle_density, n_edges, size)


def _expected_cliques(parameters: Parameters, size: int) -> float:
    """Of more than three voters: the planted ones with their faces, and those of a plain graph."""
    n, n_edges = parameters.sizes()[:2]
    planted, filled = _planted(parameters, size)[1], n_edges / max(math.comb(n, 2), 1)
    return sum(
        min(
            math.comb(n, k),
            max(planted * math.comb(size, k), math.comb(n, k) * filled ** math.comb(k, 2)),
        )
        for k in range(4, size + 1)
    )


def _fits(parameters: Parameters, stream: Stream, size: int) -> bool:
    """Whether the cliques are within the limit. Each size has a network of its own."""
    n, n_edges = parameters.sizes()[:2]
    expected = _expected_cliques(parameters, size)
    if (2 * n_edges / n) ** 2 < n / 10 or expected > cliques.MAX_CLIQUES:
        return 1.01 * expected <= cliques.MAX_CLIQUES  # so sparse that few arise by chance
    try:
        cliques.count_cliques(n, *_plant(parameters, stream, size)[:2], size)
    except ValueError:
        return False
    return True


def _plant(parameters: Parameters, stream: Stream, size: int) -> tuple[Indices, Triangles, Indices]:
    """The edges and triangles, and the planted simplices."""
    n, n_edges = parameters.sizes()[:2]
    n_simplices, n_planted = _planted(parameters, size)
    if n_planted > math.comb(n, size):
        raise ValueError(
            f"{n:,} voters have no room for {n_planted:,} groups of {size}: lower group_size, "
            "simplex_density or triangle_density"
        )
    planted = _distinct_sets(stream, n, size, n_planted)
    edges = _edges(stream, colex.rank(faces(planted), n), n, n_edges)
    simplices = planted[:n_simplices]
    return edges, find_triangles(n, edges, colex.rank(faces(simplices, 3), n)), simplices


def _distinct_sets(stream: Stream, n: int, size: int, goal: int) -> Indices:
    """Uniform sets of voters in the order of drawing, member by member: ranks pass 63 bits."""
    sets, total = np.empty((0, size), np.int32), math.comb(n, size)
    while (missing := goal - len(sets)) > 0:
        drawn = np.empty((missing * total // (total - len(sets)), size), np.int32)
        for place in range(size):
            member = _below(stream, n - place, len(drawn))
            for taken in drawn.T[:place]:
                member += member >= taken
            drawn[:, place] = member
            drawn[:, : place + 1].sort(axis=1)
        sets = np.concatenate([sets, drawn])
        sets = sets[np.sort(first_places(sets, n))[:goal]]
    return sets


def _below(stream: Stream, total: int, count: int) -> Ranks:
    """Uniform numbers below ``total``, which may repeat."""
    kept = np.empty(0, np.int64)
    while len(kept) < count:
        drawn = np.empty(2 * (count - len(kept)), np.int64)
        _draw(stream, 64 - total.bit_length(), drawn)
        kept = np.concatenate([kept, drawn[drawn < total]])
    return kept[:count]


def _edges(stream: Stream, planted: Ranks, n: int, n_edges: int) -> Indices:
    """The pairs with the ranks ``planted``, and uniform others up to ``n_edges``."""
    pairs = _fill_up(stream, planted, n_edges, math.comb(n, 2))
    if len(pairs) > n_edges:
        raise densities_do_not_fit(n_edges)
    pairs.sort()
    edges = np.empty((n_edges, 2), np.int32)
    _unrank_pairs(pairs, edges)
    return edges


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
def _list_faces(triples: Ranks, sides: Ranks) -> None:
    for i in range(len(triples)):
        a, b, c = ranksets.triple_at(triples[i])
        sides[3 * i], sides[3 * i + 1] = ranksets.pair_rank(a, b), ranksets.pair_rank(a, c)
        sides[3 * i + 2] = ranksets.pair_rank(b, c)


@kernel
def _unrank_pairs(ranks: Ranks, edges: NDArray[np.int32]) -> None:
    for i in range(len(ranks)):
        edges[i, 0], edges[i, 1] = ranksets.pair_at(ranks[i])
