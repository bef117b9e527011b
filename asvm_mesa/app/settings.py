"""What the page can set: its fields, its defaults and its presets.

A setting is held as the text in its field, so that no slider can round a value that was given.
"""

from contextlib import suppress
from typing import Any, NamedTuple


class Field(NamedTuple):
    label: str
    slider: tuple[float, float, float] | None = None  # lowest, highest and step
    blank: str = ""  # what an empty field means, where it may be empty


FIELDS = {
    "p": Field("Rewiring p", (0, 1, 0.01)),
    "q": Field("Peer pressure q", (0, 1, 0.01)),
    "n": Field("Voters N", (20, 1000, 10)),
    "mean_degree": Field("Mean degree", (1, 16, 0.5)),
    "simplex_density": Field("Simplex density", (0, 1, 0.05)),
    "triangle_density": Field("Spare triangle density", (0, 1, 0.05)),
    "m0": Field("Starting magnetisation", (-1, 1, 0.05)),
    "on_depletion": Field("Stop at τ, when the spare triangles run out"),
    "seed": Field("Seed", blank="a new one each time"),
    "updates_per_step": Field("Updates in a step", blank="half a sweep"),
    "max_sweeps": Field("Most sweeps", blank="no limit"),
}

# Smaller than the paper's complex, to be legible; and sparser, or so small a network would close
# too many triangles by chance ever to run out of them.
DEFAULTS: dict[str, Any] = {
    "p": 0.55,
    "q": 0.5,
    "n": 200,
    "mean_degree": 5,
    "simplex_density": 0.3,
    "triangle_density": 0.6,
    "m0": 0,
    "on_depletion": "continue",
}

PRESETS: dict[str, dict[str, Any]] = {
    "Consensus": DEFAULTS | {"p": 0.1, "q": 0.75},
    "Fragmentation": DEFAULTS | {"p": 0.7, "q": 0.25},
    "Triangle depletion": DEFAULTS
    | {"q": 0, "simplex_density": 0.4, "on_depletion": "stop", "updates_per_step": 50},
}


def as_text(value: Any) -> str:
    """A value as its field shows it, with every digit.

    >>> as_text(8.0), as_text(1 / 3), as_text(None)
    ('8', '0.3333333333333333', '')
    """
    return "" if value is None else str(value).removesuffix(".0")


def as_value(text: str) -> Any:
    """The number in a field, or else its text, which the model's own checks then refuse."""
    with suppress(ValueError):
        return int(text) if text.strip().lstrip("+-").isdecimal() else float(text)
    return text
