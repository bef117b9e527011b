"""The ``asvm`` command: it parses, calls and prints.

Each command's module imports what is slow inside its ``execute``, so that ``--help`` is instant.
"""

import argparse
import gc
import io
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from asvm_mesa import __version__
from asvm_mesa.cli import app, info, reproduce, run, sweep, threshold

COMMANDS = (reproduce, run, sweep, threshold, app, info)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **kwargs: Any) -> None:
        # An abbreviated flag would stop working when a later flag starts the same way.
        super().__init__(allow_abbrev=False, **kwargs)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"asvm: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 2 for bad input, 1 for a failure and 130 after Ctrl-C."""
    parser = _Parser(prog="asvm", description="The adaptive voter model on simplicial complexes.")
    parser.add_argument("--version", action="version", version=f"asvm-mesa {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in COMMANDS:
        command.add_parser(commands).set_defaults(execute=command.execute)
    args = parser.parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            return args.execute(args) or 0
    except ValueError as error:
        _say(str(error), *getattr(error, "__notes__", ()))
        return 2
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        _say(cause, *getattr(error, "__notes__", ()))
        bad_path = FileNotFoundError | FileExistsError | IsADirectoryError | NotADirectoryError
        return 2 if isinstance(error, bad_path) else 1
    except MemoryError:
        _say("there is not enough memory for this size")
        return 1
    except KeyboardInterrupt as interrupt:
        _say(str(interrupt) or "interrupted")
        return 130


def script() -> NoReturn:
    """The ``asvm`` process. Collecting garbage among the imports would take a quarter of a run."""
    gc.set_threshold(100_000, 1, 10)
    status = main()
    gc.freeze()  # and so would the last collection at exit
    sys.exit(status)


def _say(*message: str) -> None:
    print("asvm:", *" ".join(message).splitlines(), file=sys.stderr)
