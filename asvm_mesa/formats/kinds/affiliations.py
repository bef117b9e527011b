"""A matrix of people against groups, either way round. Any number but 0 makes a member."""

from functools import partial

from asvm_mesa.formats import adjacency
from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import counted, note, option, shown
from asvm_mesa.formats.options import FOR_LAYOUT
from asvm_mesa.formats.source import Format, Source
from asvm_mesa.formats.tables import comments, names
from asvm_mesa.formats.tables.header import TOP
from asvm_mesa.formats.tables.squares import ENTRY, ONE, as_in_r, is_title
from asvm_mesa.formats.tables.table import NUMBER, ZERO, Table

_NO = f"{ZERO}|(?i:no|n)|"
_MARK = f"{_NO}|{ONE}|(?i:yes|y)"


def fits(source: Source, transposed: bool) -> bool:
    """Whether it has only 0 and 1, and other names above than beside. The corner says which way."""
    table = source.table
    if source.options.columns or source.options.weight or len(table) < 3 or table.width < 3:
        return False
    if 2 * (last := table.like(_MARK, table[-5:].from_column(1).flat())).sum() < last.size:
        return False
    rows, corner, above, beside = _grid(source)
    marks = rows.like(_MARK, cells := rows.flat())  # a few words among them are faults to point out
    if len(above) < 2 or not beside or not marks.size or marks.mean() < 0.9:
        return False
    if rows.like(NUMBER, cells[~marks]).any():
        return False
    if names.named(names.STOCK, above) or {*map(as_in_r, above)} & {*map(as_in_r, beside)}:
        return False
    if "".join(beside).isdecimal() and not names.named(f"{names.ROLE}|", [corner]):
        return False  # the first column may as well be one of the matrix, or of edges
    if names.known_columns([corner, *above]):
        return False
    if len(above) == len(beside):  # it may be an adjacency matrix, with its names spelled otherwise
        links = ~rows.like(_NO, rows.columns(range(len(above))))
        if not links.diagonal().any() or len(names.named(names.STOCK, beside)) == len(beside):
            return False
    return transposed == bool(names.named(names.GROUP, [corner]))


def read(source: Source, transposed: bool) -> Content:
    rows, _, above, beside = _grid(source)
    comments.check(source.table, source.options.hashtags)
    if rows.width > len(above) > 0:
        raise rows.problem(rows.widths.argmax(), "this row is longer than the header")
    cells = rows.columns(range(len(above) or rows.width))
    if (odd := ~rows.like(f"{_MARK}|{NUMBER}", cells)).any():
        cause = f"{shown(rows.text(cells[odd])[0])} does not say whether someone is in a group"
        raise rows.problem(odd.any(axis=1).argmax(), f"{cause}: write 1 or 0")
    counts = ~rows.like(_MARK, cells)
    if names.named(names.TOTAL, above + beside if counts.any() else above[-1:]):
        raise source.problem("a row or column holds totals: take them out")
    if counts.any():
        cause = f"read any number but 0, such as {rows.text(cells[counts])[0]}, as a membership"
        rows.note(counts.any(axis=1).argmax(), f"{cause}; take out ages, scores and the like")
    is_member = ~rows.like(_NO, cells)
    people, is_member = (above, is_member) if transposed else (beside, is_member.T)
    if len(set(people) - {""}) < len(people):
        raise source.problem("each person must have a name of their own")
    labels = people or adjacency.numbers(source, is_member.shape[1])
    ours, theirs = ("column", "row") if transposed else ("row", "column")
    cause = f"read {counted(len(labels), ours)} as people, from {shown(labels[0])}"
    ways = {option(format=(PEOPLE if transposed else GROUPS).name): "it is the other way round"}
    note(source.path, f"{cause}, and {counted(len(is_member), theirs)} as groups", ways=ways)
    return Content(labels, is_member.nonzero()[1], is_member.sum(axis=1))


def _grid(source: Source) -> tuple[Table, str, list[str], list[str]]:
    """The rows without their names, the corner, the names above, and those beside."""
    table, header = source.table, source.options.header
    if len(table) < 2:
        raise source.problem("it has too few rows for a matrix of people against groups")
    titles = 0 if header is not None else min(TOP, len(table) - 2)
    table = table[next((at for at in range(titles) if not is_title(table[at:])), 0) :]
    table = table.from_column(table.margin)
    top, first = table.row(0), table[1:].column(0)
    if header is None:
        marks = table.all_like(_MARK, table[:1].flat()[1:]) and (top[0] or not first.all())
        header = not marks and len(set(top[1:]) - {""}) == len(top) - 1
    rows = table[1:] if header else table
    first = rows.column(0)
    has_beside = not rows.all_like(ENTRY, first) or rows.count(first) == len(rows) > 2
    if header and len(top) < rows.least_width:  # R has no cell in the corner
        top = ["", *top]
    has_beside |= bool(header and not top[0])
    above, beside = top[has_beside:] if header else [], rows.text(first) if has_beside else []
    return rows.from_column(has_beside), top[0] if header else "", above, beside


PEOPLE, GROUPS = (
    Format(
        "{}-by-{}".format(*sides),
        "a matrix with {} in rows and {} in columns".format(*sides),
        partial(read, transposed=sides[0] == "groups"),
        fits=partial(fits, transposed=sides[0] == "groups"),
        options=FOR_LAYOUT,
    )
    for sides in [("people", "groups"), ("groups", "people")]
)
