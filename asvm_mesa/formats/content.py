"""What every reader returns."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from types import MappingProxyType
from typing import Any, NamedTuple

from numpy.typing import ArrayLike, NDArray

from asvm_mesa.topology.groups import numbered

Attributes = Mapping[Hashable, Mapping[str, Any]]


class Content(NamedTuple):
    """The groups of a file as it lists them. An edge is a group of two."""

    labels: Sequence[Hashable]  # each voter once, in the file's order
    members: NDArray[Any]  # places in ``labels``, one group after the other
    sizes: ArrayLike
    attributes: Attributes = MappingProxyType({})  # of each node that is declared apart from groups
    n_opinions: Any = None  # as an attribute of the whole network


def from_groups(groups: Iterable[Sequence[Hashable]], nodes: Attributes | None = None) -> Content:
    groups, nodes = list(groups), nodes or {}
    labels, members = numbered(nodes, list(chain.from_iterable(groups)))
    return Content(labels, members, list(map(len, groups)), nodes)


def attribute(attributes: Mapping[str, Any], name: str) -> Any:
    """A node's attribute, by its name or else by that in another letter case, or None."""
    alike = (value for key, value in attributes.items() if key.casefold() == name.casefold())
    return attributes[name] if name in attributes else next(alike, None)
