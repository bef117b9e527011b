"""GraphML, read and written. It keeps a whole complex, and Gephi and NetworkX open it."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import combinations
from typing import IO, Any
from xml.etree.ElementTree import Element

from asvm_mesa.formats import labels, markup
from asvm_mesa.formats.content import Content, from_groups
from asvm_mesa.formats.messages import counted, note, shown
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.topology.complex import SimplicialComplex

# GraphML has no simplices, so one edge of each lists the third voter in this attribute.
THIRD_VOTERS = "asvm_third_voters"

_XML_ID = re.compile("[\x20-\ud7ff\ue000-\ufefe\uff00-\ufffd\U00010000-\U0010ffff]+")


Edge = tuple[str, str]


def announced(source: Source) -> bool:
    """Any XML but GEXF comes here, to be read or to be told what it is not."""
    return markup.is_xml(source) and not markup.has_root(source, "gexf")


def read(source: Source) -> Content:
    root, graph = markup.parse(source, "graphml")
    for element in graph.iter("hyperedge"):
        cause = "hyperedges are not read from GraphML: save the groups as HIF"
        raise markup.problem(source, element, cause)
    keys = root.findall("key")
    names = {key.get("id", ""): key.get("attr.name") or key.get("id", "") for key in keys}
    defaults = {
        names[key.get("id", "")]: key.findtext("default")
        for key in keys
        if key.get("for", "all") in ("node", "all") and key.findtext("default")
    }

    def data(element: Element) -> dict[str, Any]:
        texts = {each.get("key", ""): each.text for each in element.findall("data")}
        return {names.get(key, key): text for key, text in texts.items()}

    nodes = markup.nodes(source, graph, lambda node: defaults | data(node))
    edges = list(markup.edges(source, graph, nodes))
    thirds = (data(edge).get(THIRD_VOTERS) for edge in graph.iter("edge"))
    groups = [*edges, *simplices(source, edges, zip(edges, thirds, strict=True))]
    return labels.restored(source.path, from_groups(groups, nodes))


def write(complex: SimplicialComplex, file: IO[bytes]) -> None:
    """Write the graph, with each edge's number of simplices and what restores them."""
    import networkx as nx

    ids, originals = labels.file_ids(complex.nodes, _is_xml_id)
    graph, opinions = nx.Graph(), complex.opinions
    for label in complex.nodes:
        attrs: dict[str, Any] = {"label": ids[label]}
        if opinions:
            attrs["opinion"] = opinions[label]
        if label in originals:
            attrs[labels.ATTRIBUTE] = originals[label]
        graph.add_node(ids[label], **attrs)
    faces = (face for simplex in complex.simplices for face in combinations(simplex, 2))
    counts: Counter[tuple] = Counter(faces)
    thirds: dict[tuple, list[str]] = defaultdict(list)
    for first, second, third in complex.simplices:
        thirds[first, second].append(ids[third])
    for edge in complex.edges:
        restoring = {THIRD_VOTERS: json.dumps(thirds[edge])} if edge in thirds else {}
        graph.add_edge(ids[edge[0]], ids[edge[1]], simplices=counts[edge], **restoring)
    nx.write_graphml_xml(graph, file, named_key_ids=True)


def simplices(
    source: Source, edges: list[Edge], thirds: Iterable[tuple[Edge, str | None]]
) -> list[tuple[str, str, str]]:
    """The simplices that the ``THIRD_VOTERS`` of these edges restore."""
    listed = []
    for ends, text in thirds:
        try:
            voters = json.loads(text or "[]")
        except (ValueError, RecursionError):
            voters = None
        if not isinstance(voters, list) or set(map(type, voters)) - {str}:
            raise source.problem(f"{THIRD_VOTERS} must be a list of node ids: {shown(text)}")
        listed += [(*ends, third) for third in voters]
    linked = {*edges, *((second, first) for first, second in edges)} if listed else set()
    whole = [(a, b, c) for a, b, c in listed if (a, c) in linked and (b, c) in linked]
    if lost := len(listed) - len(whole):
        cause = f"dropped {counted(lost, 'group')} of three whose edges are no longer all there"
        note(source.path, cause)
    return whole


def _is_xml_id(label: Any) -> bool:
    return isinstance(label, str) and bool(_XML_ID.fullmatch(label))


FORMAT = Format("graphml", "GraphML", read, announced, (".graphml",))
