"""GraphML, read and written. It keeps a whole complex, and Gephi and NetworkX open it."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from itertools import combinations
from typing import IO, Any
from xml.etree.ElementTree import Element

from asvm_mesa.formats import labels, markup
from asvm_mesa.formats.content import Content, from_groups
from asvm_mesa.formats.messages import counted, note, shown
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.topology.complex import SimplicialComplex

# GraphML has no groups, so one edge of each lists the other members in these attributes.
_THIRD_VOTERS = "asvm_third_voters"  # an id for each simplex
_LARGER_GROUPS = "asvm_larger_groups"  # a list of ids for each group of more than three

_XML_ID = re.compile("[\x20-\ud7ff\ue000-\ufefe\uff00-\ufffd\U00010000-\U0010ffff]+")


def announced(source: Source) -> bool:
    """Any XML but GEXF comes here, to be read or to be told what it is not."""
    is_xml = source.begins(r"\s*<(\?xml|!--|(?i:!doctype|html)|graphml|gexf)")
    return is_xml and not markup.has_root(source, "gexf")


def read(source: Source) -> Content:
    root, graph = markup.parse(source, "graphml")
    for element in graph.iter("hyperedge"):
        cause = "hyperedges are not read from GraphML: save the groups as HIF"
        raise markup.problem(source, element, cause)
    keys = root.findall("key")
    names = {key.get("id", ""): key.get("attr.name") or key.get("id", "") for key in keys}
    ours = (key for key in keys if key.get("for", "all") in ("node", "all"))
    defaults = {names[at.get("id", "")]: text for at in ours if (text := at.findtext("default"))}

    def data(element: Element) -> dict[str, Any]:
        texts = {each.get("key", ""): each.text for each in element.findall("data")}
        return {names.get(key, key): text for key, text in texts.items()}

    content = network(source, graph, lambda node: defaults | data(node), data)
    content = content._replace(n_opinions=data(graph).get("n_opinions"))
    # igraph numbers the ids, and has the voters' names under one of these keys.
    name = names.get("v_name") or names.get("v__nx_name")
    return labels.by_name(source.path, content, name) if name else content


def network(source: Source, graph: Element, of_node: Callable, of_edge: Callable) -> Content:
    """The nodes and edges, and the groups that the edges' attributes restore. Also for GEXF."""
    nodes = markup.nodes(source, graph, of_node)
    edges, listed = list(markup.edges(source, graph, nodes)), []
    for ends, attributes in zip(edges, map(of_edge, graph.iter("edge")), strict=True):
        for name in attributes.keys() & {_THIRD_VOTERS, _LARGER_GROUPS}:
            listed += [(*ends, *others) for others in _others(name, attributes[name])]
    linked = {*edges, *((second, first) for first, second in edges)} if listed else set()
    whole = [group for group in listed if linked.issuperset(combinations(group, 2))]
    if lost := len(listed) - len(whole):
        note(source.path, f"dropped {counted(lost, 'group')} whose edges are no longer all there")
    return labels.restored(source.path, from_groups([*edges, *whole], nodes))


def write(complex: SimplicialComplex, file: IO[bytes]) -> None:
    """Write the graph, with each edge's number of simplices and what restores the groups."""
    import networkx as nx

    nodes = labels.as_nodes(complex, lambda at: isinstance(at, str) and bool(_XML_ID.fullmatch(at)))
    graph = nx.Graph(**({"n_opinions": complex.n_opinions} if complex.n_opinions > 2 else {}))
    # The nodes repeat the graph's attribute, which Gephi and GEXF would lose.
    graph.add_nodes_from((id, {"label": id} | own | graph.graph) for id, own in nodes.values())
    counts = Counter(face for simplex in complex.simplices for face in combinations(simplex, 2))
    kept: dict[tuple, dict[str, list]] = defaultdict(dict)
    for group in (*complex.simplices, *complex.groups):
        others = [nodes[label][0] for label in group[2:]]
        name, entry = (_LARGER_GROUPS, others) if others[1:] else (_THIRD_VOTERS, others[0])
        kept[group[:2]].setdefault(name, []).append(entry)
    for a, b in complex.edges:
        restoring = {name: json.dumps(each) for name, each in kept.get((a, b), {}).items()}
        graph.add_edge(nodes[a][0], nodes[b][0], simplices=counts[a, b], **restoring)
    nx.write_graphml_xml(graph, file, named_key_ids=True)


def _others(name: str, text: Any) -> list[list[str]]:
    with suppress(TypeError, ValueError, RecursionError):
        if isinstance(entries := json.loads(text or "[]"), list):
            groups = [each if isinstance(each, list) else [each] for each in entries]
            if all(isinstance(voter, str) for group in groups for voter in group):
                return groups
    raise ValueError(f"{name} must be a list of node ids: {shown(text)}")


FORMAT = Format("graphml", "GraphML", read, announced, (".graphml",))
