"""HIF, the Hypergraph Interchange Format: JSON that lists which node is in which edge."""

import json
import os
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import IO, Any

import numpy as np

from asvm_mesa import __version__
from asvm_mesa.common import checks
from asvm_mesa.formats import labels
from asvm_mesa.formats.content import Content, attribute
from asvm_mesa.formats.kinds.json_groups import whole
from asvm_mesa.formats.lookalikes import note_numbers_as_text
from asvm_mesa.formats.messages import FilePath, shown
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of
from asvm_mesa.topology.groups import numbered

VERSION = 1  # of what we put into HIF; raise it when an older reader would misread a new file
VERSION_KEY = "asvm_format"

_KEYS = ("network-type", "metadata", "nodes", "edges", "incidences")
_RECORD_KEYS = {
    "nodes": ("node", "weight", "attrs"),
    "incidences": ("edge", "node", "weight", "direction", "attrs"),
}


def read(source: Source) -> Content:
    try:
        return _content(source.path, source.json)
    except ValueError as error:
        if str(error).startswith(os.fspath(source.path)):
            raise
        raise source.problem(str(error)) from None


def write(complex: SimplicialComplex, file: IO[bytes]) -> None:
    """Write every voter, edge and simplex, one record a line."""
    ids, originals = labels.file_ids(complex.nodes, lambda label: type(label) in (int, str))
    metadata = {VERSION_KEY: VERSION, "creator": f"asvm-mesa {__version__}"}
    file.write(f'{{"network-type": "asc",\n"metadata": {json.dumps(metadata)},\n'.encode())
    _write_list(file, "nodes", _node_records(complex, ids, originals))
    file.write(b",\n")
    _write_list(file, "incidences", _incidence_records(complex, ids))
    file.write(b"}\n")


def _content(path: FilePath, document: Any) -> Content:
    _check_kind(document)
    incidences = _records(document, "incidences")
    if "network-type" not in document and any("direction" in record for record in incidences):
        raise _directed()
    nodes = _node_attributes(_records(document, "nodes"))
    edges, members = _ids(incidences, "incidences", "edge"), _ids(incidences, "incidences", "node")
    if VERSION_KEY not in document.get("metadata", {}):
        note_numbers_as_text(path, "node", [*nodes, *members])
        note_numbers_as_text(path, "edge", edges)
    number: dict[Any, int] = {}
    owners = np.array([number.setdefault(edge, len(number)) for edge in edges], np.int64)
    voters, places = numbered(nodes, members)
    content = Content(voters, places[owners.argsort(kind="stable")], np.bincount(owners), nodes)
    return labels.restored(path, content)


def _check_kind(document: Any) -> None:
    if not isinstance(document, dict) or "incidences" not in document:
        raise ValueError(
            "this JSON is not HIF, which has a list of 'incidences', nor a list of groups, nor "
            "that of XGI or hypergraphx"
        )
    metadata = document.get("metadata", {})
    if not isinstance(metadata, dict):
        raise ValueError(f"'metadata' must be an object, not {shown(metadata)}")
    version = checks.whole_number(VERSION_KEY, metadata.get(VERSION_KEY, VERSION), 1)
    if version > VERSION:
        raise ValueError(
            f"it has format version {version} and this asvm-mesa reads up to {VERSION}: "
            "update asvm-mesa"
        )
    checks.known_names("HIF key", [key for key in document if key != "$schema"], _KEYS)
    kind = document.get("network-type", "undirected")
    if kind == "directed":
        raise _directed()
    checks.one_of("network-type", kind, ("asc", "undirected"))


def _directed() -> ValueError:
    return ValueError(
        "the hypergraph is directed, and the model's edges and simplices have no head or tail"
    )


def _records(document: dict[str, Any], name: str) -> list[dict[str, Any]]:
    records = document.get(name, [])
    if not isinstance(records, list) or set(map(type, records)) - {dict}:
        raise ValueError(f"{name!r} must be a list of objects")
    keys = sorted(set(chain.from_iterable(records)))
    checks.known_names(f"key in {name!r},", keys, _RECORD_KEYS[name])
    return records


def _ids(records: list[dict[str, Any]], name: str, key: str) -> list[Any]:
    ids: list[Any] = [record.get(key) for record in records]
    if set(map(type, ids)) - {int, str}:
        for place, value in enumerate(ids):
            ids[place] = whole(value)
            if type(ids[place]) not in (int, str):
                raise ValueError(
                    f"record {place + 1} of {name!r} needs a string or an integer as its {key!r}: "
                    f"{shown(records[place])}"
                )
    return ids


def _node_attributes(records: list[dict[str, Any]]) -> dict[Any, dict[str, Any]]:
    nodes: dict[Any, dict[str, Any]] = {}
    for node, record in zip(_ids(records, "nodes", "node"), records, strict=True):
        attrs = record.get("attrs", {})
        if not isinstance(attrs, dict):
            raise ValueError(f"the 'attrs' of node {node!r} must be an object, not {shown(attrs)}")
        if node in nodes:
            before, now = attribute(nodes[node], "opinion"), attribute(attrs, "opinion")
            if None not in (before, now) and before != now:
                raise ValueError(f"node {node!r} is listed twice, with different opinions")
            attrs = nodes[node] | attrs
        nodes[node] = attrs
    return nodes


def _node_records(complex: SimplicialComplex, ids: dict, originals: dict) -> Iterator[str]:
    opinions = complex.opinions
    for label in complex.nodes:
        attrs: dict[str, Any] = {"opinion": opinions[label]} if opinions else {}
        if label in originals:
            attrs[labels.ATTRIBUTE] = originals[label]
        yield json.dumps({"node": ids[label]} | ({"attrs": attrs} if attrs else {}))


def _incidence_records(complex: SimplicialComplex, ids: dict) -> Iterator[str]:
    arrays = arrays_of(complex)
    spelled = [json.dumps(ids[label]) for label in arrays.labels]
    for first, rows in ((0, arrays.edges), (len(arrays.edges), arrays.simplices)):
        size = rows.shape[1]
        for place, voter in enumerate(rows.ravel().tolist()):
            yield f'{{"edge": {first + place // size}, "node": {spelled[voter]}}}'


def _write_list(file: IO[bytes], name: str, records: Iterable[str]) -> None:
    file.write(f'"{name}": ['.encode())
    records, separator = iter(records), "\n"
    while block := ",\n".join(islice(records, 50_000)):
        file.write((separator + block).encode())
        separator = ",\n"
    file.write(b"\n]")


FORMAT = Format("hif", "HIF", read, lambda source: source.is_json, (".json", ".hif"))
