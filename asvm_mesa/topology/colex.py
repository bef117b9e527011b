"""Numbering the k-tuples of ``range(n)`` in colex order (the paper's first appendix).

The tuple u₁ < … < u_k has the rank C(u₁, 1) + … + C(u_k, k), counting from 0.
"""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asvm_mesa.common import checks

_EXACT_ROOTS = 2**24  # below it, a double tells the roots of neighbouring pair ranks apart
_KEPT_ENTRIES = 30_000


def colex_unrank(ranks: ArrayLike, n: int, k: int) -> NDArray[np.int32]:
    """The ``k``-tuples of ``range(n)`` at the given colex ranks, exact at any size.

    Parameters
    ----------
    ranks
        One whole number from 0 to C(n, k) − 1, or an array of them.
    n, k
        The number of items, and the size of a tuple.

    Examples
    --------
    >>> colex_unrank([0, 1, 9], n=5, k=3).tolist()
    [[0, 1, 2], [0, 1, 3], [2, 3, 4]]
    """
    n = checks.whole_number("n", n, 1, 2**31 - 1)
    k = checks.whole_number("k", k, 1, n)
    given = ranks if isinstance(ranks, np.ndarray) else np.array(ranks, dtype=object)
    whole = given.dtype.kind in "iu" or all(isinstance(r, int | np.integer) for r in given.flat)
    if not whole or (given.size and not 0 <= given.min() <= given.max() < math.comb(n, k)):
        raise ValueError(f"ranks must be whole numbers from 0 to C({n}, {k}) - 1")
    return unrank(given.ravel(), n, k).reshape((*given.shape, k))


def unrank(ranks: NDArray[Any], n: int, k: int) -> NDArray[np.int32]:
    """The tuples for a flat array of ranks that are known to be in range."""
    binomials = _binomials(n, k)
    left = ranks.astype(binomials[0].dtype)
    tuples = np.empty((len(left), k), np.int32)
    for place in range(k - 1, 0, -1):
        if place == 1 and n < _EXACT_ROOTS:  # C(j, 2) ≤ left, solved for j
            entry = (np.sqrt(2.0 * left.astype(float) + 0.25) + 0.5).astype(np.intp)
        else:
            entry = binomials[place].searchsorted(left, side="right") - 1
        tuples[:, place] = entry
        left -= binomials[place][entry]
    tuples[:, 0] = left
    return tuples


def rank(tuples: NDArray[Any], n: int) -> NDArray[np.int64]:
    """The rank of each row of ``tuples``, whose entries must be increasing."""
    binomials = _binomials(n, tuples.shape[1])
    ranks = tuples[:, 0].astype(binomials[0].dtype)
    for place in range(1, len(binomials)):
        ranks += binomials[place].take(tuples[:, place])
    return ranks


def _binomials(n: int, k: int) -> list[NDArray[Any]]:
    """C(j, 1), …, C(j, k) for each j below n. Only small tables are kept for the next call."""
    return _kept_table(n, k) if n * k <= _KEPT_ENTRIES else _table(n, k)


def _table(n: int, k: int) -> list[NDArray[Any]]:
    """In Python integers where 63 bits are too few."""
    fits = math.comb(n, min(k, n // 2)) < 2**63
    rows = [np.arange(n, dtype=np.int64 if fits else object)]
    for _ in range(k - 1):
        rows.append(rows[-1].cumsum() - rows[-1])  # the hockey-stick identity
    return rows


_kept_table = functools.lru_cache(maxsize=2)(_table)  # those of pairs and of triples
