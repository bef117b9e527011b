"""Python's values as the numbers that compiled rules hold, and back."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from asvm_mesa.engine.arrays.workspace import CELL
from asvm_mesa.engine.compiler import kinds
from asvm_mesa.engine.compiler.inputs import MISSING, NUMBER_TYPES, tag_of_type
from asvm_mesa.engine.compiler.kinds import TAGS, WHOLE_LIMIT, Form, Kind, Tag
from asvm_mesa.engine.compiler.refusal import (
    NO_NODE,
    USE_AGENTS,
    NotCompilable,
    Place,
    refusal,
    remedy_for,
)


class Unfit(Exception):
    """Compiled rules cannot hold the value that is its argument."""


class Codec:
    """Translates for one model. A cell is a float and a ``Tag``."""

    def __init__(self, network: Any, texts: dict[Any, int]) -> None:
        self._network, self._numbers, self._texts = network, dict(texts), list(texts)

    def cell(self, value: Any) -> tuple[float, int]:
        """The cell for a single value. A word that is new gets the next number."""
        match tag := tag_of_type(type(value)):
            case Tag.INT | Tag.NUMPY_INT if not -WHOLE_LIMIT < value < WHOLE_LIMIT:
                pass
            case Tag.TEXT:
                if value not in self._numbers:
                    self._numbers[value] = len(self._texts)
                    self._texts.append(value)
                return self._numbers[value], tag
            case Tag.NONE | Tag.MISSING:
                return 0.0, tag
            case Tag.VOTER:
                number = value._number
                if value.model is self._network.model and self._network.voters[number] is value:
                    return number, tag
            case Tag():
                return float(value), tag
        raise Unfit(value)

    def cells(self, values: Sequence[Any]) -> np.ndarray:
        """The cells for many values, which is quick if all are numbers of one type."""
        tag, *others = {tag_of_type(cls) for cls in set(map(type, values))} or {None}
        if others or tag not in NUMBER_TYPES:
            return np.array(list(map(self.cell, values)), CELL)
        if tag in kinds.INTEGER_TAGS:
            self.cell(min(values)), self.cell(max(values))
        cells = np.empty(len(values), CELL)
        cells["value"], cells["tag"] = values, tag
        return cells

    def single(self, held: float, tag: Any) -> Any:
        """The value that a cell stands for."""
        if tag in NUMBER_TYPES:
            return NUMBER_TYPES[tag](held)
        if tag == Tag.TEXT:
            return self._texts[int(held)]
        if tag == Tag.VOTER:
            return self._network.voters[int(held)]
        return None if tag == Tag.NONE else MISSING

    def decode(self, kind: Kind, parts: Iterator[float]) -> Any:
        """The value of that kind which the next ``parts`` hold."""
        if kind.form == Form.TUPLE:
            return _as_in_python(kind, [self.decode(item, parts) for item in kind.of])
        if kind.form == Form.GROUP:
            size, *places = (int(next(parts)) for _ in kind.slots)
            return tuple(self._network.voters[number] for number in places[:size])
        if kind.form == Form.LIST:
            start, count, slots = int(next(parts)), int(next(parts)), kind.of.slots
            cells = self._network.storage.tables["stack"][start : start + count * len(slots)]
            pairs = zip(cells.tolist(), slots * count, strict=True)
            held = (value if slot == "f" else tag for (value, tag), slot in pairs)
            return _as_in_python(kind, [self.decode(kind.of, held) for _ in range(count)])
        if kind.form == Form.CONSTANT:
            return kind.of.thing
        if kind.form in (Form.MODEL, Form.NETWORK):
            return self._network if kind.form == Form.NETWORK else self._network.model
        first = next(parts) if kind.slots else 0.0
        return self.single(first, next(parts) if kind.form == Form.ANY else TAGS[kind.form])

    def encode(self, kind: Kind, value: Any) -> list[float]:
        """The parts for a result of Python's, which the code expects to be of that kind."""
        if kind.form == Form.TUPLE:
            return [
                part for pair in zip(kind.of, value, strict=True) for part in self.encode(*pair)
            ]
        held, tag = self.cell(value)
        if tag not in kinds.tags_of(kind):
            raise Unfit(value)
        return [held, tag][: len(kind.slots)]


def cannot_hold(place: Place | None, what: str, value: Any) -> NotCompilable:
    """The refusal for a value that is ``Unfit``."""
    tag = tag_of_type(type(value))
    if tag in kinds.INTEGER_TAGS and not -WHOLE_LIMIT < value < WHOLE_LIMIT:
        problem = f"{what} of {value}, which is beyond 2**53"
        return refusal(place, problem, f"Use floats. {USE_AGENTS}")
    if tag == Tag.VOTER:
        return refusal(place, f"{what}, a voter that is on no node of this model", NO_NODE)
    return refusal(place, f"{what}, which is a {type(value).__name__}", remedy_for(value))


def _as_in_python(kind: Kind, items: list[Any]) -> Any:
    return tuple(items) if kinds.python_type(kind) is tuple else items
