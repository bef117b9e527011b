"""A table with a row for each member of each group: one column names the group, one the voter."""

import re
from itertools import product
from unicodedata import normalize

import numpy as np

from asvm_mesa.formats.content import Content
from asvm_mesa.formats.lookalikes import note_lookalikes
from asvm_mesa.formats.messages import option, undecided
from asvm_mesa.formats.options import FOR_TABLES
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.formats.tables import names, voters, weights
from asvm_mesa.formats.tables.header import places_of
from asvm_mesa.formats.tables.table import INTEGER, WHOLE, Table
from asvm_mesa.topology.arrays import distinct
from asvm_mesa.topology.groups import numbered


def fits(source: Source) -> bool:
    table = source.body
    if any(re.match(r"%\s*bip\b", text) for text in table.comments.values()):
        raise _undecided(table, "the network is bipartite", [(1, 0), (0, 1)], [])
    if not source.is_laid_out and not table.names and _numbers_groups(table):
        cause, cells = "column 2 counts up, as XGI numbers groups", table.columns([0, 1]).T
        if not table.like(INTEGER, cells).all() or np.less_equal(*map(table.integers, cells)).any():
            raise _undecided(table, cause, [(1, 0)], [(0, 1)])
        # So do a tree and the lower half of a matrix, which are the likelier.
        table.note(None, cause, {option(format="memberships", columns="2,1"): "it names groups"})
    if source.options.columns or not table.names or names.known_columns(table.names):
        return False
    if not (readings := _readings(table.names)):
        return False
    (group, voter), people = readings[0], names.named(names.PERSON, table.names)
    others = [place for place in names.unexplained(table.names) if place != voter]
    # Columns that share names with the voters' may hold their partners, as in team and opponent.
    partners, own = names.named(names.PARTNER, table.names), table.column(voter)
    rivals = [at for at in others if at in partners or table.shared(table.column(at), own)]
    by_number = table.all_like(WHOLE, own)
    if rivals == others == [group] and voter not in people and not by_number:
        return False
    edges = [(voter, at) for at in rivals if at != group or voter not in people]
    if readings[1:] or edges:
        raise _undecided(table, "the header allows several readings", readings, edges)
    cause = f"read {table.names[group]!r} as groups and {table.names[voter]!r} as their members"
    table.note(None, cause, {option(columns=f"{group + 1},{voter + 1}"): "both are voters"})
    return True


def read(source: Source) -> Content:
    table = source.body
    columns = _columns(source, table)
    cells = table.columns(columns)
    voters.check(source, table, cells.ravel(), np.full(len(table), 2))
    groups, members = cells[weights.tied(table, columns, source.options)].T
    codes, groups = np.unique(groups, return_inverse=True)
    titles, places = numbered((), [normalize("NFC", each) for each in table.text(codes)])
    note_lookalikes(source.path, "groups", titles, declared=False)
    groups = places[groups]
    sizes = np.bincount(groups)
    if sizes.max(initial=0) < 2:
        raise source.problem("no group has two members: each member needs a row of their own")
    return voters.content(table, cells[:, 1], members[groups.argsort(kind="stable")], sizes)


def _columns(source: Source, table: Table) -> list[int]:
    """The places of the group and of the voter."""
    if chosen := source.options.columns:
        if len(chosen) != 2:
            raise source.problem("--columns (columns=) must name the group's and the voter's")
        return places_of(table, chosen)
    readings = _readings(table.names or []) or [(0, 1), (1, 0)]
    if readings[1:]:
        raise _undecided(table, "nothing says which column names the groups", readings, [])
    return list(readings[0])


def _numbers_groups(table: Table) -> bool:
    from_zero = table.least_width == table.width == 2 and table.row(0)[1] == "0"
    if not from_zero or not table.all_like(INTEGER, table.column(1)):
        return False
    groups = table.integers(table.column(1))
    return {*distinct(np.diff(groups))} == {0, 1} and len(table) > 1.5 * (groups[-1] + 1)


def _readings(header: list[str]) -> list[tuple[int, int]]:
    """The pairs of columns that may hold the group and the voter."""
    groups, ids = names.named(names.GROUP, header), names.named("id", header)
    people = [place for place in names.named(names.PERSON, header) if place not in ids]
    others = [place for place in names.unexplained(header) if place not in groups]
    members = people or others or ids or groups
    return [(group, voter) for group, voter in product(groups, members) if group != voter]


def _undecided(table: Table, cause: str, readings: list, edges: list) -> ValueError:
    called = table.names or []
    called = [*map(repr, called), *(f"column {at + 1}" for at in range(len(called), 2))]
    choices: dict[str, str] = {}
    for a, b in map(sorted, edges[:2]):
        choices |= weights.choices(table, [a, b], f"{called[a]} and {called[b]} are ends of edges")
    for group, voter in readings[:4]:
        advice = option(format="memberships", columns=f"{group + 1},{voter + 1}")
        choices[advice] = f"{called[group]} names groups and {called[voter]} their members"
    return undecided(table.path, cause, choices, table.lines[0] - bool(table.names))


FORMAT = Format("memberships", "a table of memberships", read, fits=fits, options=FOR_TABLES)
