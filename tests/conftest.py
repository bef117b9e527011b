import os
import signal
import subprocess
import sys
from contextlib import suppress
from types import SimpleNamespace

import matplotlib
import pytest
from hypothesis import settings

from asvm_mesa import CompiledVoterModel, SimplicialVoterModel
from asvm_mesa.cli import main

# A shell starts a background job with Ctrl-C ignored, and our subprocesses would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val, argname):
    """Each worker must give a case the same name, and compressed bytes hold the time."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(params=[SimplicialVoterModel, CompiledVoterModel], ids=["agents", "compiled"])
def model_class(request):
    return request.param


@pytest.fixture
def python():
    """Run a fresh interpreter, and return what it printed."""

    def run(*arguments, **options):
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=900, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def asvm(capsys):
    """Run the command in this process, and return its status and what it printed."""

    def run(*arguments):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as exit:
            status = exit.code
        return SimpleNamespace(
            status=status, **dict(zip(("out", "err"), capsys.readouterr(), strict=True))
        )

    return run


@pytest.fixture
def start():
    """Start an interpreter in a process group of its own, which ends with the test."""
    started = []

    def run(*arguments, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        command = [sys.executable, *map(str, arguments)]
        started.append(subprocess.Popen(command, start_new_session=True, **pipes | options))
        return started[-1]

    yield run
    for process in started:
        with process, suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
