"""The counters of a compiled state, as Python reads them."""

import ctypes
from typing import Any

import numpy as np

from asvm_mesa.engine.arrays.state import COUNTERS
from asvm_mesa.engine.arrays.storage import Storage
from asvm_mesa.engine.tally import Tally

_NAMES = COUNTERS.names or ()
_LISTS = [name for name in _NAMES if COUNTERS[name].shape]


class RecordTally(ctypes.Structure, Tally):
    """A tally whose counters are those in the state record, and so are never behind."""

    _fields_ = [
        (f"_{name}" if name in _LISTS else name, np.ctypeslib.as_ctypes_type(COUNTERS[name]))
        for name in _NAMES
    ]
    _storage: Storage

    def __reduce__(self) -> Any:
        return tally_of, (self._storage,)


def tally_of(storage: Storage) -> RecordTally:
    tally = RecordTally.from_buffer(storage.record.view(np.int64).data)
    tally._storage = storage
    for name in _LISTS:
        setattr(tally, name, storage.fields[name].data)
    tally.__post_init__()
    return tally
