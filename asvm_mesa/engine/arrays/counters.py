"""The counters of a compiled state, as Python reads them."""

from typing import Any

import numpy as np

from asvm_mesa.engine.arrays.state import COUNTERS
from asvm_mesa.engine.arrays.storage import Storage
from asvm_mesa.engine.tally import Tally


class RecordTally(Tally):
    """A tally whose counters are those in the state record, and so are never behind."""

    def __init__(self, storage: Storage) -> None:
        self._storage, words = storage, storage.record.view(np.int64)
        self._ints, self._floats = words.data, words.view(float).data
        for name in COUNTERS.names or ():
            if COUNTERS[name].shape:
                setattr(self, name, storage.fields[name].data)
        self.__post_init__()

    def __reduce__(self) -> Any:
        return RecordTally, (self._storage,)


def _counter(kind: np.dtype, offset: int) -> property:
    place = offset // kind.itemsize
    if kind == np.float64:
        return property(
            lambda self: self._floats[place], lambda self, x: self._floats.__setitem__(place, x)
        )
    return property(
        lambda self: self._ints[place], lambda self, x: self._ints.__setitem__(place, x)
    )


for _name, (_kind, _offset, *_) in (COUNTERS.fields or {}).items():
    if not _kind.shape:
        setattr(RecordTally, _name, _counter(_kind, _offset))
