"""The speed of the update loop alone. As a script, it runs on whichever release is on the path."""

import sys
import time
from statistics import median
from typing import Any

from asvm_mesa import CompiledVoterModel

Q, SWEEPS = 0.5, 10


def rate(
    model_class: Any, n: int, p: float, runs: int, sweeps: int = SWEEPS, **arguments: Any
) -> float:
    """Updates per CPU second, without set-up and samples, as the yardstick reports them."""
    updates, seconds = 0, 0.0
    for seed in range(runs):
        model = model_class(n=n, p=p, q=Q, on_depletion="continue", seed=seed, **arguments)
        start = time.process_time()
        list(model._advance(sweeps * model.n_edges, 2**62, detail=False))
        seconds += time.process_time() - start
        updates += model.updates
    return updates / seconds


if __name__ == "__main__":
    size, count = map(int, sys.argv[1:])
    print(median(rate(CompiledVoterModel, size, 0.3, count) for _ in range(3)), file=sys.stderr)
