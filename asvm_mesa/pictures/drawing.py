"""The picture of a complex: voters, edges and filled simplices."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.pictures import style
from asvm_mesa.pictures.forces import Points, Positions, arrange, checked_arrays, points_of
from asvm_mesa.topology.arrays import ComplexArrays
from asvm_mesa.topology.complex import SimplicialComplex

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLORS = {1: style.PLUS, -1: style.MINUS, 0: style.GREY}  # 0 stands for no opinion
_ACTIVE = "#C2185B"
_ZEALOT = "*"
_MARGIN = 1.05


def draw_network(
    snapshot: SimplicialComplex,
    ax: "Axes | None" = None,
    *,
    positions: Positions | None = None,
    legend: bool = True,
) -> "Axes":
    """Voters in their opinion's colour, simplices in their majority's, and active edges marked.

    Parameters
    ----------
    snapshot
        A complex, such as ``model.snapshot()``. Without opinions it is drawn in grey.
    ax
        Where to draw; by default pyplot's current axes.
    positions
        ``(x, y)`` for each voter; by default ``layout(snapshot)``.
    legend
        Whether to explain the colours below the picture.
    """
    arrays = checked_arrays(snapshot)
    points = arrange(arrays) if positions is None else points_of(arrays.labels, positions)
    ax = style.axes(ax)
    draw_arrays(arrays, points, ax)
    if legend:
        add_legend(ax, arrays.opinions is not None)
    return ax


def draw_arrays(
    arrays: ComplexArrays, points: Points, ax: "Axes", zealots: NDArray[np.bool_] | None = None
) -> None:
    """The work of ``draw_network``, on voter numbers. It adds only to ``ax.collections``."""
    from matplotlib.collections import LineCollection, PolyCollection

    xy = np.column_stack([points.real, points.imag])
    opinions = np.zeros(len(xy), int) if arrays.opinions is None else arrays.opinions
    ink = float(np.clip(np.sqrt(300 / max(len(arrays.edges), 1)), 0.15, 1.3))
    majorities = np.sign(opinions[arrays.simplices].sum(axis=1))
    active = opinions[arrays.edges[:, 0]] != opinions[arrays.edges[:, 1]]
    fills: dict[str, Any] = {"facecolors": _colors(majorities), "alpha": 0.1 + 0.25 * ink}
    ax.add_collection(PolyCollection(list(xy[arrays.simplices]), **fills, zorder=2))
    for chosen, color, alpha in ((~active, style.GREY, 0.4), (active, _ACTIVE, 0.7)):
        lines = _as_strokes(xy[arrays.edges[chosen]])
        ax.add_collection(LineCollection(lines, colors=color, alpha=alpha, lw=0.8 * ink, zorder=1))
    size = np.clip(5000 / max(len(xy), 1), 1, 70)
    colors = _colors(opinions)
    ax.scatter(points.real, points.imag, size, colors, edgecolors="white", lw=0.6 * ink, zorder=3)
    if zealots is not None:
        look: dict[str, Any] = {"marker": _ZEALOT, "edgecolors": style.BLACK, "lw": 0.7 * ink}
        at = points[zealots]
        ax.scatter(at.real, at.imag, 5 * size + 15, colors[zealots], **look, zorder=4)
    if 0.5 < np.abs(points).max(initial=0) < _MARGIN:  # a film's frames keep one scale
        ax.set(xlim=(-_MARGIN, _MARGIN), ylim=(-_MARGIN, _MARGIN))
    ax.set_aspect("equal")
    ax.set_axis_off()


def add_legend(ax: "Axes", with_opinions: bool, with_zealots: bool = False) -> None:
    from matplotlib.lines import Line2D

    def mark(label: str, color: str, marker: str = "", **look: Any) -> Line2D:
        return Line2D(
            [], [], label=label, color=color, marker=marker, ls="" if marker else "-", **look
        )

    handles = [
        mark("voter", style.GREY, "o"),
        mark("edge", style.GREY),
        mark("simplex", style.GREY, "^", ms=10, alpha=0.4),
    ]
    if with_opinions:
        handles = [
            mark("opinion +1", style.PLUS, "o"),
            mark("opinion −1", style.MINUS, "o"),
            mark("active edge", _ACTIVE),
            mark("inactive edge", style.GREY, alpha=0.6),
            mark("simplex, majority +1", style.PLUS, "^", ms=10, alpha=0.4),
            mark("simplex, majority −1", style.MINUS, "^", ms=10, alpha=0.4),
        ]
    if with_zealots:
        handles[2:2] = [
            mark(label, color, _ZEALOT, ms=11, mec=style.BLACK, mew=0.6)
            for label, color in (("zealot +1", style.PLUS), ("zealot −1", style.MINUS))
        ]
    ax.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=3 + with_zealots,
        frameon=False,
        fontsize="small",
        borderaxespad=0,
        columnspacing=1.2,
        handletextpad=0.4,
    )


def _colors(opinions: NDArray[Any]) -> NDArray[np.float64]:
    from matplotlib.colors import to_rgba_array

    return to_rgba_array([_COLORS[opinion] for opinion in (-1, 0, 1)])[opinions + 1]


def _as_strokes(segments: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    """Many segments to a path, with NaN between them: a path for each is slow to make."""
    gaps = np.full((len(segments), 1, 2), np.nan)
    corners = np.concatenate([segments, gaps], axis=1).reshape(-1, 2)
    return [corners[first : first + 150] for first in range(0, len(corners), 150)]
