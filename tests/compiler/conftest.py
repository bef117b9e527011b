from contextlib import nullcontext

import pytest

from tests.compiler.interpreter import interpreted


@pytest.fixture(params=["interpreted", pytest.param("compiled", marks=pytest.mark.slow)])
def with_and_without_numba(request):
    """The everyday run leaves Numba out, and checks every index instead."""
    with interpreted() if request.param == "interpreted" else nullcontext():
        yield
