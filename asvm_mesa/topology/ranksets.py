"""Sets of colex ranks of pairs and triples, for compiled code."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.jit import inline

RankSet = NDArray[np.int64]  # a hash table of each rank plus 1, with 0 for a free slot


def new_set(most: int) -> RankSet:
    return np.zeros(1 << (2 * most).bit_length(), np.int64)


@inline
def home_of(rank: Any, table: RankSet) -> int:
    return ((rank * np.int64(0x5851F42D4C957F2D)) >> 32) & (len(table) - 1)


@inline
def slot_of(rank: Any, table: RankSet) -> int:
    """Where the rank is, or else would go."""
    slot = home_of(rank, table)
    while (table[slot] != 0) & (table[slot] != rank + 1):
        slot = (slot + 1) & (len(table) - 1)
    return slot


@inline
def pair_rank(a: Any, b: Any) -> Any:
    return a + (np.int64(b) * (b - 1) >> 1)


@inline
def triple_rank(a: Any, b: Any, c: Any) -> Any:
    below = np.uint64(pair_rank(0, c)) * np.uint64(max(c - 2, 0))  # which can take all 64 bits
    return pair_rank(a, b) + np.int64(below // np.uint64(3))


@inline
def pair_at(rank: Any) -> tuple[Any, Any]:
    """Exact for fewer than 2**24 voters."""
    b = int(math.sqrt(2.0 * rank + 0.25) + 0.5)
    return rank - pair_rank(0, b), b


@inline
def triple_at(rank: Any) -> tuple[Any, Any, Any]:
    c = int(np.cbrt(6.0 * rank)) + 1
    while triple_rank(0, 0, c + 1) <= rank:
        c += 1
    while triple_rank(0, 0, c) > rank:
        c -= 1
    a, b = pair_at(rank - triple_rank(0, 0, c))
    return a, b, c
