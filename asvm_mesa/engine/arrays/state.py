"""The arrays that hold a compiled model. Python allocates them; compiled code only fills them.

Records keep what is read together in one cache line, and unsigned fields spare Numba its check
for negative indices.
"""

from typing import Any, NamedTuple

import numpy as np

from asvm_mesa.engine.columns import Tally

# An array of records, or one record. Compiled code reads fields as attributes.
Records = Any
# The number of a voter, an edge, a triangle or a corner: a `np.uint32` in compiled code.
Index = Any

# A voter's neighbours are `links[start : start + degree]`, with space up to `start + room`.
VOTER = np.dtype([("start", "u4"), ("degree", "u4"), ("room", "u4"), ("first_corner", "u4")])
LINK = np.dtype([("voter", "u4"), ("edge", "u4")])
EDGE = np.dtype([("a", "u4"), ("b", "u4"), ("first_corner", "u4"), ("simplices", "u4")])

# Corner 4k + j is voter j of triangle k, with the edge opposite. Corners are chained in doubly
# linked lists: for each edge those of all its triangles, for each voter those of its simplices.
# Triangle 0 is never used, so corner 0 ends a list.
TRIANGLE = np.dtype([("voters", "u4", 3), ("sides", "u4", 3), ("kind", "u4"), ("place", "u4")])
CHAIN = np.dtype([("next", "u4"), ("previous", "u4")])
FREE, SPARE, SIMPLEX = 0, 1, 2

COUNTS = np.dtype(
    [
        ("updates", "i8"),
        ("plus_voters", "i8"),
        ("active_edges", "i8"),
        ("plus_edges", "i8"),
        ("by_plus", "i8", 4),
        ("by_kind", "i8", 3),
        ("tau", "f8"),
        ("triangles_used", "i8"),  # rows of `triangles` that were ever taken
        ("links_used", "i8"),
        ("max_degree", "i8"),  # an upper bound
        ("rewirable", "i8"),  # the edge that last showed that the network is not jammed
        ("work", "i8"),  # rough count of the steps since Python last had control
    ]
)

LOOKAHEAD = 32
SLACK = 4  # links that a voter can gain before its list has to move


class State(NamedTuple):
    counts: Records  # one COUNTS record
    plus: Records  # 1 for a voter of opinion +1, else 0
    voters: Records
    links: Records
    edges: Records
    triangles: Records
    on_edge: Records  # a CHAIN for each corner
    at_voter: Records  # likewise
    by_kind: Records  # `by_kind[place, kind]` lists the triangles of each kind
    mark: Records  # scratch: where each neighbour of one voter is in `links`
    shared: Records  # scratch: the links to the common neighbours of two voters
    choices: Records  # SFC64 state for every decision but the edge
    picks: Records  # SFC64 state for the edges
    upcoming: Records  # ring of the next LOOKAHEAD edges


def allocate(tally: Tally, degrees: Records, choices: Records, picks: Records) -> State:
    """An empty state with the counters of ``tally``, and space for its voters' ``degrees``."""
    counts = np.zeros(1, COUNTS)
    for name in ("plus_voters", "active_edges", "plus_edges", "tau"):
        counts[name] = getattr(tally, name)
    counts["triangles_used"] = 1
    counts["max_degree"] = max_degree = int(degrees.max())
    voters = np.zeros(tally.n, VOTER)
    voters["degree"] = degrees
    room = triangle_room(tally.simplices + tally.spare_triangles, max_degree)
    return State(
        counts=counts,
        plus=np.zeros(tally.n, np.uint8),
        voters=voters,
        links=np.empty(link_room(tally.n, tally.n_edges, max_degree), LINK),
        edges=np.zeros(tally.n_edges, EDGE),
        triangles=np.zeros(room, TRIANGLE),
        on_edge=np.zeros(4 * room, CHAIN),
        at_voter=np.zeros(4 * room, CHAIN),
        by_kind=np.zeros((room, 3), np.uint32),
        mark=np.zeros(tally.n, np.uint32),
        shared=np.empty(tally.n, np.uint32),
        choices=choices,
        picks=picks,
        upcoming=np.zeros(LOOKAHEAD, np.uint32),
    )


def link_room(n: int, n_edges: int, max_degree: int) -> int:
    """Space for all lists with their slack, and as much again for lists that outgrow theirs."""
    return 2 * (2 * n_edges + SLACK * n + max_degree + SLACK)


def triangle_room(n_triangles: int, max_degree: int) -> int:
    return n_triangles + n_triangles // 2 + 2 * max_degree + 16


def with_triangle_room(s: State, room: int) -> State:
    def grown(old: Records, length: int) -> Records:
        new = np.zeros((length, *old.shape[1:]), old.dtype)
        new[: len(old)] = old
        return new

    return s._replace(
        triangles=grown(s.triangles, room),
        on_edge=grown(s.on_edge, 4 * room),
        at_voter=grown(s.at_voter, 4 * room),
        by_kind=grown(s.by_kind, room),
    )
