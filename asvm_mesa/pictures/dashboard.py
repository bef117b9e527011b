"""The network and the plots of one run in one figure, for the app's frames and a film's."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.common.declaring import declarations
from asvm_mesa.common.parameters import Variants
from asvm_mesa.engine.columns import STATE_COLUMNS
from asvm_mesa.pictures import drawing, style
from asvm_mesa.pictures.forces import Points, arrange
from asvm_mesa.pictures.plots import plot_path, plot_series, plot_simplices
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of
from asvm_mesa.variants import GeneralVoterModel

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from PIL.Image import Image

    from asvm_mesa.engine.base import BaseVoterModel

MOST_ROWS = 1000


class Dashboard:
    """One figure, drawn again for each frame.

    Text is most of a frame's cost. So the axes grow in steps, and in between their picture is kept.
    """

    def __init__(self, dpi: int) -> None:
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        self.figure = style.new_figure(10.2, 6.4)
        self.figure.set(dpi=dpi, layout_engine="none")
        self._canvas = FigureCanvasAgg(self.figure)
        self._network = self.figure.add_axes((0, 0.09, 0.54, 0.86))
        self._path = self.figure.add_axes((0.62, 0.69, 0.365, 0.29))
        self._series = self.figure.add_axes((0.62, 0.375, 0.365, 0.185))
        self._simplices = self.figure.add_axes((0.62, 0.075, 0.365, 0.185))
        for ax in (self._path, self._series, self._simplices):
            ax.locator_params(nbins=5)
            ax.tick_params(labelsize="small")
        self._caption = self.figure.text(0.27, 0.99, "", ha="center", va="top", parse_math=False)
        self._points: Points | None = None
        self._look: Any = None  # the limits and legends that the background was drawn with
        self._background: Any = None

    def draw(
        self,
        snapshot: SimplicialComplex,
        trace: pd.DataFrame,
        caption: str = "",
        zealots: NDArray[np.bool_] | None = None,
    ) -> "Image":
        """The next frame, whose layout moves on from the last one's."""
        from PIL import Image

        arrays = arrays_of(snapshot)
        self._points = arrange(arrays, self._points)
        drawing.draw_arrays(arrays, self._points, _emptied(self._network), zealots)
        drawing.add_legend(self._network, with_opinions=True, with_zealots=zealots is not None)
        plot_path(trace, _emptied(self._path))
        plot_series(trace, _emptied(self._series)).set(xlabel="", ylim=(-1.05, 1.05))
        plot_simplices(trace, _emptied(self._simplices)).set(ylabel="triangles")
        self._path.set(ylabel="active edges ρ")
        self._caption.set(text=caption, size="medium" if caption.count("\n") < 2 else "x-small")
        for ax in (self._series, self._simplices):
            ax.set_xlim(0, _rounded_up(ax.get_xlim()[1]))
        self._simplices.set_ylim(0, _rounded_up(self._simplices.get_ylim()[1]))
        self._render()
        return Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")

    def _render(self) -> None:
        axes = self.figure.axes
        moving: list[Any] = [artist for ax in axes for artist in (*ax.collections, *ax.lines)]
        moving += [self._path.get_legend(), self._caption]
        legend = self._network.get_legend()
        look = tuple((ax.viewLim.bounds, *ax.get_legend_handles_labels()[1]) for ax in axes[2:])
        look += tuple(ax.viewLim.bounds for ax in axes[:2])
        look += (tuple(text.get_text() for text in legend.texts),) if legend else ()
        if look != self._look:
            for artist in moving:
                artist.set_animated(True)  # left out of a full drawing
            self._canvas.draw()
            self._look, self._background = look, self._canvas.copy_from_bbox(self.figure.bbox)
        self._canvas.restore_region(self._background)
        for artist in sorted(moving, key=lambda artist: artist.zorder):
            self.figure.draw_artist(artist)


def zealots_of(model: "BaseVoterModel") -> NDArray[np.bool_] | None:
    """Which voters have ``is_zealot`` set, in the order of a snapshot, if any has."""
    zealots = np.asarray(model.voter_frame().get("is_zealot", ()), object) == 1
    return zealots if zealots.any() else None


def rules_in_words(model: "BaseVoterModel") -> str:
    """p, q and the variants in force.

    >>> rules_in_words(GeneralVoterModel(n=20, noise=0.01, pick="voter"))
    'p = 0.55, q = 0.75, noise = 0.01, pick = voter'
    """
    values: dict[str, Any] = {"p": model.p, "q": model.q}
    if isinstance(model, GeneralVoterModel):
        for name, variant in declarations(Variants).items():
            if getattr(model, name) != variant.default:
                values[name] = getattr(model, name)
    return ", ".join(
        f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value}"
        for name, value in values.items()
    )


def thinned(columns: Mapping[str, Any], rows: int, constants: Mapping[str, float]) -> pd.DataFrame:
    """The first ``rows`` of a run's columns, thinned so that a long run costs no more to draw."""
    stride = 1 << ((rows - 1) // MOST_ROWS).bit_length()
    last = rows - 1
    frame = pd.DataFrame(
        {name: [*columns[name][:last:stride], columns[name][last]] for name in STATE_COLUMNS}
    )
    frame.attrs.update(constants)
    return frame


def _rounded_up(value: float) -> float:
    """The next of 10, 15, 20, 30, 50, 70, 100, 150 and so on."""
    scale = 10 ** math.floor(math.log10(max(value, 10)))
    return next(step * scale for step in (1, 1.5, 2, 3, 5, 7, 10) if step * scale >= value)


def _emptied(ax: "Axes") -> "Axes":
    for artist in (*ax.lines, *ax.collections):
        artist.remove()
    ax.relim()
    ax.set_autoscale_on(True)
    return ax
