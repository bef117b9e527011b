"""Each rule on a complex small enough to follow by hand."""

import math

import networkx as nx
import pytest

from asvm_mesa import SimplicialComplex
from tests.verification.exact import small_complex


def first_changes(model_class, complex, **parameters):
    """For many seeds, the model after the first update that changed something."""
    for seed in range(40):
        model = model_class(initial=complex, seed=seed, **parameters)
        while model.snapshot() == complex:
            model.step()
        yield model


def test_persuasion_goes_either_way(model_class):
    models = list(first_changes(model_class, small_complex("+-", "01"), p=0, q=0))
    assert {(model.m, model.updates, model.outcome) for model in models} == {
        (1, 1, "consensus"),
        (-1, 1, "consensus"),
    }


def test_the_minority_gives_in_to_the_majority(model_class):
    models = list(first_changes(model_class, small_complex("++-", simplices="012"), p=0, q=1))
    assert {(model.m, model.simplices_ppp) for model in models} == {(1, 1)}
    assert max(model.updates for model in models) > 1  # inert updates count


def test_a_spare_triangle_exerts_no_pressure(model_class):
    complex = small_complex("++-+++", "01 02 12", "345")
    assert {model.rho > 0 for model in first_changes(model_class, complex, p=0, q=1)} == {
        True,
        False,
    }


def test_either_end_rewires_to_a_like_minded_stranger(model_class):
    models = first_changes(model_class, small_complex("+-+-+", "01 04"), p=1, q=0)
    assert {model.snapshot().edges for model in models} == {((0, 2), (0, 4)), ((1, 3), (0, 4))}


def test_a_broken_simplex_is_replaced_and_tau_is_the_last_spare(model_class):
    complex = small_complex("++-+++", "34 45 35", "012")
    for model in first_changes(model_class, complex, p=1):
        assert model.snapshot().simplices == ((3, 4, 5),)
        assert (model.spare_triangles, model.tau, model.outcome) == (0, model.updates, "depleted")


def test_the_triangle_that_the_new_edge_closes_can_replace_the_simplex(model_class):
    models = first_changes(model_class, small_complex("++-+", "13", "012"), p=1)
    assert {model.snapshot().simplices for model in models} == {((0, 1, 3),)}


def test_past_tau_a_simplex_is_lost_for_good(model_class):
    complex = small_complex("++-+", simplices="012")
    model = model_class(initial=complex, p=1, on_depletion="continue", seed=1)
    model.run()
    assert (model.simplices, model.spare_triangles, model.outcome) == (0, 1, "consensus")
    assert 0 < model.tau < model.updates


def test_without_simplices_there_is_no_tau(model_class):
    model = model_class(initial=small_complex("++-+", "01 02 12"), p=1, q=0, seed=1)
    model.run()
    assert math.isnan(model.tau)


@pytest.mark.parametrize(("plus_edges", "outcome"), [(9, "consensus"), (8, "fragmented")])
def test_consensus_needs_nine_tenths_of_the_edges(model_class, plus_edges, outcome):
    opinions = {voter: 1 if voter <= plus_edges else -1 for voter in range(50)}
    edges = [*nx.path_graph(plus_edges + 1).edges, (48, 49)]
    assert (
        model_class(initial=SimplicialComplex(range(50), edges, [], opinions), q=0).outcome
        == outcome
    )


def test_a_jam_is_seen_in_the_update_that_causes_it(model_class):
    model = model_class(initial=small_complex("++-", "02 12"), p=1, q=0, seed=1)
    trace = model.run(every=1)
    assert model.outcome == "jammed"
    assert trace["rho"].tolist()[-2:] == [1, 0.5]
    model.p = 0.5
    assert model.run()["outcome"].iloc[-1] == "consensus"
