"""Reading a compiled state from Python."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from asvm_mesa.engine.arrays.state import SIMPLEX, SPARE, Records, State
from asvm_mesa.engine.audit import Indexes
from asvm_mesa.engine.columns import Tally
from asvm_mesa.topology.arrays import ComplexArrays, canonical_arrays


def copy_counts(s: State, tally: Tally) -> None:
    updates, plus_voters, active_edges, plus_edges, by_plus, by_kind, tau, *_ = s.counts.item(0)
    tally.updates, tally.plus_voters, tally.tau = updates, plus_voters, tau
    tally.active_edges, tally.plus_edges = active_edges, plus_edges
    tally.by_plus, tally.spare_triangles = by_plus.tolist(), int(by_kind[SPARE])


def arrays(s: State, labels: Sequence[Hashable]) -> ComplexArrays:
    edges = np.column_stack([s.edges["a"], s.edges["b"]])
    opinions = 2 * s.plus.astype(np.int8) - 1
    return canonical_arrays(labels, edges, _of_kind(s, SIMPLEX)["voters"], opinions)


def indexes(s: State) -> Indexes:
    triples = [tuple(voters) for voters in s.triangles["voters"].tolist()]
    spares = _of_kind(s, SPARE)
    return Indexes(
        edges=s.edges[["a", "b"]].tolist(),
        links=[
            (voter, other, edge)
            for voter, (start, degree) in enumerate(s.voters[["start", "degree"]].tolist())
            for other, edge in s.links[start : start + degree].tolist()
        ],
        spares=spares["voters"].tolist(),
        spare_places=spares["place"].tolist(),
        on_edge=[(e, triples[k], triples[k][j]) for e, k, j in _corners(s.edges, s.on_edge)],
        simplices_per_edge=s.edges["simplices"].tolist(),
        at_voter=[(voter, triples[k]) for voter, k, _ in _corners(s.voters, s.at_voter)],
    )


def _of_kind(s: State, kind: int) -> Records:
    return s.triangles[s.by_kind[: s.counts["by_kind"][0, kind], kind]]


def _corners(owners: Records, chains: Records) -> Iterator[tuple[int, int, int]]:
    """(owner, triangle, corner within it) along every list."""
    following = chains["next"].tolist()
    for owner, corner in enumerate(owners["first_corner"].tolist()):
        while corner:
            yield owner, corner // 4, corner % 4
            corner = following[corner]
