"""HIF, the Hypergraph Interchange Format: JSON that lists which node is in which edge."""

import json
from collections.abc import Iterator
from itertools import chain, islice
from typing import IO, Any

import numpy as np

from asvm_mesa import __version__
from asvm_mesa.common import checks
from asvm_mesa.formats import labels
from asvm_mesa.formats.content import Content, attribute
from asvm_mesa.formats.kinds.json_groups import whole
from asvm_mesa.formats.lookalikes import note_numbers_as_text
from asvm_mesa.formats.messages import shown
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.topology.arrays import ComplexArrays
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of
from asvm_mesa.topology.groups import numbered

# Of what we put into HIF; raise it when an older reader would misread a new file. Version 2 has
# more than two opinions. A file gets the lowest version that holds it.
VERSION = 2
VERSION_KEY = "asvm_format"

_LARGEST_CLOSED = 8  # XGI builds every face of each group in an "asc" file
_KEYS = ("network-type", "metadata", "nodes", "edges", "incidences")
_NODE_KEYS = ("node", "weight", "attrs")
_RECORD_KEYS = {"nodes": _NODE_KEYS, "incidences": ("edge", *_NODE_KEYS, "direction")}


def write(complex: SimplicialComplex, file: IO[bytes]) -> None:
    """Write every voter, edge, simplex and larger group, one record a line."""
    nodes, arrays = labels.as_nodes(complex, lambda at: type(at) in (int, str)), arrays_of(complex)
    metadata = {VERSION_KEY: 1, "creator": f"asvm-mesa {__version__}"}
    if complex.n_opinions > 2:
        metadata |= {VERSION_KEY: 2, "n_opinions": complex.n_opinions}
    kind = "asc" if max(arrays.groups, default=0) <= _LARGEST_CLOSED else "undirected"
    file.write(f'{{"network-type": "{kind}",\n"metadata": {json.dumps(metadata)},\n'.encode())
    records = ({"node": id} | ({"attrs": attrs} if attrs else {}) for id, attrs in nodes.values())
    _write_list(file, "nodes", map(json.dumps, records))
    file.write(b",\n")
    _write_list(file, "incidences", _incidence_records(arrays, nodes))
    file.write(b"}\n")


def read(source: Source) -> Content:
    path, document = source.path, source.json
    metadata = _checked_metadata(document)
    incidences = _records(document, "incidences")
    implied = "directed" if any("direction" in record for record in incidences) else "undirected"
    if (kind := document.get("network-type", implied)) == "directed":
        raise ValueError("the hypergraph is directed, and the model's groups have no head or tail")
    checks.one_of("network-type", kind, ("asc", "undirected"))
    nodes = _node_attributes(_records(document, "nodes"))
    edges, members = _ids(incidences, "incidences", "edge"), _ids(incidences, "incidences", "node")
    if VERSION_KEY not in metadata:
        note_numbers_as_text(path, "node", [*nodes, *members])
        note_numbers_as_text(path, "edge", edges)
    number: dict[Any, int] = {}
    owners = np.array([number.setdefault(edge, len(number)) for edge in edges], np.int64)
    voters, places = numbered(nodes, members)
    content = Content(voters, places[owners.argsort(kind="stable")], np.bincount(owners), nodes)
    return labels.restored(path, content._replace(n_opinions=metadata.get("n_opinions")))


def _checked_metadata(document: Any) -> dict[str, Any]:
    if not isinstance(document, dict) or "incidences" not in document:
        raise ValueError("this JSON is not HIF, with its 'incidences', nor another that is read")
    if not isinstance(metadata := document.get("metadata", {}), dict):
        raise ValueError(f"'metadata' must be an object, not {shown(metadata)}")
    version = checks.whole_number(VERSION_KEY, metadata.get(VERSION_KEY, VERSION), 1)
    if version > VERSION:
        raise ValueError(f"it has format version {version}, newer than {VERSION}: update asvm-mesa")
    checks.known_names("HIF key", [key for key in document if key != "$schema"], _KEYS)
    return metadata


def _records(document: dict[str, Any], name: str) -> list[dict[str, Any]]:
    records = document.get(name, [])
    if not isinstance(records, list) or set(map(type, records)) - {dict}:
        raise ValueError(f"{name!r} must be a list of objects")
    keys = sorted(set(chain.from_iterable(records)))
    checks.known_names(f"key in {name!r},", keys, _RECORD_KEYS[name])
    return records


def _ids(records: list[dict[str, Any]], name: str, key: str) -> list[Any]:
    ids: list[Any] = [record.get(key) for record in records]
    for place in range(len(ids)) if set(map(type, ids)) - {int, str} else ():
        ids[place] = whole(ids[place])
        if type(ids[place]) not in (int, str):
            cause = f"record {place + 1} of {name!r} needs a string or an integer as its {key!r}"
            raise ValueError(f"{cause}: {shown(records[place])}")
    return ids


def _node_attributes(records: list[dict[str, Any]]) -> dict[Any, dict[str, Any]]:
    nodes: dict[Any, dict[str, Any]] = {}
    for node, record in zip(_ids(records, "nodes", "node"), records, strict=True):
        if not isinstance(attrs := record.get("attrs", {}), dict):
            raise ValueError(f"the 'attrs' of node {node!r} must be an object, not {shown(attrs)}")
        if node in nodes:
            before, now = attribute(nodes[node], "opinion"), attribute(attrs, "opinion")
            if None not in (before, now) and before != now:
                raise ValueError(f"node {node!r} is listed twice, with different opinions")
            attrs = nodes[node] | attrs
        nodes[node] = attrs
    return nodes


def _incidence_records(arrays: ComplexArrays, nodes: dict) -> Iterator[str]:
    spelled, first = [json.dumps(nodes[label][0]) for label in arrays.labels], 0
    for rows in (arrays.edges, arrays.simplices, *arrays.groups.values()):
        size = rows.shape[1]
        for place, voter in enumerate(rows.ravel().tolist()):
            yield f'{{"edge": {first + place // size}, "node": {spelled[voter]}}}'
        first += len(rows)


def _write_list(file: IO[bytes], name: str, records: Iterator[str]) -> None:
    file.write(f'"{name}": ['.encode())
    for at, block in enumerate(iter(lambda: ",\n".join(islice(records, 50_000)), "")):
        file.write(f"{',' * bool(at)}\n{block}".encode())
    file.write(b"\n]")


FORMAT = Format("hif", "HIF", read, lambda source: source.is_json, (".json", ".hif"))
