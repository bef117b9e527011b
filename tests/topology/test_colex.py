import math
import tracemalloc
from itertools import combinations
from math import comb

import numba
import numpy as np
import pytest

from asvm_mesa import colex_unrank
from asvm_mesa.common.parameters import MAX_VOTERS
from asvm_mesa.topology import ranksets
from asvm_mesa.topology.colex import rank


@pytest.mark.parametrize("k", range(1, 9))
def test_unranking_lists_all_tuples_in_colex_order(k):
    expected = sorted(combinations(range(8), k), key=lambda entries: entries[::-1])
    found = colex_unrank(range(comb(8, k)), 8, k)
    assert list(map(tuple, found.tolist())) == expected
    assert rank(found, 8).tolist() == list(range(len(expected)))


@pytest.mark.parametrize(("n", "k"), [(MAX_VOTERS, 2), (MAX_VOTERS, 3), (5000, 9), (100, 97)])
def test_unranking_is_exact_where_floats_are_not(n, k):
    edge = comb(n - 1, k)
    ranks = [0, edge - 1, edge, comb(n, k) // 3, comb(n, k) - 1]
    for expected, entries in zip(ranks, colex_unrank(ranks, n, k).tolist(), strict=True):
        assert entries == sorted(set(entries))
        assert sum(comb(entry, i) for i, entry in enumerate(entries, start=1)) == expected


def test_one_rank_gives_one_tuple():
    assert colex_unrank(4, 5, 3).tolist() == [0, 1, 4]


@pytest.mark.parametrize("ranks", [-1, 10, 0.5, np.array([1.0])])
def test_a_bad_rank_is_refused(ranks):
    with pytest.raises(ValueError, match="ranks must be"):
        colex_unrank(ranks, 5, 3)


def test_the_tables_of_a_large_complex_are_not_kept():
    tracemalloc.start()
    colex_unrank(0, 1_000_000, 3)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert kept < peak / 100


@numba.njit
def _there_and_back(rank):
    a, b, c = ranksets.triple_at(rank)
    return (a, b, c), ranksets.triple_rank(a, b, c)


def test_the_compiled_ranks_are_exact_up_to_the_most_voters():
    borders = [math.comb(c, 3) + step for c in (4, 1000, 2**21, MAX_VOTERS) for step in (-2, -1)]
    ranks = [0, *borders, *(rank + 2 for rank in borders[:-2])]
    for place, triple in zip(ranks, colex_unrank(ranks, MAX_VOTERS, 3).tolist(), strict=True):
        assert _there_and_back(place) == (tuple(triple), place)
