"""The formats. A new one needs a ``Format`` in a module here, and that module in the list."""

from importlib import import_module

from asvm_mesa.formats.source import Format

# Of those that show the same kind of sign, the first is taken. Edges fit whatever is left.
_MODULES = (
    *("graphml", "gexf", "gml", "json_groups", "node_link", "hif", "pajek", "benson"),
    *("affiliations", "matrix", "memberships", "contacts", "matrix_market", "hmetis", "adjlist"),
    "edges_and_groups",
)
_CONTENTS = [vars(import_module(f"{__name__}.{name}")).values() for name in _MODULES]
FORMATS = [each for content in _CONTENTS for each in content if isinstance(each, Format)]
