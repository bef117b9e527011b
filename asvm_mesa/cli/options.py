"""The flags that say which model to build, shared by the commands that build one."""

import argparse
import tomllib
from pathlib import Path
from typing import TYPE_CHECKING, Any

from asvm_mesa.cli import reading
from asvm_mesa.common import checks
from asvm_mesa.common.declaring import declarations
from asvm_mesa.common.parameters import Parameters, Variants

if TYPE_CHECKING:
    from asvm_mesa.engine.base import BaseVoterModel

MODEL_FLAGS = declarations(Parameters) | declarations(Variants)
number = checks.as_number


def add_model_flags(
    parser: argparse.ArgumentParser, several: bool = False, **shown_defaults: Any
) -> None:
    """Add the flags. One that is not given stays None; ``shown_defaults`` only change the help.

    With ``several``, each parameter's flag takes a list of values.
    """
    group = parser.add_argument_group("the model")
    variants = parser.add_argument_group("variants of the rules")
    for name, declaration in MODEL_FLAGS.items():
        (variants if name in declarations(Variants) else group).add_argument(
            "--" + name.replace("_", "-"),
            type=number,
            nargs="+" if several else None,
            metavar="X",
            help=f"{declaration.help} ({shown_defaults.get(name, declaration.default)})",
        )
    group.add_argument("--seed", "--rng", type=number, help="the run's seed (drawn and reported)")
    group.add_argument("--max-sweeps", type=number, metavar="X", help="stop after X sweeps")
    group.add_argument("--agents", action="store_true", help="run as agents, not compiled")
    group.add_argument(
        "--model", metavar="FILE.py:CLASS", help="use this subclass; MODULE:CLASS works too"
    )
    group.add_argument(
        "--set",
        action="append",
        default=[],
        type=_assignment,
        metavar="NAME=VALUE",
        help="pass one of that subclass's own arguments; may be repeated",
    )
    files = parser.add_argument_group("starting from a file")
    files.add_argument("--initial", metavar="FILE", help="the network or complex to start from")
    reading.add_flags(files)


def chosen_model(args: argparse.Namespace) -> "tuple[type[BaseVoterModel], dict[str, Any]]":
    """The model's class, and its keyword arguments: those whose flags were given."""
    from asvm_mesa.engine.base import argument_names, seed_argument
    from asvm_mesa.studies.design.model_class import find_model, with_variants

    stock = "SimplicialVoterModel" if args.agents else "CompiledVoterModel"
    model_class = find_model(args.model or stock, Path.cwd())
    given = {name: getattr(args, name) for name in MODEL_FLAGS}
    given |= {seed_argument(model_class): args.seed, "initial": reading.read(args.initial, args)}
    arguments = {name: value for name, value in given.items() if value is not None} | dict(args.set)
    model_class = with_variants(model_class, arguments)
    checks.known_names("argument", arguments, argument_names(model_class))
    return model_class, arguments


def _assignment(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    try:
        return name, tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return name, number(value)
