"""Keeping Ctrl-C out of an update, since half of one leaves the counters wrong.

The handler that is set says whether it has been pressed.
"""

# `signal` wraps these in enums, which cost as much as a short step.
from _signal import SIGINT, default_int_handler, getsignal, signal
from typing import Any


def hold_ctrl_c() -> bool:
    """Let Ctrl-C wait. If this returns True, the caller must call ``release_ctrl_c`` finally.

    A second Ctrl-C does not wait. A handler that the program has set is left alone.
    """
    if getsignal(SIGINT) is not default_int_handler:
        return False
    try:
        signal(SIGINT, _first_press)
    except ValueError:  # only the main thread is ever interrupted
        return False
    return True


def release_ctrl_c() -> None:
    handler = signal(SIGINT, default_int_handler)
    if handler is _second_press:
        raise KeyboardInterrupt
    if handler is not _first_press:
        signal(SIGINT, handler)


def _first_press(number: int, frame: Any) -> None:
    signal(SIGINT, _second_press)


def _second_press(number: int, frame: Any) -> None:
    signal(SIGINT, default_int_handler)
    raise KeyboardInterrupt
