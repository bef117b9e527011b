"""The layout in which commands print what they found."""

from collections.abc import Iterable


def lay_out(facts: Iterable[tuple[str, object]]) -> str:
    """A line for each name and value, with the values under each other.

    >>> print(lay_out([("voters", 4), ("spare triangles", 0)]))
    voters:          4
    spare triangles: 0
    """
    return "\n".join(f"{name + ':':<16} {value}" for name, value in facts)
