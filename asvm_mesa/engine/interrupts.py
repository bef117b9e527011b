"""Keeping Ctrl-C out of an update."""

import _signal  # `signal` wraps it in enums, which cost as much as a short step
from collections.abc import Callable
from threading import current_thread, main_thread
from typing import Any, TypeVar

T = TypeVar("T")


def holding_ctrl_c(work: Callable[..., T], /, *arguments: Any, **keywords: Any) -> T:
    """Let Ctrl-C wait for ``work``, since half an update leaves the counters wrong.

    A second Ctrl-C does not wait. A handler that the program has set is left alone.
    """
    usual, pressed = _signal.default_int_handler, []
    if _signal.getsignal(_signal.SIGINT) is not usual or current_thread() is not main_thread():
        return work(*arguments, **keywords)

    def hold(number: int, frame: Any) -> None:
        pressed.append(number)
        _signal.signal(_signal.SIGINT, usual)

    _signal.signal(_signal.SIGINT, hold)
    try:
        return work(*arguments, **keywords)
    finally:
        if _signal.getsignal(_signal.SIGINT) is hold:
            _signal.signal(_signal.SIGINT, usual)
        if pressed:
            raise KeyboardInterrupt
