"""A subclass's mistakes with our names, and with what is not there yet, say what is wrong."""

import pytest

from asvm_mesa import GeneralVoterModel, SimplicialVoterModel, Voter
from asvm_mesa.primitives import add_edge, are_joined, random_edge, random_voter, simplices_of


def subclass(base, **members):
    return type(base)("Mine", (base,), members)


def test_a_class_may_fix_p(model_class, recwarn):
    fixed = subclass(model_class, p=0.9)
    expected = model_class(n=50, p=0.9, seed=1).run(200)
    assert fixed(n=50, seed=1).run(200).equals(expected)
    assert fixed(n=50, p=0.9, seed=1).run(200).attrs["p"] == 0.9
    assert not [warning for warning in recwarn if "class attribute" in str(warning.message)]


@pytest.mark.parametrize("name", ["p", "q"])
def test_a_class_attribute_does_not_beat_an_argument(model_class, name):
    with pytest.raises(ValueError, match=f"Mine.{name} = 0.9 would override .* {name}=0.55"):
        subclass(model_class, **{name: 0.9})(**{name: 0.55})


@pytest.mark.parametrize("value", [4, -0.1, "many", None])
def test_a_q_that_is_no_probability(model_class, value):
    with pytest.raises(ValueError, match=r"Mine\.q = .* is no probability"):
        subclass(model_class, q=value)()


def test_such_a_q_may_serve_a_rule_of_the_users_own():
    with pytest.warns(UserWarning, match="Mine.q = 4 is no probability"):
        assert subclass(SimplicialVoterModel, q=4, update=lambda self: None)(n=20).q == 4


@pytest.mark.parametrize(
    ("members", "message"),
    [({"n": 100}, "Mine.n hides the model's own n"), ({"noise": 0.1}, "noise = 0.1 has no effect")],
)
def test_a_class_attribute_that_changes_nothing(members, message):
    with pytest.warns(UserWarning, match=message):
        subclass(GeneralVoterModel, **members)(n=20)


@pytest.mark.parametrize(
    "use",
    [
        lambda model, voter: voter.neighbors,
        lambda model, voter: model.grid,
        lambda model, voter: model.voters,
        lambda model, voter: model.snapshot(),
        lambda model, voter: random_voter(model),
        lambda model, voter: random_edge(model),
        lambda model, voter: simplices_of(voter),
    ],
)
def test_the_network_is_not_there_while_voters_are_made(model_class, use):
    def create_voter(self, node, opinion):
        use(self, voter := Voter(self, opinion))
        return voter

    with pytest.raises(ValueError, match=r"while create_voter .* after super\(\).__init__"):
        subclass(model_class, create_voter=create_voter)(n=20)


@pytest.mark.parametrize("name", ["p", "q", "n", "rho", "grid", "voters"])
def test_nothing_is_there_before_init(model_class, name):
    def read(self):
        assert not hasattr(self, name)
        getattr(self, name)

    for early in (read, lambda self: setattr(self, name, 0.5))[: 1 + (name in ("p", "q"))]:
        with pytest.raises(ValueError, match=rf"has no {name} until super\(\).__init__"):
            subclass(model_class, __init__=early)()


def test_a_voter_on_no_node_has_no_neighbours_and_can_get_none(model_class):
    def create_voter(self, node, opinion):
        self.medium = Voter(self, 1)
        return Voter(self, opinion)

    model = subclass(model_class, create_voter=create_voter)(n=20, seed=1)
    medium, voter, m = model.medium, model.voters[19], model.m
    medium.opinion = -1
    assert (medium.opinion, medium.neighbors, model.m) == (-1, [], m)
    assert not any(are_joined(medium, other) for other in voter.neighbors)
    for join in (add_edge, lambda a, b: model.move_edge(a, a.neighbors[0], b)):
        with pytest.raises(ValueError, match="on no node"):
            join(voter, medium)
    model.verify()


def test_a_mixin_behind_our_class_keeps_a_name_that_we_use():
    class Measures:
        diversity, tau_4 = property(lambda self: 7), 1.5

    model = type("Mine", (SimplicialVoterModel, Measures), {})(n=20)
    assert (model.diversity, model.tau_4) == (7, 1.5)
    assert not hasattr(SimplicialVoterModel(n=20), "diversity")


def test_rules_for_triples_do_not_pass_for_rules_for_groups():
    with pytest.raises(ValueError, match=r"reconvert\(self, size=3\)"):
        subclass(GeneralVoterModel, reconvert=lambda self: None)(n=50, group_size=4)
    with pytest.warns(UserWarning, match="asks groups_on"):
        subclass(GeneralVoterModel, simplices_on=lambda self, a, b: [])(n=50, group_size=4)
