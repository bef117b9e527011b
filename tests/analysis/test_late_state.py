import math
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from asvm_mesa import CompiledVoterModel, analysis, sweep
from asvm_mesa.analysis.per_run import LATE
from asvm_mesa.studies.folder.parts import list_parts

STORED = Path(__file__).parents[1] / "stored/version1"


def estimates(**arguments):
    limit = arguments.pop("max_updates", None)
    trace = CompiledVoterModel(q=0, seed=1, **arguments).run(limit)
    return trace, analysis.estimates(trace).iloc[0]


def test_a_run_that_was_cut_off_is_averaged_over_its_second_half_past_tau():
    trace, found = estimates(p=0.55, on_depletion="continue", max_updates=60_000)
    half = trace.query("updates >= 30_000")
    assert found["outcome"] == "running" and found["tau"] < 30_000
    assert found[["rho_late", "abs_m_late", "m2_late"]].tolist() == pytest.approx(
        [half["rho"].mean(), half["m"].abs().mean(), (half["m"] ** 2).mean()]
    )
    assert found["xi_late"] == analysis.fit_parabola(trace.assign(tau=math.nan)) != found["xi"]


def test_a_run_that_ended_stays_in_its_last_state():
    _, found = estimates(p=0.9)
    assert found["outcome"] == "fragmented"
    assert found[list(LATE)].tolist() == [found["xi"], 0, abs(found["m"]), found["m"] ** 2]


@pytest.mark.parametrize("arguments", [{"p": 0.4}, {"max_updates": 0}], ids=["at τ", "at once"])
def test_a_run_that_stopped_has_no_late_state(arguments):
    assert estimates(**arguments)[1][list(LATE)].isna().all()


def test_the_runs_that_escape_tau_do_not_speak_for_their_point():
    runs = pd.DataFrame(
        {
            "p": [0.6, 0.6, 0.8, 0.8],
            "outcome": ["depleted", *["fragmented"] * 3],
            "xi": [0.2, 0.03, 0.01, 0.03],
            "xi_late": [math.nan, 0.03, 0.01, 0.03],
        }
    )
    summary = analysis.summarize(runs)
    np.testing.assert_allclose(summary[["xi_late", "xi_late_se"]], [[math.nan] * 2, [0.02, 0.01]])


@pytest.mark.slow
def test_stored_runs_without_the_late_columns_count_as_empty(tmp_path):
    study = {"runs": 4, "parameters": {"n": 50, "p": 0.9, "on_depletion": "continue"}}
    options = {"workers": 1, "progress": False}
    sweep(study | {"runs": 2}, tmp_path / "a", **options)
    for file in (tmp_path / "a/results").glob("*.parquet"):
        pq.write_table(pq.read_table(file).drop_columns(list(LATE)), file)
    extended = sweep(study, tmp_path / "a", **options)
    (parts,) = list_parts(tmp_path / "a/results").values()
    new = pd.concat(pd.read_parquet(part.path(tmp_path / "a/results")) for part in parts)[2:]
    assert extended["m2_late"].item() == pytest.approx(new["m2_late"].mean())

    released = shutil.copytree(STORED / "study", tmp_path / "b")
    assert sweep(STORED / "study.toml", released, **options)[list(LATE)].isna().all(axis=None)
