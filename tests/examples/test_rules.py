"""Each model of the gallery follows its written rules. These run as agents."""

from collections import Counter
from itertools import permutations

import networkx as nx
import pytest

from asvm_mesa import SimplicialComplex
from asvm_mesa.examples import (
    BoundedConfidence,
    ChangingTies,
    Epidemic,
    HolmeNewman,
    NonlinearVoter,
)
from tests.verification import gallery
from tests.verification.checks import LEAST_P_VALUE, goodness_of_fit

EDGES = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]  # a triangle with a tail, and 5 is alone
GRAPH = nx.Graph(EDGES)
GRAPH.add_node(5)


def assert_law(model_class, opinions, chances, simplices=(), runs=1200, **arguments):
    """``chances`` is for one update. A case is the set of its changes, and the rest is inert."""
    initial = SimplicialComplex(range(6), EDGES, simplices, dict(enumerate(opinions)))
    seen = Counter()
    for seed in range(runs):
        model = model_class(initial=initial, seed=seed, **arguments)
        model.step()
        turned = {turns(v, a.opinion) for v, a in model.voters.items() if a.opinion != opinions[v]}
        moved = set(map(frozenset, model.grid.G.edges)) ^ set(map(frozenset, EDGES))
        seen[frozenset(turned | moved)] += 1
    chances = Counter({frozenset(case): chance for case, chance in chances.items()})
    chances[frozenset()] += 1 - chances.total()
    assert goodness_of_fit(seen, chances) > LEAST_P_VALUE


def turns(voter, opinion):
    return f"{voter} to {opinion}"


def add_rewirings(chances, opinions, keeper, dropped, chance):
    friends = [v for v in nx.non_neighbors(GRAPH, keeper) if opinions[v] == opinions[keeper]]
    for friend in friends:
        case = frozenset({frozenset((keeper, dropped)), frozenset((keeper, friend))})
        chances[case] += chance / len(friends)


@pytest.mark.slow
def test_holme_newman_also_moves_an_edge_between_voters_who_agree():
    opinions, chances = [0, 0, 1, 2, 0, 0], Counter()
    for voter, neighbor in GRAPH.to_directed().edges:
        meeting = 1 / 6 / GRAPH.degree[voter]
        add_rewirings(chances, opinions, voter, neighbor, 0.6 * meeting)
        if opinions[voter] != opinions[neighbor]:
            chances[(turns(voter, opinions[neighbor]),)] += 0.4 * meeting
    assert_law(HolmeNewman, opinions, chances, p=0.6, n_opinions=3)


def test_holme_newman_ends_in_one_large_community_or_in_many_small_ones():
    few, many = HolmeNewman(n=60, p=0.05, seed=1), HolmeNewman(n=200, p=0.9, seed=1)
    assert (few.n_opinions, many.n_opinions, many.n_edges) == (6, 20, 400)
    assert few.run()["rho"].iloc[-1] == many.run()["rho"].iloc[-1] == 0
    assert many.largest_community() <= many.largest_share < 0.15 < 0.8 < few.largest_community()


@pytest.mark.slow
@pytest.mark.parametrize("alpha", [0.3, 2])
def test_the_nonlinear_voter_acts_by_the_share_that_disagrees(alpha):
    opinions, chances = [1, 1, -1, -1, -1, 1], Counter()
    for voter in GRAPH:
        opponents = [other for other in GRAPH[voter] if opinions[other] != opinions[voter]]
        for other in opponents:
            acts = (len(opponents) / GRAPH.degree[voter]) ** alpha / 6 / len(opponents)
            add_rewirings(chances, opinions, voter, other, 0.3 * acts)
            chances[(turns(voter, opinions[other]),)] += 0.7 * acts
    assert_law(NonlinearVoter, opinions, chances, p=0.3, alpha=alpha)


@pytest.mark.slow
def test_only_the_linear_voter_has_the_law_of_picking_a_voter():
    assert gallery.linear_voter(NonlinearVoter, 1000).passed
    assert not gallery.linear_voter(NonlinearVoter, 1000, alpha=2).passed


def test_a_majority_grows_above_alpha_one_and_shrinks_below():
    above, below = (NonlinearVoter(n=200, m0=0.6, p=0, alpha=a, seed=1) for a in (3, 0.2))
    assert above.run()["m"].iloc[-1] > 0.95
    assert abs(below.run(4000)["m"].tail(25).mean()) < 0.3


@pytest.mark.slow
def test_the_epidemic_has_its_four_rates():
    """An update is a fifth of a sweep: an event on an edge, and then perhaps a recovery."""
    opinions, events = [1, 1, -1, -1, 1, -1], Counter()
    for healthy, sick in ((2, 0), (2, 1), (3, 4)):
        add_rewirings(events, opinions, healthy, sick, 0.3 / 5)
        events[frozenset({turns(healthy, 1)})] += 0.25 / 5
    events[frozenset({turns(2, 1)})] += 0.9 / 5
    events[frozenset()] = 1 - events.total()
    chances = Counter()
    for event, chance in events.items():
        infected = [v for v in GRAPH if opinions[v] == 1 or turns(v, 1) in event]
        for voter in infected:
            case = event ^ {turns(voter, -opinions[voter])}
            chances[case] += chance * 0.4 / 5
        chances[event] += chance * (1 - len(infected) * 0.4 / 5)
    rates = {"infection": 0.25, "recovery": 0.4, "p": 0.3, "q": 0.9}
    assert_law(Epidemic, opinions, chances, [(0, 1, 2)], **rates)


def test_an_epidemic_outlives_its_active_edges_and_ends_with_its_last_case():
    model = Epidemic(n=40, m0=1, infection=0, q=0, seed=1)
    trace = model.run(10**6, every=1)
    assert (trace["rho"][0], trace["prevalence"][0], model.outcome) == (0, 1, "extinct")
    assert trace["prevalence"].tail(2).tolist() == [1 / 40, 0]


def with_views(views, graph, **arguments):
    model = BoundedConfidence(initial=graph, seed=1, **arguments)
    for node, view in enumerate(views):
        model.voters[node].view = view
    return model


def test_views_within_the_confidence_meet_and_others_stay():
    model = with_views([0.1, 0.2, 0.6, 0.9], nx.path_graph(4), confidence=0.25, p=0)
    model.run()
    assert model.voter_frame()["view"].tolist() == pytest.approx([0.15, 0.15, 0.6, 0.9])
    assert (model.outcome, model.clusters) == ("settled", pytest.approx(16 / 6))
    assert (model.mean_view, model.spread) == pytest.approx((0.45, 0.10125**0.5))


def test_rewiring_sorts_the_edges_into_the_clusters():
    model = BoundedConfidence(n=60, mean_degree=3, triangle_density=0.3, confidence=0.2, seed=1)
    model.run()
    gaps = [abs(a.view - b.view) for a in model.agents for b in a.neighbors]
    assert model.outcome == "settled" and max(gaps) < 1e-3 < 0.1 < model.spread
    model.verify()


def test_a_complete_graph_settles_though_no_edge_can_move():
    model = with_views([0, 0.5, 1], nx.complete_graph(3), p=1)
    assert len(model.run(100, every=1)) == 4 and model.outcome == "settled"


def test_the_mean_view_is_conserved():
    assert gallery.conserved_view(BoundedConfidence, 130, 1).passed


@pytest.mark.slow
def test_a_meeting_forms_or_breaks_a_tie():
    chances = Counter()
    for pair in permutations(GRAPH, 2):
        chances[(frozenset(pair),)] += (0.8 if GRAPH.has_edge(*pair) else 0.3) / 36
    assert_law(ChangingTies, [1] * 6, chances, forming=0.3, breaking=0.8, q=0)


@pytest.mark.parametrize(("forming", "breaking", "edges"), [(1, 0, 15), (0, 1, 0)])
def test_ties_that_only_form_or_only_break_end_as_all_or_none(forming, breaking, edges):
    model = ChangingTies(initial=GRAPH, forming=forming, breaking=breaking, q=0, seed=1)
    assert model.run(1000)["edges"].iloc[[0, -1]].tolist() == [5, edges]
    model.verify()


@pytest.mark.slow
def test_the_number_of_ties_is_binomial():
    assert gallery.stationary_edges(ChangingTies, 8, 0.1, 0.9, 600).passed


@pytest.mark.parametrize(
    ("model_class", "arguments", "message"),
    [
        (HolmeNewman, {"initial": GRAPH}, "n_opinions must be three or more"),
        (HolmeNewman, {"n_opinions": 2}, "n_opinions must be three or more"),
        (HolmeNewman, {"noise": 0.1}, "no part of these rules"),
        (HolmeNewman, {"pick": "edge"}, "no part of these rules"),
        (NonlinearVoter, {"alpha": -1}, "alpha must be"),
        (NonlinearVoter, {"alpha": float("nan")}, "alpha must be"),
        (Epidemic, {"infection": 0.5, "p": 0.6}, "infection must be from 0 to 1 - p"),
        (Epidemic, {"recovery": 4.5}, "half the mean degree, 4,"),
        (Epidemic, {"mean_degree": 0, "q": 0, "recovery": 0}, "there must be edges"),
        (BoundedConfidence, {"confidence": 0}, "confidence must be"),
        (BoundedConfidence, {"q": 0.5}, "q must be 0"),
        (ChangingTies, {"breaking": 1.5}, "breaking must be from 0 to 1"),
        (ChangingTies, {"forming": "often"}, "forming must be .*'often'"),
        (NonlinearVoter, {"alpha": None}, "alpha must be"),
        (Epidemic, {"recovery": [1]}, "recovery must be"),
        (BoundedConfidence, {"confidence": "wide"}, "confidence must be"),
        (HolmeNewman, {"n": "many"}, "n must be"),
        (HolmeNewman, {"n": float("inf")}, "n must be"),
    ],
)
def test_bad_values_are_refused(model_class, arguments, message):
    with pytest.raises(ValueError, match=message):
        model_class(**arguments)
