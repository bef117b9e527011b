"""The data collector of a model."""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any

import mesa
import pandas as pd


class Collector(mesa.DataCollector):
    """Mesa's collector, whose frame also tells the estimators the model's constants.

    Mesa deep-copies each value, which takes longer than an update. So the columns that are named
    as ``numbers`` are added here, and Mesa collects the rest, with any reporter that a user adds.
    """

    constants: dict[str, Any]
    model_reporters: dict[str, Any]

    def __init__(self, names: Sequence[str], numbers: Mapping[str, str]) -> None:
        super().__init__({name: name for name in names})
        self._numbers = dict(numbers)  # the attribute that gives each
        self._divide()

    def collect(self, model: Any) -> None:
        reporters = self.model_reporters
        if reporters != self._divided:
            self._divide()
        try:
            self.model_reporters = self._for_mesa
            super().collect(model)
            columns = self.model_vars
            for name, value in zip(self._ours, self._read(model), strict=False):
                columns[name].append(value)
        except BaseException:  # half a row would make the frame impossible, for good
            rows = min(map(len, self.model_vars.values()), default=0)
            for column in (*self.model_vars.values(), getattr(self, "_collection_steps", [])):
                del column[rows:]
            raise
        finally:
            self.model_reporters = reporters

    def add_number(self, name: str, attribute: str, until_now: float) -> None:
        """Collect a further column, which has had one value in the rows so far."""
        if name not in self.model_vars:
            self.model_vars[name] = [until_now] * max(map(len, self.model_vars.values()), default=0)
            self.model_reporters[name], self._numbers[name] = name, attribute

    def get_model_vars_dataframe(self) -> pd.DataFrame:
        frame = super().get_model_vars_dataframe()
        frame.attrs.update(self.constants)
        return frame

    def _divide(self) -> None:
        reporters = self._divided = dict(self.model_reporters)
        self._ours = [name for name in self._numbers if reporters.get(name) == name]
        if len(self._ours) == len(reporters):  # Mesa notes the time only if it has a reporter
            self._ours = []
        self._for_mesa = {name: reporters[name] for name in reporters if name not in self._ours}
        attributes = map(self._numbers.__getitem__, self._ours)
        self._read = attrgetter(*attributes, "steps", "steps")  # it gives a tuple from two on
