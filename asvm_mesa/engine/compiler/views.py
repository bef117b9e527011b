"""Parts of the network that compiled rules read in place, like lists.

A view's kind has the kind of a voter as ``of``.
"""

from asvm_mesa.common.parameters import MAX_GROUP_SIZE
from asvm_mesa.engine.arrays.state import SPARE
from asvm_mesa.engine.compiler import kinds
from asvm_mesa.engine.compiler.kinds import INT, Form, Kind, Value
from asvm_mesa.engine.compiler.writer import Writer

# What each is in Python.
PYTHON_TYPES = {Form.NEIGHBORS: list, Form.VOTERS: list, Form.SPARES: range, Form.GROUP: tuple}
NAMES = tuple(PYTHON_TYPES)


def group_of(voter: Kind) -> Kind:
    """The kind of a GROUP. The places beyond its size hold numbers that mean nothing."""
    return Kind(Form.GROUP, "i" * (1 + MAX_GROUP_SIZE), voter)


def length(w: Writer, view: Value) -> str:
    """The code for its present length."""
    if view.kind.form == Form.GROUP:
        return view.code
    if view.kind.form == Form.SPARES and view.parts:
        size = view.code
        return w.let(INT, f"s.spare_triangles if {size} == 3 else s.larger_spares[{size}]").code
    if view.kind.form == Form.NEIGHBORS:
        return w.let(INT, f"int(s.voters[{view.code}].degree)").code
    return w.let(INT, "s.spare_triangles" if view.kind.form == Form.SPARES else "s.n").code


def item(w: Writer, view: Value, index: str) -> Value:
    """The item at an index that is known to be in range."""
    voter = view.kind.of
    if view.kind.form == Form.NEIGHBORS:
        return w.let(voter, f"int(s.links[s.voters[{view.code}].start + {index}])")
    if view.kind.form == Form.VOTERS:
        return Value(voter, (index,))
    if view.kind.form == Form.GROUP:
        *others, chosen = (Value(voter, (part,)) for part in view.parts[1:])
        for place, member in enumerate(others):
            chosen = w.select(f"{index} == {place}", member, chosen)
        return chosen
    if view.parts:
        size = w.call(INT, f"spare(s, {view.code}, {index})").code
        return w.let(group_of(voter), size, *(f"s.members[{j}]" for j in range(MAX_GROUP_SIZE)))
    voters = f"s.triangles[s.listed[3 * {index} + {SPARE}]].voters"
    return kinds.tuple_of(*(w.let(voter, f"int({voters}[{j}])") for j in range(3)))
