"""The gallery's models, compiled against their agents: whole calls of ``run``, samples included."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

from asvm_mesa import compile_model, examples
from benchmarks.measure import Row, at_least, in_turns

N, SWEEPS = 2000, 20


def gallery() -> Iterator[Row]:
    for name in examples.__all__:
        model = getattr(examples, name)
        fast, slow = partial(_rate, compile_model(model)), partial(_rate, model)
        fast()  # it compiles
        ratio, speed = in_turns(fast, slow, 5)
        note = f"{speed / 1e6:.1f} M updates/s"
        yield at_least(f"`{name}`, compiled, N = {N:,}", ratio, "its agents", 30, note)


def _rate(model_class: Any) -> float:
    """Updates per CPU second."""
    model = model_class(n=N, seed=1)
    start = time.process_time()
    model.run(SWEEPS * model.n_edges)
    return model.updates / (time.process_time() - start)
