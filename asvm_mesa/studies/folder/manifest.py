"""``manifest.json``: which study a folder holds, and what made it."""

import json
import platform
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

from asvm_mesa import __version__
from asvm_mesa.common.atomic import atomic_write
from asvm_mesa.studies.design.study import Study, describe
from asvm_mesa.studies.fingerprint.release_0_1 import old_digests
from asvm_mesa.studies.folder.tables import parameter_types

NAME = "manifest.json"
FORMAT = "asvm-mesa study"
FORMAT_VERSION = 1
_PACKAGES = ("mesa", "numpy", "numba", "networkx", "pandas", "pyarrow")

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
            **(search if searched else {}),
        },
    }


def continued(
    old: Manifest, new: Manifest, stored: Iterable[tuple[str, range]], model: type
) -> Manifest:
    """The manifest for going on from ``old``. Every stored run must belong to the new study."""
    was, now = old["study"], new["study"]
    if ("searched" in was) != ("searched" in now):
        raise ValueError(f"it was made by asvm {'threshold' if 'searched' in was else 'sweep'}")
    for name in now:
        if name not in ("runs", "points", "searched") and was[name] != now[name]:
            if name != "model_code":
                raise ValueError(f"its {name} is {was[name]!r}, not {now[name]!r}")
            if was[name] not in old_digests(model):
                raise ValueError(f"the code of {now['model']} has changed")
    kept = _continued_search(was, now) if "searched" in now else _continued_grid(was, now, stored)
    earlier = [v for v in (*old["earlier_versions"], old["versions"]) if v != new["versions"]]
    return {**new, "earlier_versions": earlier, "study": now | kept}


def _continued_grid(was: Manifest, now: Manifest, stored: Iterable[tuple[str, range]]) -> Manifest:
    for key, replicates in stored:
        _check_kept(key, was["points"], now["points"])
        if replicates.stop > now["runs"]:
            raise ValueError(f"it was made with runs = {was['runs']}, more than {now['runs']}")
    return {"points": _under_first_names(was["points"], now["points"])}


def _continued_search(was: Manifest, now: Manifest) -> Manifest:
    for key, values in was["searched"].items():
        _check_kept(key, was["searched"], now["searched"])
        if (limit := values["max_sweeps"]) != (new := now["searched"][key]["max_sweeps"]):
            raise ValueError(f"its max_sweeps is {limit!r}, not {new!r}")
    searched = _under_first_names(was["searched"], now["searched"])
    return {"points": was["points"], "searched": searched}


def _check_kept(key: str, was: Manifest, now: Manifest) -> None:
    if key not in now:
        values = was.get(key, {})
        raise ValueError(
            f"the content of {values['initial']} has changed"
            if values in now.values()
            else f"it has runs at {describe(values)}, which this study lacks"
        )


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
