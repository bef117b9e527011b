"""The advice in each refusal of another library's object, followed to the letter."""

import networkx
import pytest
import xgi

from asvm_mesa import SimplicialComplex
from asvm_mesa.topology.convert import to_complex


def advised(source, before):
    with pytest.raises(ValueError, match=before) as refusal:
        to_complex(source)
    names = {"networkx": networkx, "xgi": xgi, "graph": source, "network": source}
    return to_complex(eval(str(refusal.value).partition(before)[2], names))


@pytest.mark.parametrize(
    ("kind", "more"),
    [
        ("Graph", [(3, 3)]),
        ("DiGraph", [(2, 1)]),
        ("DiGraph", [(3, 3)]),
        ("MultiGraph", [(1, 2)]),
        ("MultiGraph", [(3, 3)]),
        ("MultiGraph", [(1, 2), (3, 3), (3, 3)]),
        ("MultiDiGraph", []),
        ("MultiDiGraph", [(2, 1)]),
        ("MultiDiGraph", [(1, 2), (2, 1), (4, 4)]),
    ],
)
def test_one_remedy_mends_a_graph(kind, more):
    opinions = {1: 1, 2: -1, 3: 1, 4: -1}
    graph = getattr(networkx, kind)([(1, 2), (2, 3), *more])
    graph.add_nodes_from((node, {"opinion": value}) for node, value in opinions.items())
    assert advised(graph, ": pass ") == SimplicialComplex([4], [(1, 2), (2, 3)], opinions=opinions)


def test_the_remedy_for_a_directed_hypergraph():
    network = xgi.DiHypergraph([([1, 2], [3])])
    assert advised(network, ": pass ") == SimplicialComplex(simplices=[(1, 2, 3)])


def test_the_remedy_for_a_huge_group():
    network = xgi.Hypergraph([[1, 2, 3], range(400)])
    assert advised(network, "ones with ") == SimplicialComplex(range(400), simplices=[(1, 2, 3)])


@pytest.mark.parametrize(
    ("edge", "opinions"),
    [((1, 2), {"1": 1, "2": -1}), (("1", "2"), {1: 1, 2: -1}), ((1, "1"), {1: 1})],
)
def test_a_number_that_fails_to_match_its_text_is_pointed_out(edge, opinions):
    with pytest.raises(ValueError, match="the number 1 and the text '1' are different"):
        SimplicialComplex(edges=[edge], opinions=opinions)
