"""What makes a model class compiled, and how such a class travels to another process."""

import copyreg
import functools
import pickle
import warnings
import weakref
from abc import ABCMeta
from collections.abc import Iterator
from typing import Any, ClassVar

import cloudpickle
import numpy as np

from asvm_mesa.common import jit
from asvm_mesa.engine.arrays.bridge import ArrayNetwork
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.engine.compiler import inputs, source, trial
from asvm_mesa.engine.compiler.binding import Binding
from asvm_mesa.engine.compiler.programs import Program, program_for
from asvm_mesa.engine.compiler.refusal import NotCompilable
from asvm_mesa.engine.network import Network
from asvm_mesa.engine.start import Start

_LOOP = "_update_until"
_ROWS_PER_BLOCK = 1024
_FAR = 2**52  # an update that no run reaches, and that compiled code can count to


class _Compiling(ABCMeta):
    def __call__(cls, *arguments: Any, **keywords: Any) -> Any:
        """Compile once the whole set-up is over, since it may set what the rules read."""
        model = super().__call__(*arguments, **keywords)
        if model._compiles:
            model._prepare()
        return model


class Compiled(BaseVoterModel, metaclass=_Compiling):
    """Goes before a model class among the bases."""

    _hidden_from_the_compiler = True
    _compiles: ClassVar[bool] = not jit.DISABLED  # if not, this class changes nothing
    _made_from: ClassVar[type | None] = None  # the argument of `compiled_class`
    _sources: ClassVar[dict[str, str]] = {}  # the texts of the user's rules, by file
    _network: Any

    @property
    def agents(self) -> Any:
        return self._with_agents().agents

    @property
    def agent_types(self) -> list[type]:
        return self._with_agents().agent_types

    @property
    def agents_by_type(self) -> Any:
        return self._with_agents().agents_by_type

    def register_agent(self, agent: Any) -> None:
        self._with_agents().register_agent(agent)

    def _with_agents(self) -> Any:
        network = vars(self).get("_network")
        if network and not network.has_agents:
            network.voters  # noqa: B018  (this makes them)
        return super()

    def _new_network(self, start: Start) -> Network:
        if not self._compiles:
            return super()._new_network(start)
        source.learn(self._sources)
        return ArrayNetwork(self, start, inputs.plain_voter_class(self))

    def _prepare(self) -> None:
        program = self._program(_LOOP)
        if program.translation.sources:  # the user's rules and values may yet be refused
            self._binding(_LOOP)
        program.run  # noqa: B018  (this compiles it)

    def _binding(self, entry: str) -> Binding:
        program = self._program(entry)
        if entry == _LOOP and program.updates_checked < trial.UPDATES:
            Binding(self, program)  # refuse what the voters hold before compiling anything
            trial.try_out(self, program, self._run_block)
        return Binding(self, program)

    def _program(self, entry: str) -> Program:
        program = program_for(self, entry)
        self._sources.update(program.translation.sources)
        return program

    def _advance(
        self, goal: int, every: int, detail: bool, make_block: Any = None
    ) -> Iterator[Any]:
        if self._compiles:
            make_block = functools.partial(self._run_block, self._binding(_LOOP))
        return super()._advance(goal, every, detail, make_block)

    def _run_block(self, binding: Binding, goal: int, due: int, every: int, detail: bool) -> Any:
        storage, width = self._network.storage, self._network.layout.width + len(self.extra_columns)
        rows = min((goal - self.updates) // every + 1, _ROWS_PER_BLOCK)
        binding.tables["samples"] = samples = np.empty(rows * width)
        if storage.fields["cramped"]:
            storage.make_room()
        binding.run(min(goal, _FAR), min(due, _FAR), min(every, _FAR), int(detail))
        return samples[: storage.fields["samples_used"]].reshape(-1, width)

    def _is_jammed(self) -> bool:
        return self._binding("_is_jammed").run() if self._compiles else super()._is_jammed()


_CLASSES: weakref.WeakValueDictionary[type, type] = weakref.WeakValueDictionary()


def compiled_class(model_class: Any) -> Any:
    """The compiled twin of a class. Nothing is translated until it has an instance."""
    if issubclass(model_class, Compiled):
        return model_class
    twin = _CLASSES.get(model_class) or _namesake(
        (Compiled, model_class), _made_from=model_class, _sources={}
    )
    return _CLASSES.setdefault(model_class, twin)


def agent_class(model_class: Any) -> Any:
    """The class that runs the same rules as agents."""
    if not issubclass(model_class, Compiled):
        return model_class
    return vars(model_class).get("_made_from") or _namesake((model_class,), _compiles=False)


def _namesake(bases: tuple[type, ...], **members: Any) -> Any:
    named = {name: getattr(bases[-1], name) for name in ("__module__", "__qualname__", "__doc__")}
    return _Compiling(bases[-1].__name__, bases, named | members)


def refuse_early(compiled: Any) -> None:
    """Translate the rules for the default arguments, if the class has a default for each."""
    model = object.__new__(compiled)
    try:
        with warnings.catch_warnings(action="ignore"):
            model.__init__()
    except NotCompilable:
        raise
    except Exception:
        return
    if model._compiles:
        Binding(model, model._program(_LOOP))


def _reduce(cls: Any) -> Any:
    """A twin has no name of its own to be found under, so it is made again from its agent class."""
    if vars(cls).get("_made_from") is None:
        return cls.__qualname__
    return _rebuild, (cloudpickle.dumps(cls._made_from), tuple(cls._sources.items()))


@functools.lru_cache(maxsize=16)
def _rebuild(pickled: bytes, sources: tuple[tuple[str, str], ...]) -> Any:
    twin = compiled_class(pickle.loads(pickled))
    twin._sources.update(sources)
    return twin


copyreg.pickle(_Compiling, _reduce)
