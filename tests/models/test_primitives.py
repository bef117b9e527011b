"""What rules can ask of the network, on agents and on arrays."""

import itertools
import os
import random

import networkx as nx
import pytest

from asvm_mesa import CompiledVoterModel, SimplicialVoterModel, Voter, compile_model
from asvm_mesa.engine.arrays.routine import ROUTINES
from asvm_mesa.engine.live.graph import LiveNetwork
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


def test_common_neighbours_are_found_among_numbers_that_agree_in_16_bits():
    """With each other, or with what fills the rest of a vector. Old links lie there too."""
    far = 2**16
    voters = [*range(6), *range(far - 3, far + 4)]
    graph = nx.empty_graph(far + 4)
    graph.add_edges_from(itertools.pairwise(voters))
    graph.add_edges_from(itertools.pairwise(voters[::2]))
    model, drawn = CompiledVoterModel(initial=graph, q=0, seed=1), random.Random(1)
    for _ in range(2000):
        keeper, new = drawn.sample(voters, 2)
        if graph[keeper] and not graph.has_edge(keeper, new):
            old = drawn.choice(list(graph[keeper]))
            graph.remove_edge(keeper, old)
            graph.add_edge(keeper, new)
            model.move_edge(*(model.voters[label] for label in (keeper, old, new)))
            assert 3 * model.spare_triangles == sum(nx.triangles(graph, voters).values())
