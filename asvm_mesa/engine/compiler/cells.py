"""Python's values as the numbers that compiled rules hold, and back."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from asvm_mesa.engine.arrays.workspace import CELL
from asvm_mesa.engine.compiler.inputs import MISSING, TYPE_NAMES
from asvm_mesa.engine.compiler.kinds import ANY, TAGS, WHOLE_LIMIT, Kind
from asvm_mesa.engine.voter import BaseVoter

_NAMES = list(TAGS)


class Unfit(Exception):
    """Compiled rules cannot hold the value that is its argument."""


class Codec:
    def __init__(self, network: Any, texts: dict[str, int]) -> None:
        self._network, self._numbers, self._texts = network, dict(texts), list(texts)

    def cell(self, value: Any) -> tuple[float, int]:
        name = TYPE_NAMES.get(type(value))
        if name == "float" or name == "bool" or (name == "int" and abs(value) < WHOLE_LIMIT):
            return float(value), TAGS[name]
        if name == "text":
            if value not in self._numbers:
                self._numbers[value] = len(self._texts)
                self._texts.append(value)
            return self._numbers[value], TAGS[name]
        if name == "none" or name == "missing":
            return 0.0, TAGS[name]
        if isinstance(value, BaseVoter) and value.model is self._network.model:
            return value._number, TAGS["voter"]
        raise Unfit(value)

    def cells(self, values: Sequence[Any]) -> np.ndarray:
        names = {TYPE_NAMES.get(kind) for kind in set(map(type, values))}
        if names in ({"bool"}, {"float"}) or (
            names == {"int"} and max(max(values), -min(values)) < WHOLE_LIMIT
        ):
            cells = np.empty(len(values), CELL)
            cells["value"], cells["tag"] = values, TAGS[str(names.pop())]
            return cells
        return np.array(list(map(self.cell, values)), CELL)

    def single(self, held: float, tag: float) -> Any:
        match _NAMES[int(tag)]:
            case "bool":
                return bool(held)
            case "int":
                return int(held)
            case "float":
                return held
            case "text":
                return self._texts[int(held)]
            case "voter":
                return self._network.voters[int(held)]
            case name:
                return None if name == "none" else MISSING

    def decode(self, kind: Kind, parts: Iterator[float]) -> Any:
        if kind.name == "tuple":
            return tuple(self.decode(item, parts) for item in kind.of)
        if kind.name == "constant":
            return kind.of.thing
        if kind.name in ("model", "network"):
            return self._network if kind.name == "network" else self._network.model
        held = next(parts) if kind.slots else 0.0
        return self.single(held, next(parts) if kind == ANY else TAGS[kind.name])

    def encode(self, kind: Kind, value: Any) -> list[float]:
        if kind.name == "tuple":
            return [
                part for pair in zip(kind.of, value, strict=True) for part in self.encode(*pair)
            ]
        held, tag = self.cell(value)
        if kind != ANY and tag != TAGS[kind.name]:
            raise Unfit(value)
        return [held, tag][: len(kind.slots)]
