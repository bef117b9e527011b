"""From text to a table: comments, delimiters and quotes."""

import csv
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from asvm_mesa.formats.messages import FilePath, problem
from asvm_mesa.formats.tables import comments
from asvm_mesa.formats.tables.table import EMPTY, SPACE, Codes, Table

DELIMITERS = "\t;,|"  # in the order in which they are believed
QUOTED = re.compile(r'"((?:[^"\n]|"")*+)"')

_END_COMMENT = r'[ \t]#(?: [^"]*)?$'
_TWO_NAMES = r"^(\([^()]*\)|\S+) +(\([^()]*\)|\S+)$"  # a tuple has spaces, and is one name
_SPACED_NUMBERS = re.compile(r"\A[-+.\d\s]*\Z|(?:\A|\t)\d+ +\d+(?:\s|\Z)")
_EXCEL_HINT = re.compile(r'\A"?sep=(.)"?[;,]*$', re.MULTILINE | re.IGNORECASE)


def split(
    path: FilePath, text: str, delimiter: str | None, header: int, hashtags: bool | None
) -> Table:
    """Split text into a table. If the line of its ``header`` is known, it begins there."""
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = delimiter or hint[1], text[hint.end() :]
    if header:
        *above, rest = text.split("\n", header - 1)
        text = "\n" * len(above) + (rest.lstrip("#% ") if len(above) == header - 1 else "")
    # An empty line 0 makes places line numbers, and gives the empty cell its code.
    lines = pc.split_pattern(pa.array(["\n" + text], pa.large_string()), "\n").flatten()
    marked = _marked(lines) if "#" in text or "%" in text else {}
    if hashtags is not False and re.match(comments.BANNER, text):  # NetworkX writes no others
        marked = {at: marked[at] for at in marked if marked[at].startswith("# ")} | {1: "#", 3: "#"}
        delimiter = delimiter or ("\t" if "\t" in text.split("\n", 3)[-1] else None)
    table = _table(path, text, lines, marked, delimiter)
    if hashtags is False or not marked:
        return table
    judged = comments.Comments(table)
    if not (rows := judged.like_rows if hashtags else judged.rows()):
        return table
    return _table(path, text, lines, {at: marked[at] for at in marked if at not in rows}, delimiter)


def _marked(lines: pa.Array) -> dict[int, str]:
    bare = pc.ascii_ltrim(lines, " \t")
    places = pc.indices_nonzero(pc.or_(pc.starts_with(bare, "#"), pc.starts_with(bare, "%")))
    return {at: lines[at].as_py().strip() for at in places.to_pylist()}


def _table(
    path: FilePath, text: str, whole: pa.Array, skipped: dict[int, str], delimiter: str | None
) -> Table:
    lines = pc.if_else(np.isin(np.arange(len(whole)), [*skipped]), "", whole) if skipped else whole
    by_networkx = None
    if "{" in text:
        by_networkx = _networkx_delimiter(lines)
        lines = pc.replace_substring_regex(lines, rf"[ \t,;|]{comments.DICTIONARY}", "")
    filled = pc.max(pc.binary_length(lines)).as_py()  # else all lines are marked
    delimiter = delimiter or by_networkx or _guess_delimiter(lines if filled else whole)
    if by_networkx and delimiter == SPACE and "(" in text:
        lines, delimiter = pc.replace_substring_regex(lines, _TWO_NAMES, "\\1\t\\2"), "\t"
    elif delimiter == SPACE and text.count("#") > "".join(skipped.values()).count("#"):
        lines = pc.replace_substring_regex(lines, _END_COMMENT, "")
    if delimiter == SPACE:
        rows = pc.utf8_split_whitespace(pc.utf8_trim_whitespace(lines))
    else:
        rows = pc.split_pattern(lines, delimiter)
    words, cells = _coded(rows.flatten())
    if '"' in text and not by_networkx:  # to NetworkX, a quotation mark is a letter like any other
        if pc.all(pc.match_substring_regex(words, r'^(?: *"[^"]*" *|[^"]*)$')).as_py():
            words = pc.replace_substring(words, '"', "")
        else:
            rows = _split_with_quotes(path, lines.to_pylist(), delimiter, skipped)
            words, cells = _coded(rows.flatten())
    if not (trimmed := pc.utf8_trim_whitespace(words)).equals(words) or '"' in text:
        words, merged = _coded(trimmed)
        cells = merged[cells]
    bounds = rows.offsets.to_numpy().astype(np.int64)
    widths = _filled_widths(cells, bounds)
    kept, spans = np.flatnonzero(widths), np.diff(bounds)
    empty = np.flatnonzero((widths == 0) & (spans > 1))
    layout = bounds[kept], widths[kept], kept, empty, int(spans.max())
    return Table(path, delimiter, skipped, words, cells, *layout, bool(by_networkx))


def _networkx_delimiter(lines: pa.Array) -> str | None:
    """What stands before the dictionary, if every line ends in one."""
    rows = lines.filter(pc.match_substring_regex(lines, r"\S"))
    for each in DELIMITERS + SPACE:
        if pc.all(pc.match_substring_regex(rows, f"[{each}] *{comments.DICTIONARY}")).as_py():
            return each
    return None


def _guess_delimiter(lines: pa.Array) -> str:
    """The delimiter that is in most lines of a sample, and white space if none is in many."""
    filled = np.flatnonzero(pc.binary_length(lines).to_numpy())
    chosen = lines.take(filled[:: len(filled) // 500 + 1]).to_pylist()
    sample = [QUOTED.sub("_", line).strip(" ") for line in chosen]
    if not any(line.startswith("\t\t") for line in sample):  # else blanks are cells, not indents
        sample = [line.strip() for line in sample]
    counts = {each: sum(each in line for line in sample) for each in DELIMITERS + SPACE}
    most = max(counts[each] for each in DELIMITERS)
    # A title or a comment may hold a comma that the header or a semicolon table lacks.
    best = next(each for each in DELIMITERS if counts[each] >= 0.75 * most)
    # KONECT and others mix tabs and spaces.
    mixed = best == "\t" and counts[SPACE] and all(map(_SPACED_NUMBERS.search, sample))
    return SPACE if not most or 2 * most < counts[SPACE] or mixed else best


def _split_with_quotes(path: FilePath, lines: list[str], delimiter: str, skipped: dict) -> pa.Array:
    """Cells that may hold delimiters. A row stands at its first line, and holds no comment."""
    if delimiter == SPACE:
        lines = [line.replace("\t", SPACE).strip() for line in lines]
    else:
        padding = re.compile(f'(?<=") +(?={re.escape(delimiter)}|$)')
        lines = [padding.sub("", line) if '" ' in line else line for line in lines]
    rows: list[list[str]] = []
    whole = (skipped.pop(at, line) if len(rows) < at else line for at, line in enumerate(lines))
    ended = (line + "\n" for line in whole)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            rows.append(row or [""])
            rows += [[""]] * (reader.line_num - len(rows))
    except csv.Error as error:
        cause = f"a quotation mark is not closed where its cell ends ({error})"
        raise problem(path, cause, len(rows)) from None
    return pa.array(rows, pa.list_(pa.large_string()))


def _coded(texts: pa.Array) -> tuple[pa.Array, Codes]:
    coded = texts.dictionary_encode()
    return coded.dictionary, coded.indices.to_numpy()


def _filled_widths(cells: Codes, bounds: NDArray[np.int64]) -> NDArray[np.int64]:
    """The number of cells in each row, up to the last that is not empty."""
    ends = np.arange(1, len(cells) + 1) * (cells != EMPTY)
    return np.maximum(np.maximum.accumulate(ends)[bounds[1:] - 1] - bounds[:-1], 0)
