"""The paper's random complex."""

import math

import numpy as np

from asvm_mesa.parameters import Parameters, densities_do_not_fit
from asvm_mesa.randomness import add_distinct
from asvm_mesa.topology import colex
from asvm_mesa.topology.arrays import ComplexArrays, distinct, faces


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
