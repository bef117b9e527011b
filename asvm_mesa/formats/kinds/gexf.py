"""GEXF, Gephi's own format, in any version. An edge that exists at any time is an edge."""

from typing import Any
from xml.etree.ElementTree import Element

from asvm_mesa.formats import labels, markup
from asvm_mesa.formats.content import Content, from_groups
from asvm_mesa.formats.kinds import graphml
from asvm_mesa.formats.source import Format, Source


def read(source: Source) -> Content:
    _, graph = markup.parse(source, "gexf")
    declared = graph.findall("attributes[@class='node']/attribute")
    titles = {each.get("id"): each.get("title") or each.get("id") for each in declared}
    defaults = {titles[each.get("id")]: each.findtext("default") for each in declared}

    def attributes(node: Element) -> dict[Any, Any]:
        values: dict[Any, list] = {}
        for each in node.iterfind("attvalues/attvalue"):
            key = each.get("for") or each.get("id")
            values.setdefault(titles.get(key, key or ""), []).append(each.get("value"))
        # An attribute that changes with time stays a list, and is refused only as an opinion.
        own = {name: held if len(set(held)) > 1 else held[0] for name, held in values.items()}
        return {"label": node.get("label")} | defaults | own

    nodes = markup.nodes(source, graph, attributes)
    edges = list(markup.edges(source, graph, nodes))
    # A network that was written as GraphML keeps its simplices when Gephi saves it as GEXF.
    columns = graph.iterfind(
        f"attributes[@class='edge']/attribute[@title='{graphml.THIRD_VOTERS}']"
    )
    keys = {each.get("id") for each in columns}
    thirds = [
        (ends, each.get("value"))
        for ends, edge in zip(edges, graph.iter("edge"), strict=True)
        for each in edge.iterfind("attvalues/attvalue")
        if each.get("for") in keys
    ]
    groups = [*edges, *graphml.simplices(source, edges, thirds)]
    return labels.restored(source.path, from_groups(groups, nodes))


FORMAT = Format("gexf", "GEXF", read, lambda source: markup.has_root(source, "gexf"), (".gexf",))
