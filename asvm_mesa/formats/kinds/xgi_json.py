"""XGI's own JSON, which has the members of each group under ``edge-dict``."""

from asvm_mesa.formats.content import Content, from_groups
from asvm_mesa.formats.kinds.json_groups import checked_groups
from asvm_mesa.formats.source import Format, Source


def announced(source: Source) -> bool:
    return source.is_json and isinstance(source.json, dict) and "edge-dict" in source.json


def read(source: Source) -> Content:
    document = source.json if isinstance(source.json, dict) else {}
    edges, nodes = document.get("edge-dict"), document.get("node-data", {})
    if not isinstance(edges, dict):
        raise source.problem("XGI's JSON must have an object 'edge-dict'")
    if not isinstance(nodes, dict) or set(map(type, nodes.values())) - {dict}:
        raise source.problem("'node-data' must have an object for each node")
    # The keys of 'node-data' can only be text, so the members are text too.
    groups = [list(map(str, group)) for group in checked_groups(source, edges.values())]
    return from_groups(groups, nodes)


FORMAT = Format("xgi", "XGI's JSON", read, announced)
