"""Warnings that point at the user's own line."""

import contextlib
import os
import sys
import warnings
from pathlib import Path

_OURS = str(Path(__file__).parents[1]) + os.sep, contextlib.__file__  # which runs our contexts


def warn(text: str) -> None:
    """Python shows a text once for each line, so a line of ours would silence all later calls."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_OURS):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, UserWarning, stacklevel=level)
