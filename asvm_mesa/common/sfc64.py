"""NumPy's SFC64 generator inside compiled code, where NumPy's own would cost a good part of a run.

The numbers are those of ``randomness.generator``.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.jit import inline, kernel
from asvm_mesa.common.randomness import Purpose

Stream = Any  # the four words of a generator's state, in an array or a table
Words = tuple[Any, Any, Any, Any]  # the same as values, for a loop

_HALF = 0xFFFFFFFF


def new_stream(seed: int, purpose: Purpose) -> NDArray[np.uint64]:
    stream = np.empty(4, np.uint64)
    _start(stream, seed & _HALF, seed >> 32, purpose.value)
    return stream


@inline
def words_of(stream: Stream) -> Words:
    return stream[0], stream[1], stream[2], stream[3]


@inline
def keep_words(stream: Stream, words: Words) -> None:
    stream[0], stream[1], stream[2], stream[3] = words


@inline
def next_word(words: Words) -> tuple[Any, Words]:
    """What ``SFC64.random_raw()`` gives, and the state after it."""
    a, b, c, counter = words
    word = a + b + counter
    turned = (c << np.uint64(24)) | (c >> np.uint64(40))
    after = b ^ (b >> np.uint64(11)), c + (c << np.uint64(3)), turned + word, counter + np.uint64(1)
    return word, after


@inline
def next_double(words: Words) -> tuple[float, Words]:
    """What ``Generator(SFC64).random()`` gives, and the state after it."""
    word, after = next_word(words)
    return float(np.int64(word >> np.uint64(11))) * 2.0**-53, after


def random_subset(stream: Stream, total: int, count: int) -> NDArray[np.bool_]:
    """Which ``count`` of ``total`` items are chosen: those that draw the smallest numbers."""
    draws, chosen = np.empty(total), np.zeros(total, bool)
    if count:
        _draw(stream, draws)
        chosen[draws.argpartition(count - 1)[:count]] = True
    return chosen


@kernel
def _draw(stream: Stream, draws: NDArray[np.float64]) -> None:
    words = words_of(stream)
    for place in range(len(draws)):
        draws[place], words = next_double(words)
    keep_words(stream, words)


@kernel
def _start(stream: Stream, low: int, high: int, purpose: int) -> None:
    """The mixing of ``SeedSequence(seed, spawn_key=(purpose,))``, on a pool of four halves."""
    pool, key = stream, 0x43B0D7E5
    for place in range(4):
        pool[place], key = _hashed(low * (place == 0) + high * (place == 1), key, 0x931E8875)
    for source in range(5):
        for place in range(4):
            if place != source:
                value = np.int64(pool[source]) if source < 4 else purpose
                added, key = _hashed(value, key, 0x931E8875)
                mixed = (0xCA01F9DD * np.int64(pool[place]) - 0x4973F715 * added) & _HALF
                pool[place] = mixed ^ (mixed >> 16)
    a, key = _whole_word(pool[0], pool[1], 0x8B51F9DD)
    b, key = _whole_word(pool[2], pool[3], key)
    c, key = _whole_word(pool[0], pool[1], key)
    words = a, b, c, np.uint64(1)
    for _ in range(12):
        words = next_word(words)[1]
    keep_words(stream, words)


@inline
def _whole_word(low: Any, high: Any, key: int) -> tuple[Any, int]:
    low, key = _hashed(np.int64(low), key, 0x58F38DED)
    high, key = _hashed(np.int64(high), key, 0x58F38DED)
    return np.uint64(low) | (np.uint64(high) << np.uint64(32)), key


@inline
def _hashed(value: Any, key: int, factor: int) -> tuple[Any, int]:
    following = (key * factor) & _HALF
    value = ((value ^ key) * following) & _HALF
    return value ^ (value >> 16), following
