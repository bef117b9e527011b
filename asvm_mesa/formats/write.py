"""``write_complex``."""

import gzip
from collections.abc import Callable
from pathlib import Path

from asvm_mesa.common.atomic import atomic_write
from asvm_mesa.formats.kinds import graphml, hif
from asvm_mesa.formats.messages import FilePath, problem
from asvm_mesa.topology.complex import SimplicialComplex

_WRITERS: dict[str, Callable] = {".json": hif.write, ".hif": hif.write, ".graphml": graphml.write}


def write_complex(complex: SimplicialComplex, path: FilePath) -> None:
    """Save a complex so that :func:`read_complex` gives it back. The write is atomic.

    Parameters
    ----------
    complex
        A complex, such as ``model.snapshot()``, whose labels are strings, numbers or tuples.
    path
        A name that ends in ``.json`` or ``.hif`` for HIF, or in ``.graphml`` for Gephi. Add
        ``.gz`` to compress it.
    """
    if not isinstance(complex, SimplicialComplex):
        wanted = "a SimplicialComplex, such as model.snapshot()"
        raise ValueError(f"complex must be {wanted}, not {type(complex).__name__}")
    name = Path(path).name.lower()
    write = _WRITERS.get(Path(name.removesuffix(".gz")).suffix)
    if write is None:
        raise problem(path, "the name must end in .json or .hif (HIF) or .graphml, before any .gz")
    with atomic_write(path) as file:
        if name.endswith(".gz"):
            # Without a name and a time in its header, the same complex gives the same bytes.
            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
                write(complex, packed)
        else:
            write(complex, file)
