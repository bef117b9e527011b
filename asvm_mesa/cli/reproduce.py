"""``asvm reproduce``: the paper's study, its figures and a report."""

import argparse
from typing import Any

from asvm_mesa.cli.options import number
from asvm_mesa.cli.sweep import add_study_flags, resumable


def add_parser(commands: Any) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        "reproduce",
        help="run the paper's study and draw its figures",
        description="Run the study of Horstmeyer and Kuehn (2020), draw its figures, and test its "
        "claims in report.html. The same command resumes it.",
    )
    add_study_flags(parser)
    parser.add_argument("--runs", type=number, default=200, metavar="X", help="runs a point (200)")
    parser.add_argument("--n", type=number, default=500, metavar="X", help="voters (500)")
    parser.add_argument("--seed", type=number, default=1, help="the study's seed (1)")
    return parser


def execute(args: argparse.Namespace) -> None:
    from asvm_mesa.studies.paper.reproduce import reproduce

    with resumable():
        findings = reproduce(args.out, args.runs, args.n, args.seed, args.workers, args.scheduler)
    for q, threshold in findings.thresholds.items():
        print(f"p_c at q = {q:<4g}  {threshold:.3f}")
    print()
    for claim in findings.claims:
        print(f"{claim.verdict:<15}{claim.statement}")
    print(f"\nOpen {args.out / 'report.html'}")
