"""From opinions as a file spells them to the model's: ±1 for two, and 0, 1, 2, … for more."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common import checks
from asvm_mesa.common.parameters import MAX_VOTERS
from asvm_mesa.formats.content import Content, attribute
from asvm_mesa.formats.messages import FilePath, counted, note, problem, shown
from asvm_mesa.topology.complex import number_or_text

FIELD = "opinion"  # the attribute or column, unless the user names another

_MISSING = r"#?n[/.]?a\.?|<na>|nan|null|[.?]+|missing|#(value|ref|num|div/0)!|#name\?"
_NO_ANSWER = r"[-–—]+"  # a label like any other if there are only two, such as + and -
_LEVELS = 11  # the most that a scale with fractions is taken to have

Held = tuple[NDArray[np.integer] | None, int]  # the opinion of each voter, and how many there are


def from_attributes(path: FilePath, content: Content, field: Any, labels: Sequence) -> Held:
    """The opinions of ``labels``, which are None if no node has one and none were asked for."""
    given, nodes = {}, content.attributes
    for label, attributes in nodes.items():
        value = attribute(attributes, str(field or FIELD))
        if not isinstance(value, str | int | float | None):
            raise problem(path, f"the opinion of {label!r} is no number or label: {shown(value)}")
        if value is not None and str(value).strip():
            given[label] = str(value).strip()
    if not given and field is not None:
        known = dict.fromkeys(name for attributes in nodes.values() for name in attributes)
        others = f"there are {checks.some(known, 12)}" if known else "it has no attributes of nodes"
        raise problem(path, f"no node has the attribute {field!r}: {others}")
    stated = content.n_opinions or next(iter(nodes.values()), {}).get("n_opinions")
    stated = str(stated).removesuffix(".0") if str(field or FIELD).lower() == FIELD else ""
    count = min(int(stated), MAX_VOTERS) if stated.isdecimal() else 2
    return coded(path, given, labels, {}, count) if given else (None, 2)


def coded(path: FilePath, given: dict, labels: Sequence, lines: Mapping, count: int = 2) -> Held:
    """``given`` has the spelling of each voter's opinion, and ``lines`` where each first occurs.

    If the file states a ``count`` above two, opinions from 0 to below it stay as they are.
    """
    meanings = {spelling: meaning_of(spelling) for spelling in dict.fromkeys(given.values())}
    spelled = {meaning: spelling for spelling, meaning in reversed(meanings.items())}
    marks = _MISSING if len(spelled) < 3 else f"{_MISSING}|{_NO_ANSWER}"
    blank = [spelling for spelling in meanings if re.fullmatch(marks, spelling, re.IGNORECASE)]
    if missing := [label for label in labels if label not in given or given[label] in blank]:
        cause = f"opinions are missing for the voters {checks.some(missing)}"
        if mark := given.get(missing[0]):
            raise problem(path, f"{cause}: {mark!r} marks a missing one", lines.get(mark))
        raise problem(path, cause + number_or_text(missing, given))
    held = [meanings[given[label]] for label in labels]
    whole: dict = {each: int(each) for each in spelled if isinstance(each, float) and each % 1 == 0}
    if count > 2 and all(0 <= whole.get(each, -1) < count for each in spelled):
        code = whole
    elif len(spelled) > 2:
        code, count = _ranks(path, Counter(held), spelled), len(spelled)
    else:
        code, count = _sign_of(list(spelled)), 2
        if any(meaning != value for meaning, value in code.items()):
            mapping = [f"{spelled[each]!r} became {value:+d}" for each, value in code.items()]
            note(path, "opinion " + " and ".join(mapping))
    return np.array([code[each] for each in held], np.int8 if count == 2 else np.int32), count


def _ranks(path: FilePath, holders: Counter, spelled: Mapping) -> dict[float | str, int]:
    """Numbers by size, and then words by the alphabet. The note shows the rare ones, as slips."""
    fractions = [at for at in spelled.values() if re.fullmatch(r"\W?\d*[.,]\d*[1-9].*", at)]
    if fractions and len(holders) > min(_LEVELS, holders.total() / 2):
        cause = f"{len(holders):,} values like {fractions[-1]} are a score, and no set of opinions"
        raise problem(path, f"{cause}: sort the voters into classes, and give each its label")
    words = [each for each in holders if isinstance(each, str)]
    if 0 < len(words) < len(holders) - 1 and all(holders[word] == 1 for word in words):
        raise problem(path, f"the opinion {shown(spelled[words[0]])} stands alone among numbers")
    order = sorted(holders, key=lambda meaning: (isinstance(meaning, str), meaning))
    code = {meaning: rank for rank, meaning in enumerate(order)}
    rare = sorted(sorted(order, key=holders.__getitem__)[:8], key=code.__getitem__)
    shares = [f"{shown(spelled[k])} is {code[k]} ({counted(holders[k], 'voter')})" for k in rare]
    cause = f"read {len(code):,} opinions{', the rarest being' * (len(code) > 8)}"
    note(path, f"{cause}: {', '.join(shares)}; correct any slip, or any code for no answer")
    return code


def meaning_of(spelling: str) -> float | str:
    """One value for all spellings of an opinion: '+1' and '1.0', or 'Yes' and 'yes'."""
    try:
        number = float(re.sub(r",(?=0+$)", ".", re.sub("^[−–]", "-", spelling)))
    except ValueError:
        number = math.nan
    return number if math.isfinite(number) else unicodedata.normalize("NFC", spelling.casefold())


def _sign_of(meanings: list[float | str]) -> dict[float | str, int]:
    """The greater number, or the label that is later in the alphabet, becomes +1."""
    if len(meanings) == 1:
        return {meanings[0]: -1 if meanings[0] in (-1, 0, "false", "no") else 1}
    low, high = sorted(meanings, key=lambda meaning: (not isinstance(meaning, str), meaning))
    if isinstance(low, str) and high in (-1, 0):
        low, high = high, low
    return {high: 1, low: -1}
