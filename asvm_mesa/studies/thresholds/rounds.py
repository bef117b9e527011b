"""Running the searches of all lines side by side, a round at a time, in a study's folder."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import pandas as pd
import pyarrow as pa

from asvm_mesa.studies.folder.manifest import write_manifest
from asvm_mesa.studies.folder.parts import RESULTS, Part, list_parts
from asvm_mesa.studies.folder.writing import StudyFolder
from asvm_mesa.studies.running.dispatch import run_missing
from asvm_mesa.studies.running.progress import Progress, progress_bar
from asvm_mesa.studies.running.workers import Workers
from asvm_mesa.studies.thresholds.lines import Line
from asvm_mesa.studies.thresholds.search import Found, Request, search

_COLUMNS = ["p", "m0", "n", "n_edges", "m", "rho", "tau", "outcome", "sweeps", "xi", "diversity"]


class Result(NamedTuple):
    line: Line
    found: Found
    runs: pd.DataFrame  # those that this search used


def search_lines(
    folder: StudyFolder,
    lines: list[Line],
    precision: float,
    budget: int,
    workers: Workers,
    progress: str | None,
) -> list[Result]:
    """A search that was stopped starts again, and finds the runs that it asks for in the folder."""
    searches = [search(precision, budget) for _ in lines]
    requests = {i: next(steps) for i, steps in enumerate(searches)}
    used: list[dict[float, pa.Table]] = [{} for _ in lines]
    found: dict[int, Found] = {}
    with progress_bar(progress) as bar:
        while requests:
            bar.set_postfix_str(f"{len(found)} of {len(lines)} done")
            _run(folder, [(lines[i], request) for i, request in requests.items()], workers, bar)
            parts = list_parts(folder.path / RESULTS)
            for i, request in requests.copy().items():
                for p, count in request.items():
                    stored = parts[lines[i].at(p).key]
                    used[i][p] = _extended(used[i].get(p), count, stored, folder, lines[i].apex)
                apexes = {p: used[i][p][lines[i].apex].to_numpy() for p in request}
                try:
                    requests[i] = searches[i].send(apexes)
                except StopIteration as end:
                    found[i] = end.value
                    del requests[i]
        bar.set_postfix_str(f"{len(found)} of {len(lines)} done")
    return [
        Result(line, found[i], pa.concat_tables(used[i].values()).to_pandas())
        for i, line in enumerate(lines)
    ]


def _run(
    folder: StudyFolder, requests: list[tuple[Line, Request]], workers: Workers, bar: Progress
) -> None:
    """Enter the points in the manifest, and make the runs that they lack."""
    record: Mapping[str, dict] = folder.manifest["study"]
    for line, request in requests:
        name = {"initial": record["searched"][line.point.key]["initial"]}
        record["points"].update({point.key: point.values | name for point in map(line.at, request)})
    write_manifest(folder.path, folder.manifest)
    for limit in sorted({line.max_sweeps for line, _ in requests}):
        wanted = [
            (line.at(p), count)
            for line, request in requests
            if line.max_sweeps == limit
            for p, count in request.items()
        ]
        study = replace(folder.study, max_sweeps=limit, points=[point for point, _ in wanted])
        runs = {point.key: count for point, count in wanted}
        run_missing(replace(folder, study=study, runs=runs), workers, bar.update)


def _extended(
    held: pa.Table | None, count: int, stored: Iterable[Part], folder: StudyFolder, apex: str
) -> pa.Table:
    """A point's first ``count`` runs, of which ``held`` were read before. There may be more."""
    tables, start = ([], 0) if held is None else ([held], len(held))
    for part in stored:
        if part.replicates.stop > start and part.replicates.start < count:
            table = part.read(folder.path / RESULTS)
            table = table.select([name for name in table.schema.names if name in (*_COLUMNS, apex)])
            tables.append(table[max(start - part.replicates.start, 0) :])
    return pa.concat_tables(tables)[:count]
