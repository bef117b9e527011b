"""The decorator that makes a function of the state serve compiled rules and Python alike.

A routine takes the state and whole numbers, and returns one. A negative result is one of
``faults``, and means that nothing has changed. Its annotations say what the numbers stand for.
"""

import ctypes
import inspect
from collections.abc import Callable
from functools import cache, cached_property
from typing import Annotated, Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from asvm_mesa.common import jit
from asvm_mesa.engine.arrays.memory import numba_type
from asvm_mesa.engine.arrays.state import STATE

Voter = Annotated[int, "a voter, by its number"]
Members = Annotated[int, "some voters, by how many there are in `s.members`"]
Ends = Annotated[int, "the two voters at an edge, by its number"]
Triples = Annotated[int, "a list of triples of voters, by how many there are in `s.found`"]
Groups = Annotated[int, "a list of groups, likewise"]
Truth = Annotated[int, "a bool"]
Done = Annotated[int, "None"]
HasMany = Annotated[int, "whether there are over two opinions: given last, and as a constant"]

ROUTINES: dict[str, "Routine"] = {}
_SUBROUTINES: dict[bool, list["Routine"]] = {False: [], True: []}

_STATE = numba_type(STATE)


class Routine:
    """``inlined`` is copied into each set of rules. Any other is compiled once, and called."""

    def __init__(self, body: Callable[..., int], inlined: bool, effects: tuple[str, ...]) -> None:
        self.name, self.inlined, self.effects = body.__name__, inlined, effects
        self.body, self.signature = body, inspect.signature(body)
        self.takes = [given.annotation for given in self.signature.parameters.values()][1:]
        self.gives = self.signature.return_annotation
        self._types = _STATE, *[types.int64] * len(self.takes)
        self.asks_for_many = HasMany in self.takes
        self.takes = [annotation for annotation in self.takes if annotation != HasMany]
        # Stored machine code finds the routine of this process through a named word of memory.
        self._symbol, self._address = f"{body.__module__}.{self.name}.address", ctypes.c_int64()
        binding.add_symbol(self._symbol, ctypes.addressof(self._address))
        self.in_compiled_code: Any = jit.inline(body) if inlined else self._caller()

    @cached_property
    def from_python(self) -> Callable[..., int]:
        """It takes the state's address. Until this is asked for, no compiled code may call it."""
        compiled: Any = jit.kernel(self.body)
        compiled.compile(self._types)
        result = compiled.overloads[self._types]
        self._address.value = result.library.get_pointer_to_function(result.fndesc.llvm_func_name)
        self._keeps_the_code_alive = compiled
        return result.entry_point

    def _caller(self) -> Any:
        """Numba would optimise and compile a function called by name again with each caller."""

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            kind = context.call_conv.get_function_type(types.int64, self._types)
            word = builder.module.globals.get(self._symbol) or ir.GlobalVariable(
                builder.module, ir.IntType(64), self._symbol
            )
            function = builder.inttoptr(builder.load(word), kind.as_pointer())
            with builder.goto_entry_block():
                result = builder.alloca(ir.IntType(64))  # Numba's own would be cleared each time
            error = builder.function.args[1]  # only a checked index raises one
            code = builder.call(function, [result, error, *arguments])
            if jit.CHECKED:
                with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, code)):
                    builder.ret(code)
            return builder.load(result)

        def typed(*_: Any) -> Any:
            return types.int64(*self._types), generate

        context = inspect.Parameter("context", inspect.Parameter.POSITIONAL_ONLY)
        signature = inspect.Signature([context, *self.signature.parameters.values()])
        typed.__signature__ = signature  # type: ignore[attr-defined]
        return intrinsic(typed)


def routine(*effects: str, inlined: bool = False) -> Callable[[Callable[..., int]], Any]:
    """Declare one, and get what compiled code calls it by.

    The ``effects`` are ``"changes"`` if it changes anything, a random stream included, ``"moves"``
    if it changes who is whose neighbour, and ``"fails"`` if its result may be a fault.
    """

    def declare(body: Callable[..., int]) -> Any:
        ROUTINES[body.__name__] = declared = Routine(body, inlined, effects)
        return declared.in_compiled_code

    return declare


def subroutine(for_larger_groups: bool = False) -> Callable[[Callable[..., int]], Any]:
    """Declare a function of the same form that routines call, and that may call itself."""

    def declare(body: Callable[..., int]) -> Any:
        _SUBROUTINES[for_larger_groups].append(declared := Routine(body, False, ()))
        return declared.in_compiled_code

    return declare


@cache
def link_subroutines(has_larger_groups: bool) -> None:
    """Compile those that a network may come to call."""
    for declared in (*_SUBROUTINES[False], *(_SUBROUTINES[True] if has_larger_groups else ())):
        declared.from_python  # noqa: B018
