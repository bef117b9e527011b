"""Python's values as the numbers that compiled rules hold, and back."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from asvm_mesa.engine.arrays.workspace import CELL
from asvm_mesa.engine.compiler.inputs import MISSING, TYPE_NAMES
from asvm_mesa.engine.compiler.kinds import ANY, TAGS, WHOLE_LIMIT, Form, Kind
from asvm_mesa.engine.voter import BaseVoter

_NAMES = list(TAGS)


class Unfit(Exception):
    """Compiled rules cannot hold the value that is its argument."""


class Codec:
    def __init__(self, network: Any, texts: dict[str, int]) -> None:
        self._network, self._numbers, self._texts = network, dict(texts), list(texts)

    def cell(self, value: Any) -> tuple[float, int]:
        name = TYPE_NAMES.get(type(value))
        if (
            name == Form.FLOAT
            or name == Form.BOOL
            or (name == Form.INT and abs(value) < WHOLE_LIMIT)
        ):
            return float(value), TAGS[name]
        if name is Form.TEXT:
            if value not in self._numbers:
                self._numbers[value] = len(self._texts)
                self._texts.append(value)
            return self._numbers[value], TAGS[name]
        if name is Form.NONE or name is Form.MISSING:
            return 0.0, TAGS[name]
        if isinstance(value, BaseVoter) and value.model is self._network.model:
            return value._number, TAGS[Form.VOTER]
        raise Unfit(value)

    def cells(self, values: Sequence[Any]) -> np.ndarray:
        names = {TYPE_NAMES.get(kind) for kind in set(map(type, values))}
        if names in ({Form.BOOL}, {Form.FLOAT}) or (
            names == {Form.INT} and max(max(values), -min(values)) < WHOLE_LIMIT
        ):
            cells = np.empty(len(values), CELL)
            cells["value"], cells["tag"] = values, TAGS[TYPE_NAMES[type(values[0])]]
            return cells
        return np.array(list(map(self.cell, values)), CELL)

    def single(self, held: float, tag: float) -> Any:
        match _NAMES[int(tag)]:
            case Form.BOOL:
                return bool(held)
            case Form.INT:
                return int(held)
            case Form.FLOAT:
                return held
            case Form.TEXT:
                return self._texts[int(held)]
            case Form.VOTER:
                return self._network.voters[int(held)]
            case name:
                return None if name == Form.NONE else MISSING

    def decode(self, kind: Kind, parts: Iterator[float]) -> Any:
        if kind.form == Form.TUPLE:
            return tuple(self.decode(item, parts) for item in kind.of)
        if kind.form == Form.CONSTANT:
            return kind.of.thing
        if kind.form in (Form.MODEL, Form.NETWORK):
            return self._network if kind.form == Form.NETWORK else self._network.model
        held = next(parts) if kind.slots else 0.0
        return self.single(held, next(parts) if kind == ANY else TAGS[kind.form])

    def encode(self, kind: Kind, value: Any) -> list[float]:
        if kind.form == Form.TUPLE:
            return [
                part for pair in zip(kind.of, value, strict=True) for part in self.encode(*pair)
            ]
        held, tag = self.cell(value)
        if kind != ANY and tag != TAGS[kind.form]:
            raise Unfit(value)
        return [held, tag][: len(kind.slots)]
