"""Edges that come and go, and simplices that rules promote and demote."""

import math
import pickle

import networkx as nx
import pytest

from asvm_mesa import GeneralVoterModel, SimplicialComplex, compile_model, primitives
from asvm_mesa.engine import faults
from asvm_mesa.engine.loop import sweeps_to_updates
from asvm_mesa.primitives import (
    add_edge,
    are_joined,
    demote,
    groups_of,
    promote,
    random_edge,
    random_voter,
    remove_edge,
    simplices_of,
    spares,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*no simplex")
SHAPES = [
    {},
    pytest.param({"n_opinions": 4, "group_size": 5}, marks=pytest.mark.slow),
    pytest.param({"n_opinions": 3}, marks=pytest.mark.slow),
    pytest.param({"group_size": 8}, marks=pytest.mark.slow),
]


class Churn(GeneralVoterModel):
    """Every primitive that changes the network, beside the stock rules."""

    extra_columns = ("witness",)

    def __init__(self, births=0.2, deaths=0.2, **arguments):
        self.births, self.deaths, self.witness = births, deaths, 0
        super().__init__(**{"on_depletion": "continue", "noise": 0.01} | arguments)

    def update(self):
        a, b = random_voter(self), random_voter(self)
        if self.chance(self.births) and a is not b and not are_joined(a, b):
            add_edge(a, b)
        if self.chance(self.deaths) and self.n_edges:
            remove_edge(*random_edge(self))
        if self.chance(0.05) and groups_of(a):
            demote(self.choice(groups_of(a)))
        if self.chance(0.02) and simplices_of(b):
            self.witness = simplices_of(b)[0][2].pos
            demote(simplices_of(b)[-1])
        size = self.choice(range(3, self.group_size + 1))
        if self.chance(0.1) and spares(self, size):
            promote(self.choice(spares(self, size)))
        super().update()


@pytest.mark.parametrize("shape", SHAPES)
def test_twins_while_edges_come_and_go(shape):
    ends = []
    for births, deaths in ((0.2, 0.2), (0.9, 0.15), (0.05, 0.9)):
        n = 14 if shape.get("group_size") == 8 and births > 0.5 else 30
        arguments = {"n": n, "mean_degree": 6, "births": births, "deaths": deaths, **shape}
        agents, compiled = (cls(seed=3, **arguments) for cls in (Churn, compile_model(Churn)))
        for _ in range(3):
            trace = agents.run(300, every=1)
            assert trace.equals(compiled.run(300, every=1))
            agents.verify()
            compiled.verify()
        assert agents.snapshot() == compiled.snapshot()
        assert trace["edges"].iloc[-1] == agents.n_edges == agents.grid.G.number_of_edges()
        assert compiled.grid.G.number_of_edges() == agents.n_edges
        assert trace.attrs["n_edges"] == 3 * n
        ends.append(trace["edges"] / (3 * n))
    assert ends[1].min() > 1.5
    assert ends[2].min() == 0


@pytest.mark.slow
def test_twins_on_a_network_large_enough_to_look_ahead():
    agents, compiled = (cls(n=3000, seed=1) for cls in (Churn, compile_model(Churn)))
    assert agents.run(20_000).equals(compiled.run(20_000))
    assert pickle.loads(pickle.dumps(compiled)).run(2000).equals(agents.run(2000))


def test_the_stock_rules_go_on_after_edges_were_changed_by_hand(model_class):
    models = [cls(n=60, seed=2, updates_per_step=40) for cls in (model_class, GeneralVoterModel)]
    for model in models:
        model.step()
        assert "edges" not in model.datacollector.model_vars
        hub = model.voters[0]
        for voter in model.voters.values():
            if voter is not hub and not are_joined(hub, voter):
                add_edge(hub, voter)
        model.step()
        model.verify()
    frames = [model.datacollector.get_model_vars_dataframe() for model in models]
    assert frames[0].equals(frames[1])
    assert frames[0]["edges"].tolist() == [240, 240, models[0].n_edges]
    assert models[0].n_edges > 280
    assert models[0].run(500).equals(models[1].run(500))


def two_triangles(cls, **arguments):
    initial = SimplicialComplex(
        edges=map(tuple, ["cd", "de", "ec"]),
        simplices=[tuple("abc")],
        opinions={"a": 1, "b": 1, "c": -1, "d": -1, "e": -1},
    )
    model = cls(initial=initial, seed=1, **arguments)
    return model, [model.voters[label] for label in "abcde"]


def test_a_removed_edge_is_half_a_rewiring(model_class):
    model, (a, b, c, d, e) = two_triangles(model_class)
    remove_edge(b, a)
    assert (model.n_edges, model.rho, model.simplices, model.spare_triangles) == (5, 2 / 5, 1, 0)
    assert [set(simplex) for simplex in simplices_of(d)] == [{c, d, e}]
    assert (model.tau, model.outcome) == (1, "depleted")
    add_edge(a, b)
    assert (model.rho, [set(spare) for spare in spares(model)]) == (2 / 6, [{a, b, c}])
    model.verify()


def test_a_demoted_simplex_is_not_replaced(model_class):
    model, (a, b, c, _, _) = two_triangles(model_class)
    demote({c, a, b})
    assert (model.simplices, model.spare_triangles, simplices_of(a)) == (0, 2, [])
    assert math.isnan(model.tau)
    assert "edges" not in model.run(0)


def test_down_to_no_edge(model_class):
    model, _ = two_triangles(model_class, on_depletion="continue")
    while model.n_edges:
        remove_edge(*random_edge(model))
        model.verify()
    assert (model.rho, model.outcome) == (0, "fragmented")
    model.update()
    with pytest.raises(IndexError, match="no edge to pick"):
        random_edge(model)


def test_sweeps_are_refused_where_a_sweep_is_no_update():
    with pytest.raises(ValueError, match="starts with none"):
        sweeps_to_updates(10, Churn(initial=nx.empty_graph(9)))
    assert sweeps_to_updates(10, GeneralVoterModel(initial=nx.empty_graph(9))) == 0  # it has ended


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda a, b, c, d, e: add_edge(a, b), "'b' must be neither 'a' nor its neighbour"),
        (lambda a, b, c, d, e: add_edge(a, a), "'a' must be neither 'a' nor its neighbour"),
        (lambda a, b, c, d, e: remove_edge(a, d), "no edge between 'a' and 'd'"),
        (lambda a, b, c, d, e: demote((c, d, e)), r"no simplex on \('c', 'd', 'e'\)"),
        (lambda a, b, c, d, e: demote((a, b, b)), "no simplex on"),
        (lambda a, b, c, d, e: demote((a, b)), "from 3 to 8 voters, not 2"),
        (lambda a, b, c, d, e: promote((a, b, c)), "no spare triangle on"),
        (lambda a, b, c, d, e: promote((c, d, e, a)), "no spare clique on"),
        (lambda a, b, c, d, e: spares(a.model, 4), "from 3 to the model's group_size, not 4"),
        (lambda a, *_: add_edge(a, GeneralVoterModel(seed=1).voters[3]), "on no node of this"),
    ],
)
def test_a_misuse_is_named_and_changes_nothing(model_class, misuse, message):
    model, voters = two_triangles(model_class)
    before = model.snapshot()
    with pytest.raises(ValueError, match=message):
        misuse(*voters)
    assert model.snapshot() == before
    model.verify()


@pytest.mark.parametrize("limit", ["edges", "triangles", "cliques"])
def test_growth_past_a_limit_leaves_the_model_whole(monkeypatch, limit):
    monkeypatch.setitem(faults.LIMITS, limit, 150)
    arguments = {"n": 25, "mean_degree": 4, "births": 1, "deaths": 0, "seed": 1}
    arguments |= {"n_opinions": 4, "group_size": 5}
    models = Churn(**arguments), compile_model(Churn)(**arguments)
    for model in models:
        with pytest.raises(ValueError, match=f"past its limit of 150 {limit}"):
            model.run(5000)
        model.verify()
    agents, compiled = models
    assert (agents.updates, agents.snapshot()) == (compiled.updates, compiled.snapshot())


def _befriend(a, b):
    primitives.add_edge(a, b)


class ThroughAHelper(GeneralVoterModel):
    def persuade(self, a, b):
        return [_befriend(a, other) for other in ()]


class WithNetworkx(GeneralVoterModel):
    def shadow(self):
        nx.Graph().add_edge(0, 1)


def test_the_column_is_there_from_the_start_if_the_code_changes_edges():
    assert ThroughAHelper(n=20, seed=1).run(0)["edges"].tolist() == [80]
    assert "edges" not in WithNetworkx(n=20, seed=1).run(0)
