"""Lists that grow, change and are sorted behave as Python's do."""

import pytest

from asvm_mesa import SimplicialVoterModel, compile_model
from tests.compiler.twins import assert_cases_agree, assert_twins, method_twins, paragraphs

slow = pytest.mark.slow
CASES = {
    "the usual": """
        out = []
        for v in a.neighbors:
            out.append(v.pos)

        out = [w.pos for v in a.neighbors for w in v.neighbors if w is not a]

        out = [v.pos for v in sorted(a.neighbors, key=lambda v: v.opinion, reverse=k > 7)]
    """,
    "aliases": """
        out = [1]
        same = out
        same += [0.5, k]
        add = out.append
        add(True)

        out, other = [k], [2]
        (out if k % 2 else other).append(0.5)
        out = out + other

        x = [1, 2]
        copy, part, held = list(x), x[:], (x, 1)
        x[0] = k
        out = copy + part + held[0]

        x = a.neighbors
        x.remove(b)
        out = [v.pos for v in x + a.neighbors]

        x = None
        if k > 6:
            x = []
        for i in range(k):
            if x is not None:
                x.append(len(b.neighbors[:i]))
        out = x or [7]

        x, far = None, [10**12, 2]
        far.append(k)
        if k > 8:
            x = [1]
            x.append(2)
        out = [x == [1, 2], x != [1, 2]]

        x = list(self.agents) if k > 7 else [a]
        x.pop(0)
        out = [v.pos for v in x]
    """,
    "methods": """
        out = list(range(k))
        out.insert(k - 9, 0.5)
        out.insert(99, out.pop() + out.pop(0))

        out = [0] * 3
        for v in a.neighbors:
            out[v.pos % 3] += 1
        out.reverse()

        x = [v.pos % 3 for v in a.neighbors]
        out = x.index(max(x)), x.count(1), x == [], x == x[:]

        out = [k]
        out.extend(out)
        out.extend(i % 5 for i in range(k) if i % 5 not in out)

        out = [1, k, 3]
        del out[-2]
        x = out.copy()
        out.clear()
        out += x * 2

        first, *rest, last = 0, *range(k), 5
        rest.append(first - last)
        out = rest[::-2]
    """,
    "loops": """
        found = [a]
        for v in found:
            for w in list(v.neighbors):
                if w not in found:
                    found.append(w)
        out = [v.pos for v in found]

        out = list(range(k))
        for i in out:
            out.remove(i)

        x, out = list(range(k)), []
        for i in reversed(x):
            out.append(i)
            del x[0]
            if x and i % 3: x.pop()

        out = [i * v.pos for i, v in enumerate((v for v in a.neighbors if v is not b), 2)]

        out = [u.pos - v.pos for u, v in itertools.pairwise(a.neighbors)]

        out = [are_joined(u, v) for u, v in itertools.combinations(a.neighbors, 2)]

        x = []
        for v in self.agents:
            x += [(u, v) for u in v.neighbors]
        out = [u.pos * v.opinion for u, v in x]
    """,
    "sorting": """
        out = sorted([v.pos % 4 * (1.0 if v.opinion > 0 else 1) for v in self.agents])

        out = [v.pos for _, _, v in sorted((v.opinion, -v.pos, v) for v in a.neighbors)]

        out = [v.pos % 3 for v in a.neighbors]
        out.sort(key=lambda x: len(out) - x)

        out = [v.pos for v in sorted(a.neighbors, key=lambda v: 'ab'[v.pos % 2], reverse=True)]

        out = sorted(range(k), key=lambda i: math.nan if i == 3 else -i % 4)

        out = None
        for v in a.neighbors:
            if out is None or (v.opinion, -v.pos) > out:
                out = v.opinion, -v.pos

        out = sorted([3, -k, 5], key=abs) + sorted([]) + [max((k, 1), (7, 2))[1]]
    """,
}
MISTAKES = {
    "out = [1]\nout[k] = 2": IndexError,
    "out = [1]\nout.pop(k)": IndexError,
    "out = []\nout.pop()": IndexError,
    "out = [1, 2]\nout[k / 2] = 0": TypeError,
    "out = [0]\nout.remove(k)": ValueError,
    "out = [[0, -1].index(k)]": ValueError,
    "out = [0] * (k / 2)": TypeError,
    "out = [v.pos for v in sorted(self.agents)]": TypeError,
    "out = [x for x, _ in zip(range(k), [], strict=True)]": ValueError,
    "x, y, *out = [k]": ValueError,
    "x = None if k else (1, 2)\nout = [x < (k, 3)]": TypeError,
    "out = None if k else []\nout.append(1)": AttributeError,
}


@pytest.mark.parametrize(
    "group", [g if g == "the usual" else pytest.param(g, marks=slow) for g in CASES]
)
def test_lists_agree(tmp_path, group):
    assert not any(assert_cases_agree(tmp_path, paragraphs(CASES[group])))


@slow
def test_a_mistake_with_a_list_raises_as_in_python(tmp_path):
    assert assert_cases_agree(tmp_path, MISTAKES, 3) == [{error} for error in MISTAKES.values()]


def test_a_list_beyond_all_memory_is_an_error_and_no_crash(tmp_path):
    for _, method in method_twins(tmp_path, "self.result = len([0] * 10**15)"):
        with pytest.raises(MemoryError):
            method(0)


class Gathering(SimplicialVoterModel):
    total = 0

    def gather(self, found, voter):
        for other in voter.neighbors:
            if other not in found:
                found.append(other)
            elif len(found) > 12:
                return

    def persuade(self, a, b):
        found = []
        for voter in (a, b):
            self.gather(found, voter)
        self.total += len(found)
        a.adopt(self.choice(found).opinion)


@slow
def test_a_helper_may_fill_its_callers_list_and_the_space_is_used_again():
    assert not assert_twins(Gathering, n=80)
    model = compile_model(Gathering)(n=500, p=0, seed=1, on_depletion="continue")
    model.run(50_000)
    assert model.total > 50_000 and len(model._network.storage.tables["stack"]) < 1000
