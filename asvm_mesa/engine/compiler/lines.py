"""The lines of a generated function, and their text."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from asvm_mesa.engine.compiler.refusal import Place, too_deep

_MOST_LEVELS, _MOST_LOOPS = 98, 20  # within one another, as Python 3.11 allows
_VARIABLE = re.compile(r"\bv\d+\b")


class Line(NamedTuple):
    """A line of code, with the block under it if it ends in a colon."""

    text: str
    target: str | None = None  # if all that it does is to set this variable
    body: "Block | None" = None
    place: Place | None = None  # the user's line that led to that block


Block = list[Any]  # of lines, and of blocks that are filled in later


def render(block: Block) -> str:
    """The text of a function, without the variables that nothing uses."""
    lines = list(_flattened(block))
    reads: dict[str | None, set[str]] = {None: set()}
    for _, line in lines:
        reads.setdefault(line.target, set()).update(_VARIABLE.findall(line.text))
    used, waiting = set(), [*reads[None]]
    while waiting:
        if (variable := waiting.pop()) not in used:
            used.add(variable)
            waiting += reads.get(variable, ())
    kept = [(depth, line) for depth, line in lines if line.target is None or line.target in used]
    depths = [depth for depth, _ in kept[1:]] + [0]
    return "\n".join(
        "    " * depth + line.text + " pass" * (line.body is not None and following <= depth)
        for (depth, line), following in zip(kept, depths, strict=True)
    )


def _flattened(block: Block, depth: int = 0, loops: int = 0) -> Iterator[tuple[int, Line]]:
    """Each line with its level of indentation."""
    for line in block:
        if not isinstance(line, Line):
            yield from _flattened(line, depth, loops)
            continue
        yield depth, line
        if line.body is not None:
            within = loops + line.text.startswith(("while ", "for "))
            if depth >= _MOST_LEVELS or within > _MOST_LOOPS:
                raise too_deep(line.place)
            yield from _flattened(line.body, depth + 1, within)
