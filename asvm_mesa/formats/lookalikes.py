"""Names that look alike: which are one voter, and which only get a note."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from asvm_mesa.common import checks
from asvm_mesa.formats.content import Content
from asvm_mesa.formats.labels import renamed
from asvm_mesa.formats.messages import FilePath, counted, note

# The mark of a comment, a final full stop or .0, a doubled space, and characters without width.
_SLIPS = re.compile(r"^[#%] ?|\.0*$| (?= )|[\xad\u200b-\u200f\u2060]", re.MULTILINE)


def as_it_looks(label: str) -> str:
    """One spelling for composed and decomposed accents, and for breaking and fixed spaces."""
    return unicodedata.normalize("NFC", label).replace("\xa0", " ").replace("\u202f", " ")


def loosely(label: str) -> str:
    """One spelling for names that a slip of the hand or of a program would tell apart.

    >>> loosely("ＣＹ."), loosely("7.0")
    ('cy', '7')
    """
    return _SLIPS.sub("", unicodedata.normalize("NFKC", label).casefold())


def with_accents_joined(path: FilePath, content: Content) -> Content:
    """One voter for the Unicode spellings of a name, unless the file declares each as a node."""
    if unicodedata.is_normalized("NFC", "\n".join(texts := _texts(content.labels))):
        return content
    spellings = defaultdict(list)
    for label in texts:
        spellings[unicodedata.normalize("NFC", label)].append(label)
    names = {
        label: name
        for name, labels in spellings.items()
        if labels[1:] and sum(label in content.attributes for label in labels) < 2
        for label in labels
    }
    if names:
        joined = checks.some(dict.fromkeys(names.values()))
        note(path, f"read the Unicode spellings of one name as one voter: {joined}")
    return renamed(content, names)


def note_lookalikes(path: FilePath, kind: str, labels: Sequence[Hashable], declared: bool) -> None:
    """Show the names that may be one. Among ``declared`` ones, only those that look the same."""
    texts = _texts(labels)
    joined = "\n".join(texts)
    plain = (as_it_looks if declared else loosely)(joined)
    keys = plain.split("\n") if plain != joined else texts
    if len(keys) != len(texts):  # a label has a line break
        keys = list(map(as_it_looks, texts))
    if keys is texts or len(set(keys)) == len(keys):
        return
    first: dict[str, str] = {}
    firsts = map(first.setdefault, keys, texts)
    pairs = [pair for pair in zip(firsts, texts, strict=True) if pair[0] != pair[1]]
    # Where the two look quite the same, the escapes show how they differ.
    styles = (ascii if len(set(map(as_it_looks, pair))) == 1 else repr for pair in pairs)
    spelled = [" and ".join(map(next(styles), pair)) for pair in pairs[:5]]
    more = f"; and {counted(len(pairs) - 5, 'more pair')}" if pairs[5:] else ""
    note(path, f"kept apart {kind} whose names are nearly the same: {'; '.join(spelled)}{more}")


def note_numbers_as_text(path: FilePath, kind: str, ids: Iterable[Hashable]) -> None:
    ids = set(ids)
    numbers = (each for each in ids if isinstance(each, int) and str(each) in ids)
    if len(set(map(type, ids))) > 1 and (both := sorted(numbers)):
        note(path, f"kept apart the {kind} ids that are both number and text: {checks.some(both)}")


def _texts(labels: Sequence[Any]) -> Sequence[str]:
    return [label for label in labels if isinstance(label, str)]
