"""A name stands for what it does in Python, or else the rule is refused."""

import enum
import math

import pytest

from asvm_mesa import SimplicialVoterModel, Voter, compile_model
from tests.compiler.interpreter import interpreted
from tests.compiler.twins import assert_twins, method_twins

v = 3
Mood = enum.Enum("Mood", "CALM CROSS")


class Leader(Voter):
    weight = 2

    def leads(self):
        return True

    def is_loud(self):
        return False


class Chief(Leader):
    weight = 5

    def usual_weight(self):
        return super().weight


class Follower(Voter):
    is_loud = False

    @property
    def debt(self):
        return self.loan * 2


class Mixed(SimplicialVoterModel):
    count, rate, mood = 0, 0.1, Mood.CALM

    def create_voter(self, node, opinion):
        return (Leader, Chief, Follower)[node % 3](self, opinion)

    def persuade(self, a, b):
        self.count += self.counted(a)
        super().persuade(a, b)


class WithADefault(Mixed):
    def counted(self, a):
        return sum(1 for other in a.neighbors if getattr(other, "leads", None))


class WithADefaultForANumber(Mixed):
    def counted(self, a):
        other = (a, -1, None, Mood.CALM, 0.5)[a.pos % 5]
        return getattr(other, "weight", 7) + hasattr(other, "pos")


class WithoutADefault(Mixed):
    def counted(self, a):
        return 1 if a.leads else 0


class GlobalBesideAComprehension(Mixed):
    def counted(self, a):
        return len([v for v in a.neighbors if v.opinion > 0]) + v


@pytest.mark.usefixtures("with_and_without_numba")
@pytest.mark.parametrize(
    "model_class", [WithADefault, WithADefaultForANumber, GlobalBesideAComprehension]
)
def test_it_stands_for_what_python_finds(model_class):
    assert not assert_twins(model_class, 300, n=40)


@pytest.mark.usefixtures("with_and_without_numba")
def test_a_method_that_a_voter_lacks_is_missed_even_if_it_is_not_called():
    assert assert_twins(WithoutADefault, 300, n=40)[0] is AttributeError


class MethodOrFlag(Mixed):
    def counted(self, a):
        return 1 if a.is_loud else 0


class VotersParent(Mixed):
    def counted(self, a):
        return a.usual_weight() if isinstance(a, Chief) else 0


class ModelsParent(Mixed):
    @property
    def rate(self):
        return 2 * super().rate

    def counted(self, a):
        return self.rate


class Lazy(property):
    def __get__(self, owner, cls=None):
        return vars(owner).setdefault("kept", self.fget(owner)) if owner else self


class OwnSortOfProperty(Mixed):
    @Lazy
    def first_m(self):
        return self.m

    def counted(self, a):
        return self.first_m


class FailingProperty(Mixed):
    def counted(self, a):
        return getattr(a, "debt", 0)


class PartOfAnEnum(Mixed):
    def counted(self, a):
        return self.mood.value


@pytest.mark.usefixtures("with_and_without_numba")
@pytest.mark.parametrize(
    ("model_class", "words"),
    [
        (MethodOrFlag, "is_loud, a method of only some voters"),
        (VotersParent, r"super\(\).weight.*Base.weight"),
        (ModelsParent, r"super\(\).rate.*Base.rate"),
        (OwnSortOfProperty, "first_m, a Lazy"),
        (FailingProperty, "getattr or hasattr of a property.*loan.*return the default"),
        (PartOfAnEnum, r"\.value on <Mood.CALM: 1>.*compare it with =="),
    ],
)
def test_or_else_it_is_refused_with_its_line(model_class, words):
    with pytest.raises(ValueError, match=rf"(?s)test_names.py, line \d+: cannot compile .*{words}"):
        compile_model(model_class)(n=40, seed=1).run(300)


class Ranked(Voter):
    wealth = 0

    def __lt__(self, other):
        return self.wealth < other.wealth

    def __radd__(self, other):
        return other + self.wealth


class Trading(SimplicialVoterModel):
    use = "a key"

    def create_voter(self, node, opinion):
        return Ranked(self, opinion)

    def persuade(self, a, b):
        a.wealth += round(self.random.random(), ndigits=2)
        a.wealth += math.isclose(a.wealth, b.wealth, abs_tol=0.3)
        if self.use == "sorted":
            a = sorted([(1, a), (1, b)])[0][1]
        if self.use == "max":
            a = max(a, b)
        if self.use == "sum":
            a.wealth = sum([a, b])
        a.adopt(sorted([a, b], key=lambda v: v.wealth)[-1].opinion)


@pytest.mark.usefixtures("with_and_without_numba")
def test_a_voters_operators_are_no_obstacle_until_a_rule_uses_them():
    assert not assert_twins(Trading, 300, n=40)


@pytest.mark.usefixtures("with_and_without_numba")
@pytest.mark.parametrize("use", ["sorted", "max", "sum"])
def test_they_are_never_run_on_outdated_attributes(use):
    model = compile_model(Trading)(n=40, seed=1)
    model.use = use  # after the trial
    with pytest.raises(ValueError, match=rf"(?s)has its own __lt__.*{use}\(.*key=lambda"):
        model.run(300)


@pytest.mark.parametrize("word", ["inf", "-inf", "nan"])
def test_a_float_that_is_spelled_out_needs_no_call_of_python(tmp_path, word):
    with interpreted():
        _, (model, method) = method_twins(tmp_path, f"self.result = float({word!r})")
        method(0)
    assert repr(model.result) == word and not model._program("method").translation.sites
