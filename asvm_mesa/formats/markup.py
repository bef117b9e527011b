"""What GraphML and GEXF share: XML with nodes and edges, whose faults are named by line.

Only ids, ends and the text of attributes are looked at. So times, colours and types that
NetworkX's readers stop at do no harm.
"""

import re
from collections.abc import Callable, Iterator
from itertools import filterfalse
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from asvm_mesa.formats import adjacency
from asvm_mesa.formats.messages import counted, note
from asvm_mesa.formats.source import Source

_LINE, _OURS = " line", " ours"  # no attribute or prefix in a file can have these names
_PROLOGUE = r"(?s)\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^>]*>\s*)*+"
_DIRECTED = ("directed", "true", "1")


def has_root(source: Source, tag: str) -> bool:
    return source.begins(rf"{_PROLOGUE}<(?:\w+:)?{tag}\b")


def parse(source: Source, tag: str) -> tuple[Element, Element]:
    """The root, which must have this tag, and its one graph.

    Tags lose their prefixes. An element of another namespace than the root's loses its whole tag,
    and so does all within it, or within ``<data>``.
    """
    builder, parser = TreeBuilder(), expat.ParserCreate()
    opened: list[tuple[str, dict[str, str]]] = []  # tags, each with the namespaces by prefix

    def start(name: str, attributes: dict[str, Any]) -> None:
        parent, spaces = opened[-1] if opened else (None, {})
        if declared := {key[6:]: at for key, at in attributes.items() if key[:5] == "xmlns"}:
            spaces = spaces | declared
        prefix, _, name = name.rpartition(":")
        space = spaces.get(prefix, prefix)
        foreign = space not in ("", spaces.setdefault(_OURS, space)) or parent in ("", "data")
        opened.append(("" if foreign else name, spaces))
        builder.start(opened[-1][0], attributes | {_LINE: parser.CurrentLineNumber})

    def entity(name: str, *_: Any) -> None:
        cause = f"it defines the XML entity {name!r}, and entities are not expanded"
        raise source.problem(cause, parser.CurrentLineNumber)

    parser.StartElementHandler, parser.EntityDeclHandler = start, entity
    parser.EndElementHandler = lambda name: builder.end(opened.pop()[0])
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
    if not (graphs := root.findall("graph") or list(root.iter("graph"))):
        raise problem(source, root, "it holds no <graph>")
    if graphs[1:]:
        raise problem(source, graphs[1], "a second graph begins here: save one alone")
    return root, graphs[0]


def nodes(source: Source, graph: Element, attributes: Callable[[Element], dict]) -> dict[Any, dict]:
    """The voters. A node that holds a graph is a box round them, as yEd draws it."""
    found: dict[Any, dict] = {}
    if boxes := set(graph.iterfind(".//node[graph]")):
        note(source.path, f"skipped {counted(len(boxes), 'node')} that only enclosed others")
    for node in filterfalse(boxes.__contains__, graph.iter("node")):
        if (name := _required(source, node, "id")) in found:
            raise problem(source, node, f"a second node has the id {name!r}")
        found[name] = attributes(node)
    return found


def edges(source: Source, graph: Element, declared: dict) -> Iterator[tuple[str, str]]:
    stated = {each.get("edgedefault", each.get("defaultedgetype")) for each in graph.iter("graph")}
    default = "directed" if "directed" in {str(each).lower() for each in stated} else "undirected"
    for edge in graph.iter("edge"):
        ends = _required(source, edge, "source"), _required(source, edge, "target")
        for end in ends:
            if declared and end not in declared:
                raise problem(source, edge, f"an edge ends at {end!r}, which is no voter's node")
        direction = edge.get("directed") or edge.get("type") or default
        adjacency.check_direction(source, direction.lower() in _DIRECTED)
        yield ends


def problem(source: Source, element: Element, cause: str) -> ValueError:
    return source.problem(cause, int(element.attrib[_LINE]))


def _required(source: Source, element: Element, name: str) -> str:
    if name not in element.attrib:
        raise problem(source, element, f"this <{element.tag}> has no {name}")
    return element.attrib[name]
