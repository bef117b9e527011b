"""``self.random`` gives Python's numbers, and leaves Mesa's generator where Python would."""

import random

import pytest

from asvm_mesa import SimplicialVoterModel, Voter, compile_model
from tests.compiler.twins import assert_cases_agree, assert_twins, paragraphs

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")  # randrange(3.0) on 3.11

CASES = {
    "the usual": """
        out = self.random.random(), a.random.randrange(k), self.random.gauss(0, k)
    """,
    "numbers": """
        out = [self.random.uniform(-k, 0.5), self.random.expovariate(k), b.random.gauss()]

        out = [self.random.randrange(2**bits + k % 3 - 1) for bits in range(1, 53)]

        out = self.random.randint(-k, k), self.random.randrange(k, -9, -2), a.random.randint(1, 1)

        r = self.random
        out = r.randrange(-6 * 10**15, 6 * 10**15), r.randrange(3, 99, step=k)
    """,
    "other laws": """
        r = self.random
        out = r.normalvariate(k, 2), r.lognormvariate(0, 1), r.paretovariate(k)

        out = self.random.betavariate(k / 8, 1.0), self.random.weibullvariate(1, k)
    """,
    "choices": """
        out = self.random.choice(a.neighbors).pos, self.random.choice((1, 0.5, k))

        out = [self.random.choice(list(self.agents)).pos, self.random.choice(spares(self))[0].pos]

        out = self.random.choices(range(k), k=3)

        near = a.neighbors
        weights = [v.pos % 3 * 0.1 or 1 for v in near]
        out = [v.pos for v in self.random.choices(near, weights, k=k)]

        out = self.random.choices([1, 2, 3], cum_weights=(0, k, 20))
    """,
    "orders": """
        out = [v.pos for v in self.random.sample(a.neighbors, min(k, 2))]

        n = self.choice((21, 22, 85, 86, 277, 278, 2**40))
        out = self.random.sample(range(n), min(n, self.choice((0, 5, 6, 21, 22, 85, 86))))

        near = a.neighbors
        self.random.shuffle(near)
        out = [v.pos for v in near]
    """,
}
MISTAKES = {
    "out = [self.random.randrange(k - k)]": ValueError,
    "out = [self.random.randrange(1, k, 0)]": ValueError,
    "out = [self.random.randint(k, 0)]": ValueError,
    "out = [self.random.choice([v.pos for v in a.neighbors if v is a])]": IndexError,
    "out = self.random.sample([1], k + 1)": ValueError,
    "out = self.random.choices([1, 2], [k])": ValueError,
    "out = self.random.choices([1, 2], [0, k - k])": ValueError,
    "out = self.random.choices([1, 2], [k, math.inf])": ValueError,
    "out = [self.random.expovariate(k - k)]": ZeroDivisionError,
}


@pytest.mark.parametrize(
    "group", [g if g == "the usual" else pytest.param(g, marks=pytest.mark.slow) for g in CASES]
)
def test_the_draws_are_pythons(tmp_path, group):
    assert not any(assert_cases_agree(tmp_path, paragraphs(CASES[group]), repeats=301))


@pytest.mark.slow
def test_a_mistaken_draw_raises_as_in_python(tmp_path):
    *raised, _ = assert_cases_agree(tmp_path, [*MISTAKES, "out = [a.random.randrange(k * 1.0)]"], 3)
    assert raised == [{error} for error in MISTAKES.values()]


@pytest.mark.usefixtures("with_and_without_numba")
def test_a_draw_in_the_line_that_raises_is_not_undone(tmp_path):
    case = "out = [a.random.random()]\nout.append(k)\nraise KeyError(out, self.random.random())"
    assert assert_cases_agree(tmp_path, [case], 3) == [{KeyError}]


class Moody(Voter):
    def adopt(self, opinion):
        if self.random.random() < 0.5:
            super().adopt(opinion)


class Drawing(SimplicialVoterModel):
    def create_voter(self, node, opinion):
        return Moody(self, opinion)


def test_python_and_the_rules_share_one_generator():
    def play(model_class):
        model, seen = model_class(n=60, seed=2, updates_per_step=20, on_depletion="continue"), []
        for step in range(30):
            model.step()
            seen += model.rho, model.random.gauss()
            if step == 10:
                model.reset_rng(5)
            if step == 20:
                model.random = random.Random(6)
        return seen

    assert play(Drawing) == play(compile_model(Drawing))
    assert not assert_twins(Drawing, n=60)


def test_rules_that_never_use_it_do_not_copy_it():
    model = compile_model(SimplicialVoterModel)(n=60, seed=1)
    model.run(100)
    assert "twister" not in model._network.storage.tables


def test_another_generator_is_refused_and_not_taken_for_pythons():
    class Loaded(random.Random):
        def random(self):
            return 0.9

    model = compile_model(Drawing)(n=60, seed=1)
    model.random = Loaded()
    with pytest.raises(ValueError, match=r"line \d+: cannot compile the model's \.random"):
        model.run(100)
