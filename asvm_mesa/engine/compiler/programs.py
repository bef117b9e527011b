"""A translated method: made once for as long as its assumptions hold, and compiled when needed."""

import hashlib
import linecache
import math
import re
from collections import OrderedDict
from functools import cached_property
from typing import Any

import numpy as np

from asvm_mesa.common import hints, jit
from asvm_mesa.engine.arrays import memory, state
from asvm_mesa.engine.compiler import inputs, library, primitives
from asvm_mesa.engine.compiler.refusal import USE_AGENTS, NotCompilable, refusal
from asvm_mesa.engine.compiler.source import LOCK
from asvm_mesa.engine.compiler.translator import Translator

MOST_VOTER_CLASSES = 32

# All that the generated source may name.
_NAMES = {
    "__name__": __name__,
    "math": math,
    "np": np,
    "int": np.int64,  # Numba's `int` does not widen, and its `float` takes no boolean
    "float": np.float64,
    "inline": jit.inline,
    "select": hints.select,
    "state_at": state.state_at,
    "call_python": memory.call_python,
    **primitives.NAMES,
    **library.NAMES,
}
_RECENT: OrderedDict[Any, list["Program"]] = OrderedDict()
_COMPILED: dict[str, Any] = {}


class Program:
    def __init__(
        self, model: Any, entry: str, voter_classes: tuple[type, ...], compiles_columns: bool
    ) -> None:
        self.translation = t = Translator(model, voter_classes)
        self.compiles_columns = t.compiles_columns = compiles_columns
        try:
            self.source = t.program(entry)
        except NotCompilable:
            raise
        except Exception as error:
            raise self._failure(error) from error
        finally:
            t.model = None  # the program outlives it
        self.name = hashlib.sha256(self.source.encode()).hexdigest()[:24]

    @cached_property
    def run(self) -> Any:
        """The machine code. It is named after the source, so any change makes it anew."""
        with LOCK:
            if self.name not in _COMPILED:
                _COMPILED[self.name] = self._compile()
        return _COMPILED[self.name].entry_point

    def _compile(self) -> Any:
        # Machine code from several processes meets in one table of names.
        own = "|".join(re.findall(r"^def (\w+)", self.source, re.MULTILINE))
        source = re.sub(rf"\b({own})\(", rf"\1_{self.name}(", self.source)
        file, names = f"<compiled rules {self.name}>", dict(_NAMES)
        linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
        try:
            exec(compile(source, file, "exec"), names)
            return jit.on_integers(jit.kernel(names[f"entry_{self.name}"]))
        except Exception as error:
            raise self._failure(error) from error

    def _failure(self, error: Exception) -> NotCompilable:
        """Whatever a user can mend has a refusal of its own."""
        name, reason = self.translation.model_class.__name__, str(error).strip().partition("\n")[0]
        problem = (
            f"{name}, through a bug in asvm-mesa's compiler ({type(error).__name__}: {reason})"
        )
        return refusal(None, problem, f"Please report it with the class's source. {USE_AGENTS}")


def program_for(model: Any, entry: str, compiles_columns: bool) -> Program:
    with LOCK:
        present = frozenset(model._network.voter_classes())
        return _program_for(model, entry, present, compiles_columns)


def _program_for(model: Any, entry: str, present: frozenset[type], columns: bool) -> Program:
    known = _RECENT.setdefault((type(model), entry, present, columns), [])
    if len(_RECENT) > 128:
        _RECENT.popitem(last=False)
    for program in known:
        if program.translation.assumptions.hold_for(model):
            return program
    found = present | inputs.named_voter_classes(type(model))
    if len(found) > MOST_VOTER_CLASSES:
        remedy = "Define the classes once, outside create_voter."
        raise refusal(None, f"{len(found)} classes of voter", remedy)
    classes = tuple(sorted(found, key=lambda cls: (cls.__qualname__, cls.__module__, id(cls))))
    known[:] = Program(model, entry, classes, columns), *known[:7]
    return known[0]
