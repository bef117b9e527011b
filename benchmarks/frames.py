"""The server's work for one frame of the app: a step, the layout and the picture."""

import time
from collections.abc import Iterator
from statistics import median
from typing import Any

from benchmarks.measure import Row, at_most


def frames() -> Iterator[Row]:
    long_run = {"n": 500, "q": 0, "on_depletion": "continue", "updates_per_step": 1}
    early, late = _frame_seconds(long_run, head_starts=[100, 100_000])
    case = "a frame of the app after 100,000 steps"
    yield at_most(case, late / early, "one after 100", 1.2, f"{late:.2f} s")


def _frame_seconds(arguments: dict[str, Any], head_starts: list[int]) -> list[float]:
    """The median for tabs that have made so many steps, and then take turns to draw."""
    from asvm_mesa.app.launch import Launch
    from asvm_mesa.app.tab import Tab

    tabs = [Tab(Launch(**arguments, seed=1)) for _ in head_starts]
    models = [tab.new_model() for tab in tabs]
    for model, steps in zip(models, head_starts, strict=True):
        for _ in range(steps):
            model.step()
    times: list[list[float]] = [[] for _ in tabs]
    for _ in range(20):
        for tab, model, seconds in zip(tabs, models, times, strict=True):
            start = time.perf_counter()
            model.step()
            tab.frame(model)
            seconds.append(time.perf_counter() - start)
    return [median(seconds) for seconds in times]
