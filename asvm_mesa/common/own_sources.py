"""This package's source as it was when the package was imported, and what each module uses of it.

Modules are imported on first use, and compiled later still. An upgrade in between must not file
old machine code under the new source's name, so the package reads all its files first of all.
"""

import functools
import os
import re

_FOLDER = os.path.dirname(os.path.dirname(__file__))
_PACKAGE = __name__.partition(".")[0]
_FOR_TYPES_ONLY = r"(?m)^if TYPE_CHECKING:\n(?:(?: .*)?\n)*"
_IMPORT = rf"(?m)^ *(?:from|import) ({_PACKAGE}[\w.]*)(?: import (\([^)]*\)|.*))?"


def _read(path: str) -> bytes | None:
    try:
        with open(path, "rb", buffering=0) as file:
            return file.read()
    except OSError:
        return None


def _read_all(folder: str, package: str) -> dict[str, tuple[str, bytes | None]]:
    found = {}
    for entry in os.scandir(folder) if os.path.isdir(folder) else ():
        if entry.name.endswith(".py"):
            module = f"{package}.{entry.name[:-3]}".removesuffix(".__init__")
            found[module] = entry.path, _read(entry.path)
        elif entry.name != "__pycache__" and entry.is_dir():
            found |= _read_all(entry.path, f"{package}.{entry.name}")
    return found


_AT_IMPORT = _read_all(_FOLDER, _PACKAGE)


def modules_behind(module: str) -> set[str]:
    """The module, and all of this package that it imports, directly or not."""
    found, waiting = set(), {module}
    while waiting:
        found |= waiting
        waiting = set().union(*map(_imported_by, waiting)) - found
    return found


@functools.cache
def _imported_by(module: str) -> set[str]:
    text = (_AT_IMPORT[module][1] or b"").decode().replace("\r\n", "\n")
    names = set()
    for home, members in re.findall(_IMPORT, re.sub(_FOR_TYPES_ONLY, "", text)):
        names |= {home, *(f"{home}.{member}" for member in re.findall(r"\w+", members))}
    return names & _AT_IMPORT.keys()


@functools.cache
def digest_of(module: str) -> str | None:
    """A name for all the source behind an imported module.

    None if a file of it has changed since: then nobody knows which version Python has loaded.
    """
    import hashlib  # `asvm --help` need not wait for it

    if module not in _AT_IMPORT:
        return None
    digest = hashlib.sha256()
    for path, text in map(_AT_IMPORT.__getitem__, sorted(modules_behind(module))):
        if text is None or _read(path) != text:
            return None
        digest.update(text)
    return digest.hexdigest()
