"""Running a class as agents and compiled, and comparing all that can be seen."""

import enum
import re
import textwrap

import numpy as np
import pandas as pd

from asvm_mesa import Voter
from asvm_mesa.engine.compiler.binding import Binding
from asvm_mesa.engine.compiler.model import compiled_class
from asvm_mesa.engine.compiler.refusal import NotCompilable
from asvm_mesa.studies.design.model_class import find_model

ONE_METHOD = """import itertools, math
import numpy as np
from asvm_mesa import GeneralVoterModel, Voter
from asvm_mesa.primitives import *
class OneMethod(GeneralVoterModel):
    x = y = result = 0
    def method(self, case):
"""


def in_words(value):
    """Its type and its value, or None for what no rule can set."""
    if isinstance(value, Voter):
        return f"voter {value.pos!r}"
    if type(value) in (list, tuple):
        return f"{type(value).__name__} {list(map(in_words, value))}"
    is_plain = isinstance(value, int | float | str | np.generic | enum.Enum | None)
    return repr(value) if is_plain else None


def assert_same_attributes(ours, theirs):
    # Mesa 3.5 counts the agents, and a compiled model makes them on demand.
    for name in {*vars(ours), *vars(theirs)} - {"agent_id_counter"}:
        if not name.startswith("_"):
            assert in_words(getattr(ours, name)) == in_words(getattr(theirs, name)), name


def neighbors(model):
    return [[other.pos for other in voter.neighbors] for voter in model.agents]


def attempt(action, *arguments):
    """The result and None, or None and the error. A refusal is not caught."""
    try:
        return action(*arguments), None
    except NotCompilable:
        raise
    except Exception as error:
        return None, (type(error), re.sub("0x[0-9a-f]+", "", str(error)))


def run_both(agents, compiled, updates):
    """Return the error that both raised, if any."""
    (ours, error), (theirs, same_error) = (attempt(m.run, updates, 1) for m in (agents, compiled))
    assert error == same_error, (error, same_error)
    if not error:
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True)
    assert_same_attributes(agents, compiled)
    for pair in zip(agents.voters.values(), compiled.voters.values(), strict=True):
        assert_same_attributes(*pair)
    assert (agents.updates, agents.snapshot()) == (compiled.updates, compiled.snapshot())
    assert neighbors(agents) == neighbors(compiled)
    assert agents.random.getstate() == compiled.random.getstate()
    compiled.verify()
    return error


def assert_twins(model_class, updates=1500, **arguments):
    """Return the error that both raised, if any."""
    arguments = {"seed": 1, "on_depletion": "continue"} | arguments
    agents, compiled = model_class(**arguments), compiled_class(model_class)(**arguments)
    for _ in range(2):
        error = run_both(agents, compiled, updates // 2)
        pd.testing.assert_frame_equal(
            agents.voter_frame(), compiled.voter_frame(), check_exact=True
        )
        if error:
            return error


def method_twins(folder, body, arguments=None, **attributes):
    """For agents and compiled: a model, and its method ``method(case)`` with this body.

    Only that method is compiled, which is much quicker than a whole update.
    """
    (folder / "one_method.py").write_text(ONE_METHOD + textwrap.indent(body, " " * 8) + "\n")
    model_class = find_model("one_method.py:OneMethod", folder)
    arguments = (arguments or {"n": 40}) | {"seed": 1}
    agents, compiled = model_class(**arguments), object.__new__(compiled_class(model_class))
    compiled.__init__(**arguments)  # which leaves the loop uncompiled
    for model in (agents, compiled):
        vars(model).update(attributes)
    program = compiled._program("method")
    return (agents, agents.method), (compiled, lambda case: Binding(compiled, program).run(case))


def paragraphs(text):
    return textwrap.dedent(text).strip().split("\n\n")


def assert_cases_agree(folder, cases, repeats=30, arguments=None):
    """Each case is lines that set ``out`` to numbers, given an edge a–b and a's degree k.

    Return the types of error that each case raised in both forms.
    """
    lines = ["a, b = random_edge(self)", "k, self.result = len(a.neighbors), 0"]
    for number, case in enumerate(cases):
        body = f"{case}\nfor item in out:\n    self.result = self.result * 0.7 + item + 1"
        lines += [f"if case == {number}:", textwrap.indent(body, "    ")]
    twins = method_twins(folder, "\n".join(lines), arguments)
    (agents, _), (compiled, _) = twins
    raised = [set() for _ in cases]
    for number, case in enumerate(cases):
        for _ in range(repeats):
            error, same_error = (attempt(method, number)[1] for _, method in twins)
            assert error == same_error, case
            assert repr(agents.result) == repr(compiled.result), case
            assert agents.random.getstate() == compiled.random.getstate(), case
            assert agents.choice(range(2**40)) == compiled.choice(range(2**40)), case
            raised[number].add(error and error[0])
        assert agents.snapshot() == compiled.snapshot(), case
    compiled.verify()
    return [errors - {None} for errors in raised]
