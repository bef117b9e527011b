"""``asvm threshold``: p_c to a stated precision, for each combination of the other parameters."""

import argparse
from pathlib import Path
from typing import Any

from asvm_mesa.cli import reading
from asvm_mesa.cli.options import MODEL_FLAGS, add_model_flags, number
from asvm_mesa.cli.sweep import add_study_flags, resumable

_HELP = {
    "p": argparse.SUPPRESS,
    "seed": "the study's seed (0)",
    "max_sweeps": "stop each run after X sweeps (200, or 10000 with --on-depletion stop)",
}


def add_parser(commands: Any) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        "threshold",
        help="find the fragmentation threshold p_c",
        description="Find p_c, with a 95% interval, for each combination of the other parameters. "
        "The search chooses p and the number of runs. The same command resumes or extends it.",
    )
    parser.add_argument(
        "study", nargs="?", type=Path, metavar="STUDY.toml", help="a study file; flags override it"
    )
    add_study_flags(parser)
    parser.add_argument(
        "--precision",
        type=number,
        default=0.002,
        metavar="X",
        help="how far each end of the interval may lie from p_c (0.002)",
    )
    parser.add_argument(
        "--max-runs",
        type=number,
        default=10_000,
        metavar="X",
        help="the most runs to spend on one threshold (10000)",
    )
    add_model_flags(parser, several=True, on_depletion="continue")
    for action in parser._actions:
        action.help = _HELP.get(action.dest, action.help)
    return parser


def execute(args: argparse.Namespace) -> None:
    from asvm_mesa.studies.running.workers import open_workers
    from asvm_mesa.studies.thresholds.finding import thresholds_of

    changes = _changes(args)
    with resumable(), open_workers(args.workers, args.scheduler) as pool:
        table = thresholds_of(
            args.study or {}, changes, args.out, args.precision, args.max_runs, pool, "Thresholds"
        )
    found = dict.fromkeys(("p_c", "low", "high"), "{:.4f}".format)
    shown = table[[*table.attrs["swept"], *found, "runs"]]
    print(shown.to_string(index=False, max_rows=200, na_rep="none", formatters=found))
    print(f"Saved in {args.out}: thresholds.csv, thresholds.png and results/")


def _changes(args: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as keys of a study."""
    parameters = {name: getattr(args, name) for name in MODEL_FLAGS} | dict(args.set)
    if parameters["p"] is not None:
        raise ValueError("the search chooses p itself: leave out --p")
    options, model = reading.given(args), args.model

    def path(name: str) -> str:
        """A study file's paths start at its folder, and a flag's at the working directory."""
        return str(Path(name).expanduser().absolute()) if args.study else name

    if args.initial is not None:
        parameters["initial"] = path(args.initial)
    elif not args.study:
        reading.read(None, args)  # which refuses the options of a file
    if "opinions" in options:
        options["opinions"] = path(options["opinions"])
    changes = {
        "seed": args.seed,
        "max_sweeps": args.max_sweeps,
        "model": path(model) if model and ".py:" in model else model,
        "agents": args.agents or None,
        "parameters": {name: value for name, value in parameters.items() if value is not None},
        "reading": options or None,
    }
    return {key: value for key, value in changes.items() if value is not None}
