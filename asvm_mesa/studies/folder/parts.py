"""The Parquet files of a study, each named after the runs that it holds.

A part appears whole or not at all, so the listing of ``results/`` is the record of what is done.

Its footer's metadata holds a seal: the SHA-256 of the file's name and of all its bytes, with zeros
in the place of the seal's digits. Parquet's own checksums would cover neither headers nor footer.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from asvm_mesa.common.atomic import atomic_write
from asvm_mesa.studies.folder.tables import (
    FIRST_RESULT_COLUMNS,
    FIRST_TRACE_COLUMNS,
    with_all_estimates,
)

RESULTS, TRACES = "results", "traces"
COLUMNS_FILE = "0-columns.parquet"  # sorts before every part
_NAME = re.compile(r"([0-9a-f]{16})-(\d{10})-(\d{10})\.parquet")
# Either mark shows that a part has a seal, so damage to one does not pass it off as an old part.
_SEAL_KEY, _SEAL_PREFIX = b"asvm-mesa:seal", b"whole-file-sha256:"
_BLANK = b"0" * 64


class Part(NamedTuple):
    key: str
    replicates: range

    def path(self, folder: Path) -> Path:
        return folder / f"{self.key}-{self.replicates.start:010}-{self.replicates.stop:010}.parquet"

    def write(self, folder: Path, table: pa.Table) -> None:
        sink = pa.BufferOutputStream()
        with pq.ParquetWriter(sink, table.schema, compression="zstd") as writer:
            writer.write_table(table)
            writer.add_key_value_metadata({_SEAL_KEY: _SEAL_PREFIX + _BLANK})
        content = bytearray(sink.getvalue())
        place, seal = _seal(self.path(folder).name, content)
        content[place] = seal
        with atomic_write(self.path(folder)) as file:
            file.write(content)

    def read(self, folder: Path) -> pa.Table:
        """The checked table. Estimates that its release did not have yet are there, and empty."""
        table = self.read_as_stored(folder)
        return with_all_estimates(table) if folder.name == RESULTS else table

    def read_as_stored(self, folder: Path) -> pa.Table:
        path = self.path(folder)
        try:
            content = path.read_bytes()
            if _SEAL_KEY not in content and _SEAL_PREFIX not in content:
                return self._plausible(_parse(content), folder.name)
            place, seal = _seal(path.name, content)
            if content[place] != seal:
                raise ValueError("the seal is broken")
            return _parse(content)
        except (PermissionError, MemoryError):
            raise
        except (pa.ArrowException, OSError, ValueError):
            raise ValueError(
                f"{path} is missing or damaged: run the study again to make it anew"
            ) from None

    def _plausible(self, table: pa.Table, kind: str) -> pa.Table:
        """What can be checked in a part of release 0.1.0, which has no seal."""
        table.validate(full=True)
        columns = FIRST_RESULT_COLUMNS if kind == RESULTS else FIRST_TRACE_COLUMNS
        if not set(columns) <= set(table.column_names):
            raise ValueError("a column is missing")
        if table["replicate"].unique().to_pylist() != list(self.replicates):
            raise ValueError("it holds other runs than its name says")
        return table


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


class ColumnList:
    """Where parts differ in their columns, a file with no rows lists them all.

    ``pandas.read_parquet`` takes a folder's columns from its first file.
    """

    def __init__(self, folder: Path, stored: Iterable[pa.Schema]) -> None:
        self._folder, self._schemas = folder, dict.fromkeys(stored)  # an ordered set
        self._write()

    def add(self, schema: pa.Schema) -> None:
        if schema not in self._schemas:
            self._schemas[schema] = None
            self._write()

    def _write(self) -> None:
        whole = schemas = list(self._schemas)
        if self._folder.name == RESULTS:
            whole = [with_all_estimates(schema.empty_table()).schema for schema in schemas]
        if len(schemas) <= 1 and whole == schemas:
            (self._folder / COLUMNS_FILE).unlink(missing_ok=True)
            return
        with atomic_write(self._folder / COLUMNS_FILE) as file:
            pq.write_table(pa.unify_schemas(whole).empty_table(), file)


def _seal(name: str, content: bytes | bytearray) -> tuple[slice, bytes]:
    """Where the seal's digits are, and what they should be."""
    start = content.rindex(_SEAL_PREFIX) + len(_SEAL_PREFIX)
    stop, view = start + len(_BLANK), memoryview(content)
    sha = hashlib.sha256(name.encode())
    for piece in (view[:start], _BLANK, view[stop:]):
        sha.update(piece)
    return slice(start, stop), sha.hexdigest().encode()


def _parse(content: bytes) -> pa.Table:
    with pq.ParquetFile(pa.BufferReader(content)) as file:
        return file.read(use_threads=False).replace_schema_metadata()
