"""Which columns hold voters, judged by their cells.

Voters' columns are of one kind, share their words, and hold no times.
"""

from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from asvm_mesa.common import checks
from asvm_mesa.formats.messages import option, shown, undecided
from asvm_mesa.formats.tables import comments, names, weights
from asvm_mesa.formats.tables.table import MISSING, NUMBER, SPACE, VALUE, WHOLE, ZERO, Codes, Table

# A year, the seconds since 1970, a date, or a time of day.
_TIME = r"(?:1[7-9]|20)\d\d|1\d{9}|\d{4}-\d\d.*|\d\d?[-./]\d\d?[-./]\d{2,4}(?: .*)?|\d\d?:\d\d.*"


def as_affiliations() -> dict[str, str]:
    return {
        option(format="people-by-groups"): "each row is a person and each column a group",
        option(format="groups-by-people"): "each row is a group and each column a person",
    }


def has_groups(table: Table, expected: bool) -> bool:
    """Whether every cell is a voter. If not, only the first two of a line are.

    Raises an error where the cells leave it open, unless groups are ``expected`` and fit.
    """
    whole, table = table, table.from_column(table.margin)
    if table.width <= 2:
        return False
    ends, thirds = table.columns([0, 1]), table.column(2)
    numbered = table.all_like(WHOLE, ends)
    if stand_out(table, thirds, ends):
        table.note(None, "read the first two columns as voters, and the others as weights or times")
        return False
    further = table.from_column(2).flat()
    values = further[table.like(VALUE, further)]
    if _begins_with_values(table) or _has_relations(table):
        raise _undecided(whole)
    if not len(values) and not numbered:
        if _is_ragged(table) or len(table) == 1 or table.shared(thirds, ends):
            _check_spaces(table)
            return True
    elif table.all_like(WHOLE, further if numbered else values) and table.like(WHOLE, ends).any():
        if expected:
            return True
        if _is_ragged(table) and not _ends_with_times(table):
            _check_spaces(table)
            ways = {option(columns=f"{whole.margin + 1},{whole.margin + 2}"): "only two are voters"}
            table.note(None, "its lines differ in length, so each is read as a group", ways)
            return True
    raise _undecided(whole)


def check(table: Table, chosen: list[int]) -> None:
    """Stop or note where these columns are named or placed as voters' are, but not so filled."""
    header = table.names or []
    times = [place for place in chosen if _holds_times(table, place)]
    values = [place for place in chosen if table.holds(VALUE, place)]
    others = [place for place in names.unexplained(header) if place not in chosen]
    others = [place for place in others if not _holds_times(table, place)]
    words = [place for place in others if not table.holds(VALUE, place)][:2]
    mixed = chosen[2:] and values and not table.like(VALUE, table.columns(chosen)).any(axis=0).all()
    span = chosen[0] in names.named("from", header)  # of time, unlike source and target
    rivals = span and values == chosen and words[1:] and table.shared(*table.columns(words).T)
    misplaced = times and others[1:] and (span or not names.ends(header))
    if mixed or misplaced or (rivals and not describe(table, words, chosen)):
        raise by_header(table, [*others, *chosen], chosen)
    if times:
        first = np.trim_zeros(table.column(times[0]))[:1]
        cause = f"{shown(table.text(first)[0])} is like a time or weight"
        table.note(None, f"read column {times[0] + 1} as voters, though {cause}")


def check_unnamed(table: Table, chosen: list[int]) -> None:
    """Names like V1, V2 and V3 settle nothing, so the cells must be like voters."""
    ends, third = table.columns(chosen[:2]), table.column(chosen[:3][-1])
    odd = chosen[2:] and (table.all_like(VALUE, third) or not table.shared(third, ends))
    if odd or ((chosen, table.width) == ([1, 2], 3) and len(table) > 2 >= table.count(ends)):
        raise by_header(table, chosen, chosen)


def by_header(table: Table, places: list[int], named: list[int] | None = None) -> ValueError:
    """The error that offers the likely pairs among these columns, and the ``named`` ones."""
    header, choices = table.names or [], dict[str, str]()
    offered = _likely_pairs(table, places if places[1:] else [*range(len(header))])
    cells = table.columns(offered[0])
    counts = table.count(table.column(0)) == len(table) and not table.holds(VALUE, 0)
    counts = counts and table.all_like(NUMBER, table.from_column(1).flat())
    answers = table.count(cells[~table.like(MISSING, cells)]) <= 2  # a yes and a no
    if header[2:] and len(table) > 2 and (counts or answers):
        choices |= as_affiliations()
    if places[2:] and all(table.shared(*table.columns(pair).T) for pair in pairwise(places)):
        offered.append(places)
    for each in [*offered, named] if named and named not in offered else offered:
        called = checks.some([header[place] for place in each], 8)
        choices |= weights.choices(table, each, f"they are {called}")
    cause = f"nothing settles which of {checks.some(header, 8)} hold voters"
    return undecided(table.path, cause, choices, table.lines[0] - 1)


def stand_out(table: Table, values: Codes, ends: Codes) -> bool:
    """Numbers beside names, or fractions and dates beside whole numbers, are no voters."""
    if not values.any() or not table.all_like(VALUE, values):
        return False
    numbered = table.all_like(WHOLE, ends)
    return not (table.all_like(WHOLE, values) if numbered else table.like(VALUE, ends).any())


def describe(table: Table, columns: list[int], voters: list[int]) -> bool:
    """Whether two columns say something fixed about the voters in two others, as a class does."""
    ends, said = (table.columns(each).ravel().tolist() for each in (voters, columns))
    return len(set(zip(ends, said, strict=True))) == len(set(ends))


def _holds_times(table: Table, place: int) -> bool:
    fractions = table.holds(NUMBER, place) and not table.holds(r"-?\d+(?:[.,]0*)?|.*[eE].*", place)
    return fractions or table.holds(_TIME, place)


def _likely_pairs(table: Table, places: list[int]) -> list[list[int]]:
    """The one or two pairs of these columns that could be the ends of edges, likeliest first."""
    if len(timeless := [place for place in places if not _holds_times(table, place)]) > 1:
        places = timeless
    used = {place: table.used(table.column(place)) for place in places[:8]}
    overlap = {
        (a, b): (used[a] & used[b]).sum() / ((used[a] | used[b]).sum() or 1)
        for a, b in combinations(used, 2)
    }
    first = next(iter(overlap))
    if not any(overlap.values()):  # weights may follow the ends, or times precede them
        return [list(pair) for pair in pairwise(places[:3])]
    best = max(overlap, key=overlap.__getitem__)
    if best == first:  # two times may share their words as two voters do
        rivals = [pair for pair in overlap if overlap[pair] > 0.25 and not {*pair} & {*first}]
        return [list(pair) for pair in (first, *rivals[:1])]
    if overlap[best] <= 0.25:  # a few weights may be spelled like voters
        return [list(first), list(best)]
    follows_times = list(best) == places[1:3] and overlap[best] > 10 * overlap[first]
    return [list(best)] if follows_times or not overlap[first] else [list(best), list(first)]


def _check_spaces(table: Table) -> None:
    """Note if a space may lie within a name. Ask if such names recur, and make the lines edges."""
    cells = table.flat()
    if table.delimiter != SPACE or table.all_like(WHOLE, cells) or table.like(".* .*", cells).any():
        return
    rows, last = np.repeat(np.arange(len(table)), table.widths - 1), table.widths.cumsum() - 1
    left, right = np.delete(cells, last), np.delete(cells, first := last - table.widths + 1)
    # The first part of a name ends no line, its last begins none, and neither is in a line of two.
    short = table.used(table[table.widths < 3].flat())
    within = ~((short | table.used(cells[last]))[left] | (short | table.used(cells[first]))[right])
    within &= table.like(r".*\pL\pL.*", np.stack([left, right])).any(axis=0)
    if within.any():
        pairs = Counter(zip(left[within].tolist(), right[within].tolist(), strict=True))
        name = shown(" ".join(table.text(np.array(pairs.most_common(1)[0][0]))))
        cause = f"{name} may be one name, or two of a group; {comments.WRITE_AGAIN}"
        ways = {option(format="groups"): "each line is a group"}
        between = np.bincount(rows[~within], minlength=len(table))[table.widths > 2]
        if pairs.total() > len(pairs) + 1 and (between < 2).mean() > 0.9:
            raise undecided(table.path, cause, ways)
        table.note(None, f"read each line as a group, though {cause}")


def _begins_with_values(table: Table) -> bool:
    """Whether each line has a number or a time, and then names."""
    begins = len(table) > 1 and table.all_like(VALUE, table.column(0))
    return begins and not table.like(VALUE, table.from_column(1).flat()).any()


def _has_relations(table: Table) -> bool:
    """Whether the second column holds a few words of its own, as in 'ann likes bob'."""
    verbs, others = table.column(1), np.append(table.column(0), table.from_column(2).flat())
    few = 3 * table.count(verbs) <= len(table) or table.all_like("<?[-=]+>?", verbs)
    return few and table.least_width > 2 and not table.shared(verbs, others)


def _is_ragged(table: Table) -> bool:
    """Whether lines differ in length as groups do, not as in a table with a few gaps."""
    counts = np.bincount(table.widths)
    counts[:2] = 0  # lone voters say nothing either way
    return bool(counts.argmax() == 2 or counts.max() < 0.75 * counts.sum())


def _ends_with_times(table: Table) -> bool:
    """Whether the lines could be groups that are each followed by a weight or time."""
    last, others = table.cells[table.starts + table.widths - 1], table.widths - 1
    return table.least_width > 2 and not table.shared(last, replace(table, widths=others).flat())


def _undecided(table: Table) -> ValueError:
    """The error that offers each reading which the cells allow."""
    choices: dict[str, str] = {}
    places, inner = list(range(table.margin, table.width)), table.from_column(table.margin)
    follows = len(places) > 3 and _begins_with_values(inner)
    if follows:
        choices |= weights.choices(table, places[1:], "a group follows the first cell")
    filled = [place for place in places[:8] if table.column(place).all()]
    if not (follows and _is_ragged(inner)):
        for pair in _likely_pairs(table, filled if filled[1:] else places):
            condition = f"the voters are like {shown(table.text(table[:1].columns(pair)[0]))}"
            choices |= weights.choices(table, pair, condition)
    if inner.flat().all():
        choices[option(columns="all")] = "each line is a group"
    square = len(table) == len(places) and table.all_like(NUMBER, table.flat())
    zeros = square and table.like(ZERO, table.flat()).any()
    if zeros or (square and not table.all_like(WHOLE, table.column(0))):
        choices[option(format="matrix", ignore_direction=True)] = "it is an adjacency matrix"
    row = int(np.argmax(inner.widths > 2))
    cause = f"nothing says which of {shown(inner.row(row))} are voters, and which weights or times"
    if table.delimiter == SPACE and not inner.all_like(VALUE, inner.column(2)):
        cause += f"; {comments.WRITE_AGAIN}"
    return table.problem(row, cause, choices)
