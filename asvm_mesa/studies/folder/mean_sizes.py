"""The sizes of networks that are drawn for each run, which may differ between replicates."""

import pandas as pd
import pyarrow as pa

from asvm_mesa.studies.folder.parts import RESULTS, list_parts
from asvm_mesa.studies.folder.writing import StudyFolder

_SIZES = ["n", "n_edges"]


def add_mean_sizes(summary: pd.DataFrame, folder: StudyFolder) -> None:
    """Give a summary, with its row for each point, ``mean_n`` and ``mean_n_edges`` if need be."""
    points = folder.study.points
    if not any(callable(point.arguments.get("initial")) for point in points):
        return
    results = folder.path / RESULTS
    parts, rows = list_parts(results), []
    for point in points:
        runs = pa.concat_tables(part.read(results).select(_SIZES) for part in parts[point.key])
        rows.append(runs.to_pandas().agg(["mean", "sem"]))
    for size in _SIZES:
        for name, statistic in ((f"mean_{size}", "mean"), (f"mean_{size}_se", "sem")):
            if name not in summary:  # else it is a subclass's
                summary[name] = [row.loc[statistic, size] for row in rows]
