"""Random rules, as the text of a model whose argument ``rule`` picks one of them."""

import random

HEAD = """import math
from asvm_mesa import SimplicialVoterModel, Voter
from asvm_mesa.primitives import are_joined, random_edge, random_voter

class Odd(Voter):
    level = 0.5
    def adopt(self, opinion):
        self.level += 1
        super().adopt(opinion)

class Even(Voter):
    level = 2

class Generated(SimplicialVoterModel):
    extra_columns, total = ("total",), 0
    def __init__(self, rule=0, **arguments):
        super().__init__(**arguments)
        self.rule, self.total, self.flag = rule, 0, False
    def create_voter(self, node, opinion):
        return Odd(self, opinion) if node % 2 else Even(self, opinion)
    def update(self):
        a, b = random_edge(self)
"""
# Each N, V, B and S is filled with a number, a voter, a condition or a sequence. The first few of
# each list hold no other, and `v` is always a voter.
FORMS = {
    "N": (
        ["x", "y", "2", "-3", "0.5", "self.m", "self.updates", "self.total", "self.flag"],
        """(N + N)|(N - N)|(N * N % 97)|(N / N)|(N // N)|(N % N)|(-N)|abs(N)|min(N, N)|max(N, N, N)
        |(N if B else N)|(N or N)|(N and N)|B|len(S)|V.opinion|V.level|V.pos|int(N)|round(N)
        |math.sqrt(abs(N))|math.tanh(N)|sum(N for v in S)|sum(N for v in S if B)|(N, N)[B]
        |max((N for v in S), default=N)|(N % 5) ** 2""",
    ),
    "V": (
        ["a", "b", "v"],
        """random_voter(self)|(V if B else V)|self.choice(S or [a])|(V, V)[B]|(V.find_friend() or b)
        |min([a, *S], key=lambda v: N)""",
    ),
    "B": (
        ["self.chance(0.5)", "(a.opinion == b.opinion)", "(x > y)"],
        """(N < N)|(N == N)|(N <= N < N)|(not B)|(B and B)|(B or B)|(V is V)|(V in S)
        |are_joined(V, V)|any(B for v in S)|all(B for v in S)|isinstance(V, Odd)|bool(N)""",
    ),
    "S": (["a.neighbors", "b.neighbors", "[a, b]"], "V.neighbors|[v for v in S if B]|S[1:3]"),
}
STATEMENTS = [
    "x = N",
    "y += N % 11",
    "x, y = y, N",
    "v = V",
    "self.total = (self.total + N) % 1000",
    "self.flag = B",
    "V.level = N % 13",
    "V.adopt(1 if B else -1)",
    "if v.neighbors: v.rewire(self.choice(v.neighbors))",
    "if (z := N) > 1: y = z",
    "super().update()",
]
BLOCKS = ["if B:", "for v in S:", "for y in range(int(N) % 3):", "while self.chance(0.4):"]


def generated_model(seed, rules):
    rng = random.Random(seed)

    def fill(form, depth):
        words = []
        for place, letter in enumerate(form):
            if letter in FORMS and not form[place + 1 : place + 2].isalpha():
                leaves, others = FORMS[letter]
                options = leaves if depth == 0 or rng.random() < 0.3 else others.split("|")
                letter = fill(rng.choice(options).strip(), depth - 1)
            words.append(letter)
        return "".join(words)

    def block(indent, in_loop):
        for _ in range(rng.randint(2, 3)):
            if indent < 16 and rng.random() < 0.35:
                header = rng.choice(BLOCKS)
                yield " " * indent + fill(header, 2)
                yield from block(indent + 4, in_loop or not header.startswith("if"))
                if rng.random() < 0.3:
                    yield " " * indent + "else:"
                    yield from block(indent + 4, in_loop)
            elif rng.random() < 0.15:
                jump = rng.choice(["break", "continue", "return x"]) if in_loop else "return y"
                yield " " * indent + fill(f"if B: {jump}", 1)
            else:
                yield " " * indent + fill(rng.choice(STATEMENTS), 2)

    lines = []
    for rule in range(rules):
        lines.append(f"        if self.rule == {rule}: self.total = self.rule_{rule}(a, b) % 1000")
    for rule in range(rules):
        lines += [f"    def rule_{rule}(self, a, b):", "        x, y, v = 1, 2.5, a"]
        lines += [*block(8, False), "        return x + y + self.total"]
    return HEAD + "\n".join(lines) + "\n"
