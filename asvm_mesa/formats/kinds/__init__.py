"""One module for each format. A new one needs its module and a line here."""

from importlib import import_module

from asvm_mesa.formats.source import Format

# Of those that show the same kind of sign, the first is taken. Edges fit whatever is left.
_MODULES = (
    "graphml",
    "gexf",
    "gml",
    "xgi_json",
    "hypergraphx",
    "json_groups",
    "node_link",
    "hif",
    "pajek",
    "benson",
    "affiliations",
    "matrix",
    "memberships",
    "contacts",
    "matrix_market",
    "hmetis",
    "adjlist",
    "groups",
    "edges",
)
_CONTENTS = [vars(import_module(f"{__name__}.{name}")).values() for name in _MODULES]
FORMATS = [each for content in _CONTENTS for each in content if isinstance(each, Format)]
