"""The compiled entry points: fill a state, advance it, and read it."""

from asvm_mesa.common.hints import prefetch
from asvm_mesa.common.jit import inline, kernel
from asvm_mesa.engine.arrays import links, registry, rules
from asvm_mesa.engine.arrays.draws import below
from asvm_mesa.engine.arrays.lookahead import next_edge
from asvm_mesa.engine.arrays.state import LOOKAHEAD, SIMPLEX, SLACK, SPARE, Records, State

# Python sees Ctrl-C only between calls. The slowest kind of work, chasing a list through main
# memory, takes about 0.1 µs a step.
WORK_PER_CALL = 2_000_000


@kernel
def fill(s: State, edges: Records, voters: Records, sides: Records, is_simplex: Records) -> None:
    """Enter the starting network in a newly allocated state."""
    counts = s.counts[0]
    for a in range(len(s.voters)):
        voter = s.voters[a]
        voter.start, voter.room, voter.degree = counts.links_used, voter.degree + SLACK, 0
        counts.links_used += voter.room
    for e in range(len(edges)):
        prefetch(s.voters, edges[min(e + 16, len(edges) - 1), 0])
        soon = s.voters[edges[min(e + 8, len(edges) - 1), 0]]
        prefetch(s.links, soon.start + soon.degree)
        s.edges[e].a, s.edges[e].b = edges[e, 0], edges[e, 1]
        for end in range(2):
            links.add_link(s, edges[e, end], edges[e, 1 - end], e)
    for k in range(len(voters)):
        registry.add_triangle(s, voters[k], sides[k], SIMPLEX if is_simplex[k] else SPARE)
    for turn in range(LOOKAHEAD):
        s.upcoming[turn] = below(s.picks, len(edges))


@kernel
def advance(
    s: State,
    p: float,
    q: float,
    stop_at_tau: bool,
    goal: int,
    due: int,
    every: int,
    detail: bool,
    samples: Records,
) -> int:
    """Update a running state, sampling it from update ``due`` on, and return the rows sampled.

    It returns at update ``goal``, at the end of the run, or sooner if Python has to step in.
    """
    counts, rows = s.counts[0], 0
    counts.work, going, update = 0, True, counts.updates
    goal = min(goal, update + WORK_PER_CALL)
    while going and update < goal and rows < len(samples):
        pause = min(goal, due)
        while going and update < pause:
            e = next_edge(s, update)
            update += 1
            if not rules.is_active(s, e):
                continue
            counts.updates = update
            if rules.update(s, e, p, q):
                ended = (stop_at_tau and counts.tau > 0) or (p == 1 and rules.is_jammed(s))
                going = not ended and links.has_link_room(s) and registry.has_triangle_room(s)
            if counts.active_edges == 0 or counts.work > WORK_PER_CALL:
                going = False
        counts.updates = update
        if update == due:
            _write_sample(s, detail, samples[rows])
            rows, due = rows + 1, due + every
    return rows


@kernel
def sample(s: State, detail: bool, row: Records) -> None:
    _write_sample(s, detail, row)


@kernel
def is_jammed(s: State) -> bool:
    return rules.is_jammed(s)


@inline
def _write_sample(s: State, detail: bool, row: Records) -> None:
    counts = s.counts[0]
    row[0], row[1], row[2] = counts.updates, counts.plus_voters, counts.active_edges
    row[3], row[4], row[9] = counts.plus_edges, counts.by_kind[SPARE], counts.tau
    for plus in range(4):
        row[5 + plus] = counts.by_plus[plus]
    simplex_edges, pull = 0.0, 0.0
    for place in range(counts.by_kind[SIMPLEX] if detail else 0):
        simplex = s.triangles[s.by_kind[place, SIMPLEX]]
        majority = 2.0 * registry.plus_voters(s, simplex) - 3  # ±3 if the simplex is not active
        for j in range(3):
            share = 1 / s.edges[simplex.sides[j]].simplices
            simplex_edges += share
            pull += share * majority * (2.0 * s.plus[simplex.voters[j]] - 1 == majority)
        counts.work += 3
    row[10], row[11] = simplex_edges + 0.5, pull  # the count is truncated later
