"""What follows when an edge takes cliques with it: simplices are replaced, and τ is noted.

It is plain Python on the primitives, so agents run it and the compiler reads it.
"""

from typing import Any

Counts = tuple[int, Any]  # of the simplices of three, and of the larger ones by size


def simplex_counts(model: Any) -> Counts:
    return model._tally.simplices, tuple(model._tally.larger_simplices)


def make_up_for_losses(model: Any, before: Counts, largest: int) -> None:
    """The edge was in cliques of up to ``largest`` voters, and the counts are from ``before``."""
    tally, (triples, larger) = model._tally, before
    if tally.has_larger_groups:
        for size in range(largest, 3, -1):
            for _ in range(larger[size] - tally.larger_simplices[size]):
                model.reconvert(size)
    for _ in range(triples - tally.simplices):
        model.reconvert()

    if triples and not tally.spare_triangles and not tally.tau > 0:
        model._network.note_tau(3)
        model._network.pause_at(0)
    if tally.has_larger_groups:
        for size in range(4, largest + 1):
            if larger[size] and not tally.larger_spares[size] and not tally.larger_tau[size] > 0:
                model._network.note_tau(size)
