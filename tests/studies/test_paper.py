import re

import pandas as pd
import pytest

from asvm_mesa import load_results, load_traces
from asvm_mesa.cli import main
from asvm_mesa.studies.paper.claims import assess
from asvm_mesa.studies.paper.reproduce import _with_leads
from tests.verification import checks


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("paper")
    assert main(["reproduce", "--out", str(out), "--runs", "30"]) == 0
    return out


def test_a_tiny_reproduction_writes_its_report(asvm, tmp_path):
    said = asvm("reproduce", "--out", tmp_path, "--n", 30, "--runs", 2, "--workers", 1)
    assert said.status == 0 and said.out.count("p_c at q") == 4
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("data:image/png") == 7


@pytest.mark.slow
def test_it_writes_seven_figures_a_summary_and_a_report_that_stands_alone(folder):
    assert [len(list(folder.glob(f"figure?_*.{kind}"))) for kind in ("png", "pdf")] == [7, 7]
    summary = pd.read_csv(folder / "summary.csv")
    assert (len(summary), set(summary["runs"])) == (84, {30})
    for name in ("xi", "xi_sd", "inv_tau", "depletion_rate", "diffusion", "drift"):
        assert summary.query("p == 0.3")[[name, f"{name}_se"]].notna().all(axis=None)
    assert summary.query("p > 0.75")["drift"].isna().all()
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert re.findall(r'src="(.{14})', report) == ["data:image/png"] * 7


@pytest.mark.slow
def test_the_thresholds_are_refined_under_the_papers_protocol(folder):
    found = pd.read_csv(folder / "thresholds.csv")
    assert found["q"].tolist() == [0, 0.25, 0.5, 0.75] and set(found["on_depletion"]) == {"stop"}
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert all(f"{p_c:.4f}" in report for p_c in found["p_c"])
    # From thousands of runs beside each crossing. A line across the grid is up to 0.013 higher.
    assert (
        (found["p_c"] - [0.697, 0.680, 0.663, 0.643]).abs() < found["high"] - found["low"]
    ).all()


@pytest.mark.slow
def test_it_agrees_with_the_reference(folder):
    for result in checks.paper_grid(load_results(folder).query("q == 0 and 0.1 < p < 0.62")):
        assert result.passed, result


@pytest.mark.slow
def test_verdicts_follow_the_data(folder):
    side = folder / "continued"
    runs = load_results(folder)
    continued = _with_leads(load_results(side), lambda p, q: load_traces(side, p=p, q=q))
    fragmenting = load_results(folder / "fragmenting")
    thresholds = pd.read_csv(folder / "thresholds.csv")

    def verdict(runs):
        return assess(runs, continued, fragmenting, thresholds)[
            0
        ].verdict  # that ξ falls as q rises

    at_zero = runs.query("q == 0")
    without_effect = pd.concat(at_zero.assign(q=q) for q in runs["q"].unique())
    assert verdict(runs) == "holds"
    assert verdict(runs.assign(q=0.75 - runs["q"])) == "does not hold"
    assert verdict(without_effect) == "undecided"

    def verdicts(fragmenting, thresholds):
        claims = assess(runs, continued, fragmenting, thresholds)
        return [claim.verdict for claim in claims if "fragmentation" in claim.statement]

    slower = fragmenting.assign(sweeps=fragmenting["sweeps"] * (1 + 3 * fragmenting["q"]))
    assert verdicts(slower, thresholds.assign(q=0.75 - thresholds["q"])) == ["does not hold"] * 2
    assert verdicts(fragmenting, thresholds.assign(p_c=float("nan")))[0] == "undecided"
