"""The code that adds a row to a run's samples."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from asvm_mesa.engine.arrays.state import WORK_PER_CALL
from asvm_mesa.engine.compiler import operators
from asvm_mesa.engine.compiler.kinds import MODEL, Value

if TYPE_CHECKING:
    from asvm_mesa.engine.compiler.translator import Translator


def keep_sample(t: "Translator", write_counters: Callable[[], Any]) -> None:
    """A row is the network's counters, and then the model's extra columns.

    If those do not compile, the code returns at each sample, and Python takes the whole row.
    """
    if not t.compiles_columns:
        return
    width = t.assumptions.fact(t.model, "sample width", lambda model: model._network.layout.width)
    names = t.assumptions.attribute(t.model, "extra_columns", lambda names, _: tuple(names))
    extras = [operators.real(t, t.attribute(Value(MODEL), name), float) for name in names]
    write_counters()
    for place, extra in enumerate(extras, start=width):
        t.do(f"s.samples[s.samples_used + {place}] = {extra}")
    t.do(f"s.samples_used += {width + len(extras)}")
    with t.nested("if s.samples_used == s.samples_room:"):
        t.do(f"s.work = {WORK_PER_CALL}")
