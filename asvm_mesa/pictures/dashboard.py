"""The network and the plots of one run in one figure, for the app's frames and a film's."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.analysis.frames import one_run
from asvm_mesa.analysis.subject import larger_sizes
from asvm_mesa.common.warning import warn
from asvm_mesa.pictures import drawing, style
from asvm_mesa.pictures.coloring import ByAttribute, Coloring, by_opinion
from asvm_mesa.pictures.forces import Points, arrange
from asvm_mesa.pictures.plots import Panel, panels_of, plot_path, plot_series, plot_simplices
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from PIL.Image import Image

    from asvm_mesa.engine.base import BaseVoterModel

MOST_ROWS = 1000
_ROOM_ABOVE: dict[Panel, float] = {plot_path: 0.02, plot_series: 0.13, plot_simplices: 0.115}


class Dashboard:
    """One figure of one run, drawn again for each frame.

    Text is most of a frame's cost. So the axes grow in steps, and in between their picture is kept.
    """

    def __init__(self, dpi: int) -> None:
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        self.figure = style.new_figure(10.2, 6.4)
        self.figure.set(dpi=dpi, layout_engine="none")
        self._canvas = FigureCanvasAgg(self.figure)
        self._network = self.figure.add_axes((0, 0.09, 0.54, 0.86))
        self._plots: list[Axes] = []
        self._caption = self.figure.text(0.27, 0.99, "", ha="center", va="top", parse_math=False)
        self._points: Points | None = None
        self._by_attribute: ByAttribute | None = None
        self._look: Any = None  # the limits and legends that the background was drawn with
        self._background: Any = None

    def show(self, model: "BaseVoterModel", trace: pd.DataFrame, caption: str = "") -> "Image":
        """The next frame of a model, with its zealots, and its voters coloured as it asks."""
        voters, coloring = model.voter_frame(), None
        if attribute := _color_attribute(model, voters):
            name, values = attribute
            self._by_attribute = self._by_attribute or ByAttribute(name)
            coloring = self._by_attribute(values)
        return self.draw(model.snapshot(), trace, caption, zealots_in(voters), coloring)

    def draw(
        self,
        snapshot: SimplicialComplex,
        trace: pd.DataFrame,
        caption: str = "",
        zealots: NDArray[np.bool_] | None = None,
        coloring: Coloring | None = None,
    ) -> "Image":
        """The next frame, whose layout moves on from the last one's."""
        from PIL import Image

        arrays = arrays_of(snapshot)
        coloring = coloring or by_opinion(arrays)
        self._points = arrange(arrays, self._points)
        drawing.draw_arrays(arrays, self._points, coloring, _emptied(self._network), zealots)
        drawing.add_legend(self._network, arrays, coloring, with_zealots=zealots is not None)
        panels, sizes = panels_of(trace), larger_sizes(one_run(trace, {}))
        if len(panels) != len(self._plots):
            self._lay_out(panels, long_legend=8 in sizes)
        for panel, ax in zip(panels, self._plots, strict=True):
            panel(trace, _emptied(ax))
            _steady(panel, ax, trace, least_time=1 if sizes else 10)  # large groups go early
            if panel is not plot_path and ax is not self._plots[-1]:
                ax.set_xlabel("")
        self._caption.set(text=caption, size="medium" if caption.count("\n") < 2 else "x-small")
        self._render(panels)
        return Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")

    def _lay_out(self, panels: list[Panel], long_legend: bool) -> None:
        """Plots from the top down. The path needs more height, and a legend room above its plot."""
        for ax in self._plots:
            ax.remove()
        heights = np.array([1.57 if panel is plot_path else 1.0 for panel in panels])
        above = np.array([_ROOM_ABOVE.get(panel, 0.055) for panel in panels])
        above += [0.03 * (long_legend and panel is plot_simplices) for panel in panels]
        heights *= min((0.925 - above.sum()) / heights.sum(), 0.5)
        bottoms = 1 - np.cumsum(above + heights)
        bottoms -= (bottoms[-1] - 0.075) / 2
        places = zip(bottoms, heights, strict=True)
        self._plots = [self.figure.add_axes((0.62, y, 0.36, height)) for y, height in places]
        for ax in self._plots:
            ax.locator_params(nbins=5)
            ax.tick_params(labelsize="small")

    def _render(self, panels: list[Panel]) -> None:
        axes = self.figure.axes
        moving: list[Any] = [artist for ax in axes for artist in (*ax.collections, *ax.lines)]
        moving += [self._caption, *(ax.get_legend() for ax in axes[1:2] if plot_path in panels)]
        kept = [legend for ax in axes if (legend := ax.get_legend()) and legend not in moving]
        words = [text.get_text() for legend in kept for text in legend.texts]
        look = [ax.viewLim.bounds for ax in axes], words
        if look != self._look:
            for artist in moving:
                artist.set_animated(True)  # left out of a full drawing
            self._canvas.draw()
            self._look, self._background = look, self._canvas.copy_from_bbox(self.figure.bbox)
        self._canvas.restore_region(self._background)
        for artist in sorted(moving, key=lambda artist: artist.zorder):
            self.figure.draw_artist(artist)


def zealots_in(voters: pd.DataFrame) -> NDArray[np.bool_] | None:
    """Which voters of a ``voter_frame`` have ``is_zealot`` set, if any has."""
    zealots = np.asarray(voters.get("is_zealot", ()), object) == 1
    return zealots if zealots.any() else None


def thinned(columns: Mapping[str, Any], rows: int, constants: Mapping[str, Any]) -> pd.DataFrame:
    """The first ``rows`` of a run's columns, thinned so that a long run costs no more to draw."""
    stride = 1 << ((rows - 1) // MOST_ROWS).bit_length()
    last = rows - 1
    whole = {name: column for name, column in columns.items() if len(column) >= rows}
    frame = pd.DataFrame({name: [*c[:last:stride], c[last]] for name, c in whole.items()})
    frame.attrs.update(constants)
    return frame


def _color_attribute(model: "BaseVoterModel", voters: pd.DataFrame) -> tuple[str, Any] | None:
    """The name in ``voter_color_attribute``, and each voter's value."""
    name = getattr(model, "voter_color_attribute", None)
    if not isinstance(name, str) or name == "opinion":
        return None
    if name in voters:
        return name, voters.get(f"own_{name}", voters[name])
    agents = [model.voters[label] for label in voters["label"]]
    if any(hasattr(agent, name) for agent in agents):  # a property
        return name, [getattr(agent, name, None) for agent in agents]
    warn(f"voter_color_attribute is {name!r}, which no voter has: the colours show the opinions")
    return None


def _steady(panel: Panel, ax: "Axes", trace: pd.DataFrame, least_time: float) -> None:
    """Give a plot short labels, and limits that seldom change."""
    if panel is plot_path:
        ax.set(ylabel="active edges ρ")
        return
    ax.set_xlim(0, _rounded_up(max(ax.get_xlim()[1], least_time)))
    if panel is plot_series:
        ax.set_ylim(-1.05 if trace["m"].notna().any() else 0, 1.05)
    elif panel is plot_simplices:
        ax.set(ylabel="number", ylim=(0, _rounded_up(max(ax.get_ylim()[1], 10))))
    else:
        low, high = (end if math.isfinite(end) else 0 for end in ax.dataLim.intervaly)
        low, high = -_rounded_up(-low), _rounded_up(high)
        ax.set_ylim(low, (high if high > low else 1) * 1.03)


def _rounded_up(value: float) -> float:
    """The next of 1, 1.5, 2, 3, 5, 7, 10, 15 and so on, at any scale; 0 for no positive value."""
    if value <= 0:
        return 0
    scale = 10 ** math.floor(math.log10(value))
    return next(step * scale for step in (1, 1.5, 2, 3, 5, 7, 10, 15) if step * scale >= value)


def _emptied(ax: "Axes") -> "Axes":
    for artist in (*ax.lines, *ax.collections):
        artist.remove()
    ax.relim()
    ax.set_autoscale_on(True)
    return ax
