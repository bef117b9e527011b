"""The layout of a compiled model's memory. Python allocates it; compiled code only fills it.

Records keep what is read together in one cache line.
"""

from typing import Any, TypeAlias

import numpy as np

from asvm_mesa.common.parameters import MAX_GROUP_SIZE
from asvm_mesa.engine.arrays import workspace
from asvm_mesa.engine.arrays.lanes import LANES
from asvm_mesa.engine.arrays.memory import reader_of, table_of
from asvm_mesa.engine.faults import LIMITS
from asvm_mesa.engine.tally import Tally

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

# Larger cliques go the same way, with a face of one voter less in the place of an edge. Corner
# `group_size * c + j` is voter j of clique c. A free clique's `place` is the next free one.
CLIQUE = np.dtype([("size", "i4"), ("kind", "i4"), ("place", "i4"), ("first_corner", "i4")])
CORNER = np.dtype([("voter", "i4"), ("face", "i4"), ("clique", "i4")])

# With more than two opinions, the voters of one are `campers[start : start + size]`.
CAMP = np.dtype([("start", "i4"), ("size", "i4"), ("room", "i4")])

BLOCK, LOOKAHEAD = 256, 32  # edges picked at once, and those always known before their turn
DRAWS_AHEAD = 16  # likewise for the other random numbers
SLACK = 4  # links that a voter can gain before its list has to move
OVERREAD = LANES + 1  # links beyond the last list that may be read
GROUP_WIDTH = 1 + MAX_GROUP_SIZE  # a group in an answer is its size, and then its voters
# Python sees Ctrl-C only between calls. The slowest kind of work, chasing a list through main
# memory, takes about 0.1 µs a step.
WORK_PER_CALL = 2_000_000

TABLES: dict[str, Any] = {
    "plus": np.int8,  # 1 for a voter of opinion +1, else 0
    "opinions": np.int32,  # in its place, with more than two
    "camps": CAMP,
    "campers": np.int32,
    "camp_places": np.int32,  # where each voter is in its camp
    "camps_of_size": np.int32,
    "voters": VOTER,
    "links": np.int32,
    "link_edges": np.int32,  # the edge that each link stands for
    "edges": EDGE,
    "triangles": TRIANGLE,
    "on_edge": CHAIN,  # for each corner
    "at_voter": CHAIN,  # likewise
    "listed": np.int32,  # `listed[3 * place + kind]` runs through the triangles of each kind
    "over_triangle": np.int32,  # the first corner of a clique of four on each
    "cliques": CLIQUE,
    "corners": CORNER,
    "on_face": CHAIN,  # for each of those
    "at_member": CHAIN,  # likewise
    "first_as_member": np.int32,  # for each voter
    "larger_listed": np.int32,  # `[(group_size - 3) * place + size - 4]` runs through the spares
    "mark": np.int32,  # where each neighbour of one voter is in `links`
    "shared": np.int32,  # the links to the common neighbours of two voters
    "found": np.int32,  # the voters in a routine's answer
    "samples": np.float64,
    **workspace.TABLES,
}

GROWING = "links", "edges", "triangles", "cliques", "found"  # the tables that grow on demand

COUNTERS = np.dtype(
    [(name, np.asarray(zero).dtype, np.shape(zero)) for name, zero in Tally().counts().items()]
)
STATE = np.dtype(
    [
        *COUNTERS.descr,
        ("work", "i8"),  # rough count of the steps since Python last had control
        ("pause", "i8"),  # the update after which the loop looks up
        ("choices", "u8", 4),  # SFC64 state for every decision but the edge
        ("picks", "u8", 4),  # SFC64 state for the edges
        ("drawn", "i8"),  # where the next number is in `draws`
        ("turn", "i8"),  # where the next edge is in `upcoming`
        ("ready", "i8"),  # up to where those hold for the present number of edges
        ("last_edge", "i8"),  # the edge last picked, which is often asked for again
        ("free_triangles", "i8"),
        ("first_free_clique", "i8"),
        *((f"{name}_used", "i8") for name in ("links", "triangles", "cliques", "campers")),
        *((f"{name}_used", "i8") for name in ("stack", "samples")),
        *((f"most_{name}", "i8") for name in LIMITS),
        *((f"{table}_wanted", "i8") for table in GROWING),
        ("cramped", "i8"),  # whether one of those is nearly full
        *(
            field
            for name, item in TABLES.items()
            for field in ((name, table_of(item)), (f"{name}_room", "i8"))
        ),
        ("members", "i8", MAX_GROUP_SIZE),  # the voters given to a routine, or named in its fault
        ("n_members", "i8"),
        ("simplex_edges", "i8"),  # these two as last counted
        ("majority_pull", "f8"),
        ("detail_from", "f8"),  # samples need them only where |N₊ − N₋| is within these bounds
        ("detail_to", "f8"),
        ("numbered", "i8"),  # whether the labels are 0, 1, 2 and so on
        *workspace.FIELDS,
        ("draws", "f8", BLOCK + DRAWS_AHEAD),
        ("upcoming", "i4", BLOCK + LOOKAHEAD),
        ("edge_draws", "f8", BLOCK + LOOKAHEAD),  # the numbers that picked those edges
    ]
)
STREAMS = ["choices", "picks", "drawn", "turn", "ready", "draws", "upcoming", "edge_draws"]
state_at = reader_of(STATE)
