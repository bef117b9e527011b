"""NumPy's SFC64 generator, stepped inside compiled code.

Calling NumPy's own through a function pointer would cost a good part of an update. The doubles
are the same as those of ``Generator(SFC64).random()``, which the agent model draws.
"""

import numpy as np

from asvm_mesa.common.jit import inline
from asvm_mesa.engine.arrays.state import Table


@inline
def uniform(words: Table) -> float:
    a, b, c, counter = words[0], words[1], words[2], words[3]
    word = a + b + counter
    words[0] = b ^ (b >> np.uint64(11))
    words[1] = c + (c << np.uint64(3))
    words[2] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + word
    words[3] = counter + np.uint64(1)
    return float(np.int64(word >> np.uint64(11))) * 2.0**-53
