"""Groups of more than three voters and more than two opinions, up to the start of a run."""

import math
import pickle
import sys
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import xgi
from scipy import stats

from asvm_mesa import SimplicialComplex
from asvm_mesa.common.parameters import Parameters
from asvm_mesa.engine.start import make_start
from asvm_mesa.topology import cliques
from asvm_mesa.topology.complex import arrays_of
from asvm_mesa.topology.convert import to_complex

GROUPS = [(0, 1, 2, 3, 4, 5), (4, 5, 6, 7), (0, 1, 2, 3), (2, 7, 8), (1, 5, 7, 9, 11)]


def listed(start, simplices=False):
    """The cliques of a start, or only its simplices, as a set of rows."""
    return {
        tuple(row)
        for found in (start.triangles, *start.cliques)
        for row in found.voters[found.is_simplex if simplices else slice(None)].tolist()
    }


def faces(groups, most):
    return {face for group in groups for k in range(3, most + 1) for face in combinations(group, k)}


def cliques_of(edges, most):
    return faces(map(sorted, nx.find_cliques(nx.Graph(edges.tolist()))), most)


def test_groups_stay_whole_and_give_their_faces():
    complex = SimplicialComplex(groups=[*GROUPS, (3, 2, 1, 0), (9, 10)])
    assert set(complex.groups) == {group for group in GROUPS if len(group) > 3}
    assert len(complex.groups) == 4
    assert set(complex.simplices) == faces(GROUPS, 3)
    assert complex == SimplicialComplex(edges=[(9, 10)], simplices=GROUPS)
    assert complex != SimplicialComplex(edges=complex.edges, simplices=complex.simplices)
    assert "4 groups of up to 6" in repr(complex)
    assert pickle.loads(pickle.dumps(complex)).groups == complex.groups


def test_a_pickle_without_groups_or_a_number_of_opinions_loads():
    complex = SimplicialComplex(simplices=[(1, 2, 3)])
    for name in ("groups", "n_opinions"):
        del vars(arrays_of(complex))[name]
    loaded = pickle.loads(pickle.dumps(complex))
    assert (loaded.groups, loaded.n_opinions) == ((), 2)
    assert loaded == SimplicialComplex(simplices=[(1, 2, 3)])


def test_groups_and_opinions_come_back_from_other_libraries():
    opinions = {voter: voter % 2 for voter in range(12)}
    complex = SimplicialComplex(range(12), groups=GROUPS, opinions=opinions, n_opinions=5)
    back = to_complex(complex.to_xgi())
    assert back == complex
    assert set(back.groups) == {GROUPS[0], GROUPS[1], GROUPS[4]}
    assert to_complex(xgi.Hypergraph([list(group) for group in GROUPS])).groups == complex.groups
    assert to_complex(complex.to_networkx()).n_opinions == 5


def test_a_group_with_too_many_faces_reaches_xgi_whole():
    complex = SimplicialComplex(groups=[range(24)])
    with pytest.warns(UserWarning, match="Hypergraph"):
        assert to_complex(complex.to_xgi()) == complex


@pytest.mark.parametrize(
    ("opinions", "given", "count"),
    [([1, -1], None, 2), ([1, 1], None, 2), ([0, 4.0], None, 5), ([0, 1], 3, 3), ([2, 0], 7, 7)],
)
def test_the_number_of_opinions(opinions, given, count):
    complex = SimplicialComplex([0, 1], opinions=dict(enumerate(opinions)), n_opinions=given)
    assert (complex.n_opinions, list(complex.opinions.values())) == (count, opinions)
    assert arrays_of(complex).opinions.dtype == (np.int8 if count == 2 else np.int32)


@pytest.mark.parametrize(
    ("opinions", "given"),
    [
        ([0, 1], None),
        ([-1, 2], None),
        ([0, 2.5], None),
        ([2, math.nan], None),
        ([2, "a"], None),
        ([0, 3], 3),
        ([-1, 1], 3),
        ([0, 1], 2),
        ([1, 1], 1),
    ],
)
def test_opinions_that_suit_no_number_are_refused(opinions, given):
    with pytest.raises(ValueError, match="opinions must be"):
        SimplicialComplex([0, 1], opinions=dict(enumerate(opinions)), n_opinions=given)


@pytest.mark.parametrize(
    ("group", "message"), [((1, 2, 3, 4, 2), "self-loop at 2"), (range(400), "triples")]
)
def test_a_bad_group_is_refused(group, message):
    with pytest.raises(ValueError, match=message):
        SimplicialComplex(groups=[group])


@pytest.mark.parametrize(("density", "size"), [(0, 4), (0.3, 5), (0.6, 8), (1, 4)])
def test_every_clique_is_found_once_and_faces_of_groups_are_simplices(density, size):
    graph = nx.gnp_random_graph(25, density, seed=1)
    complex = SimplicialComplex(graph, graph.edges, groups=GROUPS)
    start = make_start(Parameters(initial=complex), 0, group_size=size)
    assert listed(start) == cliques_of(start.edges, size)
    assert listed(start, simplices=True) == faces(GROUPS, size)
    assert [found.voters.shape[1] for found in start.cliques] == list(range(4, size + 1))
    for found in start.cliques:
        backwards = [tuple(row[::-1]) for row in found.voters.tolist()]
        assert backwards == sorted(set(backwards))


@pytest.mark.parametrize(("n", "size"), [(60, 4), (300, 5), (300, 8)])
def test_the_random_complex_with_groups(n, size):
    start = make_start(Parameters(n=n), 3, group_size=size)
    top, pairs = start.cliques[-1], math.comb(size, 2)
    assert len(start.edges) == 4 * n
    assert listed(start) == cliques_of(start.edges, size)
    assert top.is_simplex.sum() == 4 * n // (5 * pairs)
    assert (~top.is_simplex).sum() >= 16 * n // (5 * pairs)
    assert listed(start, simplices=True) == faces(top.voters[top.is_simplex].tolist(), size)


def test_planted_groups_and_dealt_opinions_are_uniform():
    parameters = Parameters(n=6, mean_degree=5, simplex_density=0.8, triangle_density=0.8)
    groups, opinions = Counter(), Counter()
    for seed in range(600):
        start = make_start(parameters, seed, n_opinions=4, group_size=4)
        groups.update(row for row in listed(start, simplices=True) if len(row) == 4)
        opinions[tuple(np.flatnonzero(start.opinions == 0))] += 1
        assert np.bincount(start.opinions).tolist() == [2, 2, 1, 1]
    assert groups.total() == 1200
    for counts in (groups, opinions):
        assert len(counts) == 15
        assert stats.chisquare(list(counts.values())).pvalue > 1e-4


def test_simplex_density_promotes_the_largest_cliques_with_their_faces():
    initial = SimplicialComplex(edges=nx.complete_graph(12).edges, groups=[range(5), (7, 8, 9)])
    start = make_start(Parameters(initial=initial, simplex_density=0.5), 1, group_size=5)
    top = start.cliques[-1]
    groups = top.voters[top.is_simplex].tolist()
    assert len(groups) == 3 and [0, 1, 2, 3, 4] in groups
    assert listed(start, simplices=True) == faces([*groups, (7, 8, 9)], 5)


@pytest.mark.parametrize(
    "arguments",
    [{"initial": nx.complete_graph(14), "q": 0}, {"n": 1000}, {"n": 40, "mean_degree": 22}],
)
def test_too_many_cliques_are_refused_with_the_largest_size_that_fits(monkeypatch, arguments):
    monkeypatch.setattr(cliques, "MAX_CLIQUES", 4000)
    parameters = Parameters(**arguments)
    with pytest.raises(ValueError, match=r"limit of 4,000: group_size=\d") as refusal:
        make_start(parameters, 0, group_size=8)
    fits = refusal.value.size_that_fits
    assert sum(len(c.voters) for c in make_start(parameters, 0, group_size=fits).cliques) <= 4000
    with pytest.raises(cliques.TooManyCliques):
        make_start(parameters, 0, group_size=fits + 1)


UNDER_A_CAP = """
import resource, networkx, asvm_mesa

asvm_mesa.GeneralVoterModel(n=100, group_size=5)  # all that is needed is loaded
cap = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 2**29
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for arguments in (
    {"n": 10**6},
    {"initial": networkx.complete_graph(60)},
    {"initial": asvm_mesa.SimplicialComplex(groups=[range(100)])},
    {"initial": networkx.complete_graph(300)},
):
    try:
        asvm_mesa.GeneralVoterModel(group_size=8, **arguments)
    except ValueError as error:
        print(str(error).split(": ")[-1].split()[0])
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cap is measured in /proc")
def test_the_real_limit_refuses_within_half_a_gigabyte(python):
    """C(60, 6), C(100, 5) and C(300, 4) are each past the limit, and the sizes below them not."""
    assert python("-c", UNDER_A_CAP).split() == [f"group_size={fits}" for fits in (7, 5, 4, 3)]


def path_with(opinions):
    return SimplicialComplex(edges=[(0, 1), (1, 2), (2, 3)], opinions=dict(enumerate(opinions)))


@pytest.mark.parametrize(
    ("arguments", "n_opinions", "message"),
    [
        ({"m0": 0.2}, 3, "m0 needs two"),
        ({"n": 20}, 21, "at most the 20 voters"),
        ({"initial": path_with([0, 1, 2, 2])}, 2, r"n_opinions=3 \(--n-opinions 3\)"),
        ({"initial": path_with([0, 1, 2, 3])}, 3, "pass n_opinions=4"),
        ({"initial": path_with([1, 1, -1, 1])}, 3, "pass n_opinions=2"),
        ({"initial": path_with([0, 10, 20, 30])}, 2, "without gaps"),
    ],
)
def test_what_does_not_suit_the_number_of_opinions_is_refused(arguments, n_opinions, message):
    with pytest.raises(ValueError, match=message):
        make_start(Parameters(q=0, **arguments), 0, n_opinions)
