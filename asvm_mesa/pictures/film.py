"""A run as an animated GIF."""

import textwrap
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from asvm_mesa.common.atomic import atomic_write
from asvm_mesa.pictures.captions import rules_in_words, time_in_words
from asvm_mesa.pictures.dashboard import Dashboard, thinned

if TYPE_CHECKING:
    from PIL.Image import Image

    from asvm_mesa.engine.base import BaseVoterModel

MOST_FRAMES = 80
_SAMPLES_PER_FRAME = 10
_FRAME_MS, _LAST_FRAME_MS = 120, 2500


def frame_times(updates: int, n_edges: int) -> list[int]:
    """The updates to show: evenly spread, and about ten to a sweep in a short run.

    >>> frame_times(250, n_edges=1000)
    [0, 83, 166, 250]
    """
    gaps = min(-(-10 * updates // max(n_edges, 1)), updates, MOST_FRAMES - 1)
    return [updates * gap // max(gaps, 1) for gap in range(gaps + 1)]


def save_film(
    model: "BaseVoterModel",
    times: list[int],
    path: Path,
    on_frame: Callable[[], object] = lambda: None,
) -> None:
    """Run a new ``model`` through ``times``, and save a frame at each."""
    from PIL import Image

    frames = []
    for frame in _frames(model, times):
        frames.append(frame.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE))
        on_frame()
    durations = [_FRAME_MS] * (len(frames) - 1) + [_LAST_FRAME_MS]
    with atomic_write(path) as file:
        frames[0].save(
            file, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0
        )


def _frames(model: "BaseVoterModel", times: list[int]) -> Iterator["Image"]:
    dashboard, pieces = Dashboard(dpi=90), []
    for time in times:
        gap = max(time - model.updates, 0)
        with warnings.catch_warnings(action="ignore"):  # a replay has nothing new to say
            pieces.append(model.run(gap, every=max(gap // _SAMPLES_PER_FRAME, 1)))
        whole = pd.concat(pieces)
        columns = {name: np.asarray(whole[name]) for name in whole}
        rules = ", ".join(filter(None, [rules_in_words(model), f"seed {model.seed}"]))
        rules = rules.replace(" = ", "\xa0=\xa0")
        caption = f"{textwrap.fill(rules, 70)}\n{time_in_words(model)}: {model.outcome}"
        trace = thinned(columns, len(whole), pieces[0].attrs)
        yield dashboard.show(model, trace, caption)
