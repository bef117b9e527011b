"""The layout of a compiled model's memory. Python allocates it; compiled code only fills it.

Records keep what is read together in one cache line.
"""

from typing import Any, TypeAlias

import numpy as np

from asvm_mesa.engine.arrays import workspace
from asvm_mesa.engine.arrays.lanes import LANES
from asvm_mesa.engine.arrays.memory import reader_of, table_of

# In compiled code: the STATE record, any other record, or a table. Fields read as attributes.
State: TypeAlias = Any
Record: TypeAlias = Any
Table: TypeAlias = Any

# A voter's neighbours are `links[start : start + degree]`, with space up to `start + room`.
VOTER = np.dtype([("start", "i4"), ("degree", "i4"), ("room", "i4"), ("first_corner", "i4")])
EDGE = np.dtype([("a", "i4"), ("b", "i4"), ("first_corner", "i4"), ("simplices", "i4")])

# Corner 4k + j is voter j of triangle k, with the edge opposite. Corners are chained in doubly
# linked lists: for each edge those of all its triangles, for each voter those of its simplices.
# Triangle 0 is never used, so corner 0 ends a list.
TRIANGLE = np.dtype([("voters", "i4", 3), ("sides", "i4", 3), ("kind", "i4"), ("place", "i4")])
CHAIN = np.dtype([("next", "i4"), ("previous", "i4")])
FREE, SPARE, SIMPLEX = 0, 1, 2

BLOCK, LOOKAHEAD = 256, 32  # edges picked at once, and those always known before their turn
DRAWS = 16
SLACK = 4  # links that a voter can gain before its list has to move
OVERREAD = LANES + 1  # links beyond the last list that may be read
NEAR_ONLY = 2  # as `detail`: only where |N₊ − N₋| is from `detail_from` to `detail_to`
# Python sees Ctrl-C only between calls. The slowest kind of work, chasing a list through main
# memory, takes about 0.1 µs a step.
WORK_PER_CALL = 2_000_000

TABLES: dict[str, Any] = {
    "plus": np.int8,  # 1 for a voter of opinion +1, else 0
    "voters": VOTER,
    "links": np.int32,
    "link_edges": np.int32,  # the edge that each link stands for
    "edges": EDGE,
    "triangles": TRIANGLE,
    "on_edge": CHAIN,  # for each corner
    "at_voter": CHAIN,  # likewise
    "listed": np.int32,  # `listed[3 * place + kind]` runs through the triangles of each kind
    "mark": np.int32,  # where each neighbour of one voter is in `links`
    "shared": np.int32,  # the links to the common neighbours of two voters
    "samples": np.float64,
    **workspace.TABLES,
}

COUNTERS = ("updates", "plus_voters", "active_edges", "plus_edges", "spare_triangles", "tau")
STATE = np.dtype(
    [
        *((name, "f8" if name == "tau" else "i8") for name in COUNTERS),
        ("by_plus", "i8", 4),
        ("by_kind", "i8", 3),
        ("n", "i8"),
        ("n_edges", "i8"),
        ("work", "i8"),  # rough count of the steps since Python last had control
        ("pause", "i8"),  # the update after which the loop looks up
        ("cramped", "i8"),  # whether the next move of an edge might not fit in the tables
        ("choices", "u8", 4),  # SFC64 state for every decision but the edge
        ("picks", "u8", 4),  # SFC64 state for the edges
        ("drawn", "i8"),
        ("draws", "f8", DRAWS),  # a ring of the next ones
        ("turn", "i8"),  # where the next edge is in `upcoming`
        ("last_edge", "i8"),  # the edge last picked, which is often asked for again
        ("max_degree", "i8"),  # an upper bound
        *(
            (f"{table}_{count}", "i8")
            for table in ("links", "triangles", "stack", "samples")
            for count in ("used", "room")
        ),
        *((name, table_of(item)) for name, item in TABLES.items()),
        ("routines", "i8", 5),  # the addresses of `routines.ROUTINES`
        ("detail_from", "f8"),
        ("detail_to", "f8"),
        ("numbered", "i8"),  # whether the labels are 0, 1, 2 and so on
        *workspace.FIELDS,
        ("upcoming", "i4", BLOCK + LOOKAHEAD),
    ]
)
state_at = reader_of(STATE)


def link_tables(n: int, n_edges: int, max_degree: int) -> dict[str, int]:
    """Space for all lists with their slack, and as much again for lists that outgrow theirs."""
    room = 2 * (2 * n_edges + SLACK * n + max_degree + SLACK) + OVERREAD
    return {"links": room, "link_edges": room}


def triangle_room(n_triangles: int, max_degree: int) -> int:
    return n_triangles + n_triangles // 2 + 2 * max_degree + 16


def triangle_tables(room: int) -> dict[str, int]:
    """The lengths of the tables for so many triangles."""
    return {"triangles": room, "on_edge": 4 * room, "at_voter": 4 * room, "listed": 3 * room}
