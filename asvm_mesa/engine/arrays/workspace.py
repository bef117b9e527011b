"""The part of a compiled model's memory that holds the rules' own values."""

from typing import Any

import numpy as np

# A value of the rules, with a tag for its Python type.
CELL = np.dtype([("value", "f8"), ("tag", "i8")])
MOST_PASSED = 16
# A list that changes is known by its header on the stack. These cells of it hold where its items
# start, how many there are, and where their space ends.
START, COUNT, END = range(3)

TABLES: dict[str, Any] = {
    "stack": CELL,  # the lists that the rules hold
    "model_cells": CELL,  # the attributes that the rules use
    "voter_cells": CELL,
    "classes": np.int8,  # of each voter
    "twister": np.int64,  # the state of `model.random`, if the rules use it
}

FIELDS: list[tuple[Any, ...]] = [
    ("python", "i8"),  # the address of the Python function that takes unusual cases
    ("passed", "f8", MOST_PASSED),  # its operands, and then its result
    ("one", "f8"),  # a 1 that the optimiser cannot see
    ("gauss_next", "f8"),  # as `model.random` has it, or NaN for None
]
