"""Checks on GraphML and GEXF for what NetworkX would pass over or misread."""

import re
from typing import Any, NamedTuple, NoReturn
from xml.parsers import expat

from asvm_mesa.formats.messages import FilePath, problem

_GRAPHML_NAMESPACE = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"'
_EDGE_DIRECTION = re.compile(r"""(<edge\b[^<>]*?)\s(?:directed|type)\s*=\s*["']\w*["']""")


class Document(NamedTuple):
    kind: str  # "graphml" or "gexf"
    directed: bool
    text: str  # for NetworkX, which refuses edges of mixed direction


def checked_xml(path: FilePath, text: str) -> Document:
    # The text is decoded already, and blank lines above the declaration do no harm.
    text = re.sub(r"\A(\s*)<\?xml\s[^>]*>", r"\1", text)
    survey = _Survey(path)
    survey.run(text)
    if survey.kind == "graphml" and not survey.has_namespace:
        text = text.replace("<graphml", _GRAPHML_NAMESPACE, 1)
    if survey.edges_have_directions:
        text = _EDGE_DIRECTION.sub(r"\1", text)
    return Document(survey.kind, survey.directed, text)


class _Survey:
    """One pass over the elements, which knows the line that it is at."""

    def __init__(self, path: FilePath) -> None:
        self.path = path
        self.kind = self.default_direction = ""
        self.directed = self.has_namespace = self.edges_have_directions = False
        self.nodes: set[str] = set()
        self.undeclared: dict[str, int] = {}
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._element
        self.parser.EntityDeclHandler = self._entity

    def run(self, text: str) -> None:
        try:
            self.parser.Parse(text, True)
        except expat.ExpatError as error:
            cause = f"not valid XML: {expat.ErrorString(error.code)}"
            raise problem(self.path, cause, error.lineno) from None
        for node, line in self.undeclared.items():
            if self.nodes and node not in self.nodes:
                raise problem(self.path, f"an edge ends at {node!r}, which is not a node", line)

    def _element(self, tag: str, attrs: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if not self.kind:
            if tag not in ("graphml", "gexf"):
                self._refuse(f"<{tag}> begins neither GraphML nor GEXF")
            self.kind, self.has_namespace = tag, "xmlns" in attrs
        elif tag == "edge":
            self._edge(attrs)
        elif tag == "node":
            if (node := self._required(tag, attrs, "id")) in self.nodes:
                self._refuse(f"a second node has the id {node!r}")
            self.nodes.add(node)
        elif tag == "graph":
            if self.default_direction:
                self._refuse("a second or nested graph begins here: save one flat graph")
            given = attrs.get("edgedefault") or attrs.get("defaultedgetype")
            self.default_direction = given or "undirected"
        elif tag == "hyperedge":
            self._refuse("hyperedges are not read from GraphML: save the groups as HIF")

    def _edge(self, attrs: dict[str, str]) -> None:
        for end in ("source", "target"):
            if (node := self._required("edge", attrs, end)) not in self.nodes:
                self.undeclared.setdefault(node, self.parser.CurrentLineNumber)
        own = attrs.get("directed") or attrs.get("type")
        self.edges_have_directions |= own is not None
        self.directed |= (own or self.default_direction).lower() in ("directed", "true", "1")

    def _entity(self, name: str, *_: Any) -> None:
        self._refuse(f"it defines the XML entity {name!r}, and entities are not expanded")

    def _required(self, tag: str, attrs: dict[str, str], name: str) -> str:
        if name not in attrs:
            self._refuse(f"this <{tag}> has no {name}")
        return attrs[name]

    def _refuse(self, cause: str) -> NoReturn:
        raise problem(self.path, cause, self.parser.CurrentLineNumber)
