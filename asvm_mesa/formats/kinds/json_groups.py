"""A JSON list of groups, each a list of voters."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

from asvm_mesa.formats.content import Content, from_groups
from asvm_mesa.formats.lookalikes import note_numbers_as_text
from asvm_mesa.formats.messages import option, shown
from asvm_mesa.formats.source import Format, Source


def announced(source: Source) -> bool:
    return source.begins(r"\s*\[\s*\[")


def read(source: Source) -> Content:
    if not isinstance(source.json, list):
        raise source.problem("the JSON must be a list of groups, each a list of voters")
    groups = checked_groups(source, source.json)
    if source.options.format is None and (other := _could_be(groups)):
        remedy = f"save that as CSV; if each is a group, pass {option(format=FORMAT.name)}"
        raise source.problem(f"its lists may be {other}: {remedy}")
    content = from_groups(groups)
    note_numbers_as_text(source.path, "node", content.labels)
    return content


def checked_groups(source: Source, groups: Iterable[Any]) -> list[list[str | int]]:
    groups = list(groups)
    if set(map(type, groups)) <= {list} and set(map(type, chain(*groups))) <= {int, str}:
        return groups
    for place, group in enumerate(groups):
        if isinstance(group, list):
            groups[place] = group = list(map(whole, group))
        if not isinstance(group, list) or set(map(type, group)) - {int, str}:
            cause = f"voters must be strings or integers in a list, unlike {shown(group)}"
            raise source.problem(cause)
    return groups


def whole(value: Any) -> Any:
    """JSON counts 7.0 as an integer."""
    exact = isinstance(value, float) and value.is_integer() and abs(value) <= 2**53
    return int(value) if exact else value


def _could_be(groups: list[list[str | int]]) -> str | None:
    sizes = set(map(len, groups))
    if sizes == {len(groups)} and len(groups) > 2:
        repeats = sum(len(set(group)) < len(group) for group in groups)
        if 2 * repeats > len(groups) or all(row[at] == 0 for at, row in enumerate(groups)):
            return "the rows of an adjacency matrix"
    if sizes == {3} and {tuple(map(type, group)) for group in groups} == {(str, str, int)}:
        return "edges with weights"
    return None


FORMAT = Format("json-groups", "a JSON list of groups", read, announced)
