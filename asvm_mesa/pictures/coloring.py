"""The colours of the voters in a picture, and what they stand for."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.pictures import style
from asvm_mesa.topology.arrays import ComplexArrays

_DISTINCT = (
    *(style.BLUE, style.ORANGE, style.GREEN, style.VERMILION),
    *(style.SKY, style.PINK, style.YELLOW, style.BLACK),
)
_SCALE = "viridis"

Colors = NDArray[np.float64]  # a row of red, green, blue and opacity for each


class Coloring(NamedTuple):
    voters: Colors
    keys: list[tuple[str, Any]]  # the legend's words and colours
    opinions: NDArray[Any] | None = None  # only where they are what the colours show


def by_opinion(arrays: ComplexArrays) -> Coloring:
    opinions, count = arrays.opinions, arrays.n_opinions
    if opinions is None:
        return Coloring(rgba([style.GREY] * len(arrays.labels)), [("voter", style.GREY)])
    if count == 2:
        keys = [("opinion +1", style.PLUS), ("opinion −1", style.MINUS)]
        return Coloring(rgba([style.PLUS, style.MINUS])[(1 - opinions) // 2], keys, opinions)
    names = [f"opinion {number}" for number in range(min(count, len(_DISTINCT)))]
    return _by_kind(opinions, count, names, "opinions")._replace(opinions=opinions)


class ByAttribute:
    """Colours for a value of each voter, which keep their meaning from frame to frame.

    Numbers are on a scale from 0 to 1, which widens to hold them. Anything else, True and False
    included, gets a colour for each value. A missing value is grey.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self._low, self._high = 0.0, 1.0
        self._kinds: dict[str, int] = {}

    def __call__(self, values: Sequence[Any]) -> Coloring:
        series = pd.Series(list(values), dtype=object)
        known = series.notna().to_numpy()
        kind = pd.api.types.infer_dtype(series[known])
        numeric = kind in ("integer", "floating", "mixed-integer-float")
        some = (self._of_numbers if numeric else self._of_kinds)(series[known])
        voters = rgba([style.GREY] * len(series))
        voters[known] = some.voters
        return Coloring(voters, some.keys + [("no value", style.GREY)] * (not known.all()))

    def _of_numbers(self, values: "pd.Series[Any]") -> Coloring:
        from matplotlib import colormaps
        from matplotlib.ticker import MaxNLocator

        numbers = values.to_numpy(float)
        finite = numbers[np.isfinite(numbers)]
        self._low, self._high = finite.min(initial=self._low), finite.max(initial=self._high)
        locator = MaxNLocator(4, steps=[1, 2, 2.5, 5, 10])
        ticks = np.asarray(locator.tick_values(self._low, self._high))

        def color(number: Any) -> Any:
            return colormaps[_SCALE]((number - ticks[0]) / (ticks[-1] - ticks[0]))

        keys = [(self._called(f"{tick:g}"), color(tick)) for tick in ticks]
        return Coloring(color(numbers), keys)

    def _of_kinds(self, values: "pd.Series[Any]") -> Coloring:
        words = list(map(str, values))
        truths = {"False", "True"}
        for word in sorted(truths if words and truths.issuperset(words) else set(words)):
            self._kinds.setdefault(word, len(self._kinds))
        numbers = np.array([self._kinds[word] for word in words], int)
        names = list(map(self._called, self._kinds))
        return _by_kind(numbers, len(names), names, f"values of {style.plain(self.name)}")

    def _called(self, value: str) -> str:
        return " " + style.plain(f"{self.name} = {value[:16]}")  # a leading _ would hide it


def rgba(colors: Sequence[Any]) -> Colors:
    from matplotlib.colors import to_rgba_array

    return to_rgba_array(list(colors))


def _by_kind(numbers: NDArray[Any], count: int, names: Sequence[str], plural: str) -> Coloring:
    """Beyond the colours that everyone can tell apart, hues step on by the golden angle."""
    from matplotlib.colors import hsv_to_rgb

    first = numbers < len(_DISTINCT)
    hsv = numbers * 0.618034 % 1, 0.95 - 0.2 * (numbers % 3), 0.9 - 0.25 * (numbers % 2)
    voters = np.column_stack([hsv_to_rgb(np.column_stack(hsv)), np.ones(len(numbers))])
    voters[first] = rgba(_DISTINCT)[numbers[first]]
    if count > len(_DISTINCT):
        return Coloring(voters, [(f"one of {count:,} {plural}", _DISTINCT[0])])
    return Coloring(voters, list(zip(names, _DISTINCT, strict=False)))
