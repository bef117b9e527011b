"""NumPy's memory as compiled code sees it: records and bare pointers.

All of a model's state hangs from one address. Numba's own arrays take seven words each, and
passing a dozen of them around makes compiling several times slower. No index is checked, unless
the environment has ``ASVM_CHECK_INDICES=1``: then every one is, and a bad one is an IndexError.
"""

import operator
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import (
    NativeValue,
    intrinsic,
    lower_builtin,
    models,
    register_model,
    type_callable,
    unbox,
)

from asvm_mesa.common.jit import CHECKED

OUT_OF_BOUNDS = "compiled code went outside one of its tables"


def table_of(item: Any) -> np.dtype:
    """A field that holds the address of an array. Compiled code indexes it like the array.

    The next field must hold the array's length.
    """
    return np.dtype(np.uintp, metadata={"item": np.dtype(item)})


class _Table(types.Type):
    """Items in a row, behind an address or so many of them ``within`` the record itself."""

    def __init__(self, item: Any, within: int) -> None:
        self.item, self.within = item, within
        super().__init__(f"table({item}, {within})")

    @property
    def mangling_args(self) -> Any:
        return "table", ()


class _TableModel(models.PrimitiveModel):
    def __init__(self, manager: Any, table: _Table) -> None:
        super().__init__(manager, table, manager.lookup(table.item).get_data_type().as_pointer())

    def load_from_data_pointer(self, builder: Any, pointer: Any, align: Any = None) -> Any:
        if self.fe_type.within or CHECKED:  # then it stands for the field, beside the length
            return builder.bitcast(pointer, self.be_type)
        return builder.load(pointer, align=align)


class _Record(types.Record):
    @property
    def dtype(self) -> Any:
        """Numba would look for NumPy's name of each field, and a table has none."""
        return np.dtype(f"V{self.size}")

    @property
    def mangling_args(self) -> Any:
        return "record", (self.size, next(iter(self.fields)))


register_model(_Table)(_TableModel)
register_model(_Record)(models.RecordModel)


@unbox(_Record)
def _record_at(record: _Record, address: Any, c: Any) -> NativeValue:
    """Python passes a record by its address."""
    pointer = c.pyapi.long_as_voidptr(address)
    return NativeValue(c.builder.bitcast(pointer, c.context.get_value_type(record)))


def numba_type(dtype: Any) -> Any:
    if dtype.metadata:
        return _Table(numba_type(dtype.metadata["item"]), within=0)
    if dtype.subdtype:
        return _Table(numba_type(dtype.subdtype[0]), within=dtype.shape[0])
    if dtype.names:
        fields: Any = [
            (name, {"type": numba_type(field), "offset": offset})
            for name, (field, offset) in dtype.fields.items()
        ]
        return _Record(fields, dtype.itemsize, aligned=True)
    return numba.from_dtype(dtype)


def items_at(context: Any, builder: Any, table: _Table, row: Any, at: Any, count: int = 1) -> Any:
    """The pointer to ``count`` items from ``row[at]`` on."""
    if CHECKED:
        length = at.type(table.within)
        if not table.within:
            words = builder.bitcast(row, at.type.as_pointer())
            length = builder.load(cgutils.gep(builder, words, 1))
            row = builder.load(builder.bitcast(row, row.type.as_pointer()))
        beyond = builder.icmp_signed(">", at, builder.sub(length, at.type(count)))
        with cgutils.if_unlikely(builder, builder.or_(cgutils.is_neg_int(builder, at), beyond)):
            context.call_conv.return_user_exc(builder, IndexError, (OUT_OF_BOUNDS,))
    return builder.gep(row, [at], inbounds=True)


def _item_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return items_at(context, builder, signature.args[0], arguments[0], index)


@type_callable(operator.getitem)
def _type_reading(context: Any) -> Any:
    return lambda table, index: table.item if isinstance(table, _Table) else None


@type_callable(operator.setitem)
def _type_writing(context: Any) -> Any:
    return lambda table, index, value: types.void if isinstance(table, _Table) else None


@lower_builtin(operator.getitem, _Table, types.Integer)
def _read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    pointer = _item_pointer(context, builder, signature, arguments)
    return context.unpack_value(builder, signature.return_type, pointer)


@lower_builtin(operator.setitem, _Table, types.Integer, types.Any)
def _write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    item = signature.args[0].item
    value = context.cast(builder, arguments[2], signature.args[2], item)
    context.pack_value(builder, item, value, _item_pointer(context, builder, signature, arguments))
    return context.get_dummy_value()


def reader_of(dtype: Any) -> Any:
    """A function for compiled code: from an address to the record that lies there."""
    record = numba_type(dtype)

    def at(typing_context: Any, address: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.inttoptr(arguments[0], context.get_value_type(record))

        return record(types.int64), generate

    return intrinsic(at)


def _call_python(typing_context: Any, address: Any, number: Any, table: Any, values: Any) -> Any:
    """Put a tuple of ``values`` in ``table``, and call the Python object at ``address``.

    It is given ``number``. If it raises, so does the compiled code.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, number, row, packed = arguments
        row = items_at(context, builder, table, row, number.type(0), len(values))
        for place, value in enumerate(cgutils.unpack_tuple(builder, packed)):
            as_float = context.cast(builder, value, values[place], types.float64)
            builder.store(as_float, cgutils.gep(builder, row, place))
        with cgutils.if_unlikely(
            builder, builder.call(_python_caller(context, builder.module), [address, number])
        ):
            context.call_conv.return_exc(builder)
        return context.get_dummy_value()

    return types.void(types.int64, types.int64, table, values), generate


call_python: Any = intrinsic(_call_python)


def _python_caller(context: Any, module: Any) -> Any:
    """A function in ``module`` that makes that call, and returns whether it raised."""
    kind = ir.FunctionType(ir.IntType(1), [ir.IntType(64)] * 2)
    function = cgutils.get_or_insert_function(module, kind, "asvm_call_python")
    if function.is_declaration:
        function.linkage = "linkonce_odr"
        function.attributes.update({"cold", "noinline"})
        builder = ir.IRBuilder(function.append_basic_block())
        python = context.get_python_api(builder)
        lock = python.gil_ensure()
        number = python.long_from_longlong(function.args[1])
        callee = builder.inttoptr(function.args[0], python.pyobj)
        result = python.call_function_objargs(callee, [number])
        python.decref(number)
        python.decref(result)
        python.gil_release(lock)
        builder.ret(cgutils.is_null(builder, result))
    return function
