"""What GraphML and GEXF share: XML with nodes and edges, whose faults are named by line.

Only ids, ends and the text of attributes are looked at. So times, colours and types that
NetworkX's readers stop at do no harm.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from asvm_mesa.formats import adjacency
from asvm_mesa.formats.source import Source

_LINE = " line"  # no attribute in a file can have this name
_PROLOGUE = r"(?s)\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^>]*>\s*)*+"
_DIRECTED = ("directed", "true", "1")


def is_xml(source: Source) -> bool:
    return source.begins(r"\s*<(\?xml|!--|(?i:!doctype|html)|graphml|gexf)")


def has_root(source: Source, tag: str) -> bool:
    return source.begins(rf"{_PROLOGUE}<(?:\w+:)?{tag}\b")


def parse(source: Source, tag: str) -> tuple[Element, Element]:
    """The root, which must have this tag, and its one graph. Tags lose their prefixes."""
    builder, parser = TreeBuilder(), expat.ParserCreate()

    def start(name: str, attributes: dict[str, Any]) -> None:
        attributes[_LINE] = parser.CurrentLineNumber
        builder.start(name.rpartition(":")[2], attributes)

    def entity(name: str, *_: Any) -> None:
        cause = f"it defines the XML entity {name!r}, and entities are not expanded"
        raise source.problem(cause, parser.CurrentLineNumber)

    parser.StartElementHandler, parser.EntityDeclHandler = start, entity
    parser.EndElementHandler = lambda name: builder.end(name.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    try:
        # The text is decoded already, and blank lines above the declaration do no harm.
        parser.Parse(re.sub(r"\A(\s*)<\?xml\s[^>]*>", r"\1", source.text), True)
    except expat.ExpatError as error:
        cause = f"not valid XML: {expat.ErrorString(error.code)}"
        raise source.problem(cause, error.lineno) from None
    root = builder.close()
    if root.tag != tag:
        cause = f"is not <{tag}>" if source.options.format else "begins neither GraphML nor GEXF"
        raise problem(source, root, f"<{root.tag}> {cause}")
    graphs = list(root.iter("graph"))
    if not graphs:
        raise problem(source, root, "it holds no <graph>")
    if graphs[1:]:
        cause = "a second or nested graph begins here: save one flat graph"
        raise problem(source, graphs[1], cause)
    return root, graphs[0]


def nodes(source: Source, graph: Element, attributes: Callable[[Element], dict]) -> dict[Any, dict]:
    found: dict[Any, dict] = {}
    for node in graph.iter("node"):
        if (name := _required(source, node, "id")) in found:
            raise problem(source, node, f"a second node has the id {name!r}")
        found[name] = attributes(node)
    return found


def edges(source: Source, graph: Element, declared: dict) -> Iterator[tuple[str, str]]:
    default = graph.get("edgedefault") or graph.get("defaultedgetype") or "undirected"
    for edge in graph.iter("edge"):
        ends = _required(source, edge, "source"), _required(source, edge, "target")
        for end in ends:
            if declared and end not in declared:
                raise problem(source, edge, f"an edge ends at {end!r}, which is not a node")
        direction = edge.get("directed") or edge.get("type") or default
        adjacency.check_direction(source, direction.lower() in _DIRECTED)
        yield ends


def problem(source: Source, element: Element, cause: str) -> ValueError:
    return source.problem(cause, int(element.attrib[_LINE]))


def _required(source: Source, element: Element, name: str) -> str:
    if name not in element.attrib:
        raise problem(source, element, f"this <{element.tag}> has no {name}")
    return element.attrib[name]
