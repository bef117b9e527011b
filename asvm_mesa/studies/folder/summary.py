"""A study's summary: one row a point, as a frame, a CSV file and a picture."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from asvm_mesa.analysis.displaced import displaced_by
from asvm_mesa.analysis.settling import warn_of
from asvm_mesa.analysis.summary import Summary, headline, table_of
from asvm_mesa.analysis.threshold import apex_column, doubts_about_crossing
from asvm_mesa.common.atomic import atomic_write
from asvm_mesa.engine.columns import OUTCOMES
from asvm_mesa.pictures import style
from asvm_mesa.pictures.plots import plot_estimate
from asvm_mesa.studies.design.study import describe
from asvm_mesa.studies.folder.parts import RESULTS, Part, list_parts
from asvm_mesa.studies.folder.tables import joined
from asvm_mesa.studies.folder.writing import StudyFolder

_ROWS_AT_ONCE = 5000
_MOST_LINES = 12
_SIZES = ["n", "n_edges"]  # which differ between runs that each draw their network


def summary_of(folder: StudyFolder, *, refined: bool = False) -> pd.DataFrame:
    """The swept parameters come first, then the estimates, then the fixed parameters.

    It warns of estimates that look sound and are not, and of a misleading crossing of ξ unless the
    caller reports ``refined`` thresholds in its place.
    """
    study, parts = folder.study, list_parts(folder.path / RESULTS)
    extras, own = study.model.extra_columns, folder.manifest["study"]["summary_columns"]
    is_drawn = any(callable(point.arguments.get("initial")) for point in study.points)
    rows, summaries, doubts, sizes = [], [], [], []
    for point in study.points:
        summary, size = Summary(extras, point.values, own), Summary(_SIZES)
        for runs in _batches(parts[point.key], folder.path / RESULTS):
            summary.add(runs)
            if is_drawn:
                size.add(runs[_SIZES])
        values = folder.values(point)
        swept = {name: values[name] for name in study.swept}
        rows.append(swept | summary.row() | values)
        sizes.append({f"mean_{name}": mean for name, mean in size.row().items() if name != "runs"})
        summaries.append(summary)
        doubts.append((swept, summary.settling.doubt()))
    frame = table_of([row | size | row for row, size in zip(rows, sizes, strict=True)], summaries)
    last = [name for name in (*values, *sizes[0]) if name not in study.swept]
    frame = frame[list(dict.fromkeys([*(name for name in frame if name not in last), *last]))]
    frame = frame.drop(columns=_without_meaning(frame, values, own))
    words = {name: None for summary in summaries for name in summary.shares_of_own_outcomes()}
    frame.attrs.update(parameters=list(values), swept=study.swept, outcomes=[*OUTCOMES, *words])
    if displaced := displaced_by(extras):
        frame.attrs["displaced"] = sorted(displaced)
    if own:
        frame.attrs["summary_columns"] = own
    warn_of([*doubts, *(() if refined or own else _doubts_about_crossings(frame))])
    return frame


def _without_meaning(
    summary: pd.DataFrame, parameters: Collection[str], own: list[str]
) -> list[str]:
    """The parameters that no point has and, in a model that is not about camps, ξ and its like."""
    names = [*parameters, *(name for name in summary if own and f"{name}_se" in summary)]
    empty = [name for name in names if name not in own and summary[name].isna().all()]
    errors = [f"{name}_se" for name in empty if name not in parameters]
    return [*empty, *errors]


def _doubts_about_crossings(summary: pd.DataFrame) -> Iterator[tuple[dict[str, Any], str]]:
    if "p" not in summary.attrs["swept"]:
        return
    others = [name for name in summary.attrs["swept"] if name != "p"]
    lines: Any = summary.groupby(others, dropna=False, sort=False) if others else [((), summary)]
    for values, line in lines:
        for doubt in doubts_about_crossing(line, apex_column(line)):
            yield dict(zip(others, values, strict=True)), doubt


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write a table in which a spreadsheet takes no text for a formula."""

    def as_text(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell

    with atomic_write(path) as file:
        frame.map(as_text).rename(columns=as_text).to_csv(file, index=False)


def draw_summary(summary: pd.DataFrame, path: Path) -> None:
    """The main estimates against the parameter with the most values, in a line for the rest."""
    swept = sorted(summary.attrs["swept"], key=lambda name: -summary[name].nunique())
    x, *others = swept or ["p" if "p" in summary else "runs"]
    by = others[0] if others else None
    names = headline(summary)
    rows = 1 if len(names) < 4 else 2
    figure = style.new_figure(11, 4 * rows)
    if len(others) > 1:
        by = "other parameters"
        summary = summary.assign(**{by: list(map(describe, summary[others].to_dict("records")))})
    title = "Means with standard errors"
    if by and (lines := summary[by].nunique()) > _MOST_LINES:
        summary = summary[summary[by].isin(summary[by].unique()[:_MOST_LINES])]
        title += f" (the first {_MOST_LINES} of {lines} lines)"
    for ax, name in zip(figure.subplots(rows, len(names) // rows).flat, names, strict=True):
        plot_estimate(summary, name, ax, x=x, by=by)
        if legend := ax.get_legend():
            legend.remove()
    if legend:
        handles, labels = ax.get_legend_handles_labels()
        heading = legend.get_title().get_text()
        figure.legend(handles, labels, title=heading, loc="outside right center", frameon=False)
    figure.suptitle(title)
    style.save(figure, path)


def _batches(parts: list[Part], folder: Path) -> Iterator[pd.DataFrame]:
    """Rows in batches of one size, so that the sums do not depend on how the work was split."""
    held: list[pa.Table] = []
    for part in parts:
        held.append(part.read(folder))
        while sum(map(len, held)) > _ROWS_AT_ONCE:
            table = joined(held)
            yield table[:_ROWS_AT_ONCE].to_pandas()
            held = [table[_ROWS_AT_ONCE:]]
    yield joined(held).to_pandas()
