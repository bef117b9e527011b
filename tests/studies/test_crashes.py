"""Real processes, really killed. Whatever happens, the results are those of an unbroken study."""

import json
import os
import resource
import signal
import time

import psutil
import pytest
from pandas.testing import assert_frame_equal

from asvm_mesa import load_results, sweep

STUDY = "runs = 100\n[parameters]\np = { start = 0, stop = 0.9, step = 0.1 }\n"
RUNS = 1000

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = tmp_path_factory.mktemp("study") / "study.toml"
    path.write_text(STUDY)
    return path


@pytest.fixture(scope="module")
def unbroken(study):
    sweep(study, study.parent / "out", workers=1, progress=False)
    return load_results(study.parent / "out")


@pytest.fixture
def command(study, tmp_path):
    return "-m", "asvm_mesa", "sweep", study, "--out", tmp_path / "out"


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def parts(folder):
    return {part: part.stat().st_mtime_ns for part in folder.glob("out/results/*.parquet")}


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def assert_resumes(study, folder, unbroken):
    saved = parts(folder)
    with pytest.warns(UserWarning, match=f"of its {RUNS:,} runs so far"):
        load_results(folder / "out")
    sweep(study, folder / "out", workers=1, progress=False)
    assert saved.items() <= parts(folder).items()
    assert_frame_equal(load_results(folder / "out"), unbroken)
    assert (folder / "out/summary.csv").read_text() == (
        study.parent / "out/summary.csv"
    ).read_text()


@pytest.mark.parametrize("how", ["Ctrl-C", "kill -9"])
def test_a_stopped_study_leaves_no_worker_and_resumes(
    start, command, study, tmp_path, unbroken, how
):
    process = start(*command, "--workers", 2)
    wait_until(lambda: parts(tmp_path))
    children = psutil.Process(process.pid).children(recursive=True)
    assert len(children) >= 2
    with pytest.raises(ValueError, match="another process is writing"):
        sweep(study, tmp_path / "out")
    if how == "Ctrl-C":
        os.killpg(process.pid, signal.SIGINT)
        said = process.communicate(timeout=120)[1]
        assert (process.returncode, "resumes" in said, "Traceback" in said) == (130, True, False)
    else:
        process.kill()
    wait_until(lambda: all(map(is_gone, children)))
    assert_resumes(study, tmp_path, unbroken)


def test_a_dead_worker_is_replaced(start, command, tmp_path, unbroken):
    process = start(*command, "--workers", 2)
    wait_until(lambda: parts(tmp_path))
    max(psutil.Process(process.pid).children(), key=lambda child: child.cpu_times().user).kill()
    said = process.communicate(timeout=300)[1]
    assert process.returncode == 0, said
    assert_frame_equal(load_results(tmp_path / "out"), unbroken)


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="only Linux limits a running process")
def test_a_study_resumes_after_writes_have_failed(start, command, study, tmp_path, unbroken):
    process = start(*command, "--workers", 1)
    wait_until(lambda: parts(tmp_path))
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1000, 1000))  # as on a full disk
    said = process.communicate(timeout=300)[1]
    assert (process.returncode, "resumes" in said, "Traceback" in said) == (1, True, False)
    assert_resumes(study, tmp_path, unbroken)


def test_a_dask_cluster_that_loses_a_worker_gives_the_local_results(
    start, command, tmp_path, unbroken
):
    with (tmp_path / "dask.log").open("w") as log:
        quiet = {"stdout": log, "stderr": log}
        loopback = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        file = tmp_path / "scheduler.json"
        start("-m", "dask", "scheduler", *loopback, "--port", 0, "--scheduler-file", file, **quiet)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        worker = "-m", "dask", "worker", address, *loopback, "--nthreads", 1, "--no-nanny"
        first = start(*worker, **quiet)
        process = start(*command, "--scheduler", address)
        wait_until(lambda: parts(tmp_path))
        first.kill()
        with pytest.warns(UserWarning, match="runs so far"):
            load_results(tmp_path / "out")
        start(*worker, **quiet)
        said = process.communicate(timeout=600)[1]
    assert process.returncode == 0, said
    assert_frame_equal(load_results(tmp_path / "out"), unbroken)
