"""The model's Markov chain on a tiny complex, from the written rules and with none of its code."""

import functools
from collections import Counter
from itertools import combinations
from math import comb, isclose
from typing import NamedTuple

import numpy as np
from scipy import sparse

from asvm_mesa import SimplicialComplex


class State(NamedTuple):
    opinions: tuple
    edges: frozenset
    simplices: frozenset  # of every size from three, faces included
    depleted: frozenset = frozenset()  # the sizes whose τ has come
    n_opinions: int = 2
    group_size: int = 3


def state_of(complex, group_size=3):
    """For a complex on the voters 0, 1, 2 and so on."""
    opinions = tuple(complex.opinions[voter] for voter in range(len(complex.nodes)))
    edges = frozenset(map(frozenset, complex.edges))
    simplices = frozenset(
        face for group in complex.simplices + complex.groups for face in _faces(group, group_size)
    )
    return State(opinions, edges, simplices, frozenset(), complex.n_opinions, group_size)


def present_state(model):
    largest = getattr(model, "group_size", 3)
    sizes = [k for k in range(3, largest + 1) if getattr(model, _column_names(k)[-1]) > 0]
    return state_of(model.snapshot(), largest)._replace(depleted=frozenset(sizes))


def small_complex(opinions, edges="", simplices=""):
    """For example ``small_complex("++--", "03 23", "012")``.

    More opinions are digits. Voters from 10 on are a, b and so on. Among the edges, a longer word
    stands for all its pairs.
    """
    cliques, groups = (
        [[int(voter, 36) for voter in word] for word in words.split()]
        for words in (edges, simplices)
    )
    return SimplicialComplex(
        range(len(opinions)),
        [pair for clique in cliques for pair in combinations(clique, 2)],
        groups,
        {voter: {"+": 1, "-": -1}.get(held) or int(held) for voter, held in enumerate(opinions)},
    )


def counters_fit(model, state):
    return all(isclose(getattr(model, name), value) for name, value in columns(state).items())


@functools.lru_cache(maxsize=4096)
def columns(state):
    """What the model's counters must say in this state."""
    n, camps = len(state.opinions), Counter(state.opinions).values()
    found = {"rho": sum(_is_active(state, edge) for edge in state.edges) / len(state.edges)}
    if state.n_opinions == 2:
        found["m"] = sum(state.opinions) / n
    else:
        found["diversity"] = 1 - sum(size**2 for size in camps) / n**2
        found["largest_share"], found["opinions_left"] = max(camps) / n, len(camps)
    for size in range(3, state.group_size + 1):
        simplices = _of_size(state.simplices, size)
        active = sum(_is_active(state, simplex) for simplex in simplices)
        counts = len(simplices), active, len(_cliques(state.edges, size) - simplices)
        found |= zip(_column_names(size), counts, strict=False)
    return found


def next_states(state, p, q, rewire_to="same", closure=0, noise=0, zealots=(), pick="edge"):
    """The distribution after one update. ``zealots`` are voters, not a number of them."""
    chances = Counter()

    def ask(voters, opinion, chance):
        opinions = tuple(
            opinion if voter in voters and voter not in zealots else held
            for voter, held in enumerate(state.opinions)
        )
        chances[state._replace(opinions=opinions)] += chance

    for voter, held in enumerate(state.opinions):
        others = {-held} if state.n_opinions == 2 else set(range(state.n_opinions)) - {held}
        for opinion in others:
            ask({voter}, opinion, noise / len(state.opinions) / len(others))
    for first, second, chance in _meetings(state, pick):
        edge, share = frozenset((first, second)), (1 - noise) * chance
        if state.opinions[first] == state.opinions[second]:
            chances[state] += share
            continue
        on_edge = [simplex for simplex in state.simplices if edge < simplex]
        groups = [simplex for simplex in on_edge if not any(simplex < other for other in on_edge)]
        pressure = q if groups else 0
        for group in groups:
            ((opinion, holders),) = Counter(state.opinions[v] for v in group).most_common(1)
            asked = (
                (group, opinion) if 2 * holders > len(group) else ({first}, state.opinions[second])
            )
            ask(*asked, share * (1 - p) * pressure / len(groups))
        ask({first}, state.opinions[second], share * (1 - p) * (1 - pressure))
        for after, chance in _rewired(state, edge, first, rewire_to, closure) if p else ():
            chances[after] += share * p * chance
    return {after: chance for after, chance in chances.items() if chance > 0}


def outcome(state, p, on_depletion):
    active = [edge for edge in state.edges if _is_active(state, edge)]
    if not active:
        by_opinion = Counter(state.opinions[min(edge)] for edge in state.edges)
        return "consensus" if max(by_opinion.values()) / len(state.edges) >= 0.9 else "fragmented"
    if 3 in state.depleted and on_depletion == "stop":
        return "depleted"
    if p == 1 and not any(_targets(state, end) for edge in active for end in edge):
        return "jammed"
    return "running"


def absorption(start, p, q, on_depletion):
    """The chance of each (outcome, voters at +1, simplices, τ reached); mean time; states."""
    number, states, entries, endings = {start: 0}, [start], [], {}
    for i, state in enumerate(states):  # the list grows as states are found
        if (end := outcome(state, p, on_depletion)) != "running":
            endings[i] = (end, state.opinions.count(1), len(state.simplices), 3 in state.depleted)
            continue
        for after, chance in next_states(state, p, q).items():
            if after not in number:
                number[after] = len(states)
                states.append(after)
            entries.append((chance, number[after], i))
    values, rows, columns = zip(*entries, strict=True)
    step = sparse.csr_array((values, (rows, columns)), shape=(len(states), len(states)))
    mass, visits = np.eye(1, len(states))[0], np.zeros(len(states))
    while mass.sum() > 1e-13:
        visits += mass
        mass = step @ mass
    chances = Counter()
    for i, ending in endings.items():
        chances[ending] += visits[i]
    return dict(chances), visits.sum() - 1, len(states)


def _column_names(size):
    if size == 3:
        return "simplices", "active_simplices", "spare_triangles", "tau"
    return f"simplices_{size}", f"active_simplices_{size}", f"spares_{size}", f"tau_{size}"


def _is_active(state, voters):
    return len({state.opinions[voter] for voter in voters}) > 1


def _neighbors(state, voter):
    return [other for edge in state.edges if voter in edge for other in edge - {voter}]


def _meetings(state, pick):
    """Who may keep the edge or give in, whom it meets, and the chance. A loner meets itself."""
    n = len(state.opinions)
    for voter in range(n):
        others = _neighbors(state, voter)
        if pick == "edge":
            yield from ((voter, other, 0.5 / len(state.edges)) for other in others)
        else:
            yield from ((voter, other, 1 / n / (len(others) or 1)) for other in others or [voter])


def _targets(state, keeper, rewire_to="same"):
    return [
        voter
        for voter, opinion in enumerate(state.opinions)
        if (opinion == state.opinions[keeper] or rewire_to == "random")
        and voter != keeper
        and frozenset((keeper, voter)) not in state.edges
    ]


def _friends(state, keeper, rewire_to, closure):
    """The chance of each new friend."""
    reached, firsts = Counter(), _neighbors(state, keeper)
    for first in firsts:
        for second in (seconds := _neighbors(state, first)):
            reached[second] += closure / len(firsts) / len(seconds)
    targets = _targets(state, keeper, rewire_to)
    rest = 1 - sum(reached[target] for target in targets)
    return {target: reached[target] + rest / len(targets) for target in targets}


def _faces(voters, largest):
    return [frozenset(face) for k in range(3, largest + 1) for face in combinations(voters, k)]


def _of_size(cliques, size):
    return frozenset(clique for clique in cliques if len(clique) == size)


@functools.lru_cache(maxsize=4096)
def _cliques(edges, size):
    return {
        frozenset(voters)
        for voters in combinations(sorted(frozenset().union(*edges)), size)
        if all(frozenset(pair) in edges for pair in combinations(voters, 2))
    }


def _rewired(state, edge, keeper, rewire_to, closure):
    friends = _friends(state, keeper, rewire_to, closure)
    if not friends:
        yield state, 1
    at_risk = [
        size
        for size in range(3, state.group_size + 1)
        if _of_size(state.simplices, size) and any(edge < c for c in _cliques(state.edges, size))
    ]
    kept = frozenset(simplex for simplex in state.simplices if not edge < simplex)
    for target, chance in friends.items():
        edges = state.edges - {edge} | {frozenset((keeper, target))}
        for simplices, share in _replaced(state.simplices, kept, edges, state.group_size, chance):
            depleted = state.depleted | {k for k in at_risk if _cliques(edges, k) <= simplices}
            yield state._replace(edges=edges, simplices=simplices, depleted=depleted), share


def _replaced(before, simplices, edges, size, chance):
    """Each way to promote spares of this size and then of the smaller ones, and its chance."""
    if size < 3:
        yield simplices, chance
        return
    spares = _cliques(edges, size) - simplices
    missing = len(_of_size(before, size)) - len(_of_size(simplices, size))
    count = min(max(missing, 0), len(spares))
    for promoted in combinations(spares, count):
        more = simplices.union(*(_faces(spare, size) for spare in promoted))
        yield from _replaced(before, more, edges, size - 1, chance / comb(len(spares), count))
