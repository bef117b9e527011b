"""GEXF, Gephi's own format, in any version. An edge that exists at any time is an edge."""

from collections.abc import Callable
from xml.etree.ElementTree import Element

from asvm_mesa.formats import markup
from asvm_mesa.formats.content import Content
from asvm_mesa.formats.kinds import graphml
from asvm_mesa.formats.source import Format, Source


def read(source: Source) -> Content:
    _, graph = markup.parse(source, "gexf")

    def reader(kind: str) -> Callable[[Element], dict]:
        declared = graph.findall(f"attributes[@class='{kind}']/attribute")
        titles = {each.get("id"): each.get("title") or each.get("id") for each in declared}
        defaults = {titles[each.get("id")]: each.findtext("default") for each in declared}

        def attributes(element: Element) -> dict:
            values: dict[str | None, list] = {}
            for each in element.iterfind("attvalues/attvalue"):
                key = each.get("for") or each.get("id")
                values.setdefault(titles.get(key, key or ""), []).append(each.get("value"))
            # An attribute that changes with time stays a list, and is refused only as an opinion.
            own = {name: held if len(set(held)) > 1 else held[0] for name, held in values.items()}
            return {"label": element.get("label")} | defaults | own

        return attributes

    # A network that was written as GraphML keeps its groups when Gephi saves it as GEXF.
    return graphml.network(source, graph, reader("node"), reader("edge"))


FORMAT = Format("gexf", "GEXF", read, lambda source: markup.has_root(source, "gexf"), (".gexf",))
