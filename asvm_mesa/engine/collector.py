"""The data collector of a model."""

import functools
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import Any

import mesa
import pandas as pd


class Collector(mesa.DataCollector):
    """Mesa's collector, whose frame also tells the estimators the model's constants.

    Mesa deep-copies each value, which takes longer than an update. So the stock columns are read
    here, along their ``paths`` from the model, and Mesa collects the rest and what a user adds.
    """

    constants: dict[str, Any]
    model_reporters: dict[str, Any]
    _divided: Any = None  # the reporters, as they were last shared out

    def __init__(self, names: Sequence[str], paths: Mapping[str, str]) -> None:
        super().__init__({name: name for name in names})
        self._paths = dict(paths)

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_divided", "_add_row")}

    def collect(self, model: Any) -> None:
        reporters = self.model_reporters
        if reporters != self._divided:
            self._divide()
        try:
            if self._for_mesa or self.agent_reporters or self.agenttype_reporters:
                self.model_reporters = self._for_mesa
                super().collect(model)
            self._add_row(model, self.model_vars)
        except BaseException:  # half a row would make the frame impossible, for good
            rows = min(map(len, self.model_vars.values()), default=0)
            for column in (*self.model_vars.values(), getattr(self, "_collection_steps", [])):
                del column[rows:]
            raise
        finally:
            self.model_reporters = reporters

    def retake_first_row(self, model: Any) -> None:
        """Read the model's columns again, if there is only that row."""
        if max(map(len, self.model_vars.values()), default=0) != 1:
            return
        self._divide()
        self._add_row(model, row := defaultdict(list))
        for name, reporter in self._for_mesa.items():
            if reporter == name and self.model_vars[name]:
                row[name].append(deepcopy(getattr(model, name)))
        for name, values in row.items():
            self.model_vars[name][:] = values

    def add_number(self, name: str, path: str, until_now: float) -> None:
        """Collect a further column, which has had one value in the rows so far."""
        if name not in self.model_vars:
            self.model_vars[name] = [until_now] * max(map(len, self.model_vars.values()), default=0)
            self.model_reporters[name], self._paths[name] = name, path

    def get_model_vars_dataframe(self) -> pd.DataFrame:
        frame = super().get_model_vars_dataframe()
        frame.attrs.update(self.constants)
        return frame

    def _divide(self) -> None:
        reporters = self._divided = dict(self.model_reporters)
        ours = [name for name in self._paths if reporters.get(name) == name]
        self._for_mesa: dict[str, Any] = {k: v for k, v in reporters.items() if k not in ours}
        if ours and not self._for_mesa and hasattr(self, "_collection_steps"):
            self._for_mesa = _TimeOnly()
        self._add_row = _row_adder(tuple((name, self._paths[name]) for name in ours))


class _TimeOnly(dict[str, Any]):
    """No reporters, yet true: Mesa 3.5 notes the time of a row only if it has some."""

    def __bool__(self) -> bool:
        return True


@functools.cache
def _row_adder(paths: tuple[tuple[str, str], ...]) -> Callable[[Any, Any], None]:
    """A function with a line for each column. A loop over them takes nearly twice as long."""
    lines = [f"columns[{name!r}].append(model.{path})" for name, path in paths] or ["pass"]
    names: dict[str, Any] = {}
    exec(compile(f"def add_row(model, columns): {'; '.join(lines)}", "<collector>", "exec"), names)
    return names["add_row"]
