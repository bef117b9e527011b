"""NumPy's memory as compiled code sees it: records and bare pointers, with no checks.

All of a model's state hangs from one address. Numba's own arrays take seven words each, and
passing a dozen of them around makes compiling several times slower.
"""

import operator
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable


def table_of(item: Any) -> np.dtype:
    """A field that holds the address of an array. Compiled code indexes it like the array."""
    return np.dtype(np.uintp, metadata={"item": np.dtype(item)})


class _Table(types.Type):
    """Items in a row, behind an address or (``within``) in the record itself."""

    def __init__(self, item: Any, within: bool) -> None:
        self.item, self.within = item, within
        super().__init__(f"table({item}, {within})")

    @property
    def mangling_args(self) -> Any:
        return "table", ()


class _TableModel(models.PrimitiveModel):
    def __init__(self, manager: Any, table: _Table) -> None:
        super().__init__(manager, table, manager.lookup(table.item).get_data_type().as_pointer())

    def load_from_data_pointer(self, builder: Any, pointer: Any, align: Any = None) -> Any:
        if self.fe_type.within:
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


def numba_type(dtype: Any) -> Any:
    if dtype.metadata:
        return _Table(numba_type(dtype.metadata["item"]), within=False)
    if dtype.subdtype:
        return _Table(numba_type(dtype.subdtype[0]), within=True)
    if dtype.names:
        fields: Any = [
            (name, {"type": numba_type(field), "offset": offset})
            for name, (field, offset) in dtype.fields.items()
        ]
        return _Record(fields, dtype.itemsize, aligned=True)
    return numba.from_dtype(dtype)


def _item_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(arguments[0], [index], inbounds=True)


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


def _call(typing_context: Any, address: Any, record: Any, a: Any, b: Any, c: Any) -> Any:
    """Call the kernel at ``address`` with a record's address and three integers.

    A kernel called by name would be optimised and compiled again with each set of rules.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, record, *integers = arguments
        word, kinds = ir.IntType(64), [types.int64] * 4
        kind = context.call_conv.get_function_type(types.int64, kinds)
        function = builder.inttoptr(address, kind.as_pointer())
        with builder.goto_entry_block():
            result = builder.alloca(word)
        no_error = kind.args[1](None)  # where it would put one, and kernels raise none
        builder.call(function, [result, no_error, builder.ptrtoint(record, word), *integers])
        return builder.load(result)

    return types.int64(types.int64, record, *[types.int64] * 3), generate


call: Any = intrinsic(_call)


def _call_python(typing_context: Any, address: Any, number: Any, table: Any, values: Any) -> Any:
    """Put a tuple of ``values`` in ``table``, and call the Python object at ``address``.

    It is given ``number``. If it raises, so does the compiled code.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, number, row, packed = arguments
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
