"""What each released format version stored must open whole. Never make these files anew."""

import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from asvm_mesa import SimplicialComplex, load_results, load_traces, read_complex, sweep
from asvm_mesa.analysis.per_run import LATE

VERSION_1 = Path(__file__).parent / "version1"

pytestmark = pytest.mark.filterwarnings("ignore:.*(settled|from an earlier release)")


@pytest.mark.parametrize("name", ["complex.hif.json", "complex.graphml"])
def test_a_stored_complex_opens(name):
    assert read_complex(VERSION_1 / name) == SimplicialComplex(
        nodes=["alone"],
        edges=[(7, "007")],
        simplices=[(7, "Zoë", (0, 1))],
        opinions={"alone": 1, 7: -1, "007": 1, "Zoë": 1, (0, 1): -1},
    )


def test_a_stored_study_opens_resumes_and_equals_a_new_one(tmp_path):
    old = shutil.copytree(VERSION_1 / "study", tmp_path / "old")
    stored = load_results(old), load_traces(old)
    for folder in (old, tmp_path / "new"):
        sweep(VERSION_1 / "study.toml", folder, workers=1, progress=False)
        for was, now in zip(stored, (load_results(folder), load_traces(folder)), strict=True):
            kept = [name for name in was if name not in LATE]
            pd.testing.assert_frame_equal(now[kept], was[kept])


def test_a_stored_study_is_extended_with_later_columns_empty_for_its_old_runs(tmp_path):
    old = shutil.copytree(VERSION_1 / "study", tmp_path / "old")
    before = load_results(old)
    assert before[list(LATE)].isna().all(axis=None)
    files = {file: file.read_bytes() for file in old.glob("*/*.parquet")}
    study = tomllib.loads((VERSION_1 / "study.toml").read_text()) | {"runs": 4}
    summary = sweep(study, old, workers=1, progress=False)
    runs = load_results(old)
    pd.testing.assert_frame_equal(runs[:2], before)
    assert runs["rho_late"].notna().tolist() == [False, False, True, True]
    assert summary["rho_late"].item() == pytest.approx(runs["rho_late"].mean())
    pd.testing.assert_frame_equal(pd.read_parquet(old / "results"), runs)
    assert load_traces(old)["replicate"].unique().tolist() == [0, 1, 2, 3]
    assert files == {file: file.read_bytes() for file in files}


@pytest.mark.parametrize("python", ["3.11", "3.13"])
def test_a_stored_study_of_a_subclass_goes_on_under_any_python(tmp_path, python):
    """The subclass also has an argument and a column with names that we have taken since."""
    home = shutil.copytree(VERSION_1 / "subclass", tmp_path / "subclass")
    out, file = home / f"python{python}", home / "study.toml"
    file.write_text(file.read_text().replace("runs = 1", "runs = 2\nagents = true"))
    code = (home / "model.py").read_text()
    (home / "model.py").write_text(code.replace("self.opinion = +1", "self.opinion = -1"))
    with pytest.raises(ValueError, match="the code of Model has changed"):
        sweep(file, out, workers=1, progress=False)
    (home / "model.py").write_text(f"# A comment changes nothing.\n{code}")
    for _ in range(2):  # from the old digest, and from the one that replaces it
        summary = sweep(file, out, workers=1, progress=False)
    for frame in (load_results(out), pd.read_parquet(out / "results"), summary):
        assert (set(frame["xi_late"]), set(frame["rho_late"])) == ({7}, {14})
    assert load_results(out)["m2_late"].notna().tolist() == [False, True]


def test_a_sealed_study_of_listed_points_on_generated_networks_opens_and_is_complete(tmp_path):
    home = shutil.copytree(VERSION_1 / "sealed", tmp_path / "sealed")
    files = {file: file.read_bytes() for file in home.glob("study/*/*.parquet")}
    sweep(home / "study.toml", home / "study", workers=1, progress=False)
    assert files.items() <= {file: file.read_bytes() for file in home.rglob("*.parquet")}.items()
    runs = load_results(home / "study")
    assert runs[["p", "q", "initial_m", "n_edges"]].to_numpy().tolist() == [
        [0.2, 0, 3, 111],
        [0.6, 0.5, 3, 111],
    ]
    assert set(load_traces(home / "study", initial_m=3)["seed"]) == set(runs["seed"])
    file, content = min(files.items())
    file.write_bytes(content.replace(b"parquet-cpp", b"parquet-cpq"))  # only the seal covers this
    with pytest.raises(ValueError, match="damaged"):
        load_results(home / "study")


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    manifest = (VERSION_1 / "study/manifest.json").read_text()
    later = manifest.replace('"format_version": 1', '"format_version": 99')
    (tmp_path / "manifest.json").write_text(later)
    with pytest.raises(ValueError, match="upgrade"):
        load_results(tmp_path)
