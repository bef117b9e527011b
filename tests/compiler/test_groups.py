"""Groups are tuples like any other, and no change of the network puts a rule outside its arrays."""

import networkx as nx
import pytest

from asvm_mesa import SimplicialVoterModel, compile_model
from tests.compiler.twins import assert_cases_agree, assert_twins, paragraphs

DENSE = {"initial": nx.gnm_random_graph(14, 66, 1), "simplex_density": 0.5, "group_size": 5}
GROUP = "g = self.choice(groups_of(a) or [(a, b, a)])\n"
VALUES = """
    out = len(g), g[0].pos, g[-1].pos, g[k % len(g)].pos, b in g, g.count(b), g.index(g[2])

    out = [v.pos * i for i, v in enumerate(reversed(g))] + [v.pos for v in g[1:] + (b,)]

    out = self.choice(g).pos, self.random.choice(g).pos, self.random.sample(g, 3)[1].pos

    first, *rest = g
    rest.sort(key=lambda v: -v.pos)
    out = first.pos, rest[0].pos, g == (first, *rest), g in groups_of(b), g == tuple(list(g))

    out = [len(h) for h in sorted(groups_on(a, b) + simplices_of(b), key=len)]

    out = [len(h) + h[-1].pos for h in (g if k % 2 else (a, b), max(spares(self, 4), key=len))]
"""
CHANGES = """
    out = [remove_edge(a, v) or v.pos for v in a.neighbors]
    for label in out:
        add_edge(a, self.voters[label])

    out = [v.pos for v in a.neighbors if v is b or are_joined(v, b) or add_edge(v, b)]

    out = []
    for h in spares(self, 4):
        out.append(h[3].pos)
        if self.chance(0.02):
            promote(h)

    out = []
    for h in spares(self):
        out.append(h[0].pos)
        if self.chance(0.05) and groups_of(h[0]):
            demote(groups_of(h[0])[0][:3])

    out = [len(h) for h in spares(self, 5) if self.chance(0.9) or remove_edge(h[0], h[4])]
"""
MISTAKES = {
    "out = [g[len(g)].pos]": IndexError,
    "out = [g[7].pos]": IndexError,
    "remove_edge(g[0], g[1])\ndemote(g)": ValueError,
    "h = spares(self)[0]\nremove_edge(h[0], h[1])\npromote(h)": ValueError,
    "remove_edge(a, b)\nout = [len(groups_on(a, b))]": ValueError,
    "promote(list(self.agents))": ValueError,
    "promote((*g[:3], g[0]))": ValueError,
    "out = [len(spares(self, k + 5))]": ValueError,
    "out = [camp_size(self, k + 1)]": ValueError,
    "raise KeyError([v.pos for v in g])": KeyError,
    "for v, _, _ in reversed(spares(self)): [remove_edge(v, w) for w in v.neighbors]": IndexError,
}


def with_a_group(cases):
    return [GROUP + case for case in cases]


@pytest.mark.usefixtures("with_and_without_numba")
def test_a_group_is_a_tuple(tmp_path):
    assert not any(assert_cases_agree(tmp_path, with_a_group(paragraphs(VALUES)), 20, DENSE))


@pytest.mark.usefixtures("with_and_without_numba")
def test_a_view_may_change_while_it_is_walked(tmp_path):
    assert not any(assert_cases_agree(tmp_path, paragraphs(CHANGES), 4, DENSE))


@pytest.mark.usefixtures("with_and_without_numba")
def test_what_is_no_longer_there_raises_as_with_agents(tmp_path):
    cases = with_a_group(f"{case}\nout = [1]" for case in MISTAKES)
    assert assert_cases_agree(tmp_path, cases, 1, DENSE) == [{e} for e in MISTAKES.values()]


class Thinning(SimplicialVoterModel):
    @property
    def outcome(self):
        return "thin" if self.simplex_edges < 0.5 * self.majority_pull else "running"


@pytest.mark.usefixtures("with_and_without_numba")
def test_an_ending_may_read_a_detail_when_the_block_of_samples_is_full(monkeypatch):
    monkeypatch.setattr("asvm_mesa.engine.compiler.model._ROWS_PER_BLOCK", 4)
    monkeypatch.setattr("asvm_mesa.engine.compiler.trial.UPDATES", 0)
    assert not assert_twins(Thinning, 40, n=40)
    assert compile_model(Thinning)(n=40, seed=1).run(9, 1)["updates"].tolist() == [*range(10)]
