"""Things happen in Python's order, and a rule sees what has changed meanwhile."""

import enum

import numpy as np
import pytest

from asvm_mesa import SimplicialVoterModel, Voter, compile_model
from tests.compiler.twins import assert_cases_agree, assert_twins, method_twins, run_both

DRAW, REWIRE = "random_voter(self).pos", "(a.rewire(a.neighbors[0]) or 1)"
CASES = {
    "a default": [f"out = [next((v.pos for v in a.neighbors if self.chance(0.3)), {DRAW})]"],
    "arguments": [
        f"out = [sum(range({DRAW}), {DRAW})]",
        f"out = [sum(({DRAW} * i for i in range({DRAW} % 4)), start={DRAW} / 2)]",
        f"out = [max(({DRAW} for _ in range({DRAW} % 3)), default=-{DRAW})]",
        "out = [min(range(-k, 3), key=abs if self.chance(0.5) else abs)]",
        f"out = sorted(({DRAW} for _ in range(k)), reverse=self.chance(0.5))",
        f"out = [i * j for i, j in enumerate(range({DRAW} % 4), {DRAW})]",
        f"out = [0] * 40\nout[{DRAW}] = {DRAW}\nout[{DRAW}] += {DRAW}",
    ],
    "views": [
        f"out = [sum((v.pos for v in a.neighbors), {REWIRE})]",
        f"out = [v.pos * {REWIRE} for v in a.neighbors]",
        f"out = [i * v.pos * {REWIRE} for i, v in enumerate(a.neighbors)]",
        f"out = [x.pos * {REWIRE} for x, _, _ in spares(self) if x.pos < 3]",
        f"out = [x.pos * {REWIRE} for (x, _, _), _ in zip(spares(self), range(3))]",
    ],
}


@pytest.mark.parametrize(
    "group", [g if g == "a default" else pytest.param(g, marks=pytest.mark.slow) for g in CASES]
)
def test_draws_and_moves_come_in_pythons_order(tmp_path, group):
    assert not any(assert_cases_agree(tmp_path, CASES[group]))


def test_a_view_that_shrinks_is_walked_backwards_from_its_first_length(tmp_path):
    cases = [
        "for triangle in reversed(spares(self)):\n    promote(spares(self)[0])\n"
        "    promote(spares(self)[0])\nout = [1]",
        "for triangle in reversed(spares(self)):\n    promote(triangle)\nout = [self.simplices]",
    ]
    assert assert_cases_agree(tmp_path, cases, repeats=1) == [{IndexError}, set()]


@pytest.mark.slow
def test_a_list_of_a_view_that_grows_has_room_for_all(tmp_path):
    case = (
        "while self.spare_triangles > 1:\n    promote(spares(self)[0])\n"
        "out = [x.pos + len([v.rewire(v.neighbors[0]) for v in a.neighbors] + b.neighbors)\n"
        "       for x, _, _ in spares(self) if self.chance(0.9)]"
    )
    assert not any(assert_cases_agree(tmp_path, [case], repeats=5))


def pull(opinion, table=[0.1, 0.9], *, scale=[1]):  # noqa: B006
    return table[opinion > 0] * scale[0]


class Tabled(SimplicialVoterModel):
    def persuade(self, a, b):
        if self.chance(pull(a.opinion)):
            a.adopt(b.opinion)


@pytest.mark.slow
def test_a_default_that_python_changes_is_compiled_anew(monkeypatch):
    monkeypatch.setattr(pull, "__defaults__", ([0.1, 0.9],))
    monkeypatch.setattr(pull, "__kwdefaults__", {"scale": [1]})
    twins = [
        form(n=60, seed=1, on_depletion="continue") for form in (Tabled, compile_model(Tabled))
    ]
    for held in (pull.__defaults__[0], pull.__kwdefaults__["scale"], [0]):
        assert not run_both(*twins, 200)
        held[0] = 0.5


def test_a_voter_on_no_node_is_refused_with_its_line():
    class Broadcast(SimplicialVoterModel):
        def create_voter(self, node, opinion):
            self.medium = Voter(self, 1)
            return Voter(self, opinion)

        def persuade(self, a, b):
            a.adopt(self.medium.opinion)

    with pytest.raises(ValueError, match=r"(?s)line \d+.*\.medium, a voter that is on no node"):
        compile_model(Broadcast)


def test_no_call_has_more_values_than_can_be_handed_to_python(tmp_path):
    with pytest.raises(ValueError, match=r"line \d+: cannot compile so many values"):
        method_twins(tmp_path, f"self.result = math.hypot({'self.x, ' * 12})")


class Health(enum.Enum):
    WELL, ILL = 0, 1


class Kept(SimplicialVoterModel):
    def __init__(self, **arguments):
        super().__init__(**arguments)
        self.last, self.sign = [0, None], 0
        for voter in self.agents:
            voter.health, voter.view = Health.WELL, self.rng.random(1)[0]

    def persuade(self, a, b):
        a.health = Health.ILL if b.health is Health.WELL else b.health
        near = [other.view for other in a.neighbors if abs(other.view - a.view) < 0.3]
        a.view = sum(near) / len(near) if near else a.view
        a.is_sure = self.chance(a.view) + (b.view > 0.5)
        self.last, self.sign = [hasattr(b, "is_sure"), a], self.sign * a.opinion / 2
        super().persuade(a, b)


def test_attributes_come_back_with_the_types_that_agents_give_them():
    assert not assert_twins(Kept, n=60)
    model = compile_model(Kept)(n=60, seed=1)
    model.run(100)
    voter = model.last[1]
    assert (type(model.last), type(voter.view), type(voter.is_sure)) == (list, np.float64, np.bool_)
