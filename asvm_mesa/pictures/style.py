"""Colours, words and figure handling that all pictures share."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from asvm_mesa.common.atomic import atomic_write

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, PINK = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
SKY, VERMILION, BLACK, GREY = "#56B4E9", "#D55E00", "#000000", "#777777"
YELLOW = "#F0E442"
SERIES = (BLACK, VERMILION, BLUE, GREEN, ORANGE, PINK, SKY)
MARKERS = "osD^vPX"
PLUS, MINUS = BLUE, ORANGE

LABELS = {
    "p": "rewiring probability p",
    "q": "peer pressure q",
    "n": "voters N",
    "m0": "starting magnetisation m₀",
    "m": "magnetisation m",
    "rho": "share of active edges ρ",
    "diversity": "diversity H",
    "largest_share": "share of the largest opinion",
    "opinions_left": "opinions left",
    "n_opinions": "opinions G",
    "group_size": "group size K",
    "consensus": "share of runs that end in consensus",
    "time": "time (sweeps)",
    "xi": "apex ξ (share of edges)",
    "xi_late": "late apex ξ (share of edges)",
    "rho_late": "late mean of ρ",
    "abs_m_late": "late mean of |m|",
    "m2_late": "late mean of m²",
    "inv_tau": "inverse depletion time ⟨1/τ⟩ (per sweep)",
    "depletion_rate": "initial depletion rate −dρ/dt (per sweep)",
    "diffusion": "diffusion d⟨m²⟩/dt at m = 0 (per sweep)",
    "drift": "radial drift at |m| = 0.2 (per sweep)",
    "sweeps": "run length (sweeps)",
    "abs_m": "final |m|",
    "consensus_plus": "share of runs that end in +1 consensus",
}


def plain(text: Any) -> str:
    """Text that Matplotlib shows as it is, and does not parse as mathematics."""
    return str(text).replace("$", r"\$")


def label_of(column: str) -> str:
    """A column in words.

    >>> label_of("drift_fd") == label_of("drift"), label_of("infected_late")
    (True, 'late mean of infected')
    """
    if known := LABELS.get(column.removesuffix("_fd")):
        return known
    stem = column.removesuffix("_late")
    return plain(column if stem == column else f"late mean of {stem}")


def axes(ax: "Axes | None") -> "Axes":
    """``ax``, or pyplot's current axes, with the house style."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.gca()
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def new_figure(width: float, height: float) -> "Figure":
    """A figure that needs no screen, and that pyplot does not keep."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), dpi=150, layout="constrained")


def save(figure: "Figure", *paths: Path) -> None:
    """Lay a finished figure out once. Matplotlib would do so, and draw it twice, for each file."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    for path in paths:
        with atomic_write(path) as file:
            figure.savefig(file, format=path.suffix[1:])
