"""The slow recount behind ``model.verify()``."""

from collections.abc import Iterable
from itertools import combinations
from typing import Any, NamedTuple

from asvm_mesa.engine.tally import Tally, recount
from asvm_mesa.topology.arrays import ComplexArrays


class Indexes(NamedTuple):
    """What a model's look-up structures say, in voter numbers."""

    edges: list[tuple[int, int]]  # the ends of each edge
    links: list[tuple[int, int, int]]  # (voter, neighbour, edge)
    spares: list[tuple[int, ...]]
    spare_places: list[int]  # where each spare believes that it is in that list
    on_edge: list[tuple[int, tuple[int, ...], int]]  # (edge, triangle, opposite voter)
    simplices_per_edge: list[int]
    at_voter: list[tuple[int, tuple[int, ...]]]  # (voter, simplex)


def audit(state: ComplexArrays, tally: Tally, indexes: Indexes) -> None:
    assert state.opinions is not None
    triangles = state.triangles()
    counted = recount(state.opinions, state.edges, triangles)
    counted.updates, counted.tau = tally.updates, tally.tau
    for name, count in tally.counts().items():
        _expect(f"counters, in {name},", count, getattr(counted, name))

    cliques = _rows(triangles.voters.tolist())
    simplices = _rows(state.simplices.tolist())
    number = {tuple(sorted(ends)): edge for edge, ends in enumerate(indexes.edges)}
    _expect("edges", _rows(indexes.edges), _rows(state.edges.tolist()))
    links = [(*ends, edge) for pair, edge in number.items() for ends in (pair, pair[::-1])]
    _expect("neighbours", sorted(indexes.links), sorted(links))
    _expect("triangles", _rows([*indexes.spares, *simplices]), cliques)
    _expect("places of the spares", indexes.spare_places, list(range(len(indexes.spares))))
    _expect(
        "triangles by edge",
        sorted((edge, tuple(sorted(voters)), third) for edge, voters, third in indexes.on_edge),
        sorted((number[s], t, sum(t) - sum(s)) for t in cliques for s in combinations(t, 2)),
    )
    per_edge = [0] * len(number)
    for simplex in simplices:
        for side in combinations(simplex, 2):
            per_edge[number[side]] += 1
    _expect("simplices by edge", indexes.simplices_per_edge, per_edge)
    _expect(
        "simplices by voter",
        sorted((voter, tuple(sorted(simplex))) for voter, simplex in indexes.at_voter),
        sorted((voter, simplex) for simplex in simplices for voter in simplex),
    )


def _rows(rows: Iterable[Iterable[int]]) -> list[tuple[int, ...]]:
    return sorted(tuple(sorted(row)) for row in rows)


def _expect(what: str, kept: Any, counted: Any) -> None:
    if repr(kept) != repr(counted):  # by repr, since τ may be NaN
        raise AssertionError(f"the {what} differ from a recount: {kept!r:.300} != {counted!r:.300}")
