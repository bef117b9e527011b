"""NumPy's SFC64 generator, stepped inside compiled code.

Calling NumPy's own through a function pointer would cost a good part of an update. The doubles
are the same as those of ``Generator(SFC64).random()``, which the agent model draws.
"""

import numpy as np

from asvm_mesa.common.hints import select
from asvm_mesa.common.jit import inline
from asvm_mesa.common.randomness import Purpose, generator
from asvm_mesa.engine.arrays.state import Index, Records


def stream(seed: int, purpose: Purpose) -> Records:
    """The four words of a generator's state."""
    return generator(seed, purpose).bit_generator.state["state"]["state"]


@inline
def uniform(words: Records) -> float:
    a, b, c, counter = words[0], words[1], words[2], words[3]
    word = a + b + counter
    words[0] = b ^ (b >> np.uint64(11))
    words[1] = c + (c << np.uint64(3))
    words[2] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + word
    words[3] = counter + np.uint64(1)
    return float(np.int64(word >> np.uint64(11))) * 2.0**-53


@inline
def below(words: Records, count: int) -> Index:
    return np.uint32(uniform(words) * count)


@inline
def either(words: Records, a: Index, b: Index) -> Index:
    return select(uniform(words) < 0.5, a, b)
