"""What the page can set: its fields, its defaults and its presets.

A setting is held as the text in its field, so that no slider can round a value that was given.
"""

import math
from typing import Any

from asvm_mesa.common.declaring import Declaration, declarations
from asvm_mesa.common.parameters import Parameters, Variants

_DECLARED = declarations(Parameters) | {
    "seed": Declaration(None, "Seed", "the run's seed"),
    "max_sweeps": Declaration(None, "Most sweeps", "the limit on a run's length"),
}
# What an empty field means, where it may be empty.
BLANK = {
    "seed": "a new one each time",
    "updates_per_step": "half a sweep",
    "max_sweeps": "no limit",
}
TRUTHS = {"False": False, "True": True}
_ORDER = ["p", "q", *(name for name in _DECLARED if name not in BLANK), *BLANK]
VARIANTS = declarations(Variants)
FIELDS = {name: _DECLARED[name] for name in _ORDER} | VARIANTS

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
    **{name: variant.default for name, variant in VARIANTS.items()},
}

PRESETS: dict[str, dict[str, Any]] = {
    "Consensus": DEFAULTS | {"p": 0.1, "q": 0.75},
    "Fragmentation": DEFAULTS | {"p": 0.7, "q": 0.25},
    "Triangle depletion": DEFAULTS
    | {"q": 0, "simplex_density": 0.4, "on_depletion": "stop", "updates_per_step": 50},
}


def own_field(name: str, value: float) -> Declaration:
    """The field of a subclass's argument. Its slider's range is a guess: any value may be typed.

    >>> [own_field("a", value).slider for value in (0.3, 0.002, 2.5, 7, -1.0)]
    [(0, 1, 0.01), (0, 0.01, 0.0001), (0, 10, 0.1), (0, 100, 1), (-10, 10, 0.1)]
    """
    if isinstance(value, bool):
        return Declaration(value, name, "", options=tuple(TRUTHS))
    size = abs(value)
    if not size < 1e12:
        return Declaration(value, name, "")
    power = math.ceil(math.log10(2 * size)) if size else 0
    if 0.05 < value < 1:  # most likely a probability
        power = 0
    high, step = 10**power, 10 ** (power - 2)
    if isinstance(value, int):
        high, step = max(high, 10), max(step, 1)
    return Declaration(value, name, "", slider=(-high if value < 0 else 0, high, step))


def as_text(value: Any) -> str:
    """A value as its field shows it, with every digit.

    >>> as_text(8.0), as_text(1 / 3), as_text(None)
    ('8', '0.3333333333333333', '')
    """
    return "" if value is None else str(value).removesuffix(".0")
