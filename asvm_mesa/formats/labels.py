"""Ids and labels: the name behind an id, and a stand-in where a file cannot hold a label."""

import json
import math
from collections.abc import Callable, Hashable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import FilePath, note, problem, shown
from asvm_mesa.topology.complex import SimplicialComplex
from asvm_mesa.topology.groups import numbered

ATTRIBUTE = "asvm_label"


def as_nodes(complex: SimplicialComplex, fits: Callable[[Any], bool]) -> dict[Any, tuple]:
    """The id and the attributes to write for each label. One that is no fit id gets a stand-in.

    >>> as_nodes(SimplicialComplex(["7", 7]), lambda label: isinstance(label, str))
    {'7': ('7', {}), 7: ('7_', {'asvm_label': '7'})}
    """
    plain, opinions = [_plain(label) for label in complex.nodes], complex.opinions
    taken, nodes = set(filter(fits, plain)), {}
    for label in plain:
        name = label
        attributes: dict[str, Any] = {"opinion": opinions[label]} if opinions else {}
        if not fits(label):
            name, attributes[ATTRIBUTE] = ascii(label), json.dumps(label)
            while name in taken:
                name += "_"
            taken.add(name)
        nodes[label] = name, attributes
    return nodes


def restored(path: FilePath, content: Content) -> Content:
    """With the label behind each stand-in."""
    nodes = content.attributes
    labels, taken = {}, {node for node, attrs in nodes.items() if not attrs.get(ATTRIBUTE)}
    for node, attrs in nodes.items():
        if text := attrs.get(ATTRIBUTE):
            try:
                labels[node] = label = _plain(json.loads(text))
            except (TypeError, ValueError, RecursionError):
                cause = f"the {ATTRIBUTE} of node {node!r} is not a label: {shown(text)}"
                raise problem(path, cause) from None
            if label in taken:
                raise problem(path, f"two nodes have the {ATTRIBUTE} {shown(label)}")
            taken.add(label)
    return renamed(content, labels)


def by_name(path: FilePath, content: Content, key: str = "label") -> Content:
    """With each node's attribute ``key`` in place of its id, if that tells them all apart."""
    nodes = content.attributes
    names = {node: attrs[key] for node, attrs in nodes.items() if key in attrs}
    usable = {name for name in names.values() if isinstance(name, str | int)}
    if names and len(usable) < len(nodes):
        note(path, f"the nodes do not all have {key}s of their own, so voters are named by id")
        return content
    return renamed(content, names)


def renamed(content: Content, names: Mapping[Any, Hashable]) -> Content:
    """Voters that get the same name become one."""
    if not names:
        return content
    labels, places = numbered((), [names.get(label, label) for label in content.labels])
    nodes = {names.get(node, node): attrs for node, attrs in content.attributes.items()}
    return content._replace(labels=labels, members=places[content.members], attributes=nodes)


def _plain(label: Any) -> Hashable:
    """The equal label that is made of Python's own strings, numbers and tuples."""
    if isinstance(label, np.generic) and label.dtype.kind in "biufU":
        label = label.item()
    if isinstance(label, str):
        return str.__str__(label)
    if isinstance(label, bool) or (isinstance(label, float) and not math.isnan(label)):
        return label
    if isinstance(label, Integral):
        return int(label)
    if isinstance(label, tuple | list):
        return tuple(map(_plain, label))
    raise ValueError(f"the label {shown(label)} is no string, number or tuple, as a file needs")
