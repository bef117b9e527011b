"""NumPy's SFC64 generator, stepped inside compiled code, where a call of NumPy's would be slow."""

from typing import Any

import numpy as np

from asvm_mesa.common.jit import inline

Words = tuple[Any, Any, Any, Any]  # the generator's state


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
