"""Opinions from node attributes or from a table, in any two spellings."""

import math
import re
import unicodedata
from collections.abc import Hashable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common import checks
from asvm_mesa.formats.content import Attributes, attribute
from asvm_mesa.formats.messages import FilePath, note, problem, shown
from asvm_mesa.formats.options import Column
from asvm_mesa.topology.complex import number_or_text

FIELD = "opinion"  # the attribute or column, unless the user names another


def from_attributes(
    path: FilePath, nodes: Attributes, field: Column | None, labels: Sequence[Hashable]
) -> NDArray[np.int8] | None:
    """The opinions of ``labels``, or None if no node has one and none were asked for."""
    given = {}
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
    return signs(path, given, labels, {}) if given else None


def signs(
    path: FilePath, given: dict[Hashable, str], labels: Sequence[Hashable], lines: Mapping[str, int]
) -> NDArray[np.int8]:
    """±1 for each label. ``lines`` has the line where each spelling first occurs, if known."""
    if missing := [label for label in labels if label not in given]:
        cause = f"opinions are missing for the voters {checks.some(missing)}"
        raise problem(path, cause + number_or_text(missing, given))
    meanings = {spelling: meaning_of(spelling) for spelling in dict.fromkeys(given.values())}
    spelled: dict[float | str, str] = {}
    for spelling, meaning in meanings.items():
        spelled.setdefault(meaning, spelling)
    kinds = list(spelled.values())
    if len(kinds) > 2:
        cause = f"there must be at most two opinions, not {checks.some(kinds)}"
        raise problem(path, cause, lines.get(kinds[2]))
    if blank := [kind for kind in kinds if kind.lower() in ("nan", "#n/a")]:
        raise problem(path, f"{blank[0]!r} marks a missing opinion", lines.get(blank[0]))
    sign = _sign_of(list(spelled))
    if any(meaning != value for meaning, value in sign.items()):
        mapping = [f"{spelled[meaning]!r} became {value:+d}" for meaning, value in sign.items()]
        note(path, "opinion " + " and ".join(mapping))
    return np.array([sign[meanings[given[label]]] for label in labels], np.int8)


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
