"""Running a program on one model: its attributes go into cells before, and come back after."""

import operator
from collections.abc import Iterator
from typing import Any

import numpy as np

from asvm_mesa.common.garbage import collector_paused
from asvm_mesa.engine.arrays import twister
from asvm_mesa.engine.arrays.state import STATE
from asvm_mesa.engine.arrays.workspace import CELL
from asvm_mesa.engine.compiler import inputs
from asvm_mesa.engine.compiler.cells import Codec, Unfit, cannot_hold
from asvm_mesa.engine.compiler.guard import Guard
from asvm_mesa.engine.compiler.inputs import MISSING
from asvm_mesa.engine.compiler.programs import Program
from asvm_mesa.engine.compiler.refusal import USE_AGENTS, refusal

_WORK_PER_AGENT = 50  # more in one call, so that bringing them up to date is a small part of it
# Places in the state record. NumPy takes as long to set one field by its name as an update takes.
_CRAMPED, _PYTHON, _WORK, _STACK_USED, _SAMPLES_USED = (
    STATE.fields[name][1] // 8  # type: ignore[index]
    for name in ("cramped", "python", "work", "stack_used", "samples_used")
)


class Binding:
    """It is good until Python code changes an attribute."""

    def __init__(self, model: Any, program: Program) -> None:
        self.model, self.program, self._network = model, program, model._network
        self._t = t = program.translation
        self._codec = Codec(self._network, t.texts)
        self._cells = self._model_cells()
        self._cells_given = self._cells.tobytes()  # as the model's attributes have them
        self.tables = {"model_cells": self._cells}
        self.tables["samples"] = np.empty(self._network.layout.width)  # where details are put
        with collector_paused():  # Python makes a voter's dictionary when it is first asked for
            if t.voter_attributes:
                self.tables["voter_cells"] = self._voter_cells()
                self._voter_cells_given = self.tables["voter_cells"].copy()
            if self._network.has_agents:
                self._check_agents()
        if len(t.voter_classes) > 1:
            self.tables["classes"] = self._classes()
        self._guard: Guard | None = None
        self._written = [item for item in t.voter_attributes.items() if item[1].is_written]
        self._words = self._network.storage.record.view(np.int64).data
        self._head_start = -_WORK_PER_AGENT * model.n if self._network.has_agents else 0

    def keep(self) -> None:
        """Watch for changes from now on, so that it can be used again."""
        self._guard = None if self._network.has_agents else Guard(self._t.assumptions, self.model)

    def is_current(self) -> bool:
        """Nobody can tell what became of agents' attributes without reading them all."""
        return self._guard is not None and not self._network.has_agents and self._guard.holds()

    def new_samples(self, length: int) -> np.ndarray:
        """Room for those of the next call."""
        self._network.attached, self.tables["samples"] = None, np.empty(length)
        return self.tables["samples"]

    def run(self, a: int = 0, b: int = 0, c: int = 0, d: int = 0) -> bool:
        network, answer, words = self._network, self._answer, self._words
        storage = network.storage
        if words[_CRAMPED]:
            storage.make_room()
        if network.attached is not self.tables:
            network.attached = None  # should Ctrl-C come now
            storage.attach(self.tables)
            network.attached = self.tables
        if self._t.uses_random:
            twister.take_state(storage, self.model.random)
        words[_PYTHON], words[_WORK] = id(answer), self._head_start
        words[_STACK_USED] = words[_SAMPLES_USED] = 0
        try:
            return self.program.run(storage.address, a, b, c, d)
        finally:  # Ctrl-C arrives here, and the model can run on afterwards
            try:
                self._give_back()
            except KeyboardInterrupt:
                self._give_back()
                raise

    def _answer(self, number: int) -> None:
        """Take a case for the compiled code, which waits."""
        site, passed = self._t.sites[number], self._network.storage.fields["passed"]
        if site.result is None:
            self._give_back()
        parts = iter(passed.tolist())
        operands = [self._codec.decode(kind, parts) for kind in site.operands]
        try:
            result = site.function(*operands)
        except Exception as error:
            if site.result is None and self._t.uses_random:  # the line that raises may have drawn
                twister.take_state(self._network.storage, self.model.random)
            if site.place:
                error.add_note(f"(in {site.place.file}, line {site.place.line}: {site.place.text})")
            if isinstance(error, AttributeError) and (place := self._t.property_with_default):
                problem = f"getattr or hasattr of a property, in rules that raise {error!r}"
                raise refusal(place, problem, "Let the property return the default.") from error
            raise
        if site.result is None:
            raise refusal(site.place, f"this use of {', '.join(map(repr, operands))}", USE_AGENTS)
        try:
            encoded = self._codec.encode(site.result, result)
        except Unfit:
            raise cannot_hold(site.place, "a result", result) from None
        passed[: len(encoded)] = encoded

    def _give_back(self) -> None:
        self._network.catch_up()
        if self._t.uses_random:
            twister.give_state(self._network.storage, self.model.random)
        if self._cells.tobytes() != self._cells_given:
            self._give_back_to_the_model()
        for name, attribute in self._written:
            self._give_back_to_the_voters(name, attribute)

    def _give_back_to_the_model(self) -> None:
        now, before = self._cells.tobytes(), self._cells_given
        for name, attribute in self._t.model_attributes.items():
            if attribute.is_written:
                start = attribute.first_cell * CELL.itemsize
                end = start + inputs.cells_in(attribute.shape) * CELL.itemsize
                if now[start:end] != before[start:end]:
                    setattr(self.model, name, self._of_the_model(attribute))
                    if self._guard:
                        self._guard.accept(name, getattr(self.model, name))
        self._cells_given = now

    def _give_back_to_the_voters(self, name: str, attribute: inputs.Attribute) -> None:
        n = self._network.tally.n
        now, before = (
            cells[attribute.first_cell * n :][:n]
            for cells in (self.tables["voter_cells"], self._voter_cells_given)
        )
        changed = np.flatnonzero(now.view("V16") != before.view("V16"))
        for number, cell in zip(changed.tolist(), now[changed].tolist(), strict=True):
            setattr(self._network.voters[number], name, self._codec.single(*cell))
        before[changed] = now[changed]

    def _of_the_model(self, attribute: inputs.Attribute) -> Any:
        cells = iter(self._cells[attribute.first_cell :].tolist())

        def build(shape: Any) -> Any:
            if isinstance(shape, tuple):
                return (list if isinstance(shape, inputs.ListShape) else tuple)(map(build, shape))
            return self._codec.single(*next(cells)) if shape is None else shape

        return build(attribute.shape)

    def _model_cells(self) -> np.ndarray:
        def singles(shape: Any, value: Any) -> Iterator[Any]:
            if shape is None:
                yield value
            elif isinstance(shape, tuple):
                for pair in zip(shape, value, strict=True):
                    yield from singles(*pair)

        cells: list[tuple[float, int]] = []
        for name, attribute in self._t.model_attributes.items():
            try:
                value = getattr(self.model, name, MISSING)
                if attribute.shape is None:
                    cells.append(self._codec.cell(value))
                else:
                    cells += map(self._codec.cell, singles(attribute.shape, value))
            except Unfit as unfit:
                raise cannot_hold(attribute.place, f"the model's .{name}", *unfit.args) from None
        return np.array(cells, CELL)

    def _voter_cells(self) -> np.ndarray:
        network, n = self._network, self._network.tally.n
        table = np.empty((len(self._t.voter_attributes), n), CELL)
        for row, (name, attribute) in zip(table, self._t.voter_attributes.items(), strict=True):
            members = {cls: inputs.member(cls, name) for cls in self._t.voter_classes}
            defaults = {
                c: MISSING if hasattr(type(m), "__get__") else m for c, m in members.items()
            }
            if name == "pos":
                values = network.labels
            elif network.has_agents or name == "unique_id":
                values = _attributes(network.voters, name, defaults)
            else:
                values = [defaults[network.plain_class]]
            try:
                row[:] = self._codec.cells(values)
            except Unfit as unfit:
                raise cannot_hold(attribute.place, f"a voter's .{name}", *unfit.args) from None
        return table.ravel()

    def _classes(self) -> np.ndarray:
        network = self._network
        numbers = {cls: number for number, cls in enumerate(self._t.voter_classes)}
        if not network.has_agents:
            return np.full(network.tally.n, numbers[network.plain_class], np.int8)
        return np.array([numbers[type(voter)] for voter in network.voters], np.int8)

    def _check_agents(self) -> None:
        t, voters = self._t, self._network.voters
        for name in set().union(*map(vars, voters)).intersection(t.voter_methods):
            problem = f"the method {name}, which a voter has replaced by an attribute"
            raise refusal(t.voter_methods[name], problem, "Give that voter a class of its own.")
        if t.uses_all_agents and list(self.model.agents) != voters:
            problem = "model.agents, which holds other agents or another order"
            raise refusal(t.uses_all_agents, problem, "Go through model.voters.values().")


def _attributes(voters: list[Any], name: str, defaults: dict[type, Any]) -> list[Any]:
    if all(default is not MISSING for default in defaults.values()):  # and so it is no property
        return list(map(operator.attrgetter(name), voters))
    return [voter.__dict__.get(name, defaults[type(voter)]) for voter in voters]
