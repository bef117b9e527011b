"""Ids and labels: the name behind an id, and a stand-in where a file cannot hold a label."""

import json
import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from asvm_mesa.formats.content import Content
from asvm_mesa.formats.messages import FilePath, note, problem, shown
from asvm_mesa.topology.groups import numbered

ATTRIBUTE = "asvm_label"


def file_ids(labels: Iterable[Hashable], fits: Callable[[Any], bool]) -> tuple[dict, dict]:
    """A different id for each label, and the JSON text of the labels that do not fit as ids.

    >>> file_ids(["7", 7, (0, 1)], lambda label: isinstance(label, str))
    ({'7': '7', 7: '7_', (0, 1): '(0, 1)'}, {7: '7', (0, 1): '[0, 1]'})
    """
    plain = [_plain(label) for label in labels]
    ids = {label: label for label in plain if fits(label)}
    taken, originals = set(ids), {}
    for label in plain:
        if label not in ids:
            stand_in = ascii(label)
            while stand_in in taken:
                stand_in += "_"
            taken.add(stand_in)
            ids[label], originals[label] = stand_in, json.dumps(label)
    return ids, originals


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


def by_name(path: FilePath, content: Content) -> Content:
    """With each node's attribute ``label`` in place of its id, if that tells them all apart."""
    nodes = content.attributes
    names = {node: attrs["label"] for node, attrs in nodes.items() if "label" in attrs}
    usable = {name for name in names.values() if isinstance(name, str | int)}
    if names and len(usable) < len(nodes):
        note(path, "the nodes do not all have labels of their own, so voters are named by id")
        return content
    return renamed(content, names)


def renamed(content: Content, names: Mapping[Any, Hashable]) -> Content:
    """Voters that get the same name become one."""
    if not names:
        return content
    labels, places = numbered((), [names.get(label, label) for label in content.labels])
    nodes = {names.get(node, node): attrs for node, attrs in content.attributes.items()}
    return Content(labels, places[content.members], content.sizes, nodes)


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
    raise ValueError(
        f"a file cannot hold the label {shown(label)}: labels must be strings, numbers or tuples "
        "of them"
    )
