"""Why a primitive did nothing. Compiled code returns the number, and Python raises the error."""

from typing import Any

NO_ROOM = -1  # no error: a table has to grow first
NO_EDGE, NO_STRANGER, NO_SPARE, NO_EDGES, NO_NODE = range(-2, -7, -1)

_MESSAGES = {
    NO_EDGE: "there is no edge between {0!r} and {1!r}",
    NO_STRANGER: "{1!r} must be neither {0!r} nor its neighbour",
    NO_SPARE: "there is no spare triangle on {all!r}",
    NO_EDGES: "there is no edge to pick: test n_edges first",
    NO_NODE: "this voter is on no node of the model's network, and so can have no edge",
}


def error(fault: int, *voters: Any) -> Exception:
    """The error for a fault that concerns these voters."""
    labels = tuple(voter.pos for voter in voters)
    kind = IndexError if fault == NO_EDGES else ValueError
    return kind(_MESSAGES[fault].format(*labels, all=labels))
