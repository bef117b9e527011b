import pytest

from asvm_mesa import CompiledVoterModel, SimplicialVoterModel, Voter


class Zealot(Voter):
    def adopt(self, opinion):
        pass


class WithZealots(SimplicialVoterModel):
    extra_columns = ("zealot_degree",)

    def create_voter(self, node, opinion):
        return Zealot(self, -1) if node < 5 else Voter(self, opinion)

    @property
    def zealot_degree(self):
        return self.grid.G.degree[0]


class RewiresAnywhere(SimplicialVoterModel):
    def rewire(self, a, b):
        stranger = self.choice(list(self.agents))
        if stranger not in (a, *a.neighbors):
            self.move_edge(a, b, stranger)


def test_zealots_keep_their_opinion_and_the_counters_stay_right():
    model = WithZealots(n=50, p=0.2, m0=1, on_depletion="continue", seed=1)
    assert model.m == 0.8
    trace = model.run(5000)
    assert [model.voters[node].opinion for node in range(5)] == [-1] * 5
    assert trace["zealot_degree"].iloc[-1] == len(model.voters[0].neighbors)
    assert "zealot_degree" in model.datacollector.model_vars
    model.verify()


def test_a_changed_rule_keeps_the_counters_right():
    model = RewiresAnywhere(n=40, p=1, on_depletion="continue", seed=1)
    before = model.snapshot()
    model.run(200)
    new_edges = set(model.snapshot().edges) - set(before.edges)
    assert any(before.opinions[a] != before.opinions[b] for a, b in new_edges)
    model.verify()


def test_setting_an_opinion_updates_the_counters_and_revives_a_run():
    model = SimplicialVoterModel(n=40, m0=1, seed=1)
    model.run_model()
    for voter in list(model.agents)[:10]:
        voter.opinion = -1
    model.verify()
    assert (model.m, model.outcome) == (0.5, "running")
    model.step()
    assert (model.updates, model.running) == (1, True)
    with pytest.raises(ValueError, match="opinion must be"):
        model.voters[0].opinion = 0


def test_the_grid_holds_the_live_network():
    model = SimplicialVoterModel(n=40, p=0.9, seed=1)
    before = model.snapshot().edges
    model.run(300)
    assert {tuple(sorted(edge)) for edge in model.grid.G.edges} == set(model.snapshot().edges)
    assert model.snapshot().edges != before
    assert model.grid.get_neighbors(3) == model.voters[3].neighbors
    assert [voter.unique_id for voter in model.agents] == list(range(1, 41))


def test_an_impossible_move_changes_nothing():
    model = SimplicialVoterModel(n=20, seed=1)
    voter, before = model.voters[0], model.snapshot()
    with pytest.raises(ValueError, match="nor its neighbour"):
        model.move_edge(voter, *voter.neighbors[:2])
    assert model.snapshot() == before


def test_a_subclass_of_the_compiled_model_has_its_own_rules_compiled():
    class Deaf(CompiledVoterModel):
        def persuade(self, a, b):
            pass

    assert set(Deaf(n=50, q=0, seed=1).run(500)["m"]) == {0}
