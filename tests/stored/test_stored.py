"""What each released format version stored must open whole. Never make these files anew."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from asvm_mesa import SimplicialComplex, load_results, load_traces, read_complex, sweep

VERSION_1 = Path(__file__).parent / "version1"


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
            pd.testing.assert_frame_equal(now[list(was)], was)


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    manifest = (VERSION_1 / "study/manifest.json").read_text()
    later = manifest.replace('"format_version": 1', '"format_version": 99')
    (tmp_path / "manifest.json").write_text(later)
    with pytest.raises(ValueError, match="upgrade"):
        load_results(tmp_path)
