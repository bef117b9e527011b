"""``asvm app``: the model in the browser."""

import argparse
from importlib.util import find_spec
from typing import Any

from asvm_mesa.cli import options

_EXTRA = ("solara", "altair", "ipyvuetify", "starlette", "uvicorn")


def add_parser(commands: Any) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        "app",
        help="watch the model in the browser",
        description="Watch the agent model in Mesa's SolaraViz. Without flags it shows a small "
        "network that runs on past the depletion of its triangles. With flags for the model it "
        "shows the run that `asvm run` makes of them.",
    )
    options.add_model_flags(parser, updates_per_step="half a sweep")
    server = parser.add_argument_group("the server")
    server.add_argument(
        "--port", type=options.number, default=8765, help="on 127.0.0.1; 0 takes a free one (8765)"
    )
    server.add_argument("--no-open", action="store_true", help="do not open a browser")
    parser.set_defaults(agents=True)
    return parser


def execute(args: argparse.Namespace) -> int:
    if not all(map(find_spec, _EXTRA)):
        raise ValueError('the app needs an extra: in your clone, run pip install ".[app]"')
    from asvm_mesa.app.launch import Launch
    from asvm_mesa.app.server import serve

    limit = {} if args.max_sweeps is None else {"max_sweeps": args.max_sweeps}
    model_class, arguments = options.chosen_model(args)
    serve(Launch(model_class, **arguments | limit), args.port, open_browser=not args.no_open)
    return 0
