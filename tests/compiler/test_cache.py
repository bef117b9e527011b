"""Compiled code is shared between processes, and is never stale or fatal."""

import os
import shutil
from pathlib import Path

import pytest

from asvm_mesa import CompiledVoterModel, SimplicialVoterModel, compile_model
from asvm_mesa.common import code_cache, jit
from asvm_mesa.common.code_cache import cache_folder
from asvm_mesa.common.own_sources import modules_behind
from asvm_mesa.engine.arrays import kernels
from tests.compiler.twins import assert_twins
from tests.models import subclasses

RUN = """
import fcntl, sys
from asvm_mesa import CompiledVoterModel

def refuse(*arguments):
    raise OSError(37, "No locks available")
fcntl.flock = fcntl.lockf = refuse
sys.stderr = sys.stdout
print(CompiledVoterModel(n=40, seed=1).run(300).to_csv())
"""
EXPECTED = SimplicialVoterModel(n=40, seed=1).run(300).to_csv() + "\n"

pytest.importorskip("fcntl")


@pytest.mark.slow
def test_a_damaged_entry_is_made_anew_and_then_shared_with_no_lock(python, tmp_path):
    name = CompiledVoterModel(n=40)._program("_update_until").name
    copy = tmp_path / cache_folder().name
    shutil.copytree(cache_folder(), copy, ignore=shutil.ignore_patterns(".*"))
    rules, flips = list(copy.glob(f"*entry_{name}*")), list(copy.glob("*.flip-*"))
    assert rules and flips  # one of each for every Python and processor that has used the folder
    for entry in rules:
        entry.write_bytes(entry.read_bytes()[:1000])
    for entry in flips:
        content = bytearray(entry.read_bytes())
        content[len(content) // 2] ^= 1
        entry.write_bytes(content)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    note, _, result = python("-c", RUN, env=environment).partition("\n")
    assert note.startswith("Compiling") and result == EXPECTED
    assert python("-c", RUN, env=environment) == EXPECTED


@pytest.mark.slow
def test_without_numbas_compiler_the_run_is_the_same(python):
    assert (
        python(
            "-W", "error::RuntimeWarning", "-c", RUN, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}
        )
        == EXPECTED
    )


def test_an_entry_is_stored_and_then_loaded(monkeypatch, tmp_path):
    storage, hits = CompiledVoterModel(n=40)._network.storage, []
    monkeypatch.setattr(code_cache, "cache_folder", lambda: tmp_path)
    for _ in range(2):
        draw = jit.kernel(kernels.draw.py_func)
        assert 0 <= draw(storage.address) < 1
        hits.append(sum(draw.stats.cache_hits.values()))
    assert hits == [0, 1]


def test_the_sources_behind_the_rules_are_found_from_the_imports():
    behind = modules_behind("asvm_mesa.engine.compiler.programs")
    assert {"asvm_mesa.common.sfc64", "asvm_mesa.engine.arrays.edges"} <= behind
    assert "asvm_mesa.cli.run" not in behind


KERNEL = """
from asvm_mesa.common.jit import kernel
from asvm_mesa.release import NUMBER

@kernel
def number():
    return NUMBER
"""
IMPORT = "import asvm_mesa.release"
UPGRADE = "open('asvm_mesa/release.py', 'w').write('NUMBER = 22')"
CALL = "from asvm_mesa.probe import number; print(number())"


@pytest.mark.slow
def test_an_upgrade_under_an_open_process_leaves_no_old_code_for_the_next(python, tmp_path):
    package = tmp_path / "asvm_mesa"
    shutil.copytree(Path(jit.__file__).parents[1], package, ignore=shutil.ignore_patterns("__pyc*"))
    (package / "probe.py").write_text(KERNEL)
    (package / "release.py").write_text("NUMBER = 1")
    paths = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
    where = {"cwd": tmp_path, "env": os.environ | paths}
    assert python("-c", f"{IMPORT}; {UPGRADE}; {CALL}", **where).split() == ["1"]
    assert python("-c", CALL, **where).split() == ["22"]
    assert len(list(tmp_path.glob("cache/*/*probe.number*"))) == 1


SHARE = 0.9


def share():
    return SHARE


class Biased(SimplicialVoterModel):
    def persuade(self, a, b):
        a.opinion = b.opinion = 1 if self.chance(share()) else -1


@pytest.mark.slow
def test_code_follows_a_global_a_helper_and_a_method(monkeypatch):
    def never():
        return 0.0

    def final_m():
        assert not assert_twins(Biased, 300, n=40, p=0, q=0)
        return compile_model(Biased)(n=40, p=0, q=0, seed=1).run()["m"].iloc[-1]

    assert final_m() == 1
    monkeypatch.setitem(globals(), "SHARE", 0.0)
    assert final_m() == -1
    monkeypatch.undo()
    assert final_m() == 1
    monkeypatch.setattr(share, "__code__", never.__code__)  # as a notebook's autoreload does
    assert final_m() == -1
    monkeypatch.setattr(Biased, "persuade", subclasses.HubsPersuade.persuade)
    traces = [compile_model(c)(n=40, seed=1).run() for c in (Biased, subclasses.HubsPersuade)]
    assert traces[0].equals(traces[1])
