"""GraphML, GML and GEXF, through NetworkX."""

import io
import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import chain, combinations
from typing import IO, Any

import networkx as nx

from asvm_mesa.formats import labels
from asvm_mesa.formats.content import Content, opinion_in
from asvm_mesa.formats.markup import checked_xml
from asvm_mesa.formats.messages import FilePath, counted, note, option, problem, shown
from asvm_mesa.topology.complex import SimplicialComplex

# These formats have no simplices, so one edge of each lists the third voter in this attribute.
THIRD_VOTERS = "asvm_third_voters"

_XML_ID = re.compile("[\x20-\ud7ff\ue000-\ufefe\uff00-\ufffd\U00010000-\U0010ffff]+")


def read_xml(path: FilePath, text: str, ignore_direction: bool) -> Content:
    kind, directed, text = checked_xml(path, text)
    _check_direction(path, directed, ignore_direction)
    if kind == "gexf":
        graph = _parsed(path, "GEXF", lambda: nx.read_gexf(io.StringIO(text)))
    else:
        graph = _parsed(path, "GraphML", lambda: nx.parse_graphml(text, force_multigraph=True))
    return _content(path, graph, labels.restored(path, graph.nodes))


def read_gml(path: FilePath, text: str, ignore_direction: bool) -> Content:
    # NetworkX refuses a repeated edge unless the file says that it may have some.
    text = re.sub(r"(?m)^([^#\n]*?\bgraph\s*\[)", r"\1 multigraph 1 ", text, count=1)
    graph = _parsed(path, "GML", lambda: nx.parse_gml(text.split("\n"), label=None))
    _check_direction(path, graph.is_directed(), ignore_direction)
    names = nx.get_node_attributes(graph, "label")
    usable = {name for name in names.values() if isinstance(name, str | int)}
    if names and len(usable) < len(graph):
        note(path, "the nodes do not all have labels of their own, so voters are named by id")
        names = {}
    return _content(path, graph, names)


def write_graphml(complex: SimplicialComplex, file: IO[bytes]) -> None:
    """Write the graph, with each edge's number of simplices and what restores them."""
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


def _is_xml_id(label: Any) -> bool:
    return isinstance(label, str) and bool(_XML_ID.fullmatch(label))


def _check_direction(path: FilePath, directed: bool, ignore_direction: bool) -> None:
    if directed and not ignore_direction:
        raise problem(
            path,
            "the graph is directed and the model's edges are not: to read each arc as an edge, "
            f"pass {option('ignore_direction', True)}",
        )


def _parsed(path: FilePath, kind: str, parse: Callable[[], nx.Graph]) -> nx.Graph:
    try:
        return parse()
    except MemoryError:
        raise
    except Exception as error:  # on a bad file, these parsers raise whatever they run into
        cause = str(error) if isinstance(error, nx.NetworkXError) else repr(error)
        place = re.search(r" at \((\d+), \d+\)$", cause)
        line = int(place[1]) if place else None
        cause = cause[: place.start()] if place else cause
        raise problem(path, f"not valid {kind}: {cause[:200]}", line) from None


def _content(path: FilePath, graph: nx.Graph, names: dict) -> Content:
    groups = [*graph.edges(), *_simplices(path, graph)]
    default = opinion_in(graph.graph.get("node_default", {}))
    opinions = {names.get(node, node): opinion_in(attrs) for node, attrs in graph.nodes.items()}
    return Content(
        [names.get(node, node) for node in chain.from_iterable(groups)],
        list(map(len, groups)),
        list(opinions),
        {label: default if value is None else value for label, value in opinions.items()},
    )


def _simplices(path: FilePath, graph: nx.Graph) -> list[tuple]:
    listed: list[tuple] = []
    for first, second, text in graph.edges(data=THIRD_VOTERS):
        if text:
            try:
                thirds = json.loads(text)
            except (TypeError, ValueError, RecursionError):
                thirds = None
            if not isinstance(thirds, list) or set(map(type, thirds)) - {str}:
                raise problem(path, f"{THIRD_VOTERS} must be a list of node ids: {shown(text)}")
            listed += [(first, second, third) for third in thirds]
    linked = graph.to_undirected(as_view=True).has_edge
    whole = [(a, b, c) for a, b, c in listed if linked(a, c) and linked(b, c)]
    if lost := len(listed) - len(whole):
        note(path, f"dropped {counted(lost, 'group')} of three whose edges are no longer all there")
    return whole
