"""A study's folder while it is being written: locked, checked against the study, and mended."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

import pyarrow as pa

from asvm_mesa.common import locks
from asvm_mesa.common.atomic import UNFINISHED
from asvm_mesa.common.warning import warn
from asvm_mesa.studies.design.initial import Unreadable
from asvm_mesa.studies.design.points import Point
from asvm_mesa.studies.design.study import Study
from asvm_mesa.studies.fingerprint.comparing import note_writes
from asvm_mesa.studies.folder import manifest
from asvm_mesa.studies.folder.parts import RESULTS, TRACES, ColumnList, Part, list_parts
from asvm_mesa.studies.folder.tables import LABELS, with_parameters

SUMMARY = "summary.csv"


@dataclass(frozen=True)
class StudyFolder:
    path: Path
    study: Study
    manifest: manifest.Manifest
    columns: Mapping[str, ColumnList]  # by the name of the subfolder
    runs: Mapping[str, int] = field(default_factory=dict)  # by key, where not the study's

    def missing(self) -> Iterator[tuple[Point, range]]:
        """The stretches of replicates that are still to run."""
        parts = list_parts(self.path / RESULTS)
        for point in self.study.points:
            start, runs = 0, self.runs.get(point.key, self.study.runs)
            for done in [*(part.replicates for part in parts[point.key]), range(0)]:
                if gap := range(start, min(done.start, runs) if done else runs):
                    yield point, gap
                start = done.stop

    def values(self, point: Point) -> dict[str, object]:
        return self.manifest["study"]["points"][point.key]

    def store(
        self, point: Point, replicates: range, results: pa.Table, traces: pa.Table | None
    ) -> None:
        """Save finished runs. Their results go last, since those mark them as done."""
        types = self.manifest["study"]["parameter_types"]
        for kind, table in ((TRACES, traces), (RESULTS, results)):
            if table is not None:
                whole = with_parameters(table, self.values(point), types)
                self.columns[kind].add(whole.schema)
                Part(point.key, replicates).write(self.path / kind, whole)


@contextmanager
def open_folder(
    path: Path, study: Study, searched: manifest.Searched | None = None
) -> Iterator[StudyFolder]:
    """Take a folder for this study. Its lock ends with the process, however that ends."""
    path.mkdir(parents=True, exist_ok=True)
    with ExitStack() as held:
        try:
            held.enter_context(locks.lock(path / ".lock", wait=False))
        except locks.Busy:
            raise ValueError(f"another process is writing to {path}") from None
        current = _manifest_for(path, study, searched)
        manifest.write_manifest(path, current)
        kinds = [RESULTS, TRACES] if study.traces else [RESULTS]
        for kind in kinds:
            (path / kind).mkdir(exist_ok=True)
        columns = _mend(path, kinds)
        try:
            yield StudyFolder(path, study, current, columns)
        finally:
            if note_writes(current["code"], study.fingerprints):
                manifest.write_manifest(path, current)


@contextmanager
def reading_for(path: str | os.PathLike[str]) -> Iterator[None]:
    """Where an earlier release ran on a file that this one refuses, say what that means."""
    try:
        yield
    except Unreadable as error:
        release = None
        with suppress(ValueError, KeyError):
            release = manifest.other_release(manifest.read_manifest(Path(path)))
        if not release:
            raise
        raise ValueError(
            f"{error}. Until that is settled, the study in {path} cannot go on: release {release} "
            "began it, and may have misread the file. Its runs still open with load_results. It "
            "resumes if the options under [reading] give the network that those runs had; if the "
            "right reading is another, use another folder"
        ) from None


def _manifest_for(
    path: Path, study: Study, searched: manifest.Searched | None
) -> manifest.Manifest:
    new = manifest.new_manifest(study, searched)
    if not (path / manifest.NAME).exists():
        for name in (RESULTS, TRACES, SUMMARY):
            if (path / name).exists():
                raise ValueError(f"{path} has a {name} of its own and no study: use another folder")
        return new
    old, stored = manifest.read_manifest(path), _all_parts(path / RESULTS)
    try:
        current = manifest.continued(old, new, stored, study) if stored else new
    except KeyError as error:
        raise ValueError(f"{path / manifest.NAME} is damaged: it lacks {error}") from None
    except ValueError as reason:
        raise ValueError(f"{path} holds a different study: {reason}; use another folder") from None
    if stored and study.fingerprints and "code" not in old:
        warn(
            f"{path} is from an earlier release, which kept no record of the constants, class "
            "attributes and helper functions that your code uses. If you have changed one since, "
            "use another folder. From now on such a change is refused"
        )
    for key in sorted({key for key, _ in stored} & old["study"]["points"].keys())[:1]:
        _note_corrected_labels(path, old["study"]["points"][key], current["study"]["points"][key])
    return current


def _note_corrected_labels(
    path: Path, was: Mapping[str, object], now: Mapping[str, object]
) -> None:
    for name in LABELS:
        if was.get(name) != now.get(name):
            done = "drew it for each run" if now[name] is None else f"had fixed it at {now[name]}"
            warn(
                f"the runs stored in {path} say {name} = {was[name]}, but the class {done}. "
                "load_results now corrects that, and the files stay as they are"
            )


def _mend(path: Path, kinds: list[str]) -> dict[str, ColumnList]:
    """Clear away what a crash left, and set damaged parts aside so that they are made anew."""
    for folder in (path, *(path / kind for kind in kinds)):
        for draft in folder.glob(UNFINISHED):
            draft.unlink()
    schemas: dict[str, list[pa.Schema]] = {kind: [] for kind in kinds}
    for part in _all_parts(path / RESULTS):
        try:
            for kind in kinds:
                if (schema := part.read_as_stored(path / kind).schema) not in schemas[kind]:
                    schemas[kind].append(schema)
        except ValueError:
            warn(f"{part.path(path / kind)} is missing or damaged, and its runs will run again")
            file = part.path(path / RESULTS)
            file.replace(file.with_name(f".{file.name}.damaged"))
    for part in set(_all_parts(path / TRACES)) - set(_all_parts(path / RESULTS)):
        part.path(path / TRACES).unlink()
    return {kind: ColumnList(path / kind, schemas[kind]) for kind in kinds}


def _all_parts(folder: Path) -> list[Part]:
    return list(chain.from_iterable(list_parts(folder).values()))
