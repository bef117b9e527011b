"""How far one run is: a bar in a terminal, which then goes, and a line now and then in a log."""

import sys
from typing import Any

from tqdm import tqdm

from asvm_mesa.studies.running.progress import FIRST_PAUSE, LONGEST_PAUSE


class _Lines(tqdm):
    mininterval: float

    def display(self, msg: str | None = None, pos: int | None = None) -> None:
        if msg is None:  # and not the blank that wipes a bar
            print(self, file=sys.stderr, flush=True)
            self.mininterval = min(max(2 * self.mininterval, FIRST_PAUSE), LONGEST_PAUSE)


def passing_bar(**options: Any) -> tqdm:
    """What is over in a moment shows nothing."""
    if sys.stderr and not sys.stderr.isatty():
        return _Lines(leave=False, delay=2, miniters=1, ncols=0, **options)
    return tqdm(leave=False, delay=0.3, disable=not sys.stderr, **options)
