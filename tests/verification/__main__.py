"""The slow checks: ``python -m tests.verification [SECTION…]``. Markdown; a failure exits 1."""

import argparse
import os
import tempfile
from pathlib import Path

import pandas as pd

from asvm_mesa import CompiledVoterModel, SimplicialVoterModel, compile_model, load_results, sweep
from tests.compiler.test_generated import compare_generated
from tests.verification import checks, gallery, groups, opinions, thresholds, variants
from tests.verification.checks import Result
from tests.verification.mutants import MUTANTS

RUNS = 10_000


def exact_checks(model_class):
    for case in checks.ONE_UPDATE:
        yield checks.one_update(model_class, case, RUNS)
    for case in checks.CHAINS:
        yield checks.absorption(model_class, case, RUNS)
    for p in (0, 0.3, 0.6, 0.9, 1):
        yield checks.conservation(model_class, p, RUNS // 5)
    yield checks.consensus_share(model_class, RUNS)


def other_simulators():
    for row in pd.read_csv(checks.REFERENCE / "classical_limit.csv").itertuples():
        yield checks.classical_limit(row)
    grid = {"p": {"start": 0, "stop": 1, "step": 0.05}, "q": [0, 0.75]}
    with tempfile.TemporaryDirectory() as folder:
        sweep({"runs": 1000, "seed": 1, "parameters": grid}, folder, progress=False)
        yield from checks.paper_grid(load_results(folder))


def broken_rules():
    """Agents and compiled code have the same runs, and so must fail in the same way."""
    for mutant in MUTANTS:
        failure, compiled = (
            next((result for result in exact_checks(form) if not result.passed), None)
            for form in (mutant, compile_model(mutant))
        )
        caught = f"{failure.name}: {failure.measured}" if failure else "nothing failed"
        passed = failure is not None and failure == compiled
        yield Result(mutant.__name__, "a check fails, in both forms", caught, passed)


def generated_rules():
    for seed in range(1, 26):
        with tempfile.TemporaryDirectory() as folder:
            try:
                errors = compare_generated(Path(folder), seed)
            except (AssertionError, ValueError) as error:  # they part, or the class is refused
                measured, passed = " ".join(str(error).split())[:200], False
            else:
                ran = errors.count(None)
                measured, passed = f"{ran} ran alike, {len(errors) - ran} raised alike", True
        yield Result(f"class {seed}", "the same as agents and compiled", measured, passed)


SECTIONS = {
    "agents": ("Exact results, agent model", exact_checks(SimplicialVoterModel)),
    "compiled": ("Exact results, compiled model", exact_checks(CompiledVoterModel)),
    "simulators": ("Other simulators", other_simulators()),
    "variants": ("Variants", variants.results()),
    "opinions": ("More opinions", opinions.results()),
    "groups": ("Larger groups", groups.results()),
    "thresholds": ("Thresholds", thresholds.results()),
    "gallery": ("The gallery", gallery.results()),
    "generated": ("Generated rules", generated_rules()),
    "mutants": ("Broken rules", broken_rules()),
}


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.verification")
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    names = parser.parse_args().sections or SECTIONS
    if unknown := [name for name in names if name not in SECTIONS]:
        parser.error(f"no section {unknown[0]!r}: choose from {', '.join(SECTIONS)}")
    failures = 0
    for title, results in map(SECTIONS.get, dict.fromkeys(names)):
        print(f"\n## {title}\n\n| Check | Expected | Measured | |\n|---|---|---|---|")
        started = sum(os.times()[:4])  # with the workers of a study
        for *cells, passed in results:
            print("|", " | ".join([*cells, "pass" if passed else "FAIL"]), "|", flush=True)
            failures += not passed
        print(f"\n{sum(os.times()[:4]) - started:.0f} s of CPU time.")
    return int(failures > 0)


if __name__ == "__main__":
    raise SystemExit(main())
