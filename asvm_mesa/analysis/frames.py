"""Telling the runs in a frame apart, and finding the constants that its columns do not hold."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.common import checks
from asvm_mesa.common.parameters import Parameters, Variants
from asvm_mesa.engine.columns import COLUMNS

CONSTANTS = ("n", "n_edges", "mean_degree", "p", "q")
PARAMETERS = tuple(field.name for field in fields(Parameters))

Array = NDArray[Any]


def variants_among(columns: Iterable[str]) -> dict[str, Any]:
    """The variants' arguments among a table's columns, with their defaults.

    A subclass may measure something under such a name. That column follows ``updates`` in a table
    of runs, and has a standard error in a summary.
    """
    names = list(columns)
    given = names[: names.index("updates")] if "updates" in names else names
    return {
        field.name: field.default
        for field in fields(Variants)
        if field.name in given and f"{field.name}_se" not in names
    }


def parameters_in(frame: pd.DataFrame) -> list[str]:
    """The columns that tell parameter points apart."""
    names = frame.attrs.get("parameters") or (*PARAMETERS, *variants_among(frame.columns))
    return [name for name in names if name in frame]


@dataclass(frozen=True)
class Run:
    """The samples of one run in order of time, and the constants that are known."""

    columns: Mapping[str, NDArray[Any]]
    constants: Mapping[str, Any]

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self.columns:
            raise ValueError(f"the frame has no column {name!r}")
        return self.columns[name]

    def constant(self, name: str) -> float:
        known = self.constants
        if name == "n_edges" and name not in known and {"n", "mean_degree"} <= known.keys():
            return round(known["mean_degree"] * known["n"] / 2)
        if name not in known:
            raise ValueError(f"the frame does not say what {name} is: pass {name}= as a keyword")
        return known[name]

    def sweeps(self, name: str = "updates") -> NDArray[np.float64]:
        return self[name] / max(self.constant("n_edges"), 1)

    def before_tau(self) -> "Run":
        """The samples up to and including τ, which are all that the paper measures on."""
        late = self["updates"] > self.along(self.last(self["tau"]))
        return self._without(late) if late.any() else self

    # From a value for each sample to one for the run, and back. `Runs` does these for many runs.

    def first(self, values: Array) -> Any:
        return values[0] if len(values) else np.float64("nan")

    def last(self, values: Array) -> Any:
        return values[-1] if len(values) else np.float64("nan")

    def total(self, values: Array) -> Any:
        return values.sum()

    def least(self, values: Array) -> Any:
        return values.min(initial=np.inf)

    def along(self, value: Any) -> Any:
        return value

    def changes(self, values: Array) -> Array:
        """From each sample to the next; 0 at the last."""
        return np.diff(values, append=values[-1:])

    def _without(self, dropped: Array) -> "Run":
        return Run(
            {name: column[~dropped] for name, column in self.columns.items()}, self.constants
        )


@dataclass(frozen=True)
class Runs(Run):
    """Runs with the same constants, one after another. Each has a sample from before τ."""

    starts: Array
    lengths: Array

    def first(self, values: Array) -> Array:
        return values[self.starts]

    def last(self, values: Array) -> Array:
        return values[self.starts + self.lengths - 1]

    def total(self, values: Array) -> Array:
        return np.add.reduceat(values, self.starts)

    def least(self, values: Array) -> Array:
        return np.minimum.reduceat(values, self.starts)

    def along(self, value: Array) -> Array:
        return value.repeat(self.lengths)

    def changes(self, values: Array) -> Array:
        changes = super().changes(values)
        changes[self.starts - 1] = 0
        return changes

    def _without(self, dropped: Array) -> "Runs":
        return runs_of(super()._without(dropped).columns, self.constants, self.total(~dropped))


def runs_of(columns: Mapping[str, Array], constants: Mapping[str, Any], lengths: Array) -> Runs:
    return Runs(columns, constants, lengths.cumsum() - lengths, lengths)


def runs_in(frame: Any, given: Mapping[str, Any]) -> Iterator[Run]:
    """Each run in a frame, or in the list that ``batch_run`` returns.

    A constant is taken from ``given``, else from a column, else from ``frame.attrs``.
    """
    checks.known_names("keyword", given, CONSTANTS)
    frame = frame if isinstance(frame, pd.DataFrame) else pd.DataFrame(frame)
    if frame.empty or "updates" not in frame:
        raise ValueError("the frame must have rows and the model's columns, such as 'updates'")
    arrays = {name: frame[name].to_numpy() for name in frame}
    labels = {name: frame[name] for name in ("seed", *PARAMETERS) if name in frame}
    keys = [frame["RunId"]] if "RunId" in frame else []
    keys += [column for name, column in labels.items() if name != "initial"]
    group = np.zeros(len(frame), int)
    if keys:
        group = frame.groupby(keys, sort=False, dropna=False).ngroup().to_numpy()
    order = group.argsort(kind="stable")
    gap, same_group = np.diff(arrays["updates"][order]), np.diff(group[order]) == 0
    fresh = np.append(True, (gap != 0) | ~same_group)  # joined pieces of a run repeat a row
    begins = np.append(False, (gap < 0) | ~same_group)
    for rows in np.split(order[fresh], np.flatnonzero(begins[fresh])):
        columns = {name: array[rows] for name, array in arrays.items()}
        own = {name: columns[name][0] for name in CONSTANTS if name in columns}
        own = {name: value for name, value in own.items() if pd.notna(value)}
        yield Run(columns, {**frame.attrs, **own, **given})


def arguments_of(runs: Sequence[Run]) -> list[str]:
    """The columns that tell the points of these runs apart, a subclass's own arguments included.

    A study names them. ``batch_run`` puts them between its ``Step`` and the model's columns.
    """
    names = list(runs[0].columns)
    if named := runs[0].constants.get("parameters"):
        return [name for name in named if name in names]
    found = [name for name in (*PARAMETERS, *variants_among(names)) if name in names]
    given = names[names.index("Step") + 1 : names.index("updates")] if "Step" in names else []
    others = (name for name in given if name not in (*found, *COLUMNS, "rng"))
    return found + [name for name in others if _is_swept([run[name] for run in runs])]


def _is_swept(columns: list[Array]) -> bool:
    """Whether each run has one plain value throughout, and not all have the same."""
    if not all(pd.api.types.is_scalar(column[0]) for column in columns):
        return False
    values = [set(map(str, column)) for column in columns]
    return all(len(own) == 1 for own in values) and len(set().union(*values)) > 1


def one_run(frame: Any, given: Mapping[str, Any]) -> Run:
    first, *others = runs_in(frame, given)
    if others:
        raise ValueError(f"the frame holds {len(others) + 1} runs: select one")
    return first
