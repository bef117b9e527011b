"""The Python that people write in rules gives the same run, compiled."""

import math
import warnings

import networkx as nx
import pytest

from asvm_mesa import SimplicialVoterModel, Voter, compile_model
from asvm_mesa.primitives import are_joined, random_edge, random_voter, spares
from tests.compiler.twins import assert_twins
from tests.models import subclasses

LIMITS = [0.1, 0.7]


class Leader(Voter):
    weight = 2.5
    follows = None

    @property
    def pull(self):
        return self.weight * self.opinion

    @pull.setter
    def pull(self, value):
        self.weight = abs(value)

    @staticmethod
    def halved(value):
        return value / 2


class Follower(Leader):
    weight = 1

    def __init__(self, model, opinion):
        super().__init__(model, opinion)
        self.__mood = "calm"

    @property
    def pull(self):
        self.__mood = "asked" if self.__mood == "calm" else "calm"
        return super().pull + (self.__mood == "calm")


class Constructs(SimplicialVoterModel):
    """``update`` adds to ``total`` what one method gives, so all are compiled at once."""

    extra_columns = ("total", "active_share", "majority_pull")
    SCALE, total = 3, 0

    def __init__(self, case="numbers", step=1, **arguments):
        super().__init__(**arguments)
        self.case, self.step_size, self.total, self.pair = case, step, 0, (0, 1.5)
        self.helper = self.degree_of
        for voter in self.agents:
            voter.luck = self.random.random() + self.grid.G.degree[voter.pos]

    def create_voter(self, node, opinion):
        return (Leader if self.chance(0.3) else Follower)(self, opinion)

    @property
    def active_share(self):
        return self.active_simplices / self.simplices if self.simplices else math.nan

    def degree_of(self, voter, plus=0):
        return len(voter.neighbors) + plus

    def update(self):
        super().update()
        a, b = random_edge(self)
        if self.case == "numbers":
            self.total += self.numbers(self.degree_of(a), a.luck)
        elif self.case == "loops":
            self.total += self.loops(a, b)
        elif self.case == "generators":
            self.total += self.generators(a, b)
        elif self.case in ("voters", "members"):
            self.total += (self.among_voters if self.case == "voters" else self.members)(a, b)

    def numbers(self, k, x):
        whole = -k // 3 + k % -4 + k**2 + (k & 5 | 2) + divmod(k, 2)[1] + round(x) + int(-x)
        real = x**2 + 2**-k + x // 0.3 + x % 0.7 + math.log(x) + math.tanh(x) * math.pi
        rare = math.hypot(x, k) + math.comb(k, 2) + (1 << k % 5) + math.floor(x) + math.pow(x, 0.3)
        between = LIMITS[0] < self.rho <= LIMITS[-1] != k
        return whole * self.step_size + real + rare + between + ((k and x) or 7) + max(k, x, 4.5)

    def loops(self, a, b):
        count, best = 0, None
        for place, other in enumerate(a.neighbors, start=1):
            if other is b:
                continue
            if best is None or other.luck > best:
                best, at = other.luck, place
            if place > 4:
                break
        else:
            count += 100
        low, high = 1, len(b.neighbors)
        while low < high:
            low, high = high - low, low
            count += 1
        for i in range(len(a.neighbors), -3, -2):
            for x, y in zip(b.neighbors, a.neighbors[1:i], strict=False):
                count += x.opinion * y.opinion * i
        for other in reversed(b.neighbors):
            count = count / 2 + other.opinion
        return count + (at if best is not None else 0)

    def generators(self, a, b):
        near = [v for v in a.neighbors if v.opinion == b.opinion]
        thirds = self.simplices_on(a, b)[:1] if near else []
        hub = max(b.neighbors, key=lambda v: len(v.neighbors) + v.luck / 100)
        first = next((v.luck for v in near if v.luck > 9), -1)
        return (
            sum(v.luck / 7 for u in near for v in u.neighbors if v is not a)
            + sum([v.opinion for v in (a, *near, b)], 0.5)
            + any(v in near for v in b.neighbors)
            + 2 * all(s[0].opinion > 0 for s in self.simplices_on(a, b))
            + min((v.luck for v in near), default=3)
            + (self.choice(near).pos if near else 0)
            + len(thirds)
            + hub.pos * first
            + sum(x.opinion for x, _, _ in spares(self))
        )

    def among_voters(self, a, b):
        other = random_voter(self) if self.chance(0.5) else None
        chosen = None
        for simplex in self.simplices_on(a, b):
            chosen = simplex
        earlier, a.follows = a.follows, other
        return (
            (other is None)
            + 2 * (earlier is not None and are_joined(earlier, b))
            + 4 * (other in b.neighbors)
            + 8 * (chosen is not None and earlier not in chosen)
            + 16 * (earlier == other)
            + 32 * (self.voters[a.pos] is a)
            + 64 * isinstance(earlier, Follower)
            + 128 * (type(b) is Leader)
        )

    def members(self, a, b):
        if type(a) is Leader:
            a.pull = a.halved(b.pull) + 1
        b.seen = getattr(b, "seen", 0) + self.step_size
        self.pair = self.pair[1], self.pair[0] + 1
        self.p = 0.2 + 0.3 * abs(self.m)
        return a.pull * Constructs.SCALE + self.helper(b, plus=self.pair[0]) + self.simplex_edges


@pytest.mark.slow
@pytest.mark.parametrize("case", ["numbers", "loops", "generators", "voters", "members"])
@pytest.mark.parametrize("step", [1, 0.25])
def test_each_group_of_constructs(case, step):
    assert not assert_twins(Constructs, 600, n=60, case=case, step=step)


@pytest.mark.filterwarnings("ignore:.*jammed by the stock rule")
@pytest.mark.parametrize("name", ["WithZealots", "HubsPersuade", "Mixed", "Purge"])
@pytest.mark.parametrize("arguments", [{"n": 80, "p": 0.4}, {"n": 30, "mean_degree": 20, "p": 1}])
def test_the_pinned_subclasses(name, arguments):
    assert not assert_twins(getattr(subclasses, name), **arguments)


@pytest.mark.slow
def test_labels_that_are_no_numbers():
    graph = nx.les_miserables_graph()
    for case in ("voters", "members"):
        assert not assert_twins(Constructs, 300, initial=graph, simplex_density=1, case=case)


def test_one_update_may_outgrow_every_table():
    graph = nx.complete_bipartite_graph(8, 115)
    graph.add_edges_from(nx.complete_graph(range(123, 160)).edges)
    nx.set_node_attributes(graph, {v: -1 if 8 <= v < 123 else 1 for v in graph}, "opinion")
    arguments = {"initial": graph, "p": 0.99, "q": 0, "seed": 1}
    model, agents = compile_model(subclasses.Purge)(**arguments), subclasses.Purge(**arguments)
    storage = model._network.storage
    rooms = {
        "links": storage.fields["links_used"] + 17,
        "triangles": storage.fields["triangles_used"],
    }
    storage.attach({name: storage.tables[name][:room] for name, room in rooms.items()})
    assert model.run(300, every=1).equals(agents.run(300, every=1))
    for name, room in rooms.items():
        assert len(storage.tables[name]) > room
    model.verify()


@pytest.mark.parametrize("ending", ["own outcome", "p set"])
def test_a_run_ends_at_the_very_update_that_ends_it(ending):
    class Impatient(SimplicialVoterModel):
        @property
        def outcome(self):
            return "consensus" if self.updates == 37 else super().outcome

    class Freezing(SimplicialVoterModel):
        def update(self):
            if self.updates == 37:
                self.p = 1

    model_class = Impatient if ending == "own outcome" else Freezing
    for form in (model_class, compile_model(model_class)):
        model = form(initial=nx.complete_graph(6), q=0, seed=1, p=0.99)
        with warnings.catch_warnings(action="ignore"):
            model.run(1000, every=500)
        assert model.updates == 37


def test_inert_edges_are_skipped_only_where_update_ignores_them():
    class Counting(SimplicialVoterModel):
        picks = 0

        def pick_edge_ends(self):
            self.picks += 1
            return random_edge(self)

    def skips(model_class):
        model = compile_model(model_class)(n=50, seed=1, on_depletion="continue")
        model.run(100)
        assert getattr(model, "picks", 100) == 100
        return "skip_inert_edges" in model._program("_update_until").source

    assert skips(SimplicialVoterModel) and skips(subclasses.HubsPersuade)
    assert not skips(Counting) and not skips(subclasses.Mixed)


def test_an_attribute_that_starts_whole_is_not_cut():
    model = compile_model(subclasses.Mixed)(n=60, seed=1)
    model.run(500)
    assert 0.5 in set(model.voter_frame()["own_degree"])
    assert isinstance(model.majorities, int) and model.effort != int(model.effort)


def test_other_values_of_an_argument_need_no_new_code():
    def code(model_class, **arguments):
        return compile_model(model_class)(n=30, **arguments)._program("_update_until").name

    assert code(subclasses.WithZealots, zealots=0) == code(subclasses.WithZealots, zealots=9)
    assert code(subclasses.Mixed, noise=0) == code(subclasses.Mixed, noise=0.5, mode="slow")


def test_python_may_change_the_model_between_runs():
    def play(model_class):
        model = model_class(n=60, seed=3, on_depletion="continue")
        model.run(200)
        model.noise, voter = 0.3, model.voters[0]
        voter.opinion, voter.changes = -voter.opinion, 40
        model.update()
        voter.rewire(voter.neighbors[0])
        model.run(200)
        model.verify()
        return model.most_changes, model.snapshot(), list(model.grid.G.edges(data="edge"))

    assert play(subclasses.Mixed) == play(compile_model(subclasses.Mixed))
