"""Why a primitive did nothing. Compiled code returns the number, and Python raises the error."""

from typing import Any

from asvm_mesa.common.parameters import MAX_EDGES, MAX_TRIANGLES
from asvm_mesa.topology.cliques import MAX_CLIQUES

NO_ROOM = -1  # no error: a table has to grow first
NO_EDGE, NO_STRANGER, NO_SPARE, NO_SIMPLEX, NO_EDGES, NO_NODE = range(-2, -8, -1)
TOO_MANY_EDGES, TOO_MANY_TRIANGLES, TOO_MANY_CLIQUES = range(-8, -11, -1)

# The most that a network may grow to.
LIMITS = {"edges": MAX_EDGES, "triangles": MAX_TRIANGLES, "cliques": MAX_CLIQUES}

_PAST = "an edge between {0!r} and {1!r} would take the network past its limit of "
_MESSAGES = {
    NO_EDGE: "there is no edge between {0!r} and {1!r}",
    NO_STRANGER: "{1!r} must be neither {0!r} nor its neighbour",
    NO_SPARE: "there is no spare {clique} on {all!r}",
    NO_SIMPLEX: "there is no simplex on {all!r}",
    NO_EDGES: "there is no edge to pick: test n_edges first",
    NO_NODE: "a voter that is on no node of this model's network can have no edge",
    TOO_MANY_EDGES: _PAST + "{edges:,} edges",
    TOO_MANY_TRIANGLES: _PAST + "{triangles:,} triangles",
    TOO_MANY_CLIQUES: _PAST + "{cliques:,} cliques of over three voters: lower group_size",
}


def error(fault: int, *voters: Any) -> Exception:
    """The error for a fault that concerns these voters."""
    labels = tuple(voter.pos for voter in voters)
    clique = "triangle" if len(labels) == 3 else "clique"
    kind = IndexError if fault == NO_EDGES else ValueError
    return kind(_MESSAGES[fault].format(*labels, all=labels, clique=clique, **LIMITS))
