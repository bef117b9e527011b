"""What cannot be compiled is refused in a few lines, and never run differently."""

import textwrap

import pytest

from asvm_mesa import SimplicialVoterModel, compile_model
from asvm_mesa.engine.compiler import operators
from asvm_mesa.studies.design.model_class import find_model

MODEL = """import collections, functools, random, statistics
import networkx as nx, numpy as np
from asvm_mesa import SimplicialVoterModel, Voter
TABLE, TABLE_OF_ROWS, MODE = {1: 0.5}, ((0,) * 64,) * 64, 'calm'
class Mine(SimplicialVoterModel):
    def __init__(self, **arguments):
        super().__init__(**arguments)
        self.log, self.chosen, self.weights = [], {1, 2}, np.ones(self.n)
        self.voters[3].memory = []
    @functools.cached_property
    def cached(self):
        return 1
    def persuade(self, a, b):
"""


def load(tmp_path, body):
    (tmp_path / "mine.py").write_text(MODEL + textwrap.indent(body, " " * 8))
    return find_model("mine.py:Mine", tmp_path)


@pytest.mark.parametrize(
    ("line", "construct", "remedy"),
    [
        ("x = self.grid.G.degree[a.pos]", "NetworkX", "voter.neighbors"),
        ("x = nx.path_graph(3)", "path_graph", "voter.neighbors"),
        ("x = self.random.getrandbits(9)", "random.getrandbits", "randrange"),
        ("x = self.random.sample(self.voters.values(), 2)", "no sequence", "list(…)"),
        ("x = self.rng.random()", ".rng", "self.chance"),
        ("x = random.random()", "random", "self.chance"),
        ("x = np.random.rand()", "rand", "self.chance"),
        ("x = np.exp(self.m)", "exp", "math"),
        ("self.log.append(a)", "a list that outlasts", "a copy"),
        ("x = self.log; x += [b]", "a list that outlasts", "numeric attribute"),
        ("x = (a, b); self.random.shuffle(x)", "changing a tuple", "list(…)"),
        ("x = []; x.append(a.neighbors)", "a list of lists", "one flat list"),
        ("x = [a]; x.append((a, b))", "at one time", "name of its own"),
        ("x = [a] == (a,)", "a list with a tuple", "two lists"),
        ("x = enumerate(a.neighbors)", "what enumerate gives", "list(…)"),
        ("x = self.choice(self.voters.values())", "dictionary's values", "list(…)"),
        ("x = a.neighbors[::a.opinion]", "step", "range"),
        ("x = type(self.m)", "no voter", "isinstance"),
        ("self.log = ()", "keeping a tuple", "numbers"),
        ("a.memory.append(b)", ".memory", "numbers"),
        ("a.memory = a.neighbors", "keeping a list", "numbers"),
        ("x = a.pos in self.chosen", "set", "attributes"),
        ("x = self.weights[a.pos]", "ndarray", "attributes of the voters"),
        ("x = TABLE[1]", "dict", "tuple"),
        ("x = {a, b}", "a set", "are_joined"),
        ("print(a)", "print", "loops"),
        ("print(f'{a}')", "print", "loops"),
        ("x = set(a.neighbors)", "a call of set", "are_joined"),
        ("x = collections.Counter(v.opinion for v in [a])", "a call of Counter", "counts[k] += 1"),
        ("x = statistics.mean(v.opinion for v in [a])", "a call of mean", "loops"),
        ("x = sum(map(lambda v: v.opinion, [a]))", "a call of map", "comprehension"),
        ("a.memory[0] = 1", "an item of an attribute", "each item an attribute"),
        ("self.snapshot()", "snapshot", "voter.neighbors"),
        ("self.persuade(b, a)", "calling itself", "loop"),
        ("x = self.cached", "cached_property", "property"),
        ("x = (a, b) if self.chance(0.5) else 1; y = x", "at one time", "name of its own"),
        ("x = undefined", "not defined", "Define"),
        ("x = 2**60 + 12345678901234567890", "beyond 2**53", "float"),
        ("global TABLE", "a global", "attribute"),
        ("try: pass\nfinally: pass", "try", "with if"),
        ("self._network.set_opinion(a, 99)", "private", "primitives"),
        ("x = max(*a.neighbors)", "a * in this call", "the sequence itself"),
        ("x = [y for y in zip((v for v in [a]), [b])]", "a generator", "list(…)"),
        ("self._network.flip(a)", "private", "primitives"),
        ("self._tally = 1", "setting ._tally", "attributes"),
        ("x = [TABLE_OF_ROWS for _ in range(2**52)]", "long tuples", "indices"),
        ("self.log[0] = 1", "a list that outlasts", "attribute"),
    ],
)
def test_a_refusal_names_the_line_the_construct_and_the_remedy(tmp_path, line, construct, remedy):
    with pytest.raises(ValueError) as caught:
        compile_model(load(tmp_path, line))
    where, quoted, advice = str(caught.value).splitlines()
    assert where.startswith(f"{tmp_path / 'mine.py'}, line 14: cannot compile")
    assert construct in where.partition("cannot compile")[2]
    assert quoted.strip() == line.splitlines()[0]
    assert remedy in advice


@pytest.mark.parametrize(
    "never",
    ["3 != 3", "0.5 > 1", "-0.5 >= 2 * 0.1", "MODE == 'cross'", "MODE in ('a', 'b')", "not MODE"],
)
def test_a_branch_that_constants_rule_out_may_hold_anything(tmp_path, never):
    compile_model(load(tmp_path, f"if {never}: print(a)"))
    with pytest.raises(ValueError, match="a call of print"):
        compile_model(load(tmp_path, f"if not ({never}): print(a)"))


@pytest.mark.parametrize(
    "body",
    [
        "".join(" " * k + "while self.chance(0.5):\n" for k in range(20))
        + " " * 20
        + "a.neighbors[::2]",
        "if a.pos == 0: pass\n" + "".join(f"elif a.pos == {k}: pass\n" for k in range(1, 110)),
        "x = " + " + ".join(["a.pos"] * 400),
    ],
    ids=["loops", "branches", "terms"],
)
def test_too_deep_a_nesting_is_refused_with_its_line(tmp_path, body):
    with pytest.raises(ValueError, match=r"line \d+: cannot compile a rule that is so deeply"):
        compile_model(load(tmp_path, body))


def test_an_endless_recursion_of_the_compilers_is_no_nesting_of_the_rules(tmp_path, monkeypatch):
    def signed(*arguments):
        return signed(*arguments)

    monkeypatch.setattr(operators, "signed", signed)
    with pytest.raises(ValueError, match=r"a bug in asvm-mesa's compiler \(RecursionError"):
        compile_model(load(tmp_path, "x = -a.pos"))


def test_a_file_that_changed_after_its_import_is_not_compiled_in_its_place(tmp_path):
    imported = load(tmp_path, "a.adopt(+1)")
    load(tmp_path, "a.adopt(-1)")
    with pytest.raises(ValueError, match="has changed since it was imported"):
        compile_model(imported)


def test_a_hook_that_python_also_calls_may_only_read():
    class Fickle(SimplicialVoterModel):
        def rules_can_revive(self):
            return self.chance(0.5)

    with pytest.raises(ValueError, match="rules_can_revive, which changes the model"):
        compile_model(Fickle)


def test_rules_that_part_from_their_agents_are_refused(tmp_path, monkeypatch):
    monkeypatch.setitem(operators._ARITHMETIC, operators.ast.BitXor, ("|", None))
    compiled = compile_model(load(tmp_path, "(a, b)[self.updates % 2 ^ 1].adopt(1)"))
    for _ in range(2):
        with pytest.raises(ValueError, match="Mine: beside its agents it differs in its columns"):
            compiled(n=50, seed=1)


@pytest.mark.parametrize("wrong", [SimplicialVoterModel(n=10), int, "model.py:Mine"])
def test_only_a_model_class_is_taken(wrong):
    with pytest.raises(ValueError, match="needs a subclass of SimplicialVoterModel"):
        compile_model(wrong)
