"""One declaration for a parameter. Its check, its flag and its field in the app follow from it."""

import dataclasses
import functools
import math
from typing import Any, NamedTuple

from asvm_mesa.common import checks


class Declaration(NamedTuple):
    default: Any  # its type says whether values are words, whole numbers or any numbers
    label: str
    help: str
    low: float = 0
    high: float = math.inf
    options: tuple[str, ...] = ()
    slider: tuple[float, float, float] | None = None  # lowest, highest and step
    optional: bool = False  # None stands for "not given", and the default is filled in later

    def checked(self, name: str, value: Any) -> Any:
        if value is None and self.optional:
            return None
        if self.options:
            return checks.one_of(name, value, self.options)
        if isinstance(self.default, int):
            return checks.whole_number(name, value, int(self.low), int(min(self.high, 2**62)))
        return checks.number(name, value, self.low, self.high)


def parameter(default: Any, label: str, help: str, **details: Any) -> Any:
    """A field of a dataclass."""
    declaration = Declaration(default, label, help, **details)
    unset = None if declaration.optional else default
    return dataclasses.field(default=unset, metadata={"declaration": declaration})


@functools.cache
def declarations(owner: Any) -> dict[str, Declaration]:
    """Those of a dataclass, by name."""
    return {f.name: f.metadata["declaration"] for f in dataclasses.fields(owner) if f.metadata}


class Checked:
    """A frozen dataclass whose declared fields are checked, and put in their plain types."""

    def __post_init__(self) -> None:
        values = vars(self)  # the way round `frozen` while the object is being made
        owner: Any = type(self)
        for name, declaration in declarations(owner).items():
            values[name] = declaration.checked(name, values[name])
