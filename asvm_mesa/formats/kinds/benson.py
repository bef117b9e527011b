"""Benson's data sets: ``-nverts.txt`` has each group's size, ``-simplices.txt`` the members."""

import re
from itertools import chain
from pathlib import Path

from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import FilePath, problem, shown
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.formats.text import line_at, read_text
from asvm_mesa.topology.groups import numbered

_NAME = re.compile(r"(.*[-_]|)(nverts|simplices)(\.txt)(?:\.gz)?", re.IGNORECASE)
_NOT_A_NUMBER = re.compile(r"^(?![^\S\n]*+[0-9]{0,18}+[^\S\n]*+$).+", re.MULTILINE)


def announced(source: Source) -> bool:
    """Whether the file is one of a pair. A lone ``-simplices.txt`` may hold a group a line."""
    if not _NAME.fullmatch(Path(path := source.path).name):
        return False
    return _holds_sizes(path) or _partner(path).exists() or not _NOT_A_NUMBER.search(source.text)


def read(source: Source) -> Content:
    path = source.path
    if not _NAME.fullmatch(Path(path).name):
        raise problem(path, "the names of Benson's files end in -nverts.txt and -simplices.txt")
    partner = _partner(path)
    if not partner.exists():
        raise problem(path, f"the other file of the pair, {partner.name}, is not beside it")
    files = [(path, source.text), (partner, read_text(partner, source.options.encoding))]
    for_sizes, for_members = files if _holds_sizes(path) else files[::-1]
    sizes, ids = list(map(int, _numbers(*for_sizes))), _numbers(*for_members)
    if sum(sizes) != len(ids):
        cause = f"the sizes add up to {sum(sizes):,}, but there are {len(ids):,} ids"
        raise problem(for_sizes[0], f"{cause}: a file is cut short, or the two are not of one pair")
    labels = {each: int(each) if str(int(each)) == each else each for each in set(ids)}
    return Content(*numbered((), [labels[each] for each in ids]), sizes)


def _holds_sizes(path: FilePath) -> bool:
    return "nverts" in Path(path).name.lower()[-len("nverts.txt.gz") :]


def _partner(path: FilePath) -> Path:
    """The other file of the pair, gzipped or not, in any letter case."""
    given = Path(path)
    name = _NAME.sub(r"\1simplices\3" if _holds_sizes(path) else r"\1nverts\3", given.name)
    names = [name + ".gz", name] if given.suffix.lower() == ".gz" else [name, name + ".gz"]
    alike = (each for each in given.parent.glob("*") if each.name.lower() in map(str.lower, names))
    found = filter(Path.exists, chain(map(given.with_name, names), alike))
    return next(found, given.with_name(name))


def _numbers(path: FilePath, text: str) -> list[str]:
    if other := _NOT_A_NUMBER.search(text):
        cause = f"expected one whole number a line, not {shown(other[0])}"
        raise problem(path, cause, line_at(text, other.start()))
    return text.split()


FORMAT = Format("benson", "a pair of -nverts and -simplices files", read, announced)
