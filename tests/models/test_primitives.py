"""What rules can ask of the network, on agents and on arrays."""

import os

import networkx as nx
import pytest

from asvm_mesa import CompiledVoterModel, SimplicialVoterModel, Voter, compile_model
from asvm_mesa.engine.arrays.routine import ROUTINES
from asvm_mesa.engine.live.graph import LiveNetwork
from asvm_mesa.primitives import spares
from tests.compiler.twins import assert_twins


def test_each_routine_has_its_twin_on_agents():
    behind_details = {"count_details"}
    assert {name for name in ROUTINES if not hasattr(LiveNetwork, name)} == behind_details


class EndsOnADetail(SimplicialVoterModel):
    @property
    def outcome(self):
        return "depleted" if self.simplex_edges < 1 else super().outcome


@pytest.mark.slow
def test_a_rule_may_read_a_detail_when_a_block_of_samples_is_full():
    arguments = {"n": 200, "p": 0.1, "on_depletion": "continue", "seed": 1}
    agents, compiled = EndsOnADetail(**arguments), compile_model(EndsOnADetail)(**arguments)
    assert compiled.run(2100, 1).equals(agents.run(2100, 1))


@pytest.mark.slow
def test_the_checked_mode_notices_an_index_outside_a_table(python):
    script = """if True:
        from asvm_mesa import CompiledVoterModel
        for table in ("plus", "link_edges", "at_voter", None):
            model = CompiledVoterModel(n=100, seed=1)
            if table:
                model._network.storage.fields[f"{table}_room"] = 20
            try:
                print(model.run(500).updates.max())
            except IndexError as error:
                print(error)
    """
    lines = python("-c", script, env=os.environ | {"ASVM_CHECK_INDICES": "1"}).splitlines()
    assert lines == ["compiled code went outside one of its tables"] * 3 + ["500"]


class Contrary(Voter):
    @Voter.opinion.getter
    def opinion(self):
        return -self._opinion if self.pos % 7 == 0 else self._opinion


class SomeSayTheOpposite(SimplicialVoterModel):
    def create_voter(self, node, opinion):
        return Contrary(self, opinion)


@pytest.mark.slow
def test_a_friend_is_drawn_by_the_opinion_that_its_class_gives():
    assert assert_twins(SomeSayTheOpposite, n=100, p=0.8) is None


@pytest.mark.slow
def test_neighbours_whose_numbers_agree_in_16_bits_are_not_taken_for_one():
    far = 2**16
    graph = nx.empty_graph(far + 10)
    graph.add_edges_from([(0, 1), (0, 5), (0, 6), (2, far + 5), (2, 6), (2, 1)])
    model = CompiledVoterModel(initial=graph, q=0, seed=1)
    voters = model.voters
    model.move_edge(voters[0], voters[1], voters[2])
    assert [{voter.pos for voter in spare} for spare in spares(model)] == [{0, 2, 6}]
