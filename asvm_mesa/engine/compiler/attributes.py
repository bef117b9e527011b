"""Reading and writing the attributes that a binding copies into cells for a run."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from asvm_mesa.engine.compiler import inputs, kinds, operators
from asvm_mesa.engine.compiler.inputs import Attribute
from asvm_mesa.engine.compiler.kinds import ANY, FLOAT, MODEL, Form, Tag, Value
from asvm_mesa.engine.compiler.refusal import PLAIN, remedy_for
from asvm_mesa.engine.properties import FurtherColumn, Probability

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator


def load(t: "Translator", owner: Value, text: str, member: Any, default: Value | None) -> Value:
    """Read an attribute from its cells."""
    attribute, cell = _attribute(t, owner, text, member)
    if isinstance(member, Probability):
        return t.let(FLOAT, f"{cell(0)}.value")
    cells = iter(range(inputs.cells_in(attribute.shape)))

    def get(shape: Any) -> Value:
        if shape is None:
            at = cell(next(cells))
            return t.let(ANY, f"{at}.value", f"{at}.tag")
        if isinstance(shape, tuple):
            items = kinds.tuple_of(*map(get, shape))
            return kinds.with_origin(items, list) if isinstance(shape, inputs.ListShape) else items
        return (
            kinds.method(owner, shape.function)
            if isinstance(shape, inputs.Bound)
            else kinds.constant(shape.thing)
        )

    value = get(attribute.shape)
    if attribute.shape is not None:
        return value
    missing = f"{operators.tag(value)} == {Tag.MISSING}"
    if default is not None:
        return t.branch(t.let(kinds.BOOL, missing).code, lambda: default, lambda: value)
    t.check(missing, lambda owner: getattr(owner, text), owner)
    return value


def store(t: "Translator", owner: Value, text: str, member: Any, value: Value) -> None:
    """Write an attribute to its cells."""
    attribute, cell = _attribute(t, owner, text, member)
    attribute.is_written = True
    t.effects["changes"] += text != "_BaseVoterModel__rewirable"
    cells = iter(range(inputs.cells_in(attribute.shape)))

    def put(shape: Any, value: Value) -> None:
        if shape is None and kinds.is_scalar(value.kind):
            at = cell(next(cells))
            t.do(f"{at}.value, {at}.tag = {operators.as_float(value)}, {operators.tag(value)}")
        elif (
            isinstance(shape, tuple)
            and value.kind.form == Form.TUPLE
            and len(shape) == len(value.kind.of)
            and kinds.python_type(value.kind) is (tuple if type(shape) is tuple else list)
        ):
            for pair in zip(shape, kinds.items_of(value), strict=True):
                put(*pair)
        else:
            raise t.refuse(f"keeping {kinds.in_words(value.kind)} in .{text}", PLAIN)

    put(attribute.shape, value)


def _attribute(
    t: "Translator", owner: Value, text: str, member: Any
) -> tuple[Attribute, Callable[[int], str]]:
    """An attribute that is kept in cells, and the code for each of those."""
    is_data = isinstance(member, Probability | FurtherColumn) or not hasattr(
        type(member), "__get__"
    )
    if not is_data and not (owner.kind == MODEL and t.assumptions.has_own(t.model, text)):
        raise t.refuse(f".{text}, a {type(member).__name__}", "Use an attribute or a property.")
    if owner.kind != MODEL:
        new = Attribute(len(t.voter_attributes), None, t.place)
        attribute = t.voter_attributes.setdefault(text, new)
        return attribute, lambda _: f"s.voter_cells[{attribute.first_cell} * s.n + {owner.code}]"
    if text not in t.model_attributes:
        shape = t.assumptions.attribute(t.model, text, inputs.shape_of)
        if (other := inputs.unfit_part(shape)) is not None:
            held = getattr(t.model, text)
            raise t.refuse(f"the model's .{text}, which holds a {other.__name__}", remedy_for(held))
        first = sum(inputs.cells_in(known.shape) for known in t.model_attributes.values())
        t.model_attributes[text] = Attribute(first, shape, t.place)
    attribute = t.model_attributes[text]
    return attribute, lambda k: f"s.model_cells[{attribute.first_cell + k}]"
