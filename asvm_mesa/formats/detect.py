"""Deciding what a file is, before any of it is read as a network."""

from asvm_mesa.common import checks
from asvm_mesa.formats.kinds import FORMATS
from asvm_mesa.formats.options import FOR_TABLES
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.formats.text import line_at

# Formats that would pass for tables, by a line near the top.
_NOT_READ = {
    r"(?:strict )?(?:di)?graph\b.*\{": "DOT",
    r"nodedef>": "GDF",
    r"dl\b[\s,]*n\s*=": "UCINET's DL",
    r"\*(?:node|tie) data\b": "VNA",
    r"p (?:edges?|col|sp|tw|hs) \d+ \d+\s*$": "DIMACS",
    r"LEDA\.GRAPH": "LEDA",
    r"\(tlp\b": "Tulip",
}
_NOT_READ_SUFFIXES = (".lgl", ".sif", ".tgf")


def detect(source: Source) -> Format:
    """The format that the user names, or else the one that the file shows."""
    given, named = source.options.format, {each.name: each for each in FORMATS}
    checks.known_names("format", [] if given is None else [given], named)
    format = named[given] if given else _shown(source)
    for name in FOR_TABLES:
        if getattr(source.options, name) is not None and name not in format.options:
            cause = f"--{name} ({name}=) does not apply: the file is read as {format.description}"
            raise source.problem(cause)
    return format


def _shown(source: Source) -> Format:
    announced = (format for format in FORMATS if format.announced(source))
    by_name = (format for format in FORMATS if source.name.endswith(format.suffixes))
    if format := next(announced, None) or next(by_name, None):
        return format
    if source.options.header is None:
        _refuse_others(source)
    return next(format for format in FORMATS if format.fits(source))


def _refuse_others(source: Source) -> None:
    remedy = "files are not read: save the network as GraphML"
    for opening, name in _NOT_READ.items():
        if found := source.near_top(opening):
            raise source.problem(f"{name} {remedy}", line_at(source.text, found.start()))
    if source.name.endswith(_NOT_READ_SUFFIXES) and not source.is_laid_out:
        raise source.problem(f"{source.name[-3:].upper()} {remedy}")
