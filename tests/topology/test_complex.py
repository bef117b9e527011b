import pickle
from collections import Counter

import networkx as nx
import pytest
from scipy import stats

from asvm_mesa import CompiledVoterModel, SimplicialComplex
from asvm_mesa.topology import triangles
from asvm_mesa.topology.complex import arrays_of


def test_faces_are_added_and_repeats_count_once():
    complex = SimplicialComplex(["z"], [("b", "a"), ("a", "b")], [("c", "a", "b"), ("a", "b", "c")])
    assert complex.nodes == ("z", "b", "a", "c")
    assert complex.edges == (("a", "b"), ("a", "c"), ("b", "c"))
    assert complex.simplices == (("a", "b", "c"),)
    assert complex.opinions is None


def test_labels_of_mixed_types_are_kept_apart():
    labels = [7, "7", "007", (0, 1), frozenset("ab"), 2.5]
    opinions = dict.fromkeys(labels, 1) | {"7": -1}
    complex = SimplicialComplex(edges=nx.utils.pairwise(labels), opinions=opinions)
    assert complex.opinions == opinions
    assert complex == SimplicialComplex(labels[::-1], complex.edges[::-1], opinions=opinions)
    assert complex != SimplicialComplex(edges=complex.edges)
    assert pickle.loads(pickle.dumps(complex)) == complex


def test_it_is_not_iterable():
    with pytest.raises(TypeError):
        iter(SimplicialComplex([1]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"edges": [(1, 1)]}, "self-loop at 1"),
        ({"simplices": [(1, 2, 1)]}, "simplices must join different"),
        ({"edges": [(1, 2, 3)]}, "edges must each have 2"),
        ({"edges": ["ab"]}, "edges must each have 2"),
        ({"simplices": [5]}, "simplices must each have 3"),
        ({"nodes": [[1]]}, "hashable"),
        ({"nodes": [1, 2], "opinions": {1: 1}}, "missing for the voters 2"),
        ({"nodes": [1], "opinions": {1: 1, 3: 1}}, "unknown voters: 3"),
        ({"nodes": [1], "opinions": {1: 0}}, r"\+1 or -1"),
        ({"nodes": [1], "opinions": [1]}, "must map"),
    ],
)
def test_bad_content_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        SimplicialComplex(**arguments)


@pytest.mark.parametrize("density", [0.05, 0.3, 1])
def test_every_triangle_is_found(density):
    graph = nx.gnp_random_graph(40, density, seed=1)
    found = arrays_of(SimplicialComplex(graph, graph.edges)).triangles()
    assert len(set(map(tuple, found.voters.tolist()))) == len(found.voters)
    assert len(found.voters) == sum(nx.triangles(graph).values()) // 3


def test_too_many_triangles_are_refused(monkeypatch):
    monkeypatch.setattr(triangles, "MAX_TRIANGLES", 100)
    with pytest.raises(ValueError, match="more triangles than the limit of 100"):
        CompiledVoterModel(initial=nx.complete_graph(20), q=0)


def test_the_random_complex_has_the_papers_sizes():
    models = [CompiledVoterModel(seed=seed) for seed in range(50)]
    assert {(len(m.snapshot().edges), m.simplices, m.m) for m in models} == {(2000, 133, 0)}
    assert min(model.spare_triangles for model in models) > 533


@pytest.mark.slow
def test_the_simplex_and_the_opinions_of_a_random_complex_are_uniform():
    simplices, edges, opinions = Counter(), Counter(), Counter()
    for seed in range(3000):
        state = CompiledVoterModel(
            n=6, mean_degree=3, simplex_density=0.34, triangle_density=0.34, seed=seed
        ).snapshot()
        simplices.update(state.simplices)
        edges.update(state.edges)
        opinions[tuple(state.opinions.values())] += 1
    assert (len(simplices), len(edges), len(opinions)) == (20, 15, 20)
    for counts in (simplices, edges, opinions):
        assert stats.chisquare(list(counts.values())).pvalue > 1e-4
