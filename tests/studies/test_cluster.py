"""Dask clusters in this process, on the loopback interface. test_crashes.py kills real ones."""

import re
import shutil
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import dask
import pytest
from distributed import Client, LocalCluster, Security
from pandas.testing import assert_frame_equal

from asvm_mesa import SimplicialVoterModel, load_results, sweep
from asvm_mesa.studies.running import cluster as cluster_module

STUDY = {"runs": 4, "max_sweeps": 1, "model": "SimplicialVoterModel", "parameters": {"n": 30}}
LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "processes": False,
    "threads_per_worker": 1,
    "protocol": "tcp://",
}


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=1, **LOOPBACK) as cluster:
        yield cluster


def own_models():
    """Classes that no worker can import."""

    class Slow(SimplicialVoterModel):
        def __init__(self, **arguments):
            time.sleep(0.5 if arguments.get("seed") else 0)
            super().__init__(**arguments)

    class NeedsTwo(Exception):
        def __init__(self, voter, reason):
            super().__init__(f"voter {voter} {reason}")

    class Failing(SimplicialVoterModel):
        def __init__(self, how="", **arguments):
            self.how = how
            super().__init__(**arguments)

        def update(self):
            if self.how == "arguments":
                raise NeedsTwo(3, "is stuck")
            error = ValueError("voter 3 is stuck")
            error.held = threading.Lock()
            raise error

    return Slow, Failing


def test_a_cluster_object_or_a_client_serves_and_stays_open(cluster, tmp_path):
    sweep(STUDY, tmp_path / "local", workers=1, progress=False)
    with Client(cluster, set_as_default=False) as client:
        for name, scheduler in {"client": client, "cluster": cluster}.items():
            sweep(STUDY, tmp_path / name, scheduler=scheduler, progress=False)
            assert_frame_equal(load_results(tmp_path / name), load_results(tmp_path / "local"))
        assert client.submit(abs, -1).result() == 1


CACHED = """
import functools
from asvm_mesa import SimplicialVoterModel
from cached_helpers import doubt

class Model(SimplicialVoterModel):
    @functools.cached_property
    def patience(self):
        return 1 / self.n

    @staticmethod
    @functools.lru_cache(maxsize=2)
    def weight(degree):
        return 1 / (1 + degree)

    def persuade(self, a, b):
        if not self.chance(self.patience + doubt(3) * self.weight(len(a.neighbors))):
            super().persuade(a, b)
"""
HELPER = (
    "import functools\n@functools.cache\ndef doubt(k):\n    return doubt(k - 1) / 2 if k else 4"
)


@pytest.mark.filterwarnings("ignore:.*runs as agents")
@pytest.mark.parametrize("where", ["cluster", pytest.param("processes", marks=pytest.mark.slow)])
def test_cached_helpers_reach_the_workers(cluster, tmp_path, where):
    (tmp_path / "cached.py").write_text(CACHED)
    (tmp_path / "cached_helpers.py").write_text(HELPER)
    study = STUDY | {"model": f"{tmp_path}/cached.py:Model", "agents": where == "cluster"}
    on = {"scheduler": cluster} if where == "cluster" else {"workers": 2}
    there = sweep(study, tmp_path / "there", progress=False, **on)
    assert_frame_equal(there, sweep(study, tmp_path / "here", workers=1, progress=False))
    sweep(study | {"runs": 5}, tmp_path / "there", progress=False, **on)


@pytest.mark.slow
def test_an_adaptive_cluster_grows(tmp_path):
    study = STUDY | {"runs": 60, "model": own_models()[0]}
    with LocalCluster(n_workers=0, **LOOPBACK) as cluster:
        adaptive = cluster.adapt(minimum=0, maximum=4, interval="100ms")
        sweep(study, tmp_path, scheduler=cluster, progress=False)
        assert max(entry["n"] for _, entry in adaptive.log if entry["status"] == "up") == 4
    assert len(load_results(tmp_path)) == 60


def test_only_a_users_own_code_needs_the_same_python(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "sys", SimpleNamespace(version_info=(3, 99)))
    sweep(STUDY, tmp_path / "stock", scheduler=cluster, progress=False)
    with pytest.raises(ValueError, match=rf"has Python 3.{sys.version_info.minor}, .* 3.99"):
        sweep(STUDY | {"model": own_models()[0]}, tmp_path / "own", scheduler=cluster)


@pytest.mark.parametrize(
    ("where", "how"), [("cluster", "arguments"), ("cluster", "lock"), ("processes", "arguments")]
)
def test_an_error_that_cannot_be_pickled_is_reported_as_itself(cluster, tmp_path, where, how):
    study = STUDY | {"model": own_models()[1], "parameters": {"n": 30, "how": how}}
    on = {"scheduler": cluster} if where == "cluster" else {"workers": 2}
    said = "NeedsTwo" if how == "arguments" else "ValueError"
    with pytest.raises(Exception, match=f"(?s){said}: voter 3 is stuck.*in the run with seed"):
        sweep(study, tmp_path, progress=False, **on)


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificate")
@pytest.mark.slow
def test_the_advice_for_tls_works(tmp_path):
    key, cert = str(tmp_path / "key.pem"), str(tmp_path / "cert.pem")
    request = "openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost"
    subprocess.run([*request.split(), "-keyout", key, "-out", cert], check=True)
    files = {"key": key, "cert": cert}
    roles = ("client", "scheduler", "worker")
    security = Security(
        tls_ca_file=cert, **{f"tls_{role}_{kind}": files[kind] for role in roles for kind in files}
    )
    with LocalCluster(n_workers=1, security=security, **LOOPBACK | {"protocol": "tls://"}) as tls:
        with pytest.raises(ValueError, match="needs certificates") as refusal:
            sweep(STUDY, tmp_path / "out", scheduler=tls.scheduler_address)
        names = re.findall(r"DASK_\w+", str(refusal.value))
        advised = dask.config.collect_env(dict(zip(names, (cert, cert, key), strict=True)))
        with dask.config.set(dask.config.merge(dask.config.config, advised)):
            sweep(STUDY, tmp_path / "out", scheduler=tls.scheduler_address, progress=False)
        sweep(STUDY | {"runs": 5}, tmp_path / "out", scheduler=tls, progress=False)
    assert len(load_results(tmp_path / "out")) == 5
