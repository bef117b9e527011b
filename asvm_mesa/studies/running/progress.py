"""Showing how far a study is: a bar where someone watches, and a line now and then in a log."""

import sys
from contextlib import closing
from time import monotonic
from typing import TypeAlias

from tqdm import tqdm

FIRST_PAUSE, LONGEST_PAUSE = 10, 600  # seconds between two lines. Each pause doubles the last


class Lines:
    """Takes the place of the bar, and has the same methods."""

    def __init__(self, label: str, total: int | None, done: int) -> None:
        self._label, self._total, self._remark = label, total, ""
        self._done = self._done_before = done
        self._start = self._said_at = monotonic()
        self._pause = FIRST_PAUSE
        self._say()

    def update(self, runs: int) -> None:
        self._done += runs
        if (now := monotonic()) >= self._said_at + self._pause:
            self._said_at, self._pause = now, min(2 * self._pause, LONGEST_PAUSE)
            self._say()

    def set_postfix_str(self, remark: str) -> None:
        self._remark = remark

    def close(self) -> None:
        if self._said != (self._done, self._remark):
            self._say()

    def _say(self) -> None:
        self._said = done, remark = self._done, self._remark
        total, seconds = self._total or 0, monotonic() - self._start
        line = f"{self._label}: {done:,}{f' of {total:,}' if total else ''} runs"
        if made := done - self._done_before:
            line += f" after {tqdm.format_interval(seconds)}"
        if made and done < total:
            remark = f"about {tqdm.format_interval(seconds * (total - done) / made)} to go"
        print(f"{line}, {remark}" if remark else line, file=sys.stderr, flush=True)


Progress: TypeAlias = Lines | tqdm


def progress_bar(label: str | None, total: int | None = None, done: int = 0) -> closing[Progress]:
    """Without a label it shows nothing."""
    if label and sys.stderr and not _is_watched():
        return closing(Lines(label, total, done))
    hidden = not (label and sys.stderr)
    return closing(
        tqdm(desc=label, total=total, initial=done, unit=" runs", smoothing=0, disable=hidden)
    )


def _is_watched() -> bool:
    """A notebook's stream is no terminal, but can redraw a line."""
    return sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")
