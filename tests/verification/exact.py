"""The model's Markov chain on a tiny complex, from the written rules and with none of its code."""

from collections import Counter
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np
from scipy import sparse

from asvm_mesa import SimplicialComplex


class State(NamedTuple):
    opinions: tuple
    edges: frozenset
    simplices: frozenset
    depleted: bool = False


def state_of(complex, depleted=False):
    """For a complex on the voters 0, 1, 2 and so on."""
    opinions = tuple(complex.opinions[voter] for voter in range(len(complex.nodes)))
    edges, simplices = (frozenset(map(frozenset, x)) for x in (complex.edges, complex.simplices))
    return State(opinions, edges, simplices, depleted)


def small_complex(opinions, edges="", simplices=""):
    """For example ``small_complex("++--", "03 23", "012")``."""
    return SimplicialComplex(
        range(len(opinions)),
        [map(int, edge) for edge in edges.split()],
        [map(int, simplex) for simplex in simplices.split()],
        {voter: 1 if sign == "+" else -1 for voter, sign in enumerate(opinions)},
    )


def next_states(state, p, q, rewire_to="same", closure=0, noise=0, zealots=(), pick="edge"):
    """The distribution after one update. ``zealots`` are voters, not a number of them."""
    chances = Counter()

    def ask_to_flip(voter, chance):
        chances[state if voter in zealots else _flipped(state, voter)] += chance

    for voter in range(len(state.opinions)):
        ask_to_flip(voter, noise / len(state.opinions))
    for first, second, chance in _meetings(state, pick):
        edge, share = frozenset((first, second)), (1 - noise) * chance
        if state.opinions[first] == state.opinions[second]:
            chances[state] += share
            continue
        simplices = [simplex for simplex in state.simplices if edge < simplex]
        pressure = q if simplices else 0
        for simplex in simplices:
            majority = sum(state.opinions[voter] for voter in simplex)
            (loser,) = (voter for voter in simplex if state.opinions[voter] != majority)
            ask_to_flip(loser, share * (1 - p) * pressure / len(simplices))
        ask_to_flip(first, share * (1 - p) * (1 - pressure))
        for after, chance in _rewired(state, edge, first, rewire_to, closure) if p else ():
            chances[after] += share * p * chance
    return {after: chance for after, chance in chances.items() if chance > 0}


def outcome(state, p, on_depletion):
    active = [edge for edge in state.edges if _is_active(state, edge)]
    if not active:
        by_opinion = Counter(state.opinions[min(edge)] for edge in state.edges)
        return "consensus" if max(by_opinion.values()) / len(state.edges) >= 0.9 else "fragmented"
    if state.depleted and on_depletion == "stop":
        return "depleted"
    if p == 1 and not any(_targets(state, end) for edge in active for end in edge):
        return "jammed"
    return "running"


def absorption(start, p, q, on_depletion):
    """The chance of each (outcome, voters at +1, simplices, τ reached); mean time; states."""
    number, states, entries, endings = {start: 0}, [start], [], {}
    for i, state in enumerate(states):  # the list grows as states are found
        if (end := outcome(state, p, on_depletion)) != "running":
            endings[i] = (end, state.opinions.count(1), len(state.simplices), state.depleted)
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


def _is_active(state, edge):
    a, b = edge
    return state.opinions[a] != state.opinions[b]


def _flipped(state, voter):
    opinions = list(state.opinions)
    opinions[voter] *= -1
    return state._replace(opinions=tuple(opinions))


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


def _triangles(n, edges):
    return {
        frozenset(triple)
        for triple in combinations(range(n), 3)
        if all(frozenset(pair) in edges for pair in combinations(triple, 2))
    }


def _rewired(state, edge, keeper, rewire_to, closure):
    n, friends = len(state.opinions), _friends(state, keeper, rewire_to, closure)
    if not friends:
        yield state, 1
    for target, chance in friends.items():
        broke = any(edge < triangle for triangle in _triangles(n, state.edges))
        edges = state.edges - {edge} | {frozenset((keeper, target))}
        kept = frozenset(simplex for simplex in state.simplices if not edge < simplex)
        spares = _triangles(n, edges) - kept
        count = min(len(state.simplices) - len(kept), len(spares))
        depleted = state.depleted or bool(state.simplices and broke and count == len(spares))
        for promoted in combinations(spares, count):
            after = State(state.opinions, edges, kept | set(promoted), depleted)
            yield after, chance / comb(len(spares), count)
