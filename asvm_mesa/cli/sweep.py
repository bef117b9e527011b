"""``asvm sweep``: the user's own study."""

import argparse
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from asvm_mesa.cli.options import number

_OPTIONS = ("workers", "scheduler", "traces", "agents")


def add_parser(commands: Any) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        "sweep",
        help="run a parameter study",
        description="Run the study in a TOML file. The same command resumes or extends it.",
    )
    parser.add_argument("study", type=Path, metavar="STUDY.toml", help="the study file")
    add_study_flags(parser)
    parser.add_argument("--traces", action="store_true", help="keep every sample of every run")
    parser.add_argument("--agents", action="store_true", help="run as agents, not compiled")
    return parser


def add_study_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the study's folder")
    parser.add_argument("--workers", type=number, metavar="X", help="local processes (all cores)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")


@contextmanager
def resumable() -> Iterator[None]:
    """Tell the user, after Ctrl-C or a failure of the machine, that nothing needs redoing."""
    advice = "finished runs are saved, and the same command resumes"
    try:
        yield
    except KeyboardInterrupt:
        raise KeyboardInterrupt(f"interrupted: {advice}") from None
    except OSError as error:
        if type(error) is OSError:
            error.add_note(f"({advice})")
        raise


def execute(args: argparse.Namespace) -> None:
    from asvm_mesa.studies.sweep import sweep

    with resumable():
        options = {name: getattr(args, name) for name in _OPTIONS}
        summary = sweep(args.study, args.out, **options)
    outcomes = [name for name in summary.attrs["outcomes"] if summary[name].any()]
    table = summary[[*summary.attrs["swept"], "runs", *_shown(summary), *outcomes]]
    print(table.to_string(index=False, max_rows=200, float_format="{:.4g}".format))
    if "running" in outcomes:
        print("The column 'running' is the share of runs that max_sweeps cut off.")
    print(f"Saved in {args.out}: summary.csv, summary.png and results/")


def _shown(summary: Any) -> list[str]:
    """The estimates that fit on a line."""
    from asvm_mesa.analysis.summary import headline

    if "summary_columns" in summary.attrs:
        first, *others = headline(summary)
        return [first, f"{first}_se", *others]
    larger = [name for name in summary if re.fullmatch(r"inv_tau_\d", name)]
    has_camps = summary["abs_m"].notna()
    ends = ["abs_m"] * bool(has_camps.any()) + ["largest_share"] * (not has_camps.all())
    return [
        "xi",
        "xi_se",
        "inv_tau",
        *larger,
        "sweeps",
        *(name for name in ends if name in summary),
    ]
