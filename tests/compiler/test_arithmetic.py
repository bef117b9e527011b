"""Every operator on every sort of single value gives Python's result: value, type and sign."""

import enum
import itertools
import math
import random
import textwrap

import numpy as np
import pytest

from asvm_mesa.engine.compiler.refusal import NotCompilable
from tests.compiler.twins import method_twins

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore::DeprecationWarning")


class Mood(enum.Enum):
    CALM = 0


INTEGERS = [0, 1, -1, 2, -3, 6, 2**31, 2**53 - 1, 1 - 2**53]
FLOATS = [0.0, -0.0, 0.1, 0.5, 2.0, -2.5, -1.0, 1e308, 5e-324, math.inf, -math.inf, math.nan]
VALUES = [
    *(True, False, *INTEGERS, *FLOATS),
    *(np.True_, np.False_, *map(np.int64, INTEGERS), *map(np.float64, FLOATS)),
    *(None, "", "word", Mood.CALM),
]
SIGNS = ["+", "-", "*", "/", "//", "%", "**", "&", "|", "^", "<", ">=", "==", "!=", "and", "is"]
FUNCTIONS = ["-", "+", "~", "not", "abs", "int", "float", "bool", "round", "math.floor"]
FUNCTIONS += ["math.ceil", "math.trunc", "math.sqrt", "math.log", "math.exp", "math.isnan"]
GROUPS = {
    "one of each": ["x * y", "x + y", "x < y", "-x"],
    "operators": [f"x {sign} y" for sign in SIGNS],
    "functions": [f"{function}(x)" for function in FUNCTIONS]
    + ["min(x, y)", "max(x, y)", "x < y <= 1", "(x, 1) < (y, 2)", "x in (y, 2)", "math.pow(x, y)"],
    "known types": [
        form.replace("?", sign)
        for sign in ("*", "//", "%", "**", "-")
        for form in ("int(x) ? y", "x ? float(y)", "int(x) ? int(y)", "bool(x) ? (y > 0)", "x ? 2")
    ],
}
STATED_REASONS = "beyond 2**53", "a complex", "a int8", "is between equal", "a NaN in a"


def result_of(method, model, *arguments):
    model.result = 0
    try:
        method(*arguments)
    except NotCompilable:
        raise
    except Exception as error:
        return type(error), str(error)
    return repr(model.result)


def would_not_end(form, x, y):
    sizes = [abs(float(v)) if isinstance(v, int | float | np.number) else 0 for v in (x, y)]
    is_text = isinstance(x, str) or isinstance(y, str)
    is_whole = "int(y)" in form or isinstance(y, int)
    return ("**" in form and is_whole and sizes[1] > 99) or (is_text and max(sizes) > 99)


@pytest.mark.parametrize(
    "group", [g if g == "one of each" else pytest.param(g, marks=pytest.mark.slow) for g in GROUPS]
)
def test_operators_and_functions(tmp_path, group):
    forms = GROUPS[group]
    lines = [f"if case == {case}: self.result = {form}" for case, form in enumerate(forms)]
    twins = method_twins(tmp_path, "\n".join(["x, y = self.x, self.y", *lines]))
    compared = 0
    for x, y in itertools.product(VALUES, VALUES):
        for model, _ in twins:
            model.x, model.y = x, y
        for case, form in enumerate(forms):
            if would_not_end(form, x, y) or ("y" not in form and y is not True):
                continue
            try:
                ours, theirs = (result_of(method, model, case) for model, method in twins)
            except NotCompilable as refusal:
                assert any(reason in str(refusal) for reason in STATED_REASONS), (form, x, y)
                continue
            assert ours == theirs, (form, x, y)
            compared += 1
    assert compared > 0.5 * sum(len(VALUES) ** (1 + ("y" in form)) for form in forms)


def test_sum_rounds_as_this_python_does(tmp_path):
    body = """
        if case == 0: self.result = sum(self.terms)
        if case == 1: self.result = sum(self.terms[1:], self.terms[0])
        if case == 2: self.result = sum(float(term) for term in self.terms)
    """
    twins, rng = method_twins(tmp_path, textwrap.dedent(body), terms=(0,) * 6), random.Random(1)
    terms = [0.1, -0.1, 0.3, 1e16, -1e16, 1, -1, 3, True, -0.0, 0] * 4
    terms += [np.float64(0.1), np.int64(1), np.True_, math.inf]
    for _ in range(1000):
        twins[0][0].terms = twins[1][0].terms = tuple(rng.choices(terms, k=6))
        for case in range(3):
            ours, theirs = (result_of(method, model, case) for model, method in twins)
            assert ours == theirs, (case, twins[0][0].terms)


@pytest.mark.parametrize("narrow", [np.float32, np.int32, np.uint8, np.uint64])
def test_a_narrower_number_is_refused_with_its_line(tmp_path, narrow):
    _, (model, method) = method_twins(tmp_path, "self.result = self.x")
    model.x = narrow(1)
    with pytest.raises(ValueError, match=rf"(?s)line \d+.*{narrow.__name__}.*float\(…\)"):
        method(0)
