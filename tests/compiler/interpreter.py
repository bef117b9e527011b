"""Running the compiler's source in Python, on the real arrays and with every index checked.

Numba takes seconds for a rule, and this takes hundredths. It shows every fault of the translator's
but those in how Numba types the source. Numbers are NumPy's, which overflow and divide by zero as
the machine does.
"""

import functools
import math
import re
from contextlib import contextmanager
from types import SimpleNamespace
from unittest import mock

import numpy as np

from asvm_mesa.common import jit
from asvm_mesa.engine.arrays.routine import ROUTINES
from asvm_mesa.engine.arrays.state import TABLES
from asvm_mesa.engine.compiler import programs
from asvm_mesa.engine.compiler.binding import Binding

NUMBER = re.compile(r"(?<![\w.])\d+(\.\d+)?(e[-+]\d+)?")


class OutsideATable(BaseException):
    """No rule may catch it, and no test may take it for an error of the rule's."""


class Record:
    def __init__(self, row):
        vars(self)["row"] = row

    def __getattr__(self, name):
        return seen(self.row[name])

    def __setattr__(self, name, value):
        self.row[name] = value


class Table:
    def __init__(self, items):
        self.items = items

    def checked(self, index):
        if not 0 <= index < len(self.items):
            raise OutsideATable(f"item {index} of {len(self.items)}, in {self.items.dtype}")
        return index

    def __getitem__(self, index):
        return seen(self.items[self.checked(index)])

    def __setitem__(self, index, value):
        self.items[self.checked(index)] = value


class State(Record):
    def __init__(self, storage):
        vars(self).update(row=storage.fields, storage=storage)

    def __getattr__(self, name):
        return Table(self.storage.tables[name]) if name in TABLES else seen(self.row[name])


def seen(value):
    return {np.ndarray: Table, np.void: Record}.get(type(value), lambda value: value)(value)


@functools.cache
def alone(name, count):
    """One of the functions of the state that the source may call, compiled by itself."""
    arguments = "".join(f", x{place}" for place in range(count))
    names, own = dict(programs._NAMES), f"{name}_alone"
    home = ROUTINES[name].body if name in ROUTINES else names[name]
    names["__name__"] = home.__module__  # the cache goes by that module's sources
    exec(f"def {own}(at{arguments}): return {name}(state_at(at){arguments})", names)
    return jit.kernel(names[own])


def helper(name):
    def call(s, *numbers):
        result = alone(name, len(numbers))(s.storage.address, *numbers)
        return result if result is None else np.array(result)[()]

    return call


def never_raising(function):
    def call(number):
        try:
            return np.array(function(number))[()]
        except (ValueError, OverflowError):
            return np.float64("nan")

    return call


MATH = {name: never_raising(f) if callable(f) else np.float64(f) for name, f in vars(math).items()
        if not name.startswith("_")}  # fmt: skip


@functools.lru_cache(maxsize=4)
def code_of(source):
    literals = {}

    def named(match):
        literals[name := f"literal{len(literals)}"] = np.array(eval(match[0]))[()]
        return name

    return compile(NUMBER.sub(named, source), "<interpreted rules>", "exec"), literals


def interpret(binding, address, *arguments):
    def call_python(_, site, passed, values):
        for place, value in enumerate(values):
            passed[place] = value
        with np.errstate(**usual):
            binding._answer(site)

    (code, literals), usual = code_of(binding.program.source), np.geterr()
    names = {name: helper(name) for name in programs._NAMES} | literals
    names |= {
        "math": SimpleNamespace(**MATH),
        "np": np,
        "int": lambda number: np.array(number).astype(np.int64)[()],
        "float": np.float64,
        "inline": lambda function: function,
        "select": lambda condition, yes, no: yes if condition else no,
        "unlikely": bool,
        "state_at": lambda _: State(binding._network.storage),
        "call_python": call_python,
    }
    exec(code, names)
    with np.errstate(all="ignore"):
        return bool(names["entry"](address, *map(np.int64, arguments)))


@contextmanager
def interpreted():
    """Within it, compiled models run this way."""
    real = Binding.run

    def run(binding, *arguments):
        with mock.patch.object(
            programs.Program, "run", staticmethod(functools.partial(interpret, binding))
        ):
            return real(binding, *arguments)

    with mock.patch.object(programs.Program, "run", None), mock.patch.object(Binding, "run", run):
        yield
