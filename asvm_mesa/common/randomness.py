"""Seeds, and the random streams that both models take from one seed.

Only raw output of NumPy's SFC64 is used, as words or as doubles. NumPy keeps that the same from
release to release, which it does not promise for ``integers``, ``choice`` or ``shuffle``.
"""

import secrets
from collections.abc import Sequence
from enum import IntEnum
from math import floor
from typing import Any, TypeVar

import numpy as np

from asvm_mesa.common import checks

T = TypeVar("T")

SEED_BITS = 48  # at most 15 digits, so a seed survives a float column and a spreadsheet


class Purpose(IntEnum):
    """What a stream decides. Edges have their own, so the compiled loop can look ahead."""

    SET_UP = 0
    EDGES = 1
    CHOICES = 2


def resolve_seed(rng: Any = None, seed: Any = None) -> int:
    """The one integer that repeats a run, from Mesa's two ways to ask for it."""
    if rng is not None and seed is not None:
        raise ValueError("rng and seed are two names for the seed: give only one")
    name, value = ("seed", seed) if rng is None else ("rng", rng)
    if value is None:
        return secrets.randbits(SEED_BITS)
    if isinstance(value, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence):
        return int(np.random.default_rng(value).random() * 2**SEED_BITS)
    return checks.whole_number(name, value, 0, 2**64 - 1)


def generator(seed: int, purpose: Purpose) -> np.random.Generator:
    sequence = np.random.SeedSequence(seed, spawn_key=(int(purpose),))
    return np.random.Generator(np.random.SFC64(sequence))


class Stream:
    """Decisions in plain Python, each from the next double of one generator."""

    def __init__(self, seed: int, purpose: Purpose) -> None:
        self._purpose = purpose
        self.restart(seed)

    def restart(self, seed: int) -> None:
        self._generator = generator(seed, self._purpose)
        self._waiting: list[float] = []

    @property
    def place(self) -> Any:
        """Where the stream is. It goes back there when this is set."""
        return self._generator.bit_generator.state, list(self._waiting)

    @place.setter
    def place(self, place: Any) -> None:
        self._generator.bit_generator.state, self._waiting = place

    def chance(self, probability: float) -> bool:
        """True with the given probability."""
        return (self._waiting or self._refill()).pop() < probability

    def choice(self, options: Sequence[T]) -> T:
        """One of ``options``, all equally likely."""
        return options[floor((self._waiting or self._refill()).pop() * len(options))]

    def peek(self) -> float:
        """The number that will make the next decision."""
        return (self._waiting or self._refill())[-1]

    def _refill(self) -> list[float]:
        self._waiting = self._generator.random(1024)[::-1].tolist()
        return self._waiting
