"""The measurements behind docs/conjecture.md, and what it says that the definitions leave open."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from asvm_mesa import GeneralVoterModel, sweep
from batch.conjecture import report
from batch.conjecture.clocks import Clocked
from tests.verification.exact import small_complex

ARGUMENTS = {"n": 60, "p": 0.7, "group_size": 5, "on_depletion": "continue", "seed": 1}


def runs(**columns):
    return pd.DataFrame({"n_edges": 10, "updates": 600} | columns)


def test_the_clocks_note_the_last_active_simplex_and_leave_the_run_alone():
    trace, model = GeneralVoterModel(**ARGUMENTS).run(every=1), Clocked(**ARGUMENTS)
    assert model.run(every=1)[list(trace)].equals(trace)
    for size, end in {5: "_5", 4: "_4", 3: ""}.items():
        active = trace["updates"][trace[f"active_simplices{end}"] > 0]
        assert getattr(model, f"last_active_{size}") == active.max() + 1


def test_the_order_of_the_depletion_times_is_not_forced():
    """The faces of the spare 4567 are simplices. Only the edges of voter 8 are active."""
    start = small_complex("++++++++-", "018", "0123 456 457 467 567")
    model = GeneralVoterModel(initial=start, group_size=4, p=1, on_depletion="continue", seed=1)
    model.run()
    assert model.tau > 0 and math.isnan(model.tau_4)


def test_a_missing_tau_never_came_unless_the_run_was_cut_off():
    table = runs(tau=[20, math.nan, math.nan], outcome=["running", "consensus", "running"])
    earliest, latest = report.bounds(table, "τ₃")
    assert (earliest.tolist(), latest.tolist()) == ([2, math.inf, 60], [2, math.inf, math.inf])


def test_a_last_time_is_open_while_a_simplex_could_become_active_again():
    outcomes = ["running", "running", "fragmented"]
    table = runs(last_active_4=[50, 70, 90], simplices_4=[0, 1, 1], outcome=outcomes)
    earliest, latest = report.bounds(table, "L₄")
    assert (earliest.tolist(), latest.tolist()) == ([5, 7, 9], [5, math.inf, 9])
    assert str(report.median(table, "L₄")) == "≥ 7.0"


@pytest.mark.parametrize("count", [6, 15, 30])
def test_the_interval_of_a_median_is_the_narrowest_that_holds_it_95_times_in_100(count):
    found = report.median(runs(tau=10 * np.arange(1.0, count + 1), outcome="consensus"), "τ₃")
    assert found.value == (count + 1) / 2 == (found.low + found.high) / 2
    misses = 2 * stats.binom.cdf([found.low - 1, found.low], count, 0.5)
    assert misses[0] <= 0.05 < misses[1]


def test_the_exponent_of_a_power_law():
    n = np.repeat([100, 400, 1600], 5)
    assert report.exponent(runs(n=n, updates=n**0.5, outcome="consensus"), "L₂").startswith("0.50")
    assert report.exponent(runs(n=n, outcome="running"), "L₂") == "cut off"


@pytest.mark.slow
def test_the_report_makes_its_tables_and_its_picture(tmp_path, capsys):
    grid = {"p": 0.55, "q": [0, 0.75], "closure": [0, 1], "on_depletion": "continue"}
    for name, sizes, limit in (("ends", [40, 60], 10_000), ("large", 80, 2)):
        study = {"runs": 6, "max_sweeps": limit, "parameters": grid | {"n": sizes, "group_size": 5}}
        sweep(study | {"model": Clocked}, tmp_path / name, workers=1, progress=False)
    (tmp_path / "thresholds.csv").write_text(
        "group_size,n,q,closure,p_c,low,high\n3,9,0,0,.7,.697,.702\n5,9,0,0,.6,.598,.604\n"
    )
    report.main(tmp_path / "ends", tmp_path / "large", tmp_path, tmp_path / "a.png")
    said = capsys.readouterr().out
    assert "| 0 | 0 | 9 | −0.100 ± 0.005 |" in said and "| ≥ 2.00 |" in said
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
