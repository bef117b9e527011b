"""What the names of columns mean."""

import re
from collections import defaultdict

_ENDS = (
    *("source target", "src dst", "src dest", "src tgt", "src trg", "source destination"),
    *("origin destination", "sender receiver", "sender recipient", "caller callee", "ego alter"),
    *("from to", "head tail"),
)
_LETTERS = ("ijk", "uvw")
_PEOPLE = (
    "node|vertex|voter|agent|user|person|name|member|author|actor|student|character|protein|gene|"
    "participant|attendee|player|individual|employee|legislator|senator|director"
)
_PARTNERS = "friend|neighbou?r|partner|opponent|contact|follower|followee|coauthor|peer"
_NUMBERED = re.compile(rf"({_PEOPLE}|v|id|col|column|var)(?:id)?(\d+|[a-d]|i|j|u|v)(?:id)?")

# Patterns for ``named``.
PERSON = rf"({_PEOPLE}|people)s?(u?id|idx|name|label)?|id"
PARTNER = rf"({_PARTNERS})s?(id|name)?"
GROUP = (
    r"((hyper)?edge|simplex|group|event|team|committee|club|meeting|board|project|paper|article|"
    r"publication|bill|movie|film|scene|session|thread|course|class|household|community|clique|"
    r"organi[sz]ation|affiliation|company|department)s?(u?id|idx|name|label|title|number|no|index)?"
)
SEVERAL = f"({_PEOPLE}|{_PARTNERS})s"
ROLE = f"{PERSON}|{PARTNER}|{GROUP}"
STOCK = r"(v|x|column)?\d+"  # what R, pandas and Excel call a column that has no name
BY_PROGRAM = r"(V|Var|(?i:col(umn)?)[ _]?)\d+"  # the same as spelled, since v1 is a vertex
TOTAL = r"(grand)?totaa?l[es]?|sum[as]?|all|(gesamt)?summe|(ins)?gesamt|somme|итого|合计|合計"
MEASURE = (
    r"(edge)?(weights?|time|timestamp|timeset|date|datetime|year|duration|count|frequency|"
    r"strength|value|score|rating|sign|distance|type|label|id|kind|t|w)"
)
WEIGHT = (
    r"(edge|tie|link)?(weights?|strength|value|count)|w|n|freq|frequency|"
    r"(is|has)?(ties?|tied|edge|link|linked|connected|connection|adjacent|adjacency)"
)
NO_TIE = (  # a 0 in these is a time or a number like any other
    r".*(time|date|year|month|week|day|hour|minute|second|duration).*|.*id|unnamed\d*|"
    r"t|ts|wave|step|round|period|start|end|onset|terminus|key|index|layer|"
)


def key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def named(pattern: str, names: list[str]) -> list[int]:
    """The columns whose names match, whatever their letter case and punctuation."""
    return [place for place, name in enumerate(names) if re.fullmatch(pattern, key(name))]


def places(name: str, names: list[str]) -> list[int]:
    """Where ``name`` is in a header, in any letter case."""
    return [place for place, each in enumerate(names) if each.casefold() == name.casefold()]


def unexplained(names: list[str]) -> list[int]:
    """The columns that have a name, and not that of a weight, a time or the like."""
    explained = named(f"{MEASURE}|{WEIGHT}|", names)
    return [place for place in range(len(names)) if place not in explained]


def lists_partners(names: list[str]) -> bool:
    """Whether the header is that of a survey in which each voter names others.

    >>> lists_partners(["Pupil", "Friend 1", "Friend 2"]), lists_partners(["peer1", "peer2"])
    (True, False)
    """
    partners = named(rf"({_PARTNERS}|alter|nominee|nomination|choice)\d+", names)
    return len(partners) > 1 and partners == list(range(1, len(names)))


def roles(names: list[str]) -> list[int]:
    """The columns that are named like team and player, user and friend, or city1 and city2."""
    keys = [key(name) for name in names]
    if len(keys[0]) > 3 and keys == [f"{keys[0][:-1]}{place + 1}" for place in range(len(keys))]:
        return list(range(len(keys)))
    if lists_partners(names):
        return list(range(1, len(names)))
    found = named(ROLE, names)
    return found if len({keys[place] for place in found}) > 1 else []


def voter_columns(names: list[str]) -> list[int] | None:
    """The columns that hold voters, if the header settles it.

    >>> voter_columns(["Id", "Target", "Source"]), voter_columns(["a", "b", "c", "time"])
    ([2, 1], None)
    """
    if len(names) == 2 and named(MEASURE, names) == named("id", names):
        return [0, 1]
    return known_columns(names) or (others if len(others := unexplained(names)) == 2 else None)


def ends(names: list[str]) -> list[int] | None:
    """The columns with a pair of names like source and target."""
    keys = [key(name) for name in names]
    stems = [re.sub("(node|vertex|user)?(id|name|label)?$", "", each, count=1) for each in keys]
    for spelled in (keys, stems):
        for pair in map(str.split, _ENDS):
            if all(spelled.count(end) == 1 for end in pair):
                return [spelled.index(end) for end in pair]
    return None


def known_columns(names: list[str]) -> list[int] | None:
    """The columns with names that voters' columns usually have."""
    if found := ends(names):
        return found
    keys = [key(name) for name in names]
    numbered = defaultdict(list)
    for place, each in enumerate(keys):
        if match := _NUMBERED.fullmatch(each):
            numbered[match[1]].append(place)
    if len(series := [found for found in numbered.values() if len(found) > 1]) == 1:
        return series[0]
    for letters in _LETTERS:
        if letters[0] in keys and letters[1] in keys and "w" not in keys:
            return [keys.index(letter) for letter in letters if letter in keys]
    return None
