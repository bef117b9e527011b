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
    parser.add_argument(
        "--precision",
        type=number,
        metavar="X",
        help="of the thresholds (0.003, or coarser with fewer than 200 runs)",
    )
    return parser


def execute(args: argparse.Namespace) -> None:
    from asvm_mesa.studies.paper.reproduce import reproduce

    with resumable():
        findings = reproduce(
            args.out, args.runs, args.n, args.seed, args.workers, args.scheduler, args.precision
        )
    for at in findings.thresholds.itertuples():
        found = f"{at.p_c:.3f}  ({at.low:.3f} to {at.high:.3f})" if at.p_c >= 0 else "not found"
        print(f"p_c at q = {at.q:<4g}  {found}")
    print()
    for claim in findings.claims:
        print(f"{claim.verdict:<15}{claim.statement}")
    print(f"\nOpen {args.out / 'report.html'}")
