"""Opinions from a table or from node attributes, in any two spellings."""

import math
import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common import checks
from asvm_mesa.formats.labels import as_it_looks
from asvm_mesa.formats.messages import FilePath, counted, note, problem, shown
from asvm_mesa.formats.tables.header import TOP, places
from asvm_mesa.formats.tables.table import Table, parse
from asvm_mesa.formats.text import read_text

_VOTER_NAMES = ("voter", "node", "id", "name", "label")


def opinions_from_attributes(
    path: FilePath, attributes: Mapping[Hashable, Any], labels: Sequence[Hashable]
) -> NDArray[np.int8] | None:
    """The opinions of ``labels`` from the node attribute, or None if no node has it."""
    given = {label: value for label, value in attributes.items() if value not in (None, "")}
    if not given:
        return None
    for label, value in given.items():
        if not isinstance(value, str | int | float):
            raise problem(path, f"the opinion of {label!r} is no number or label: {shown(value)}")
    return _signs(path, {label: str(value).strip() for label, value in given.items()}, labels, {})


def read_opinions(
    path: FilePath, labels: Sequence[Hashable], encoding: str | None
) -> NDArray[np.int8]:
    """The opinions of ``labels`` from a table, which names each as ``str`` spells it."""
    voters = {str(label): label for label in labels}
    if len(voters) < len(labels):
        alike = [name for name, count in Counter(map(str, labels)).items() if count > 1]
        cause = f"a table cannot tell apart the voters that are both spelled {checks.some(alike)}"
        raise problem(path, cause)
    table = parse(path, read_text(path, encoding))
    if not len(table):
        raise problem(path, "it holds no opinions")
    table, voter_column, opinion_column = _below_header(table, voters)
    names, values = table.column(voter_column).tolist(), table.column(opinion_column).tolist()
    if not voters.keys() >= set(names):
        plain = {as_it_looks(name): name for name in voters}
        if len(plain) == len(voters):
            names = [plain.get(as_it_looks(name), name) for name in names]
    if unknown := [row for row, name in enumerate(names) if name not in voters]:
        some = checks.some([names[row] for row in unknown])
        raise table.problem(unknown[0], f"opinions are given for unknown voters: {some}")
    given: dict[Hashable, str] = {}
    lines: dict[str, int] = {}
    for name, value, line in zip(names, values, table.lines.tolist(), strict=True):
        if not value:
            raise problem(path, f"the opinion of {name!r} is missing", line)
        before = given.setdefault(voters[name], value)
        if before != value and _meaning(before) != _meaning(value):
            raise problem(path, f"{name!r} has two opinions, {before!r} and {value!r}", line)
        lines.setdefault(value, line)
    return _signs(path, given, labels, lines)


def _below_header(table: Table, voters: Mapping[str, Hashable]) -> tuple[Table, int, int]:
    """The rows of opinions, and the columns of the voter and of the opinion."""
    for index in range(min(TOP, len(table) - 1)):
        names = table.row(index)
        found = places("opinion", names)
        if len(found) == 1 and len(names) == table.widths[index + 1 :].max() > 1:
            named = [place for name in _VOTER_NAMES for place in places(name, names)]
            others = [place for place, name in enumerate(names) if name and place != found[0]]
            if named or len(others) <= 1:
                return table[index + 1 :], (named or others or [0])[0], found[0]
    first = next((row for row in range(min(TOP, len(table))) if table.row(row)[0] in voters), 0)
    spellings = set(table[first:].column(1))
    for index in range(first):  # an unknown voter's row is no header
        row = table.row(index)
        if len(row) == 2 and (row[1] in spellings or _meaning(row[1]) in (-1, 0, 1)):
            first = index
            break
    if first:
        cause = f"skipped {counted(first, 'line')} above the first voter"
        note(table.path, f"{cause}, from {shown(table.row(0))}")
    table = table[first:]
    if (wide := np.flatnonzero(table.widths > 2)).size:
        raise table.problem(
            wide[0],
            f"expected a voter and an opinion, not {shown(table.row(wide[0]))}: put quotes round "
            "the name, or head the two columns 'voter' and 'opinion'",
        )
    return table, 0, 1


def _signs(
    path: FilePath, given: dict[Hashable, str], labels: Sequence[Hashable], lines: dict[str, int]
) -> NDArray[np.int8]:
    """±1 for each label. ``lines`` has the line where each spelling first occurs, if known."""
    if missing := [label for label in labels if label not in given]:
        raise problem(path, f"opinions are missing for the voters {checks.some(missing)}")
    meanings = {spelling: _meaning(spelling) for spelling in dict.fromkeys(given.values())}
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


def _meaning(spelling: str) -> float | str:
    """One value for all spellings of an opinion: '+1' and '1.0', or 'Yes' and 'yes'."""
    try:
        number = float(re.sub(r",(?=0+$)", ".", re.sub("^[−–]", "-", spelling)))
    except ValueError:
        return spelling.casefold()
    return number if math.isfinite(number) else spelling.casefold()


def _sign_of(meanings: list[float | str]) -> dict[float | str, int]:
    """The greater number, or the label that is later in the alphabet, becomes +1."""
    if len(meanings) == 1:
        return {meanings[0]: -1 if meanings[0] in (-1, 0, "false", "no") else 1}
    low, high = sorted(meanings, key=lambda meaning: (not isinstance(meaning, str), meaning))
    if isinstance(low, str) and high in (-1, 0):
        low, high = high, low
    return {high: 1, low: -1}
