"""Running a study from start to summary."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from asvm_mesa.studies.design.study import load_study
from asvm_mesa.studies.folder.summary import draw_summary, summary_of, write_csv
from asvm_mesa.studies.folder.writing import SUMMARY, open_folder, reading_for
from asvm_mesa.studies.running.dispatch import complete
from asvm_mesa.studies.running.workers import open_workers


def sweep(
    study: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: Any = None,
    traces: bool = False,
    agents: bool = False,
    progress: bool = True,
) -> pd.DataFrame:
    """Run a study into a folder, or resume or extend the one that is there.

    Parameters
    ----------
    study
        The path of a study file, or a dictionary with the same keys. In a dictionary, ``model``
        may be a class, ``initial`` a graph, a complex or a function of a seed, and ``points`` a
        data frame.
    out
        The folder for the results, the manifest, ``summary.csv`` and ``summary.png``.
    workers
        The number of local processes; by default one for each core.
    scheduler
        A Dask cluster to run on instead: its scheduler's address, a cluster object or a client.
    traces
        Keep every sample of every run, as ``traces = true`` in the study does.
    agents
        Run the model as agents, as ``agents = true`` in the study does. The runs are the same.
    progress
        Show a progress bar.

    Returns
    -------
    pandas.DataFrame
        The summary: one row for each parameter point. ``load_results`` gives one for each run.
    """
    switches = {"traces": traces, "agents": agents}
    with reading_for(out):
        checked = load_study(study, **{name: True for name, is_on in switches.items() if is_on})
    with open_workers(workers, scheduler) as pool, open_folder(Path(out), checked) as folder:
        complete(folder, pool, "Study" if progress else None)
        summary = summary_of(folder)
        write_csv(summary, folder.path / SUMMARY)
        draw_summary(summary, folder.path / "summary.png")
    return summary
