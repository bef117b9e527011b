"""What every reader returns."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from numpy.typing import ArrayLike


class Content(NamedTuple):
    """The groups of a file as it lists them. An edge is a group of two."""

    members: Sequence[Hashable]  # of all groups, one group after the other
    sizes: ArrayLike
    nodes: Sequence[Hashable] = ()  # voters that are listed apart from the groups
    opinions: Mapping[Hashable, Any] = {}  # as the file spells them


def opinion_in(attributes: Mapping[str, Any]) -> Any:
    """A node's attribute ``opinion``, in any letter case, or None."""
    return next((value for name, value in attributes.items() if name.lower() == "opinion"), None)
