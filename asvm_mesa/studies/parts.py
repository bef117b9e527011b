"""The Parquet files of a study, each named after the runs that it holds.

A part appears whole or not at all, so the listing of ``results/`` is the record of what is done.
"""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from asvm_mesa.common.atomic import atomic_write

RESULTS, TRACES = "results", "traces"
_NAME = re.compile(r"([0-9a-f]{16})-(\d{10})-(\d{10})\.parquet")


class Part(NamedTuple):
    key: str
    replicates: range

    def path(self, folder: Path) -> Path:
        return folder / f"{self.key}-{self.replicates.start:010}-{self.replicates.stop:010}.parquet"

    def write(self, folder: Path, table: pa.Table) -> None:
        with atomic_write(self.path(folder)) as file:
            pq.write_table(table, file, compression="zstd")

    def read(self, folder: Path) -> pa.Table:
        try:
            with pq.ParquetFile(self.path(folder)) as file:
                return file.read(use_threads=False)
        except (pa.ArrowException, OSError) as error:
            if isinstance(error, PermissionError):
                raise
            raise ValueError(
                f"{self.path(folder)} is missing or damaged: run the study again to make it anew"
            ) from None


def list_parts(folder: Path) -> dict[str, list[Part]]:
    """The parts of each point, in order of replicate."""
    parts: dict[str, list[Part]] = defaultdict(list)
    for name in sorted(path.name for path in folder.glob("*.parquet")):
        if match := _NAME.fullmatch(name):
            part = Part(match[1], range(int(match[2]), int(match[3])))
            if parts[part.key] and (last := parts[part.key][-1]).replicates.stop > int(match[2]):
                raise ValueError(f"{last.path(folder)} and {name} hold the same runs: remove one")
            parts[part.key].append(part)
    return parts
