"""Labels that a file cannot hold as ids: each gets a stand-in, and is kept in an attribute."""

import json
import math
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from asvm_mesa.formats.messages import FilePath, note, problem, shown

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


def restored(path: FilePath, nodes: Mapping[Any, Mapping[str, Any]]) -> dict[Any, Hashable]:
    """The label behind each stand-in, given the attributes of every node."""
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
    return labels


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


def as_it_looks(label: str) -> str:
    """One spelling for composed and decomposed accents, and for breaking and fixed spaces."""
    return unicodedata.normalize("NFC", label).replace("\xa0", " ").replace("\u202f", " ")


def note_lookalikes(path: FilePath, labels: Sequence[Hashable]) -> None:
    unusual = [label for label in labels if isinstance(label, str) and not label.isascii()]
    if odd := [label for label in unusual if as_it_looks(label) != label]:
        known = set(labels)
        if twins := [label for label in odd if as_it_looks(label) in known]:
            spelled = ", ".join(map(ascii, twins[:5]))
            note(
                path,
                f"kept apart voters that look like others but are encoded otherwise: {spelled}",
            )
