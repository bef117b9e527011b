"""From text to a table: comments, delimiters and quotes."""

import csv
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from asvm_mesa.formats.messages import FilePath, problem
from asvm_mesa.formats.tables.table import EMPTY, SPACE, Codes, Table

DELIMITERS = "\t;,|"  # in the order in which they are believed
QUOTED = re.compile(r'"((?:[^"\n]|"")*+)"')

_END_COMMENT = r'[ \t]#(?: [^"]*)?$'
_NETWORKX_DATA = r"[ \t,;]\{(?:'[^{].*)?\}[ \t]*$"  # what write_edgelist puts after an edge
_SPACED_NUMBERS = re.compile(r"\A[-+.\d\s]*\Z|(?:\A|\t)\d+ +\d+(?:\s|\Z)")
_EXCEL_HINT = re.compile(r'\A"?sep=(.)"?[;,]*$', re.MULTILINE | re.IGNORECASE)


def split(path: FilePath, text: str, delimiter: str | None = None, header: int = 0) -> Table:
    """Split text into a table. If the line of its ``header`` is known, it begins there."""
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = delimiter or hint[1], text[hint.end() :]
    if header:
        *above, rest = text.split("\n", header - 1)
        text = "\n" * len(above) + (rest.lstrip("#% ") if len(above) == header - 1 else "")
    # An empty line 0 makes places line numbers, and gives the empty cell its code.
    lines = pc.split_pattern(pa.array(["\n" + text], pa.large_string()), "\n").flatten()
    comments: dict[int, str] = {}
    if "#" in text or "%" in text:
        lines, comments = _without_comments(lines)
    if "{" in text:
        lines = pc.replace_substring_regex(lines, _NETWORKX_DATA, "")
    delimiter = delimiter or _guess_delimiter(lines)
    if delimiter == SPACE and text.count("#") > "".join(comments.values()).count("#"):
        lines = pc.replace_substring_regex(lines, _END_COMMENT, "")
    rows = _split_plainly(lines, delimiter)
    words, cells = _coded(rows.flatten())
    if '"' in text:
        if pc.all(pc.match_substring_regex(words, r'^(?: *"[^"]*" *|[^"]*)$')).as_py():
            words = pc.replace_substring(words, '"', "")
        else:
            rows = _split_with_quotes(path, lines.to_pylist(), delimiter)
            words, cells = _coded(rows.flatten())
    if not (trimmed := pc.utf8_trim_whitespace(words)).equals(words) or '"' in text:
        words, merged = _coded(trimmed)
        cells = merged[cells]
    bounds = rows.offsets.to_numpy().astype(np.int64)
    widths = _filled_widths(cells, bounds)
    kept, spans = np.flatnonzero(widths), np.diff(bounds)
    empty = np.flatnonzero((widths == 0) & (spans > 1))
    return Table(
        path,
        delimiter,
        comments,
        words,
        cells,
        bounds[kept],
        widths[kept],
        kept,
        empty,
        int(spans.max()),
    )


def _without_comments(lines: pa.Array) -> tuple[pa.Array, dict[int, str]]:
    bare = pc.ascii_ltrim(lines, " \t")
    marked = pc.or_(pc.starts_with(bare, "#"), pc.starts_with(bare, "%"))
    numbers = pc.indices_nonzero(marked).to_pylist()
    comments = dict(zip(numbers, map(str.strip, lines.filter(marked).to_pylist()), strict=True))
    return pc.if_else(marked, "", lines), comments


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
    if not most or 2 * most < counts[SPACE]:
        return SPACE
    if best == "\t" and counts[SPACE] and all(map(_SPACED_NUMBERS.search, sample)):
        return SPACE  # KONECT and others mix tabs and spaces
    return best


def _split_plainly(lines: pa.Array, delimiter: str) -> pa.Array:
    """A list of cells for each line, which is right unless a delimiter stands within quotes."""
    if delimiter == SPACE:
        return pc.utf8_split_whitespace(pc.utf8_trim_whitespace(lines))
    return pc.split_pattern(lines, delimiter)


def _split_with_quotes(path: FilePath, lines: list[str], delimiter: str) -> pa.Array:
    """The same for any quotes. A row stands at the line that it begins on."""
    if delimiter == SPACE:
        lines = [line.replace("\t", SPACE).strip() for line in lines]
    else:
        padding = re.compile(f'(?<=") +(?={re.escape(delimiter)}|$)')
        lines = [padding.sub("", line) if '" ' in line else line for line in lines]
    ended = (line + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            rows.append(row or [""])
            while len(rows) < reader.line_num:
                rows.append([""])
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
