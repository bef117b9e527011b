import subprocess
import sys

import matplotlib
import pytest
from hypothesis import settings

from asvm_mesa import CompiledVoterModel, SimplicialVoterModel

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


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
