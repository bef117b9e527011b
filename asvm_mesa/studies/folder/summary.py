"""A study's summary: one row a point, as a frame, a CSV file and a picture."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from asvm_mesa.analysis.displaced import displaced_by
from asvm_mesa.analysis.settling import warn_of
from asvm_mesa.analysis.summary import Summary
from asvm_mesa.analysis.threshold import apex_column, doubts_about_crossing
from asvm_mesa.common.atomic import atomic_write
from asvm_mesa.pictures import style
from asvm_mesa.pictures.plots import plot_estimate
from asvm_mesa.studies.design.study import describe
from asvm_mesa.studies.folder.parts import RESULTS, Part, list_parts
from asvm_mesa.studies.folder.writing import StudyFolder

_ROWS_AT_ONCE = 5000
_MOST_LINES = 12


def summary_of(folder: StudyFolder, *, refined: bool = False) -> pd.DataFrame:
    """The swept parameters come first, then the estimates, then the fixed parameters.

    It warns of estimates that look sound and are not, and of a misleading crossing of ξ unless the
    caller reports ``refined`` thresholds in its place.
    """
    study, parts, rows, doubts = folder.study, list_parts(folder.path / RESULTS), [], []
    for point in study.points:
        summary = Summary(study.model.extra_columns, point.values)
        for runs in _batches(parts[point.key], folder.path / RESULTS):
            summary.add(runs)
        values = folder.values(point)
        swept = {name: values[name] for name in study.swept}
        rows.append(swept | summary.row() | values)
        doubts.append((swept, summary.settling.doubt()))
    frame = pd.DataFrame(rows)
    frame = frame.drop(columns=[name for name in values if frame[name].isna().all()])
    frame.attrs.update(parameters=list(values), swept=study.swept)
    if displaced := displaced_by(study.model.extra_columns):
        frame.attrs["displaced"] = sorted(displaced)
    warn_of([*doubts, *(() if refined else _doubts_about_crossings(frame))])
    return frame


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
        frame.map(as_text).to_csv(file, index=False)


def draw_summary(summary: pd.DataFrame, path: Path) -> None:
    """Four estimates against the parameter with the most values, with a line for the others."""
    swept = sorted(summary.attrs["swept"], key=lambda name: -summary[name].nunique())
    x, *others = swept or ["p"]
    by = others[0] if others else None
    figure = style.new_figure(11, 8)
    if len(others) > 1:
        by = "other parameters"
        summary = summary.assign(**{by: list(map(describe, summary[others].to_dict("records")))})
    title = "Means with standard errors"
    if by and (lines := summary[by].nunique()) > _MOST_LINES:
        summary = summary[summary[by].isin(summary[by].unique()[:_MOST_LINES])]
        title += f" (the first {_MOST_LINES} of {lines} lines)"
    names = (apex_column(summary), "inv_tau", "sweeps", "consensus_plus")
    for ax, name in zip(figure.subplots(2, 2).flat, names, strict=True):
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
            table = pa.concat_tables(held, promote_options="default")
            yield table[:_ROWS_AT_ONCE].to_pandas()
            held = [table[_ROWS_AT_ONCE:]]
    yield pa.concat_tables(held, promote_options="default").to_pandas()
