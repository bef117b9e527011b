"""Reading a compiled state from Python."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from asvm_mesa.engine.arrays.state import SIMPLEX, SPARE
from asvm_mesa.engine.arrays.storage import Array, Storage
from asvm_mesa.engine.audit import Indexes
from asvm_mesa.topology.arrays import ComplexArrays, canonical_arrays


def links_of(storage: Storage, voter: int) -> dict[int, int]:
    """The edge to each neighbour."""
    start, degree, *_ = storage.tables["voters"].item(voter)
    lists = (
        storage.tables[name][start : start + degree].tolist() for name in ("links", "link_edges")
    )
    return dict(zip(*lists, strict=True))


def opinions(storage: Storage) -> Array:
    return 2 * storage.tables["plus"] - 1


def arrays(storage: Storage, labels: Sequence[Hashable]) -> ComplexArrays:
    edges = _edges(storage)
    ends, simplices = np.column_stack([edges["a"], edges["b"]]), _of_kind(storage, SIMPLEX)
    return canonical_arrays(labels, ends, simplices["voters"], opinions(storage))


def indexes(storage: Storage) -> Indexes:
    tables, edges, spares = storage.tables, _edges(storage), _of_kind(storage, SPARE)
    triples = [tuple(voters) for voters in tables["triangles"]["voters"].tolist()]
    return Indexes(
        edges=edges[["a", "b"]].tolist(),
        links=[
            (voter, other, edge)
            for voter in range(len(tables["voters"]))
            for other, edge in links_of(storage, voter).items()
        ],
        spares=list(map(tuple, spares["voters"].tolist())),
        spare_places=spares["place"].tolist(),
        on_edge=[(e, triples[k], triples[k][j]) for e, k, j in _corners(edges, tables["on_edge"])],
        simplices_per_edge=edges["simplices"].tolist(),
        at_voter=[(a, triples[k]) for a, k, _ in _corners(tables["voters"], tables["at_voter"])],
    )


def _edges(storage: Storage) -> Array:
    return storage.tables["edges"][: storage.fields["n_edges"]]


def _of_kind(storage: Storage, kind: int) -> Array:
    counter = "simplices" if kind == SIMPLEX else "spare_triangles"
    numbers = storage.tables["listed"][kind::3][: storage.fields[counter]]
    return storage.tables["triangles"][numbers]


def _corners(owners: Array, chains: Array) -> Iterator[tuple[int, int, int]]:
    """(owner, triangle, corner within it) along every list."""
    following = chains["next"].tolist()
    for owner, corner in enumerate(owners["first_corner"].tolist()):
        while corner:
            yield owner, corner // 4, corner % 4
            corner = following[corner]
