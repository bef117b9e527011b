"""JSON that lists each group's members: bare lists, XGI's own JSON, and that of hypergraphx."""

import json
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from typing import Any

from asvm_mesa.formats.content import Content, from_groups
from asvm_mesa.formats.lookalikes import note_numbers_as_text
from asvm_mesa.formats.messages import option, shown, undecided
from asvm_mesa.formats.source import Format, Source


def read_lists(source: Source) -> Content:
    if not isinstance(source.json, list):
        raise source.problem("the JSON must be a list of groups, each a list of voters")
    groups = _checked(source.json)
    if source.options.format is None and (other := _could_be(groups)):
        ways = {option(format=LISTS.name): "each is a group"}
        raise undecided(source.path, f"its lists may be {other}: save that as CSV", ways)
    note_numbers_as_text(source.path, "node", chain(*groups))
    return from_groups(groups)


def read_xgi(source: Source) -> Content:
    edges, nodes = source.json_object.get("edge-dict"), source.json_object.get("node-data", {})
    if not isinstance(edges, dict):
        raise source.problem("XGI's JSON must have an object 'edge-dict'")
    if not isinstance(nodes, dict) or set(map(type, nodes.values())) - {dict}:
        raise source.problem("'node-data' must have an object for each node")
    # The keys of 'node-data' can only be text, so the members are text too.
    return from_groups([list(map(str, group)) for group in _checked(edges.values())], nodes)


def is_from_hypergraphx(source: Source) -> bool:
    first = _record(source.json[0]) if source.is_json and isinstance(source.json, list) else {}
    return "hypergraph_type" in first or first.get("type") in ("node", "edge")


def read_hypergraphx(source: Source) -> Content:
    if not isinstance(source.json, list):
        raise source.problem("the JSON of hypergraphx must be a list of records")
    nodes, groups = dict[Any, dict](), []
    for place, record in enumerate(map(_record, source.json)):
        if record.get("type") == "node":
            [[node]] = _checked([[record.get("idx", record.get("name"))]])
            nodes[node] = _record(record.get("metadata")) or record
        elif record.get("type") == "edge":
            groups.append(record.get("interaction", record.get("name")))
        elif record.get("hypergraph_type") == "DirectedHypergraph":
            raise source.problem("the hypergraph is directed, and the model's groups are not")
        elif not record.keys() & {"hypergraph_type", "hypergraph_metadata"}:
            raise source.problem(f"{shown(source.json[place])} is neither a node nor an edge")
    return from_groups(_checked(groups), nodes)


def _record(item: Any) -> dict[str, Any]:
    """Earlier versions of hypergraphx wrote each record as a string of JSON."""
    with suppress(ValueError, RecursionError):
        item = json.loads(item) if isinstance(item, str) else item
    return item if isinstance(item, dict) else {}


def _checked(groups: Iterable[Any]) -> list[list[str | int]]:
    groups = list(groups)
    if set(map(type, groups)) <= {list} and set(map(type, chain(*groups))) <= {int, str}:
        return groups
    for place, group in enumerate(groups):
        if isinstance(group, list):
            groups[place] = group = list(map(whole, group))
        if not isinstance(group, list) or set(map(type, group)) - {int, str}:
            raise ValueError(f"voters must be strings or integers in a list, unlike {shown(group)}")
    return groups


def whole(value: Any) -> Any:
    """JSON counts 7.0 as an integer."""
    exact = isinstance(value, float) and value.is_integer() and abs(value) <= 2**53
    return int(value) if exact else value


def _could_be(groups: list[list[str | int]]) -> str | None:
    sizes = set(map(len, groups))
    if sizes == {len(groups)} and len(groups) > 2:
        repeats = sum(len(set(group)) < len(group) for group in groups)
        if 2 * repeats > len(groups) or all(row[at] == 0 for at, row in enumerate(groups)):
            return "the rows of an adjacency matrix"
    if sizes == {3} and {tuple(map(type, group)) for group in groups} == {(str, str, int)}:
        return "edges with weights"
    return None


XGI = Format("xgi", "XGI's JSON", read_xgi, lambda source: "edge-dict" in source.json_object)
HYPERGRAPHX = Format("hypergraphx", "hypergraphx's JSON", read_hypergraphx, is_from_hypergraphx)
LISTS = Format(
    "json-groups", "a JSON list of groups", read_lists, lambda at: at.begins(r"\s*\[\s*\[")
)
