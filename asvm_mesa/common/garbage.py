"""Where Python's garbage collector needs a hand."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_built = 0


@contextmanager
def collector_paused() -> Iterator[None]:
    """For making millions of lasting objects, which the collector would inspect again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def free_earlier_models(size: int) -> None:
    """Collect garbage once enough voters and edges have been built.

    Every Mesa model refers to itself, and Python's collector counts objects and not bytes, so
    it would let the arrays of many finished models pile up. It finds most small ones by itself.
    """
    global _built
    _built += size if size > 10_000 else size // 10
    if _built > 2_000_000:
        _built = 0
        gc.collect()
