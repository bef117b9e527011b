"""Cliques of more than three voters on arrays, in the same orders as ``live.registry``.

A clique is known by its size and its number, which for a size of three is that of a triangle.
"""

from asvm_mesa.common.hints import short_loop
from asvm_mesa.common.jit import inline
from asvm_mesa.common.parameters import MAX_GROUP_SIZE
from asvm_mesa.engine.arrays import links, registry
from asvm_mesa.engine.arrays.registry import chain, opinion_at, unchain
from asvm_mesa.engine.arrays.routine import Done, subroutine
from asvm_mesa.engine.arrays.state import FREE, GROUP_WIDTH, SIMPLEX, SPARE, State

_NOBODY = MAX_GROUP_SIZE  # a place in `members` beyond any clique
_larger = subroutine(for_larger_groups=True)


@inline
def kind_of(s: State, size: int, c: int) -> int:
    return s.triangles[c].kind if size == 3 else s.cliques[c].kind


@inline
def member(s: State, size: int, c: int, j: int) -> int:
    return s.triangles[c].voters[j] if size == 3 else s.corners[s.group_size * c + j].voter


@inline
def spare_at(s: State, size: int, place: int) -> int:
    if size == 3:
        return s.listed[3 * place + SPARE]
    return s.larger_listed[(s.group_size - 3) * place + size - 4]


@inline
def count_all(s: State) -> int:
    count = 0
    for size in range(4, s.group_size + 1):
        count += s.larger_simplices[size] + s.larger_spares[size]
    return count


@inline
def find(s: State, size: int) -> int:
    """The number of the clique on ``members``, or 0."""
    if size == 3:
        return registry.find_triangle(s, s.members[0], s.members[1], s.members[2])
    return _find_without(s, size, _NOBODY) if 3 < size <= s.group_size else 0


@_larger
def _find_without(s: State, size: int, place: int) -> int:
    m = s.members
    c = registry.find_triangle(s, m[0 + (place <= 0)], m[1 + (place <= 1)], m[2 + (place <= 2)])
    for j in range(3, size - (place < size)):
        corner = _first_above(s, j, c) if c else 0
        while corner and s.corners[corner].voter != m[j + (place <= j)]:
            corner = s.on_face[corner].next
            s.work += 1
        c = s.corners[corner].clique
    return c


@_larger
def enter_clique(s: State, size: int, kind: int) -> Done:
    """Add the clique on ``members``. Its faces must be there already."""
    c = s.first_free_clique
    if c:
        s.first_free_clique = s.cliques[c].place
    else:
        c, s.cliques_used = s.cliques_used, s.cliques_used + 1
    s.cliques[c].size, s.cliques[c].kind, s.cliques[c].first_corner = size, FREE, 0
    for j in range(size):
        corner, face = s.group_size * c + j, _find_without(s, size, j)
        held = s.corners[corner]
        held.voter, held.face, held.clique = s.members[j], face, c
        first = chain(s.on_face, _first_above(s, size - 1, face), corner)
        _set_first_above(s, size - 1, face, first)
    return _refile(s, c, kind)


@_larger
def grow_cliques(s: State, size: int, candidates: int, enter: int) -> int:
    """Count the larger cliques that hold ``members`` and some of the first ``shared`` voters.

    With ``enter`` they become spares, each after its faces. The count stops at the limit.
    """
    count = 0
    for i in range(candidates):
        voter, j = s.links[s.shared[i]], 2
        while j < size and links.slot_between(s, s.members[j], voter) >= 0:
            j += 1
        s.work += 1
        if j == size and count <= s.most_cliques:
            s.members[size] = voter
            count += size >= 3
            if enter and size >= 3:
                enter_clique(s, size + 1, SPARE)
            if size + 1 < s.group_size:
                count += grow_cliques(s, size + 1, i, enter)
    return count


@_larger
def remove_above(s: State, size: int, c: int) -> int:
    """Remove the cliques that hold this one. Return the largest size, or else its own."""
    largest = size
    while _first_above(s, size, c):
        above = s.corners[_first_above(s, size, c)].clique
        largest = max(largest, remove_above(s, size + 1, above))
        for corner in range(s.group_size * above, s.group_size * above + size + 1):
            face = s.corners[corner].face
            _set_first_above(s, size, face, unchain(s.on_face, _first_above(s, size, face), corner))
        _refile(s, above, FREE)
        s.work += 16
    return largest


@_larger
def promote_with_faces(s: State, size: int, c: int) -> Done:
    if size == 3:
        return registry.refile(s, c, SIMPLEX)
    for corner in range(s.group_size * c, s.group_size * c + size):
        if kind_of(s, size - 1, s.corners[corner].face) == SPARE:
            promote_with_faces(s, size - 1, s.corners[corner].face)
    return _refile(s, c, SIMPLEX)


@_larger
def demote_above(s: State, size: int, c: int) -> Done:
    """Make spares of the simplices that hold this one, and then of itself."""
    corner = _first_above(s, size, c)
    while corner:
        if s.cliques[s.corners[corner].clique].kind == SIMPLEX:
            demote_above(s, size + 1, s.corners[corner].clique)
        corner = s.on_face[corner].next
        s.work += 1
    return registry.refile(s, c, SPARE) if size == 3 else _refile(s, c, SPARE)


@_larger
def collect_groups(s: State, size: int, c: int, last: int) -> Done:
    """Add to ``found`` the groups that are this simplex, or add voters beyond ``last`` to it.

    ``found_wanted`` is where the next goes. It counts on when the table is full.
    """
    corner, is_group = _first_above(s, size, c), True
    while corner:
        held = s.corners[corner]
        if s.cliques[held.clique].kind == SIMPLEX:
            is_group = False
            if held.voter > last:
                collect_groups(s, size + 1, held.clique, held.voter)
        corner = s.on_face[corner].next
        s.work += 1
    if is_group:
        at, s.found_wanted = s.found_wanted, s.found_wanted + GROUP_WIDTH
        if s.found_wanted <= s.found_room:
            s.found[at] = size
            for j in range(size):
                s.found[at + 1 + j] = member(s, size, c, j)
    return 0


@_larger
def count_active_at(s: State, a: int, change: int) -> Done:
    """Take a voter's larger simplices out of the active ones' count, or put them back in."""
    corner = s.first_as_member[a]
    while corner:
        c = s.corners[corner].clique
        s.larger_active_simplices[s.cliques[c].size] += change * _is_active(s, c)
        corner = s.at_member[corner].next
        s.work += 4
    return 0


@_larger
def _refile(s: State, c: int, kind: int) -> Done:
    clique, first, stride = s.cliques[c], s.group_size * c, s.group_size - 3
    size = clique.size
    if clique.kind == SPARE:
        s.larger_spares[size] -= 1
        last = spare_at(s, size, s.larger_spares[size])
        s.larger_listed[stride * clique.place + size - 4], s.cliques[last].place = (
            last,
            clique.place,
        )
    if (clique.kind == SIMPLEX) | (kind == SIMPLEX):
        change = 1 if kind == SIMPLEX else -1
        s.larger_simplices[size] += change
        s.larger_active_simplices[size] += change * _is_active(s, c)
        for corner in range(first, first + size):
            a = s.corners[corner].voter
            if kind == SIMPLEX:
                s.first_as_member[a] = chain(s.at_member, s.first_as_member[a], corner)
            else:
                s.first_as_member[a] = unchain(s.at_member, s.first_as_member[a], corner)
    if kind == SPARE:
        clique.place = s.larger_spares[size]
        s.larger_listed[stride * clique.place + size - 4] = c
        s.larger_spares[size] += 1
    elif kind == FREE:
        clique.place, s.first_free_clique = s.first_free_clique, c
    clique.kind = kind
    return 0


@inline
def _is_active(s: State, c: int) -> bool:
    first = s.group_size * c
    opinion, differences = opinion_at(s, s.corners[first].voter), 0
    for corner in range(first + 1, first + s.cliques[c].size):
        short_loop()
        differences |= opinion ^ opinion_at(s, s.corners[corner].voter)
    return differences != 0


@inline
def _first_above(s: State, size: int, c: int) -> int:
    """The newest corner that has this clique as its face."""
    return s.over_triangle[c] if size == 3 else s.cliques[c].first_corner


@inline
def _set_first_above(s: State, size: int, c: int, corner: int) -> None:
    if size == 3:
        s.over_triangle[c] = corner
    else:
        s.cliques[c].first_corner = corner
