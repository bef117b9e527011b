"""The slow recount behind ``model.verify()``."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from asvm_mesa.engine.tally import Tally, recount
from asvm_mesa.topology.arrays import ComplexArrays

Row = Sequence[int]  # the numbers of some voters, in any order
_HISTORY = "updates", "edges_change", "tau", "larger_tau"  # which no recount can tell


class Indexes(NamedTuple):
    """What a model's look-up structures say, in voter numbers."""

    edges: Sequence[Row]  # the ends of each edge
    links: list[tuple[int, int, int]]  # (voter, neighbour, edge)
    spares: Sequence[Sequence[tuple[Row, int]]]  # for each size: (spare, where it believes it is)
    on_face: Sequence[tuple[Row, Row, int]]  # (face, clique of one more, opposite voter)
    simplices_per_edge: list[int]  # of three voters
    at_voter: Sequence[tuple[int, Row]]  # (voter, simplex)
    camps: list[list[tuple[int, int]]]  # likewise for the voters of each opinion, if over two


def audit(
    state: ComplexArrays, kept: Mapping[int, np.ndarray], tally: Tally, indexes: Indexes
) -> None:
    """``kept`` is the simplices of each size, to which ``state`` has added any missing face."""
    assert state.opinions is not None
    simplices = _rows(row for rows in kept.values() for row in rows.tolist())
    faces = {face for s in simplices if len(s) > 3 for face in combinations(s, len(s) - 1)}
    _expect("faces that are no simplices", sorted(faces.difference(simplices)), [])

    triangles = state.triangles()
    larger = state.cliques(triangles, tally.group_size)
    counted = recount(state.opinions, state.edges, triangles, larger, tally.n_opinions)
    for name, count in tally.counts().items():
        if name not in _HISTORY:
            _expect(f"counters, in {name},", count, getattr(counted, name))

    edges = [tuple(sorted(ends)) for ends in indexes.edges]
    _expect("edges", sorted(edges), _rows(state.edges.tolist()))
    links = [(*ends, edge) for edge, pair in enumerate(edges) for ends in (pair, pair[::-1])]
    _expect("neighbours", sorted(indexes.links), sorted(links))

    by_size = [triangles.voters, *(of_size.voters for of_size in larger)]
    cliques = _rows(row for voters in by_size for row in voters.tolist())
    spares = [spare for listed in indexes.spares for spare, _ in listed]
    _expect("cliques", _rows([*spares, *simplices]), cliques)
    for listed in (*indexes.spares, *indexes.camps):
        _expect("places in a list", [place for _, place in listed], list(range(len(listed))))
    _expect(
        "cliques by face",
        sorted((_row(face), _row(clique), other) for face, clique, other in indexes.on_face),
        sorted((f, c, sum(c) - sum(f)) for c in cliques for f in combinations(c, len(c) - 1)),
    )
    per_edge: Counter[Any] = Counter(
        side for s in simplices if len(s) == 3 for side in combinations(s, 2)
    )
    _expect("simplices by edge", indexes.simplices_per_edge, [per_edge[edge] for edge in edges])
    _expect(
        "simplices by voter",
        sorted((voter, _row(simplex)) for voter, simplex in indexes.at_voter),
        sorted((voter, simplex) for simplex in simplices for voter in simplex),
    )
    if not tally.has_two_opinions:
        campers = [
            (voter, camp) for camp, listed in enumerate(indexes.camps) for voter, _ in listed
        ]
        _expect("camps", sorted(campers), list(enumerate(state.opinions.tolist())))


def _row(voters: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted(voters))


def _rows(rows: Iterable[Iterable[int]]) -> list[tuple[int, ...]]:
    return sorted(map(_row, rows))


def _expect(what: str, kept: Any, counted: Any) -> None:
    if kept != counted:
        raise AssertionError(f"the {what} differ from a recount: {kept!r:.300} != {counted!r:.300}")
