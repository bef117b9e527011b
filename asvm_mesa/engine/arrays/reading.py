"""Reading a compiled state from Python."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from asvm_mesa.engine.arrays.state import SIMPLEX, SPARE
from asvm_mesa.engine.arrays.storage import Array, Storage
from asvm_mesa.engine.audit import Indexes, Row


def links_of(storage: Storage, voter: int) -> dict[int, int]:
    """The edge to each neighbour."""
    start, degree, *_ = storage.tables["voters"].item(voter)
    lists = (
        storage.tables[name][start : start + degree].tolist() for name in ("links", "link_edges")
    )
    return dict(zip(*lists, strict=True))


def opinions(storage: Storage, voters: Any = slice(None)) -> Array:
    if storage.fields["n_opinions"] > 2:
        return storage.tables["opinions"][voters].copy()
    return 2 * storage.tables["plus"][voters] - 1


def rows(storage: Storage) -> tuple[Array, Array, dict[int, Array]]:
    edges, simplices = _edges(storage), {}
    for size in range(3, storage.fields["group_size"] + 1):
        simplices[size] = _voters(storage, size)[_numbers(storage, size, SIMPLEX)]
    return opinions(storage), np.column_stack([edges["a"], edges["b"]]), simplices


def indexes(storage: Storage) -> Indexes:
    tables, edges, width = storage.tables, _edges(storage), int(storage.fields["group_size"])
    ends, triples = edges[["a", "b"]].tolist(), _voters(storage, 3).tolist()
    on_edge = _chained(edges["first_corner"], tables["on_edge"])
    at_voter = _chained(tables["voters"]["first_corner"], tables["at_voter"])
    on_face, at_member = _larger_indexes(storage) if width > 3 else ([], [])
    return Indexes(
        edges=ends,
        links=[
            (voter, other, edge)
            for voter in range(len(tables["voters"]))
            for other, edge in links_of(storage, voter).items()
        ],
        spares=[_spares(storage, size) for size in range(3, width + 1)],
        on_face=[(ends[e], triples[c // 4], triples[c // 4][c % 4]) for e, c in on_edge] + on_face,
        simplices_per_edge=edges["simplices"].tolist(),
        at_voter=[(a, triples[corner // 4]) for a, corner in at_voter] + at_member,
        camps=[
            [(a, tables["camp_places"].item(a)) for a in tables["campers"][start:][:size].tolist()]
            for start, size, _ in (tables["camps"].tolist() if "camps" in tables else ())
        ],
    )


def _larger_indexes(storage: Storage) -> tuple[list[Any], list[Any]]:
    tables, used = storage.tables, storage.fields["cliques_used"]
    cliques, corners = tables["cliques"][:used], tables["corners"].tolist()
    whole = _voters(storage, storage.fields["group_size"])[:used].tolist()
    members = [row[:size] for row, size in zip(whole, cliques["size"].tolist(), strict=True)]
    faces = [*_voters(storage, 3).tolist(), *members]
    firsts = np.concatenate([tables["over_triangle"], cliques["first_corner"]])
    on_face = [
        (faces[face], members[corners[corner][2]], corners[corner][0])
        for face, corner in _chained(firsts, tables["on_face"])
    ]
    at_member = _chained(tables["first_as_member"], tables["at_member"])
    return on_face, [(a, members[corners[corner][2]]) for a, corner in at_member]


def _edges(storage: Storage) -> Array:
    return storage.tables["edges"][: storage.fields["n_edges"]]


def _voters(storage: Storage, size: int) -> Array:
    """A row for each number that a clique of this size may have."""
    if size == 3:
        return storage.tables["triangles"]["voters"]
    return storage.tables["corners"]["voter"].reshape(-1, storage.fields["group_size"])[:, :size]


def _numbers(storage: Storage, size: int, kind: int) -> Array:
    s, tables = storage.fields, storage.tables
    if size == 3:
        count = s["simplices" if kind == SIMPLEX else "spare_triangles"]
        listed = tables["listed"][kind::3][:count]
        held = tables["triangles"][listed]  # one that disagrees is left out, for `verify` to see
        return listed[(held["kind"] == kind) & (held["place"] == np.arange(len(listed)))]
    if kind == SPARE:
        return tables["larger_listed"][size - 4 :: s["group_size"] - 3][: s["larger_spares"][size]]
    cliques = tables["cliques"][: s["cliques_used"]]
    return np.flatnonzero((cliques["size"] == size) & (cliques["kind"] == kind))


def _spares(storage: Storage, size: int) -> list[tuple[Row, int]]:
    numbers = _numbers(storage, size, SPARE)
    places = storage.tables["triangles" if size == 3 else "cliques"]["place"][numbers]
    return list(zip(_voters(storage, size)[numbers].tolist(), places.tolist(), strict=True))


def _chained(firsts: Array, chains: Array) -> Iterator[tuple[int, int]]:
    """(owner, corner) along every list."""
    following = chains["next"].tolist()
    for owner, corner in enumerate(firsts.tolist()):
        while corner:
            yield owner, corner
            corner = following[corner]
