"""Run the named groups of benchmarks, or all, and print a Markdown table. It needs Unix and cc."""

import argparse
import platform
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version

from asvm_mesa import CompiledVoterModel
from benchmarks import commands, frames, gallery, groups, reading, release, steps, updates
from benchmarks.measure import Row

GROUPS: dict[str, Callable[[], Iterator[Row]]] = {
    "compiled": updates.compiled,
    "rules": updates.rules,
    "groups": groups.groups,
    "gallery": gallery.gallery,
    "agents": updates.agents,
    "steps": steps.steps,
    "building": updates.building,
    "release": release.release,
    "sweeps": commands.sweeps,
    "workers": commands.workers,
    "reproduce": commands.reproduce,
    "start-up": commands.start_up,
    "reading": reading.reading,
    "frames": frames.frames,
}
_VERDICTS = {True: "met", False: "**missed**", None: ""}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    parser.add_argument(
        "--against",
        default=release.LAST_RELEASE,
        metavar="COMMIT",
        help="what the group `release` compares with (default: %(default)s)",
    )
    arguments = parser.parse_args()
    chosen = arguments.groups or list(GROUPS)
    if unknown := set(chosen) - set(GROUPS):
        parser.error(f"there is no group {min(unknown)!r}: choose from {', '.join(GROUPS)}")
    runs = GROUPS | {"release": partial(release.release, arguments.against)}
    CompiledVoterModel(p=1, seed=0).run()  # fill Numba's cache
    packages = ", ".join(f"{name} {version(name)}" for name in ("mesa", "numba", "numpy"))
    print(f"Python {platform.python_version()}, {packages}\n")
    print("| Case | Measured | Target | |\n|---|---|---|---|")
    for group in chosen:
        for *cells, met in runs[group]():
            print("|", " | ".join([*cells, _VERDICTS[met]]), "|", flush=True)


if __name__ == "__main__":
    main()
