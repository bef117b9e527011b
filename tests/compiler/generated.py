"""Random rules, and the text of a model whose argument ``rule`` picks one of them.

A rule is made by filling the gaps in forms, such as ``min({N}, {N})``, with further forms. What it
works out is noted in attributes of the voters, where value, type and sign can be compared.
"""

import itertools
import random
import re
import textwrap
from typing import NamedTuple

HEAD = """import enum, itertools, math
import numpy as np
from asvm_mesa import GeneralVoterModel, Voter
from asvm_mesa.primitives import *
from asvm_mesa.variants import GeneralVoter

LEVELS = 1, 0.1, -3, 0, -0.0, True, 2.5, np.float64(0.3), np.True_, np.False_, np.int64(2)
LIMIT, MODE = 3, "calm"
Mood = enum.Enum("Mood", "CALM CROSS")

def pull(place, table=[0.1, 0.9, 2]):
    return table[place % 3]

def digest(numbers):
    total = 0
    for number in numbers:
        total = total * 0.75 + number + 1
    return total

def gather(found, voter):
    for other in voter.neighbors:
        if len(found) > 9:
            return other
        found.append(other)
    return voter

class Even(GeneralVoter):
    find_friend, mood, friend = Voter.find_friend, Mood.CALM, None

class Odd(Even):
    def adopt(self, opinion):
        self.level += 1
        super().adopt(opinion)
    def boasts(self):
        return True
    def __lt__(self, other):
        return self.level < other.level
    @property
    def twice(self):
        return 2 * self.level

class Generated(GeneralVoterModel):
    extra_columns = ("column",)
    def __init__(self, rule=0, **arguments):
        self.rule, self.total, self.flag, self.table, self.word = rule, 0, False, [1, 0.5], "calm"
        super().__init__(**arguments)
    def create_voter(self, node, opinion):
        voter = Odd(self, opinion) if node % 2 else Even(self, opinion)
        voter.level, voter.weight = self.choice(LEVELS), self.choice((1, 0.1, 0.1, -0.3))
        voter.view = self.rng.random(1)[0]
        voter.is_sure = voter.view < 0.7
        if node == 0:
            self.hub, self.medium = voter, Even(self, opinion)  # the medium stays on no node
        return voter
    def rules_can_revive(self):
        return True
    def some(self, groups):
        first = self.voters[0], self.voters[1], self.voters[2]
        return self.choice(groups) if groups else first
    def update(self):
        a, b = random_edge(self) if self.n_edges else (self.voters[0], self.voters[1])
"""

# For each sort of gap: the forms that end a branch, and then all others. `;` parts two forms.
# The variables are the numbers x and y, the voters a, b and v, the group g, and two lists: `near`
# of voters and `row` of numbers.
FORMS = {
    "N": (  # a number
        """x; y; 2; -3; 0; 0.5; LIMIT; self.total; self.flag; self.rho; self.table[1]
        a.level; v.level; v.weight; v.view; a.is_sure; v.is_sure; v.opinion
        self.random.random()""",
        """{I}; {I}; {B}; {R}; {R}; ({N} + {N}); ({N} + {N}); ({N} - {N}); ({N} * {N})
        ({N} / ({N} or 2)); ({N} // ({N} or 2)); ({N} % ({N} or 3)); ({N} / {N}); (-(0 + {N}))
        abs({N}); (({N} % 5) ** 2); min({N}, {N}); max({N}, {N}, {N}); ({N} if {B} else {N})
        ({N} or {N}); ({N} and {N}); ({N}, {N})[bool({B})]; float({N}); math.sqrt(abs({N}))
        math.tanh({N}); math.copysign(1, {N}); {V}.level; {V}.view; pull({I}); sum({L})
        sum({N} for v in {T}); sum(({N} for v in {T} if {B}), {N}); digest({L})
        sum(v.weight * {I} for v in {T}); max(({N} for v in {T}), default={N})
        next(({N} for v in {T} if {B}), {N}); min({L} or [0], key=lambda y: {N})
        ({L} or [1])[-1]; math.fsum({L}); getattr({V}, 'note0', {N}); divmod({N}, 3)[1]; {P}
        getattr({V} if {B} else {N}, 'level', {N}); getattr({V}, 'twice', {N})
        round({N} % 9, ndigits=2); (x + len([x for x in {L}]))""",
    ),
    "I": (  # a small whole number
        "0; 1; 2; -1; a.pos; v.pos; v.opinion; len(g); len(near); self.random.randrange(4)",
        """len({S}); len({G}); len({H}); len({L}); {V}.pos; {V}.opinion; int({N} % 7)
        round({N} % 3); ({I} - {I}); ({I} * {I} % 5); ({I} & {I}); {S}.count({V}); {L}.count({N})
        self.random.randint(-2, abs({I})); self.random.randrange({I}, 30, 3); camp_size(self, {O})
        self.choice(range(1 + abs({I}))); [*{S}, a].index(a); {G}.count({V})""",
    ),
    "R": (  # a draw
        "self.random.gauss(0, 1); v.random.random()",
        """self.random.uniform({N}, {N}); {V}.random.gauss({N}, {N}); self.random.choice({L} or [2])
        self.random.expovariate({N} or 1); self.random.normalvariate({N}, 1)""",
    ),
    "P": (  # a number that is only read, as a column and an ending must be
        """self.simplex_edges; self.simplices; self.n_edges; self.spare_triangles; self.rho
        self.active_simplices; len(self.hub.neighbors); self.hub.view""",
        """({P} + {P}); max({P}, {P}); sum(v.weight for v in self.agents)
        sum(len(g) for g in groups_of(self.hub)); sorted(v.view for v in self.agents)[2]""",
    ),
    "O": ("a.opinion; b.opinion", "{V}.opinion; other_opinion({V}); leading_opinion(self, {G})"),
    "B": (  # a condition
        """self.chance(0.5); (a.opinion == b.opinion); (x > y); v.is_sure; (v.pos % 3 == 0)
        (a.random.random() < 0.7)""",
        """({N} < {N}); ({N} == {N}); ({N} <= {N} < {N}); (not {B}); ({B} and {B}); ({B} or {B})
        ({V} is {V}); ({V} in {S}); ({V} not in {G}); ({N} in {L}); ({G} in {H}); ({G} == {G})
        (list({S}) == list({S})); (({N}, {I}) < ({N}, {I})); are_joined({V}, {V}); bool({S})
        any({B} for v in {T}); all({B} for v in {T}); isinstance({V}, Odd); isinstance({N}, float)
        (type({V}) is Even); bool({N}); self.chance({N}); has_majority(self, {G})
        has_like_minded_stranger({V}); ({V}.mood is Mood.CALM); (self.word == MODE)
        (MODE != 'calm'); (LIMIT == {I}); ({V}.friend is None); hasattr({V}, 'note1')
        ({C} or {B}); (({L} if {B} else None) == {L}); (not getattr({V}, 'boasts', None))""",
    ),
    "V": (  # a voter
        "a; b; v; v; self.hub; random_voter(self)",
        """({V} if {B} else {V}); self.choice({S} or [a]); self.random.choice({S} or [b]); {G}[-1]
        {G}[{I} % 3]; self.choice({G}); ({V}.find_friend() or b); ({V}.friend or a)
        min([a, *{S}], key=lambda v: {N}); max({T}, key=lambda v: {N}, default={V})
        next((v for v in {T} if {B}), {V}); random_like_minded({V}); self.voters[{I} % self.n]
        gather(near, {V}); (near.pop() if near else b); ({C} or {V})""",
    ),
    "S": (  # a list of voters
        "a.neighbors; v.neighbors; near; near; [a, b]",
        """{V}.neighbors; {V}.neighbors; [{V}, {V}]; [{V} for v in {T} if {B}]; list({T})
        {S}[{I}:]; {S}[{I}:{I}]; {S}[::-2]; ({S} + {S})[:9]; ({S} if {B} else {S}); {S}.copy()
        [w for v in {T} for w in {S} if w is not v][:9]; [v for g in {H} for v in g][:9]
        sorted({T}, key=lambda v: {N}); sorted({T}, key=lambda v: ({I}, {N}), reverse=bool({B}))
        self.random.sample(list(self.agents), {I} % 8); self.random.choices([a, *{S}], k={I})
        self.random.choices((a, b, v), [abs({N}), 1, v.view], k=2); [*{G}]; ([{V}] * ({I} % 3))""",
    ),
    "T": (  # voters to go through
        "a.neighbors; v.neighbors; near; g",
        """{S}; {S}; {G}; self.agents; self.voters.values(); reversed({S}); reversed({G})
        (v for v in {T} if {B}); (v for _, v in enumerate({T}, {I})); (v for v, _ in zip({S}, {L}))
        (g[0] for g in {W}); (v for v, _ in itertools.pairwise({T})); {G}[1:]
        (v for _, v in itertools.combinations({G}, 2))""",
    ),
    "L": (  # a list of numbers
        "row; row; [x, y]; [1, 0.1, 0.1, -1]",
        """[{N}, {N}]; [{N} for v in {T}]; [{N} for y in {L} if {B}]; sorted({L}); {L}[{I}:]
        sorted({L}, key=abs, reverse=True); ({L} + {L})[:9]; ([{N}] * ({I} % 4)); list(self.table)
        list(range({I}, {I})); self.random.sample(range(40), {I} % 9); [len(g) for g in {W}]""",
    ),
    "G": (  # a group, which may have ceased to be one
        "g; g; self.some(groups_of(a))",
        """self.some({H}); self.some({H}); self.some(spares(self, {Z})); ({G} if {B} else {G})
        ({V}, {V}, {V}); max({H}, key=len, default=g); next((g for g in {W} if {B}), {G})
        (self.random.choice(spares(self)) if spares(self) else g)""",
    ),
    "H": (  # a list of groups
        "groups_of(v); simplices_of(a)",
        """groups_of({V}); simplices_of({V}); (groups_on(a, b) if are_joined(a, b) else [])
        (self.simplices_on(a, v) if are_joined(a, v) else []); spares(self, {Z})[:4]; [{G}, {G}]
        [g for g in {W} if {B}][:6]; sorted({H}, key=lambda g: -len(g)); ({H} + {H})""",
    ),
    "W": ("spares(self); groups_of(a)", "{H}; spares(self, {Z}); reversed(spares(self, {Z}))"),
    "Z": ("3; self.group_size", "3; self.group_size; (3 + {I} % (self.group_size - 2))"),
    "C": (  # a change to the network
        """(are_joined(a, v) and remove_edge(a, v))
        (v is not b and not are_joined(v, b) and add_edge(v, b))
        (promote(spares(self)[0]) if spares(self) else None); v.adopt(b.opinion)""",
        """{V}.adopt({O}); (v.rewire(self.choice(v.neighbors)) if v.neighbors else None)
        (demote(self.choice(groups_of(v))) if groups_of(v) else None)
        (promote(g) if g in spares(self, len(g)) else None)
        (demote(g) if g in groups_of(g[0]) else None)
        (remove_edge(v, v.neighbors[0]) if v.neighbors else None)""",
    ),
}
STATEMENTS = """x = {N}; x = {N}; y += {N} % 11; x, y = y, {N}; v = {V}; v = {V}; g = {G}
    near = {S}; row = {L}; self.total = (self.total + {N}) % 1000; self.flag = {B}
    {V}.level = {N} % 13
    {V}.view += {N} % 1; {V}.friend = {V} if {B} else None; {V}.mood = Mood.CROSS; self.hub = {V}
    self.word = 'cross' if {B} else MODE; self.table = [{N}, {N}]; self.q = abs({N}) % 1
    if (z := {N}) > 1: y = z; v, *near = {G}; {V}.opinion = {O}; {C}; {C}; {C}; {C}
    {!} = {N}; {!} = {N}; {!} = {N}; {!} = {B}; {!} = {V}; {!} = {V}; {!} = digest({L})
    {!} = digest([v.pos for v in {T}]); {!} = digest([v.pos for g in {H} for v in g])
    if len(near) < 12: near.append({V}); if len(row) < 12: row.append({N})
    if len(near) < 12: near += {S}[:3]; if len(row) < 12: row.extend({N} for v in {G})
    if len(row) < 12: row.insert({I}, {N}); if row: row[{I} % len(row)] = {N}; if row: row[0] += 1
    if row: x = row.pop({I} % len(row)); if v in near: near.remove(v); if near: del near[0]
    near.reverse(); near.sort(key=lambda v: v.view * {I}); row.sort(); row.clear(); other = near
    near, other = other, near; if len(other) < 12: other.append({V}); self.random.shuffle(near)
    self.random.shuffle(row); {!} = {V}.level * ({I} - 3) / 2; {!} = {N} % -2 / 1
    {!} = next(({R} for v in {T} if {B}), {R}); {!} = sum(({R} for v in {T}), {R})"""
# These often raise, are refused, or take long to compile.
RARE = """promote({G}); demote({G}); promote({S}); demote({S}); add_edge({V}, {V})
    remove_edge({V}, {V}); x = sum(self.table[{I}:])
    self.move_edge({V}, {V}, {V}); {V}.opinion = {N}; v = {S}[{I}]; v = {G}[{I}]; x = {L}[{N}]
    g = spares(self, {I})[{I}]; g = self.choice(groups_on({V}, {V})); x = camp_size(self, {N})
    a, b, v = {G}; {V}.adopt(self.medium.opinion); add_edge({V}, self.medium); super().update()
    v = self.random.choice({S}); near = self.random.sample({S}, {I}); x = {V}.friend.pos
    if {B}: raise KeyError({N}, len({G})); if {B}: self.running = False; x = math.log({N})
    for v in a.neighbors: remove_edge(a, v); v = self.voters[{N}]; x = {N} ** {I}
    v = max({V}, {V}); near = sorted({S}); x = {V}.twice; x = {V}.boasts()"""
BLOCKS = """if {B}:; if {B}:; for v in {T}:; for v in {T}:; for g in {W}:; for y in {L}:
    for y in range({I} % 3):; while self.chance(0.4):; for y, v in enumerate({T}):"""
NOTES = 12


class Rule(NamedTuple):
    body: list[str]
    column: str
    ending: str | None


def choices_in(text):
    return [form.strip() for form in re.split(r";|\n", text)]


def generated_rule(seed):
    rng, notes = random.Random(seed), itertools.cycle(range(NOTES))

    def pick(text):
        return rng.choice(choices_in(text))

    def fill(form, depth):
        def gap(match):
            if match[1] == "!":
                return f"a.note{next(notes)}"
            return fill(pick(FORMS[match[1]][depth > 0 and rng.random() < 0.75]), depth - 1)

        return re.sub(r"{(.)}", gap, form)

    def block(level, in_loop):
        for _ in range(rng.randint(2, 3) if level else rng.randint(3, 6)):
            indent, chance = "    " * level, rng.random()
            if chance < 0.3 / (1 + level) and level < 2:
                header = pick(BLOCKS)
                yield indent + fill(header, rng.randint(1, 2))
                yield from block(level + 1, in_loop or not header.startswith("if"))
                if rng.random() < 0.2:
                    yield indent + "else:"
                    yield from block(level + 1, in_loop)
            elif chance > 0.93:
                jump = pick("break; continue; return") if in_loop else "return"
                yield indent + fill(f"if {{B}}: {jump}", 1)
            else:
                form = pick(RARE if rng.random() < 0.06 else STATEMENTS)
                yield indent + fill(form, rng.randint(1, 3 - level // 2))

    start = [
        "x, y, v, g = 1, 2.5, a, self.some(groups_of(b))",
        "near, other, row = b.neighbors, [a], [1, v.weight]",
    ]
    end = [
        "b.last_x, b.last_y, b.last_v = x, y, v",
        "b.last_row, b.last_near = digest(row), digest([w.pos for w in (*near, *other, *g)])",
    ]
    ending = fill("self.updates + {P} % 5 > 30", 1) if rng.random() < 0.3 else None
    return Rule([*start, *block(0, False), *end], fill("{P}", 2), ending)


def model_text(rules):
    """The source of a module with the class ``Generated``."""
    numbered = list(enumerate(rules))
    lines = [f"    if self.rule == {k}: return self.rule_{k}(a, b)" for k, _ in numbered]
    lines += ["@property", "def column(self):"]
    lines += [f"    if self.rule == {k}: return {rule.column}" for k, rule in numbered]
    if endings := [(k, rule.ending) for k, rule in numbered if rule.ending]:
        lines += ["@property", "def outcome(self):"]
        lines += [f"    if self.rule == {k} and {ending}: return 'over'" for k, ending in endings]
        lines += ["    return super().outcome"]
    for k, rule in numbered:
        lines += [f"def rule_{k}(self, a, b):", *(f"    {line}" for line in rule.body)]
    return HEAD + textwrap.indent("\n".join(lines), "    ") + "\n"
