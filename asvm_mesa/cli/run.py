"""``asvm run``: one run, its outcome, and on request its trace, picture, final state and film."""

import argparse
import math
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from asvm_mesa.cli import options
from asvm_mesa.cli.facts import lay_out
from asvm_mesa.common.parameters import ENDLESS_SWEEPS

if TYPE_CHECKING:
    import pandas as pd

    from asvm_mesa.engine.base import BaseVoterModel


def add_parser(commands: Any) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        "run",
        help="simulate one run",
        description="Simulate one run, by default with the paper's parameters. "
        "Ctrl-C ends it early and still reports and saves it. A run that need not end, as under "
        f"noise, stops after {ENDLESS_SWEEPS} sweeps unless --max-sweeps is given.",
    )
    options.add_model_flags(parser)
    parser.add_argument(
        "--check",
        action="store_true",
        help="first make the run both compiled and as agents, and fail where they part",
    )
    output = parser.add_argument_group("output")
    output.add_argument(
        "--out", type=Path, metavar="DIR", help="write trace.csv, run.png and final.hif.json"
    )
    output.add_argument("--animate", type=Path, metavar="FILE.gif", help="save the run as a film")
    output.add_argument(
        "--every", type=options.number, metavar="X", help="updates between rows (0.1 sweep)"
    )
    return parser


def execute(args: argparse.Namespace) -> int:
    from asvm_mesa.studies.design.fallback import Fallback

    if args.animate and (args.animate.suffix.lower() != ".gif" or args.animate.is_dir()):
        raise ValueError(f"--animate must name a file that ends in .gif, not {args.animate}")
    model_class, arguments = options.chosen_model(args)
    if args.check and not _passes_the_check(model_class, arguments, args):
        return 1
    fallback = Fallback(model_class, args.agents or args.model == "SimplicialVoterModel")
    return fallback.attempt(lambda model_class: _run_and_report(model_class, arguments, args))


def _passes_the_check(
    model_class: Any, arguments: dict[str, Any], args: argparse.Namespace
) -> bool:
    """It also puts the seed among the arguments, so that the run reported is the one checked."""
    from asvm_mesa.cli.bars import passing_bar
    from asvm_mesa.compiled import both_forms
    from asvm_mesa.engine.base import seed_argument
    from asvm_mesa.engine.compiler.checking import Parted, check

    def go_on(model: "BaseVoterModel") -> bool:
        bar.update(model.updates - bar.n)
        return True

    if args.agents:
        raise ValueError("--check compares the compiled run with the agents': leave out --agents")
    try:
        with passing_bar(desc="Check", unit=" updates", unit_scale=True) as bar:
            model = check(both_forms(model_class), arguments, lambda m: _limit(m, args), go_on)
    except Parted as parted:
        print(f"asvm: {parted}", file=sys.stderr)
        return False
    arguments[seed_argument(model_class)] = model.seed
    print(f"Checked: compiled and as agents, all {model.updates:,} updates are the same.")
    return True


def _limit(model: "BaseVoterModel", args: argparse.Namespace) -> int | None:
    from asvm_mesa.engine.loop import sweeps_to_updates

    endless = args.max_sweeps is None and not model.rules_can_end()
    return sweeps_to_updates(ENDLESS_SWEEPS if endless else args.max_sweeps, model)


def _run_and_report(
    model_class: "type[BaseVoterModel]", arguments: dict[str, Any], args: argparse.Namespace
) -> int:
    from asvm_mesa.engine.base import seed_argument
    from asvm_mesa.engine.endings import doubt_the_depletion

    model = model_class(**arguments)
    limit = _limit(model, args)
    for folder in filter(None, (args.out, args.animate and args.animate.parent)):
        folder.mkdir(parents=True, exist_ok=True)  # fail before the run, not after it
    trace, interrupted = _run(model, limit, args.every)
    print(_describe(model, trace))
    if args.max_sweeps is None and model.updates == limit and model.outcome == "running":
        print(f"These rules need not end, so it stopped at --max-sweeps {ENDLESS_SWEEPS}.")
    doubt_the_depletion(model)
    if args.out:
        _save(model, trace, args.out)
    if args.animate:  # only now is it known how to spread the frames over the run
        arguments[seed_argument(model_class)] = model.seed
        _film(model_class(**arguments), model.updates, args.animate)
    return 130 if interrupted else 0


def _run(model: "BaseVoterModel", limit: int | None, every: Any) -> tuple["pd.DataFrame", bool]:
    """Run with a progress line until the end or the first Ctrl-C."""
    from asvm_mesa.cli.bars import passing_bar
    from asvm_mesa.engine.loop import as_frame, record

    interrupts: list[int] = []

    def interrupt(number: int, frame: Any) -> None:
        interrupts.append(number)
        signal.signal(signal.SIGINT, usual)

    def go_on() -> bool:
        bar.set_postfix_str(_in_brief(model), refresh=False)
        bar.update(model.updates - bar.n)
        return not interrupts

    with passing_bar(total=limit, unit=" updates", unit_scale=True) as bar:
        usual = signal.signal(signal.SIGINT, interrupt)
        try:
            columns = record(model, limit, every, go_on=go_on)
        finally:
            signal.signal(signal.SIGINT, usual)
    return as_frame(model, columns), bool(interrupts)


def _in_brief(model: "BaseVoterModel") -> str:
    """For the progress line. A model's own columns may be slow, so they are not asked for."""
    from asvm_mesa.engine.loop import summary_columns

    sweep = model._network.sweep
    parts = [f"{model.updates / sweep:,.1f} sweeps"] if sweep else []
    if not summary_columns(model):
        parts += [f"m = {model.m:+.3f}"] * (not math.isnan(model.m)) + [f"rho = {model.rho:.3f}"]
    return ", ".join(parts)


def _describe(model: "BaseVoterModel", trace: "pd.DataFrame") -> str:
    """The last row, as far as it has a meaning for this model."""
    last = {name: column.iloc[-1] for name, column in trace.items()}
    extras, own = model.extra_columns, trace.attrs.get("summary_columns", ())
    ours = [name for name in model._network.layout.names if name not in extras]

    def time(updates: float) -> str:
        sweep = model._network.sweep  # a network that starts without edges has none
        sweeps = f" ({updates / sweep:.2f} sweeps)" if sweep else ""
        return f"{updates:.0f}{sweeps}" if updates >= 0 else "not reached"

    def number(name: str) -> str:
        return f"{last[name]:.4f}" if trace[name].dtype.kind == "f" else str(last[name])

    facts: dict[str, Any] = {
        "outcome": model.outcome + (" (cut off)" if model.running else ""),
        "updates": time(model.updates),
    }
    if not own:
        state = "m", "diversity", "largest_share", "opinions_left", "rho"
        facts |= {n: number(n) for n in state if n in ours and not math.isnan(last[n])}
    facts |= {name: number(name) for name in ("edges",) if name in ours}
    if not own or model.outcome == "depleted":
        facts |= {name: time(last[name]) for name in ours if name.partition("_")[0] == "tau"}
        facts["simplices"] = f"{model.simplices} ({model.active_simplices} active)"
        facts["spare triangles"] = model.spare_triangles
        for size in (name.removeprefix("tau_") for name in ours if name.startswith("tau_")):
            simplices, active = last[f"simplices_{size}"], last[f"active_simplices_{size}"]
            facts[f"simplices of {size}"] = f"{simplices} ({active} active)"
            facts[f"spares of {size}"] = last[f"spares_{size}"]
    facts |= {name: f"{last[name]:.7g}" for name in (*own, *extras) if name not in facts}
    return lay_out([*facts.items(), ("seed", model.seed)])


def _save(model: "BaseVoterModel", trace: "pd.DataFrame", folder: Path) -> None:
    from asvm_mesa.common.atomic import atomic_write
    from asvm_mesa.formats import write_complex
    from asvm_mesa.pictures import style
    from asvm_mesa.pictures.captions import rules_in_words
    from asvm_mesa.pictures.plots import run_figure

    with atomic_write(folder / "trace.csv") as file:
        trace.to_csv(file, index=False)
    write_complex(model.snapshot(), folder / "final.hif.json")
    settings = f"N = {model.n:,}", rules_in_words(model), f"seed {model.seed}"
    figure = run_figure(trace)
    figure.suptitle(style.plain(f"{', '.join(filter(None, settings))}: {model.outcome}"), wrap=True)
    style.save(figure, folder / "run.png")
    print(f"Saved in {folder}")


def _film(replay: "BaseVoterModel", updates: int, path: Path) -> None:
    from asvm_mesa.cli.bars import passing_bar
    from asvm_mesa.pictures.film import frame_times, save_film

    times = frame_times(updates, replay._network.sweep)
    with passing_bar(desc="Film", total=len(times), unit=" frames") as bar:
        save_film(replay, times, path, on_frame=bar.update)
    print(f"Saved {path}")
