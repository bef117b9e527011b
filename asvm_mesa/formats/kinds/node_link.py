"""Node-link JSON, as NetworkX and D3 write it: a list of nodes, and one of links between them."""

from collections.abc import Hashable
from itertools import chain
from typing import Any

from asvm_mesa.formats import adjacency
from asvm_mesa.formats.content import Content, from_groups
from asvm_mesa.formats.labels import by_name
from asvm_mesa.formats.messages import shown
from asvm_mesa.formats.source import Format, Source


def announced(source: Source) -> bool:
    keys = source.json_object
    return "incidences" not in keys and ("links" in keys or ("edges" in keys and "nodes" in keys))


def read(source: Source) -> Content:
    document = source.json_object
    listed, links = document.get("nodes", []), document.get("links", document.get("edges"))
    if not isinstance(listed, list) or not isinstance(links, list) or not listed + links:
        raise ValueError("node-link JSON must have a list of 'nodes', and of 'links' or 'edges'")
    adjacency.check_direction(source, bool(document.get("directed")))
    records = [each if isinstance(each, dict) else {"id": each} for each in listed]
    has_ids = all("id" in record for record in records)
    ids = [_label(each["id"]) if has_ids else at for at, each in enumerate(records)]
    if len(nodes := dict(zip(ids, records, strict=True))) < len(ids):
        raise ValueError("two nodes have the same 'id'")
    edges = [(_end(link, "source"), _end(link, "target")) for link in links]
    names = ids if has_ids else [_label(each.get("name", at)) for at, each in nodes.items()]
    ends = dict.fromkeys(chain(*edges)).keys()
    if names != ids and ends and ends <= set(names) & set(ids):
        raise ValueError("the links may have the nodes' names or places: give each node an 'id'")
    if nodes and (strangers := [end for end in ends if end not in nodes]):
        if len(set(names)) == len(names) and ends <= set(names):
            meant = dict(zip(names, ids, strict=True))
        # Among ids that are numbers, or spelled so, a number may as well be a faulty id as a place.
        elif ends <= set(range(len(ids))) and not any(str(each).isdecimal() for each in ids):
            meant = dict(enumerate(ids))
        else:
            raise ValueError(f"a link ends at {shown(strangers[0])}, which is no node's id")
        edges = [(meant[a], meant[b]) for a, b in edges]
    stated = graph.get("n_opinions") if isinstance(graph := document.get("graph"), dict) else None
    content = from_groups(edges, nodes)._replace(n_opinions=stated)
    return content if has_ids else by_name(source.path, content, "name")


def _end(link: Any, key: str) -> Hashable:
    if not isinstance(link, dict) or key not in link:
        raise ValueError(f"each link needs a {key!r}, unlike {shown(link)}")
    end = link[key]  # D3's layouts put the whole node here
    return _label(end.get("id", end.get("index")) if isinstance(end, dict) else end)


def _label(value: Any) -> Hashable:
    if not isinstance(value, str | int | float | list):
        raise ValueError(f"an id must be a string, a number or a list of them, not {shown(value)}")
    return tuple(map(_label, value)) if isinstance(value, list) else value


FORMAT = Format("node-link", "node-link JSON", read, announced)
