"""Lines that begin with # or %: comments, or rows whose first name is a hashtag?"""

import re
from collections import Counter
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from asvm_mesa.formats.messages import counted, note, option, shown, undecided
from asvm_mesa.formats.tables.table import SPACE, WHOLE, Table

BANNER = r"#.*\n# GMT .*\n#.*"  # what NetworkX puts above an adjacency list
DICTIONARY = r"\{(?:'[^{].*)?\}[ \t]*$"  # and after each edge in a list of edges
WRITE_AGAIN = 'if a name holds a space, write the file again with delimiter="\\t", or as GraphML'

_TAG = r"[#%]+[^\s#%].*"


class Comments:
    """The marked lines of a table, compared with its rows."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.cells = {line: _cells(table, text) for line, text in table.comments.items()}
        words = {each for row in self.cells.values() for each in (*row, _bare(row[0])) if each}
        found = pc.is_in(table.words, pa.array(words, table.words.type))
        self.known = set(table.words.filter(found).to_pylist())
        self.like_rows = {line: row for line, row in self.cells.items() if self._is_like_row(row)}

    def rows(self) -> set[int]:
        """Those that NetworkX wrote. And if one's hashtag is within a row, all that join others."""
        like, known = self.like_rows, self.known
        inner = known.union(*(row[1:] for row in like.values()))
        found = self._joined() if any(row[0] in inner for row in like.values()) else set()
        found |= {line for line in like if re.search(DICTIONARY, self.table.comments[line])}
        return {at for at in found if like[at][0] in inner or _bare(like[at][0]) not in known}

    def check(self) -> None:
        """Ask about those that may as well be rows, and note all others that could be."""
        table = self.table
        top = table.lines[0] if len(table) else 0
        tagged = table.like(_TAG, table.columns([0, 1])).any() if self.like_rows else False
        bares = {line: _cells(table, _bare(text)) for line, text in table.comments.items()}
        rows = [line for line in self.like_rows if bares[line] != table.names]
        for line in sorted(rows if tagged or not len(table) else self._joined()):
            # An edge may be commented out, and a count such as "#nodes 5" may stand above numbers.
            name = _bare(self.cells[line][0])
            plain = name in self.known or name.isdecimal() or (line < top and table.holds(WHOLE, 0))
            if tagged or table.from_networkx or not plain:
                ways = {option(hashtags=True): "it is", option(hashtags=False): "it is a comment"}
                cause = f"{shown(table.comments[line])} may be a row"
                raise undecided(table.path, cause, ways, line)
        could = []
        for (line, text), bare in zip(table.comments.items(), bares.values(), strict=True):
            is_edge = (bare[1:] and self.known.issuperset(bare[:2])) or re.search(DICTIONARY, text)
            is_konect = line < top and text.startswith("% ")  # which counts edges and voters there
            if bare != table.names and (line in self.like_rows or (is_edge and not is_konect)):
                could.append(line)
        if could:
            cause = f"skipped {counted(len(could), 'comment')} shaped like a row"
            note(table.path, f"{cause}; put quotes round a name that begins with # or %", could[0])

    def _is_like_row(self, row: list[str]) -> bool:
        table = self.table
        fits = len(row) <= table.width or not 0 < table.least_width == table.width
        fits = fits or (re.match(_TAG, row[0]) is not None and bool(self.known.intersection(row)))
        named = self.known.intersection(row[: 1 if table.delimiter == SPACE else 2])
        return len(row) > 1 and fits and bool(named or re.match(_TAG, row[0]))

    def _joined(self) -> set[int]:
        """Those like rows that have one of their first two cells in common with any other line."""
        counts = Counter(cell for row in self.like_rows.values() for cell in row[:2])
        shared = self.known | {cell for cell in counts if counts[cell] > 1}
        return {line for line, row in self.like_rows.items() if shared.intersection(row[:2])}


def check(table: Table, hashtags: bool | None) -> None:
    if table.comments and hashtags is not False:
        Comments(table).check()


def as_headers(table: Table) -> Iterator[list[str]]:
    """The comments above the first row as cells, nearest first: ``# FromNodeId  ToNodeId``."""
    above = [text for line, text in table.comments.items() if line < table.lines[0]]
    return (_cells(table, _bare(text)) for text in reversed(above))


def _bare(text: str) -> str:
    return text.lstrip("#%").strip()


def _cells(table: Table, text: str) -> list[str]:
    spaced = table.delimiter == SPACE or (table.delimiter == "\t" and "\t" not in text)
    between = r"\s" if spaced else re.escape(table.delimiter)
    cells = re.findall(f'(?:"[^"]*")+|[^{between}]+', re.sub(DICTIONARY, "", text))
    return [cell.strip(' "').replace('""', '"') for cell in cells] or [""]
