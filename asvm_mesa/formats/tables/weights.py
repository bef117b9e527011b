"""Rows that are no edge: a tie or weight of 0 says so, and a time of 0 does not."""

import numpy as np

from asvm_mesa.formats.messages import counted, option, shown, undecided
from asvm_mesa.formats.options import NO_WEIGHT, Options
from asvm_mesa.formats.tables.header import place_of
from asvm_mesa.formats.tables.names import NO_TIE, WEIGHT, named
from asvm_mesa.formats.tables.table import INTEGER, MISSING, NUMBER, ZERO, Codes, Mask, Table
from asvm_mesa.topology.arrays import distinct

_NO = rf"{ZERO}|(?i:no|n|f)"
_ANSWER = rf"{NUMBER}|{MISSING}|(?i:yes|no|y|n|t|f)"


def tied(table: Table, voters: list[int], options: Options) -> Mask:
    """For each row, whether it joins the voters in these columns."""
    absent = np.zeros(len(table), bool)
    if options.weight == NO_WEIGHT:
        return ~absent
    if options.weight is not None:
        place = place_of(table, options.weight)
        if place in voters:
            raise table.problem(0, f"{_called(table, place)} cannot hold both voters and weights")
        absent = _says_no(table, cells := table.column(place)) | table.like(MISSING, cells)
    elif weights := _weights(table, voters):
        place, absent = weights[0], _zeros(table, weights)
    elif (doubt := _in_doubt(table, voters)) is not None:
        _ask(table, voters, doubt, may_stop=options.columns is None)
    if count := np.count_nonzero(absent):
        cause = f"read {counted(count, 'row')} with 0 in {_called(table, place)} as no edge"
        table.note(None, cause, {option(weight=NO_WEIGHT): "every row counts"})
    return ~absent


def choices(table: Table, voters: list[int], condition: str) -> dict[str, str]:
    """The advice to read these columns as voters, with what else it then takes to be right."""
    columns = ",".join(str(place + 1) for place in voters)
    if _weights(table, voters) or (place := _in_doubt(table, voters)) is None:
        return {option(columns=columns): condition}
    zero = f"0 in {_called(table, place)}"
    found = [
        (option(columns=columns), f"{condition} and every row counts"),
        (option(columns=columns, weight=place + 1), f"{condition} and {zero} means no edge"),
    ]
    return dict(found[::-1] if _lists_all_pairs(table, voters) else found)


def _called(table: Table, place: int) -> str:
    names = table.names or []
    return repr(names[place]) if place < len(names) else f"column {place + 1}"


def _says_no(table: Table, cells: Codes) -> Mask:
    """The cells with 0. A word like 'no' or 'F' is one only in a column of such answers."""
    words = table.like(_NO, cells)
    return words if not words.any() or table.all_like(_ANSWER, cells) else table.like(ZERO, cells)


def _weights(table: Table, voters: list[int]) -> list[int]:
    """The columns that are named like weights, and mostly filled like them."""
    names, top = table.names or [], table[:1000]
    ids = [at for at in named("edge|link", names) if table.count(table.column(at)) == len(table)]
    found = [place for place in named(WEIGHT, names) if place not in (*voters, *ids)]
    return [place for place in found if top.like(_ANSWER, top.column(place)).mean() >= 0.5]


def _zeros(table: Table, weights: list[int]) -> Mask:
    zeros = np.stack([_says_no(table, table.column(place)) for place in weights])
    if (zeros != zeros[0]).any() or zeros.all():
        cause = "every weight is 0" if zeros.all() else "the weights do not agree on what is 0"
        ways = {
            option(weight=place + 1): f"0 in {_called(table, place)} means no edge"
            for place, column in zip(weights, zeros, strict=True)
            if not column.all()
        }
        raise undecided(table.path, cause, ways | {option(weight=NO_WEIGHT): "every row counts"})
    cells, where = table.column(weights[0]), _called(table, weights[0])
    missing = table.like(MISSING, cells)
    if missing.any() and not missing.all():
        cause = f"kept {counted(missing.sum(), 'row')} with nothing in {where}"
        table.note(missing.argmax(), cause, {option(weight=weights[0] + 1): "that means no edge"})
    if (odd := ~table.like(_ANSWER, cells)).any():
        cause = f"kept {counted(odd.sum(), 'row')} with no plain number in {where}"
        table.note(odd.argmax(), f"{cause}, such as {shown(table.text(cells[odd])[0])}")
    return zeros[0]


def _in_doubt(table: Table, voters: list[int]) -> int | None:
    """A column of numbers, some of them 0, whose name does not say what they are."""
    known = [*voters, *named(NO_TIE, names := table.names or [])]
    places = [at for at in range(len(names)) if at not in known] if names else [max(voters) + 1]
    for place in places:
        cells = table.column(place)
        some = 0 < table.like(_NO, cells).sum() < len(cells)
        if some and table.all_like(_ANSWER, cells) and not _rises(table, cells):
            return place
    return None


def _ask(table: Table, voters: list[int], place: int, may_stop: bool) -> None:
    zeros = table.like(_NO, table.column(place))
    where, ways = _called(table, place), {option(weight=place + 1): "0 means no edge"}
    if may_stop and _lists_all_pairs(table, voters):
        ways[option(weight=NO_WEIGHT)] = "every row counts"
        raise table.problem(zeros.argmax(), f"every pair is listed, some with 0 in {where}", ways)
    table.note(zeros.argmax(), f"kept {counted(zeros.sum(), 'row')} with 0 in {where}", ways)


def _lists_all_pairs(table: Table, voters: list[int]) -> bool:
    """Whether there is one row for each pair of voters, or for each of two kinds."""
    ends = table.columns(voters[:2])
    n, left, right = map(table.count, (ends, *ends.T))
    if len(table) < n * (n - 1) // 2 and (len(table) < left * right or min(left, right) < 2):
        return False
    return len(distinct(ends[:, 0].astype(np.int64) * len(table.words) + ends[:, 1])) == len(table)


def _rises(table: Table, cells: Codes) -> bool:
    """Whether a column holds whole numbers that grow as times do."""
    whole = table.count(cells) > 2 and table.like(INTEGER, cells).all()
    return bool(whole and (np.diff(table.integers(cells)) >= 0).all())
