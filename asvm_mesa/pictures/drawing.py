"""The picture of a complex: voters, edges, and each group as one filled shape."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.pictures import style
from asvm_mesa.pictures.coloring import ByAttribute, Coloring, Colors, by_opinion, rgba
from asvm_mesa.pictures.forces import Points, Positions, arrange, checked_arrays, points_of
from asvm_mesa.topology.arrays import ComplexArrays
from asvm_mesa.topology.complex import SimplicialComplex

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ACTIVE = "#C2185B"
_ZEALOT = "*"
_MARGIN = 1.05
_MOST_COVER = 0.5  # layers × opacity; with more, groups that overlap merge into one blot


def draw_network(
    snapshot: SimplicialComplex,
    ax: "Axes | None" = None,
    *,
    positions: Positions | None = None,
    legend: bool = True,
    color_by: Mapping[Any, Any] | None = None,
) -> "Axes":
    """Voters in their opinion's colour, groups in their majority's, and active edges marked.

    A group is a simplex that lies in no larger one. It is one shape, with a corner at each member.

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
    color_by
        A value for each voter, to show in place of the opinions, such as
        ``model.voter_frame().set_index("label")["view"]``.
    """
    arrays = checked_arrays(snapshot)
    points = arrange(arrays) if positions is None else points_of(arrays.labels, positions)
    coloring = by_opinion(arrays) if color_by is None else _by_values(arrays, color_by)
    ax = style.axes(ax)
    draw_arrays(arrays, points, coloring, ax)
    if legend:
        add_legend(ax, arrays, coloring)
    return ax


def draw_arrays(
    arrays: ComplexArrays,
    points: Points,
    coloring: Coloring,
    ax: "Axes",
    zealots: NDArray[np.bool_] | None = None,
) -> None:
    """The work of ``draw_network``, on voter numbers. It adds only to ``ax.collections``."""
    from matplotlib.collections import LineCollection, PolyCollection

    xy = np.column_stack([points.real, points.imag])
    ink = float(np.clip(np.sqrt(300 / max(len(arrays.edges), 1)), 0.15, 1.3))
    groups = [_around(members, points) for members in arrays.outermost().values()]
    usual = 0.1 + 0.25 * ink
    opacity = float(np.clip(_MOST_COVER / max(_layers(groups, points), 1), 0.02, usual))
    for members in groups:
        colors = _of_majorities(members, coloring)
        outline: dict[str, Any] = {}
        if members.shape[1] > 3:
            outline = {"edgecolors": colors * [1, 1, 1, (opacity / usual) ** 0.5], "lw": 1.6 * ink}
        fills = colors * [1, 1, 1, opacity]
        ax.add_collection(PolyCollection(list(xy[members]), facecolors=fills, **outline, zorder=2))
    opinions = np.zeros(len(xy)) if coloring.opinions is None else coloring.opinions
    active = opinions[arrays.edges[:, 0]] != opinions[arrays.edges[:, 1]]
    for chosen, color, alpha in ((~active, style.GREY, 0.4), (active, _ACTIVE, 0.7)):
        lines = _as_strokes(xy[arrays.edges[chosen]])
        ax.add_collection(LineCollection(lines, colors=color, alpha=alpha, lw=0.8 * ink, zorder=1))
    area, colors = np.clip(5000 / max(len(xy), 1), 1, 70), coloring.voters
    ax.scatter(points.real, points.imag, area, colors, edgecolors="white", lw=0.6 * ink, zorder=3)
    if zealots is not None:
        look: dict[str, Any] = {"marker": _ZEALOT, "edgecolors": style.BLACK, "lw": 0.7 * ink}
        at = points[zealots]
        ax.scatter(at.real, at.imag, 5 * area + 15, colors[zealots], **look, zorder=4)
    if 0.5 < np.abs(points).max(initial=0) < _MARGIN:  # a film's frames keep one scale
        ax.set(xlim=(-_MARGIN, _MARGIN), ylim=(-_MARGIN, _MARGIN))
    ax.set_aspect("equal")
    ax.set_axis_off()


def add_legend(
    ax: "Axes", arrays: ComplexArrays, coloring: Coloring, with_zealots: bool = False
) -> None:
    from matplotlib.lines import Line2D

    def mark(label: str, color: Any, marker: str = "", **look: Any) -> Line2D:
        return Line2D(
            [], [], label=label, color=color, marker=marker, ls="" if marker else "-", **look
        )

    called, shape = ("group", "p") if arrays.groups else ("simplex", "^")
    edges, zealots = [mark("edge", style.GREY)], {"zealot": style.GREY}
    groups = {called: style.GREY}
    if coloring.opinions is not None:
        edges = [mark("active edge", _ACTIVE), mark("inactive edge", style.GREY, alpha=0.6)]
        groups = {f"{called}, as its majority": style.BLUE}
        if arrays.n_opinions == 2:
            camps = {"+1": style.PLUS, "−1": style.MINUS}
            zealots = {f"zealot {camp}": color for camp, color in camps.items()}
            groups = {f"{called}, majority {camp}": color for camp, color in camps.items()}
        if arrays.n_opinions > 2 or arrays.groups:
            groups[f"{called}, no majority"] = style.GREY
    handles = [mark(label, color, "o") for label, color in coloring.keys]
    if with_zealots:
        look = {"ms": 11, "mec": style.BLACK, "mew": 0.6}
        handles += [mark(label, color, _ZEALOT, **look) for label, color in zealots.items()]
    handles += edges
    handles += [mark(label, color, shape, ms=10, alpha=0.4) for label, color in groups.items()]
    ax.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=3 + (len(handles) > 6),
        frameon=False,
        fontsize="small" if len(handles) <= 6 else "x-small",
        borderaxespad=0,
        columnspacing=1.2,
        handletextpad=0.4,
    )


def _by_values(arrays: ComplexArrays, values: Any) -> Coloring:
    if not hasattr(values, "items"):
        raise ValueError(f"color_by must map each voter to a value, not be a {type(values)}")
    given = dict(values.items())
    if missing := [label for label in arrays.labels if label not in given]:
        raise ValueError(f"color_by has no value for the voter {missing[0]!r}")
    name = getattr(values, "name", None) or "value"
    return ByAttribute(str(name))([given[label] for label in arrays.labels])


def _of_majorities(members: NDArray[np.int32], coloring: Coloring) -> Colors:
    """Grey without a majority. If there is one, it holds the median opinion."""
    colors = np.repeat(rgba([style.GREY]), len(members), axis=0)
    if coloring.opinions is not None:
        held, size = coloring.opinions[members], members.shape[1]
        median = members[np.arange(len(members)), held.argsort(axis=1)[:, size // 2]]
        most = 2 * (held == coloring.opinions[median, None]).sum(axis=1) > size
        colors[most] = coloring.voters[median[most]]
    return colors


def _around(members: NDArray[np.int32], points: Points) -> NDArray[np.int32]:
    """Each group's members in their order round its centre, so that its outline never crosses."""
    corners = points[members]
    angles = np.angle(corners - corners.mean(axis=1, keepdims=True))
    return np.take_along_axis(members, angles.argsort(axis=1), axis=1)


def _layers(groups: list[NDArray[np.int32]], points: Points) -> float:
    """How many shapes cover a typical spot: their area, over that of a disc of their corners."""
    corners = [points[members] for members in groups if len(members)]
    if not corners:
        return 0
    area = sum((shape.conj() * np.roll(shape, -1, axis=1)).imag.sum() / 2 for shape in corners)
    disc = 2 * np.pi * np.concatenate([shape.ravel() for shape in corners]).var()
    return float(area / disc) if disc else 0


def _as_strokes(segments: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    """Many segments to a path, with NaN between them: a path for each is slow to make."""
    gaps = np.full((len(segments), 1, 2), np.nan)
    corners = np.concatenate([segments, gaps], axis=1).reshape(-1, 2)
    return [corners[first : first + 150] for first in range(0, len(corners), 150)]
