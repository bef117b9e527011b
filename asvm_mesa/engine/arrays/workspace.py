"""The part of a compiled model's memory that holds the rules' own values."""

from typing import Any

import numpy as np

# A value of the rules, with a tag for its Python type.
CELL = np.dtype([("value", "f8"), ("tag", "i8")])
MOST_PASSED = 16

TABLES: dict[str, Any] = {
    "stack": CELL,  # the lists that the rules hold
    "model_cells": CELL,  # the attributes that the rules use
    "voter_cells": CELL,
    "classes": np.int8,  # of each voter
}

FIELDS: list[tuple[Any, ...]] = [
    ("python", "i8"),  # the address of the Python function that takes unusual cases
    ("passed", "f8", MOST_PASSED),  # its operands, and then its result
    ("one", "f8"),  # a 1 that the optimiser cannot see
]
