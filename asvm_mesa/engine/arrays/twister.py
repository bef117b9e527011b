"""Python's Mersenne Twister, on a copy of the state of ``model.random``.

The table ``twister`` holds what ``getstate`` gives: the words, and the place of the next one.
"""

import math
import random
from typing import Any

import numpy as np

from asvm_mesa.common.hints import short_loop, unlikely
from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays.state import State

_WORDS, _AHEAD = 624, 397


def take_state(storage: Any, generator: random.Random) -> None:
    """Have compiled code go on from where Python's generator is."""
    _, words, gauss_next = generator.getstate()
    storage.attach({"twister": np.array(words, np.int64)})
    storage.fields["gauss_next"] = math.nan if gauss_next is None else gauss_next


def give_state(storage: Any, generator: random.Random) -> None:
    """Have Python's generator go on from where compiled code is."""
    words, gauss_next = storage.tables["twister"].tolist(), float(storage.fields["gauss_next"])
    generator.setstate(
        (generator.VERSION, tuple(words), None if math.isnan(gauss_next) else gauss_next)
    )


@inline
def twister_fraction(s: State) -> float:
    """``random()``."""
    high = _word(s) >> 5
    return (high * 2**26 + (_word(s) >> 6)) / 2**53


@inline
def twister_below(s: State, limit: int) -> int:
    """``randrange(limit)``, for a limit from 1 to 2**62."""
    bits = math.frexp(float(limit))[1]
    bits -= limit >> (bits - 1) == 0  # the float was rounded up
    while True:
        drawn = _word(s) >> max(32 - bits, 0)
        if unlikely(bits > 32):
            drawn |= _word(s) >> (64 - bits) << 32
        if drawn < limit:
            return drawn


@inline
def _word(s: State) -> int:
    words = s.twister
    if unlikely(words[_WORDS] >= _WORDS):
        for k in range(_WORDS):
            short_loop()
            mixed = words[k] & 0x80000000 | words[(k + 1) % _WORDS] & 0x7FFFFFFF
            words[k] = words[(k + _AHEAD) % _WORDS] ^ mixed >> 1 ^ (mixed & 1) * 0x9908B0DF
        words[_WORDS] = 0
    word = words[words[_WORDS]]
    words[_WORDS] += 1
    word ^= word >> 11
    word ^= word << 7 & 0x9D2C5680
    word ^= word << 15 & 0xEFC60000
    return word ^ word >> 18
