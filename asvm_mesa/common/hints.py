"""Hints to the compiler and the processor, for compiled code. None of them changes a result."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from asvm_mesa.common.jit import DISABLED


def _hint(definition: Any) -> Any:
    return (lambda *arguments: None) if DISABLED else intrinsic(definition)


def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Ask the processor to start loading ``array[index]``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = arguments[0]  # a table is a bare pointer
        if isinstance(array, types.Array):
            data = context.make_array(array)(context, builder, data).data
        item = builder.gep(data, [context.cast(builder, arguments[1], index, types.intp)])
        i32 = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, i32, i32, i32])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        read, keep, as_data = i32(0), i32(3), i32(1)
        builder.call(hint, [builder.bitcast(item, cgutils.voidptr_t), read, keep, as_data])
        return context.get_dummy_value()

    return types.void(array, index), generate


prefetch: Any = _hint(_prefetch)


def _select(typing_context: Any, condition: Any, yes: Any, no: Any) -> Any:
    """``yes if condition else no`` without a jump, which the processor would guess wrong."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        chosen = builder.select(*arguments)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    kind = types.unliteral(yes)
    return kind(types.boolean, kind, kind), generate


select: Any = intrinsic(_select)


def _unlikely(typing_context: Any, condition: Any) -> Any:
    """``condition``. The code for when it holds is put out of the way."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        expect = builder.module.declare_intrinsic(
            "llvm.expect", [bit], ir.FunctionType(bit, [bit] * 2)
        )
        return builder.call(expect, [arguments[0], bit(0)])

    return types.boolean(types.boolean), generate


unlikely: Any = intrinsic(_unlikely)


def _short_loop(typing_context: Any) -> Any:
    """Keep the loop that calls this as it is written.

    LLVM would unroll and vectorise it, and over some eight neighbours the jumps between those
    versions cost more than they save. It leaves a loop with assembly in it alone, even empty.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)
        return context.get_dummy_value()

    return types.void(), generate


short_loop: Any = _hint(_short_loop)
