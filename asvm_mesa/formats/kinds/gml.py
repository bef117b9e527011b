"""GML, through NetworkX, once it is respelled as NetworkX expects it."""

import re

from asvm_mesa.formats import adjacency
from asvm_mesa.formats.content import Content, from_groups
from asvm_mesa.formats.labels import by_name
from asvm_mesa.formats.messages import note
from asvm_mesa.formats.source import Format, Source

_PAIR = re.compile(r'#.*|([^\s"#\[\]]++)(\s*+)("[^"]*+"|[^\s"#\[\]]++|(?=\[))')
_NUMBER = re.compile(r"[+-]?(?:\d+|(?:\d*\.\d+|\d+\.)(?:[Ee][+-]?\d+)?)", re.ASCII)
_STRUCTURE = ("graph", "node", "edge", "id", "source", "target", "directed")
_OPENING = r"\s*((Creator|Version|#).*\n\s*+)*+graph\s*\["


def read(source: Source) -> Content:
    import networkx as nx

    stand_ins: dict[str, str] = {}
    text = _PAIR.sub(lambda pair: _respelled(pair, stand_ins), source.text)
    # NetworkX refuses a repeated edge unless the file says that it may have some.
    text = re.sub(r"(?m)^([^#\n]*?\bgraph\s*\[)", r"\1 multigraph 1 ", text, count=1)
    keys = {stand_in: key for key, stand_in in stand_ins.items()}
    try:
        graph = nx.parse_gml(text.split("\n"), label=None)
    except MemoryError:
        raise
    except Exception as error:  # on a bad file, the parser raises whatever it runs into
        cause = str(error) if isinstance(error, nx.NetworkXError) else repr(error)
        cause = re.sub(r"\bk\d+\b", lambda found: keys.get(found[0], found[0]), cause)
        place = re.search(r" at \((\d+), \d+\)$", cause)
        cause, line = (cause[: place.start()], int(place[1])) if place else (cause, None)
        raise source.problem(f"not valid GML: {cause[:200]}", line) from None
    adjacency.check_direction(source, graph.is_directed())
    nodes = {
        node: {keys.get(key, key): value for key, value in attributes.items()}
        for node, attributes in graph.nodes.items()
    }
    stated = graph.graph.get(stand_ins.get("n_opinions"))
    content = from_groups(graph.edges(), nodes)._replace(n_opinions=stated)
    known = (
        ("name", "label", "igraphnxname") if source.near_top(r'Creator\s+"igraph') else ("label",)
    )
    used = set().union(*nodes.values())
    if "name" in used and used.isdisjoint(known):
        note(source.path, "voters are named by id; to use each node's 'name', call it 'label'")
    return by_name(source.path, content, next(filter(used.__contains__, known), "label"))


def _respelled(pair: re.Match[str], stand_ins: dict[str, str]) -> str:
    """A key with its value, on as many lines as before.

    NetworkX refuses keys like ``_pos``, bare values like ``NaN`` or ``1e-05``, and some line breaks
    in strings, and it gives a meaning to keys like ``key``.
    """
    key, space, value = pair.groups()
    if key is None:  # a comment, in which NetworkX would heed a quotation mark
        return ""
    if key not in _STRUCTURE:
        key = stand_ins.setdefault(key, f"k{len(stand_ins)}")
    if "\n" in value:
        value = re.sub(r"\s*\n\s*", " ", value) + "\n" * value.count("\n")
    elif value and not value.startswith('"') and not _NUMBER.fullmatch(value):
        value = f'"{value}"'
    return key + space + value


FORMAT = Format("gml", "GML", read, lambda source: source.begins(_OPENING), (".gml",))
