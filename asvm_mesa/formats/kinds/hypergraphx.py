"""The JSON of hypergraphx: a list with a record for each node and each group."""

import json
from typing import Any

from asvm_mesa.formats.content import Content, from_groups
from asvm_mesa.formats.kinds.json_groups import checked_groups
from asvm_mesa.formats.messages import shown
from asvm_mesa.formats.source import Format, Source


def announced(source: Source) -> bool:
    if not source.is_json or not isinstance(source.json, list):
        return False
    first = _record(source.json[0]) or {}
    return "hypergraph_type" in first or first.get("type") in ("node", "edge")


def read(source: Source) -> Content:
    if not isinstance(source.json, list):
        raise source.problem("the JSON of hypergraphx must be a list of records")
    ids, attributes, groups = [], [], []
    for place, item in enumerate(source.json, start=1):
        record = _record(item) or {}
        if record.get("type") == "node":
            ids.append([record.get("idx", record.get("name"))])
            attributes.append(_record(record.get("metadata")) or record)
        elif record.get("type") == "edge":
            groups.append(record.get("interaction", record.get("name")))
        elif record.get("hypergraph_type") == "DirectedHypergraph":
            raise source.problem("the hypergraph is directed, and the model's groups are not")
        elif not record.keys() & {"hypergraph_type", "hypergraph_metadata"}:
            raise source.problem(f"record {place} is neither a node nor an edge: {shown(item)}")
    nodes = [node for (node,) in checked_groups(source, ids)]
    return from_groups(checked_groups(source, groups), dict(zip(nodes, attributes, strict=True)))


def _record(item: Any) -> dict[str, Any] | None:
    """Earlier versions wrote each record as a string of JSON."""
    try:
        record = json.loads(item) if isinstance(item, str) else item
    except (ValueError, RecursionError):
        return None
    return record if isinstance(record, dict) else None


FORMAT = Format("hypergraphx", "the JSON of hypergraphx", read, announced)
