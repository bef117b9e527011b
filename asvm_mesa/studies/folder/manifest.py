"""``manifest.json``: which study a folder holds, and what made it."""

import json
import platform
from collections.abc import Container, Iterable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from asvm_mesa import __version__
from asvm_mesa.common.atomic import atomic_write
from asvm_mesa.studies.design.points import later_arguments
from asvm_mesa.studies.design.study import Study, describe
from asvm_mesa.studies.fingerprint.comparing import after_an_upgrade, refuse_changes, to_store
from asvm_mesa.studies.fingerprint.release_0_1 import old_digests
from asvm_mesa.studies.fingerprint.release_0_2 import stops_its_runs
from asvm_mesa.studies.folder.tables import FIRST_VARIANTS, parameter_types

NAME = "manifest.json"
FORMAT = "asvm-mesa study"
FORMAT_VERSION = 1
_PACKAGES = ("mesa", "numpy", "numba", "networkx", "pandas", "pyarrow")
_FIXED = ("seed", "max_sweeps", "every", "traces", "model", "extra_columns")

Manifest = dict[str, Any]
Searched = dict[str, dict[str, Any]]  # for each threshold, its max_sweeps and all parameters but p


def new_manifest(study: Study, searched: Searched | None = None) -> Manifest:
    """A search has no fixed ``runs``, and adds its ``points`` as it comes to them."""
    points = {point.key: point.values for point in study.points}
    versions = {"asvm-mesa": __version__, "python": platform.python_version()}
    search = {"runs": 0, "max_sweeps": None, "points": {}, "searched": searched}
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "versions": versions | {name: version(name) for name in _PACKAGES},
        "earlier_versions": [],
        "study": {
            "runs": study.runs,
            **study.settings(),
            "parameter_types": parameter_types(list(points.values())),
            "points": points,
            "withheld": {point.key: point.withheld for point in study.points if point.withheld},
            **(search if searched else {}),
        },
        "code": to_store(study.fingerprints, {}),
    }


def continued(
    old: Manifest, new: Manifest, stored: Sequence[tuple[str, range]], study: Study
) -> Manifest:
    """The manifest for going on from ``old``. Every stored run must belong to the new study."""
    was, now = old["study"], new["study"]
    if ("searched" in was) != ("searched" in now):
        raise ValueError(f"it was made by asvm {'threshold' if 'searched' in was else 'sweep'}")
    for name in _FIXED:
        if was[name] != now[name]:
            raise ValueError(f"its {name} is {was[name]!r}, not {now[name]!r}")
    code = old.get("code", {})
    if old["versions"]["asvm-mesa"] != __version__:
        code = after_an_upgrade(code, study.fingerprints)
    if "code" in old:
        refuse_changes(code, study.fingerprints)
    elif was["model_code"] != now["model_code"] and was["model_code"] not in old_digests(
        study.model
    ):
        raise ValueError(f"the code of {now['model']} has changed")
    elif stops_its_runs(study.model):
        raise ValueError(
            f"release {other_release(old)}, which began it, let a run go on after a rule of "
            f"{now['model']} had set running = False, and this one ends the run there. The stored "
            "runs still open with load_results"
        )
    _check_kept(old, new, was["searched"] if "searched" in was else dict(stored))
    _check_types(was["parameter_types"], now["parameter_types"], later_arguments(study.model))
    kept = _continued_search(was, now) if "searched" in now else _continued_grid(was, now, stored)
    earlier = [v for v in (*old["earlier_versions"], old["versions"]) if v != new["versions"]]
    code = to_store(study.fingerprints, code)
    return {**new, "earlier_versions": earlier, "study": now | kept, "code": code}


def other_release(manifest: Manifest) -> str | None:
    """The release that began the study, unless it is this one."""
    first = [*manifest["earlier_versions"], manifest["versions"]][0]["asvm-mesa"]
    return first if first != __version__ or "code" not in manifest else None


def _continued_grid(was: Manifest, now: Manifest, stored: Sequence[tuple[str, range]]) -> Manifest:
    if any(replicates.stop > now["runs"] for _, replicates in stored):
        raise ValueError(f"it was made with runs = {was['runs']}, more than {now['runs']}")
    return {"points": _under_first_names(was["points"], now["points"])}


def _continued_search(was: Manifest, now: Manifest) -> Manifest:
    for key, values in was["searched"].items():
        if (limit := values["max_sweeps"]) != (new := now["searched"][key]["max_sweeps"]):
            raise ValueError(f"its max_sweeps is {limit!r}, not {new!r}")
    searched = _under_first_names(was["searched"], now["searched"])
    labels = {_line(at): _on_line(searched[key]) for key, at in was["searched"].items()}
    points = {key: at | labels[_line(at)] for key, at in was["points"].items()}
    return {"points": points, "searched": searched}


def _on_line(values: Manifest) -> Manifest:
    """The values that a threshold shares with each of its points."""
    return {name: value for name, value in values.items() if name not in ("p", "max_sweeps")}


def _line(values: Manifest) -> str:
    return json.dumps(_on_line(values), sort_keys=True)


def _check_kept(old: Manifest, new: Manifest, keys: Iterable[str]) -> None:
    was, now = (m["study"].get("searched", m["study"]["points"]) for m in (old, new))
    for key in keys:
        values = was.get(key, {})
        then, given = (m["study"].get("withheld", {}).get(key, {}) for m in (old, new))
        if key in now and "withheld" in old["study"] and then != given:
            raise ValueError(
                f"its runs had {describe(then) or 'other arguments'}, which the class does not "
                "pass on to super().__init__"
            )
        if key in now:  # which is the same for a variant's default and for a class's own choice
            labels = values.keys() & FIRST_VARIANTS if "code" in old else ()
            if all(values[name] == now[key].get(name) for name in labels):
                continue
        if not values.get("initial") or not any(
            values.items() <= at.items() for at in now.values()
        ):
            raise ValueError(f"it has runs at {describe(values)}, which this study lacks")
        reason = f"the content of {values['initial']} has changed"
        if release := other_release(old):
            reason += (
                f", or release {release}, which began the study, read it otherwise than this one "
                "does. Earlier releases misread some files, so look at the network with `asvm "
                "info`, and compare its size with n and n_edges in the stored runs. Those still "
                "open with load_results, but cannot be mixed with runs on another network"
            )
        raise ValueError(reason)


def _check_types(was: Manifest, now: Manifest, may_come: Container[str]) -> None:
    for name in sorted(was.keys() | now.keys()):
        if name not in was and name not in may_come:
            raise ValueError(f"its results have no column for {name}")
        if name in was and was[name] != now.get(name):
            raise ValueError(f"its {name} is of the type {was[name]}, not {now.get(name)}")


def _under_first_names(was: Manifest, now: Manifest) -> Manifest:
    """A point keeps the name under which its first runs were stored, should a file be renamed."""
    return {key: {**at, "initial": (was.get(key) or at)["initial"]} for key, at in now.items()}


def read_manifest(folder: Path) -> Manifest:
    path = folder / NAME
    if not path.is_file():
        raise ValueError(f"{folder} holds no study: it has no {NAME}")
    try:
        manifest = json.loads(path.read_bytes())
        if manifest["format"] != FORMAT:
            raise KeyError("format")
        later = manifest["format_version"] > FORMAT_VERSION
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{path} is damaged, or is not the manifest of a study") from None
    if later:
        raise ValueError(
            f"{folder} has format version {manifest['format_version']}, and this release reads "
            f"up to {FORMAT_VERSION}: upgrade asvm-mesa"
        )
    return manifest


def write_manifest(folder: Path, manifest: Manifest) -> None:
    with atomic_write(folder / NAME) as file:
        file.write(json.dumps(manifest, indent=1).encode())
