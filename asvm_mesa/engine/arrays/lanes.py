"""Operations on 16 neighbours at once, which LLVM maps to the processor's vector instructions.

A loop over some eight neighbours costs little, but the processor guesses its end wrong. These read
all 16 places, so a table needs that much space beyond its last list.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from asvm_mesa.engine.arrays.memory import items_at

LANES = 16

_I16, _I32, _I64 = (ir.IntType(bits) for bits in (16, 32, 64))
_VECTOR = ir.VectorType(_I32, LANES)


def _matches(typing_context: Any, table: Any, at: Any, count: Any, value: Any) -> Any:
    """Bit i says whether i < ``count`` and ``table[at + i] == value``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row, at, count, value = arguments
        held = builder.load(_pointer(context, builder, table, row, at), align=4)
        equal = builder.icmp_signed("==", held, _spread(builder, value))
        few = builder.select(builder.icmp_signed("<", count, _I64(LANES)), count, _I64(LANES))
        return _bits(builder, equal, few)

    return types.int64(table, *[types.int64] * 3), generate


def _shift_down(typing_context: Any, table: Any, at: Any, count: Any) -> Any:
    """``table[at + i] = table[at + i + 1]`` for each i < ``count``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row, at, count = arguments
        here, after = (
            _pointer(context, builder, table, row, builder.add(at, _I64(i))) for i in (0, 1)
        )
        following, held = builder.load(after, align=4), builder.load(here, align=4)
        shifted = builder.select(_first(builder, count), following, held)
        # Or LLVM would make it a masked store, which is slow on AMD's processors.
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "~{memory}", [], side_effect=True)
        builder.store(shifted, here, align=4)
        return context.get_dummy_value()

    return types.void(table, types.int64, types.int64), generate


def _overlap(typing_context: Any, table: Any, at: Any, count: Any, at2: Any, count2: Any) -> Any:
    """Bit i says whether entry i of the second stretch is in the first, to its lowest 16 bits."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row, at, count, at2, count2 = arguments
        narrow = ir.VectorType(_I16, LANES)
        pointers = [_pointer(context, builder, table, row, start) for start in (at, at2)]
        one, other = (
            builder.select(
                _first(builder, length),
                builder.trunc(builder.load(pointer, align=4), narrow),
                narrow([filler] * LANES),
            )
            for pointer, length, filler in zip(pointers, (count, count2), (-1, -2), strict=True)
        )
        found = narrow(None)
        for high in range(0, LANES, 4):  # every pair of lanes, from few shuffles
            turned, equal = _swapped(builder, other, high), narrow(None)
            for low in range(4):
                same = builder.icmp_signed("==", _swapped(builder, one, low), turned)
                equal = builder.or_(equal, builder.sext(same, narrow))
            found = builder.or_(found, _swapped(builder, equal, high))
        is_found = builder.icmp_signed("<", found, narrow(None))
        return _bits(builder, is_found, count2)  # beyond that, a filler may match

    return types.int64(table, *[types.int64] * 4), generate


def _count_bits(typing_context: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, arguments: builder.ctpop(*arguments)


def _lowest_bit(typing_context: Any, bits: Any) -> Any:
    """The place of the lowest bit that is set. There must be one."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(*arguments, ir.IntType(1)(1))

    return types.int64(types.int64), generate


matches: Any = intrinsic(_matches)
shift_down: Any = intrinsic(_shift_down)
overlap: Any = intrinsic(_overlap)
count_bits: Any = intrinsic(_count_bits)
lowest_bit: Any = intrinsic(_lowest_bit)


def _pointer(context: Any, builder: Any, table: Any, row: Any, at: Any) -> Any:
    return builder.bitcast(items_at(context, builder, table, row, at, LANES), _VECTOR.as_pointer())


def _spread(builder: Any, value: Any) -> Any:
    single = builder.insert_element(_VECTOR(None), builder.trunc(value, _I32), _I32(0))
    return builder.shuffle_vector(single, single, _VECTOR(None))


def _first(builder: Any, count: Any) -> Any:
    return builder.icmp_signed("<", _VECTOR(list(range(LANES))), _spread(builder, count))


def _swapped(builder: Any, vector: Any, pattern: int) -> Any:
    return builder.shuffle_vector(vector, vector, _VECTOR([i ^ pattern for i in range(LANES)]))


def _bits(builder: Any, flags: Any, count: Any) -> Any:
    """The first ``count`` flags, of up to ``LANES``, as the bits of a number."""
    bits = builder.zext(builder.bitcast(flags, ir.IntType(LANES)), _I64)
    return builder.and_(bits, builder.sub(builder.shl(_I64(1), count), _I64(1)))
