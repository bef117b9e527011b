"""What makes a model class compiled, and how such a class travels to another process."""

import copyreg
import functools
import pickle
import warnings
import weakref
from abc import ABCMeta
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

import cloudpickle

from asvm_mesa.common import jit
from asvm_mesa.engine.arrays.bridge import ArrayNetwork
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.engine.compiler import inputs, source, trial
from asvm_mesa.engine.compiler.binding import Binding
from asvm_mesa.engine.compiler.programs import Program, program_for
from asvm_mesa.engine.compiler.refusal import USE_AGENTS, NotCompilable, refusal
from asvm_mesa.engine.network import Network
from asvm_mesa.engine.start import Start

_LOOP = "_update_until"
_ROWS_PER_BLOCK = 1024
# Agents make as many updates in the time of a new binding, and of passing `self.random` in and out.
_UPDATES_PER_BINDING, _UPDATES_PER_HANDOVER = 16, 4
_FAR = 2**52  # an update that no run reaches, and that compiled code can count to


class _Compiling(ABCMeta):
    def __call__(cls, *arguments: Any, **keywords: Any) -> Any:
        """Compile once the whole set-up is over, since it may set what the rules read."""
        model = super().__call__(*arguments, **keywords)
        if model._compiles:
            model._arguments_in_words = trial.arguments_in_words(arguments, keywords)
            model._prepare()
        return model


class _Bindings(dict[str, Binding]):
    """By entry. A copy of the model, here or in another process, makes its own."""

    made_in_a_row = 0  # the steps just past that each needed a new one
    last_made_for = 0  # the update at which the last of those ended

    def __reduce__(self) -> Any:
        return _Bindings, ()


class Compiled(BaseVoterModel, metaclass=_Compiling):
    """Goes before a model class among the bases."""

    _hidden_from_the_compiler = True
    _compiles = not jit.DISABLED  # if not, this class changes nothing
    _made_from: ClassVar[type | None] = None  # the argument of `compiled_class`
    _sources: ClassVar[dict[str, str]] = {}  # the texts of the user's rules, by file
    _compiles_columns: ClassVar[bool] = True  # until they have been refused
    _arguments_in_words = ""
    _program_tried = ""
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
        self._bindings = _Bindings()
        if not self._compiles:
            return super()._new_network(start)
        source.learn(self._sources)
        self._few_updates = _UPDATES_PER_BINDING + len(start.labels) // 25  # if it reads agents
        return ArrayNetwork(self, start, inputs.plain_voter_class(self))

    def _prepare(self) -> None:
        """Whatever is to be refused, among the rules or their values, is refused here."""
        self._kept_binding(_LOOP).program.run  # noqa: B018  (this compiles it)

    def _program(self, entry: str, with_columns: bool = True) -> Program:
        program = program_for(self, entry, with_columns and self._compiles_columns)
        self._sources.update(program.translation.sources)
        return program

    def _bound(self, entry: str, with_columns: bool, tries_it: bool) -> Binding:
        binding = Binding(self, program := self._program(entry, with_columns))
        if tries_it and entry == _LOOP and self._program_tried != program.name:
            trial.try_out(self, program)
            self._program_tried = program.name
        return binding

    def _binding(self, entry: str, tries_it: bool = True) -> Binding:
        """A new one that has passed its trial. Columns that stand in its way are left to Python."""
        try:
            return self._bound(entry, True, tries_it)
        except NotCompilable:
            if not (self.extra_columns and self._compiles_columns):
                raise
        binding = self._bound(entry, False, tries_it)
        type(self)._compiles_columns = False
        return binding

    def _kept_binding(self, entry: str) -> Binding:
        """The last one again, unless something has changed."""
        binding = self._bindings.get(entry)
        if binding is None or not binding.is_current():
            binding = self._bindings[entry] = self._binding(entry)
            binding.keep()
        return binding

    @contextmanager
    def _in_python(self) -> Iterator[None]:
        """Let agents follow the rules, on the same arrays."""
        self._compiles = False
        try:
            yield
        finally:
            del self._compiles

    def _advance(
        self, goal: int, every: int, detail: bool, make_block: Any = None
    ) -> Iterator[Any]:
        if self._compiles:
            binding = self._kept_binding(_LOOP)
            compiled = functools.partial(self._run_block, binding)
            make_block = compiled if binding.program.compiles_columns else self._run_to_a_sample
        return super()._advance(goal, every, detail, make_block)

    def _update_towards(self, goal: int) -> None:
        """A binding reads every agent there is. That takes longer than a few updates do."""
        binding = self._bindings.get(_LOOP)
        if not self._compiles:
            super()._update_towards(goal)
        elif binding and binding.is_current():
            binding.run(goal if goal < _FAR else _FAR, _FAR, _FAR)
        elif self._network.has_agents and goal - self._tally.updates <= self._few_updates:
            super()._update_towards(goal)
        else:
            self._update_with_a_new_binding(goal)
        if not self._compiles_columns:
            self._show_the_grid()

    def _update_with_a_new_binding(self, goal: int) -> None:
        """Where getting into compiled code would outlast each step, agents take the steps over."""
        kept, binding = self._bindings, self._kept_binding(_LOOP)
        kept.made_in_a_row = kept.made_in_a_row + 1 if kept.last_made_for == self.updates else 1
        binding.run(min(goal, _FAR), _FAR, _FAR)
        kept.last_made_for = self.updates
        worth = _UPDATES_PER_HANDOVER if binding.program.translation.uses_random else 0
        if kept.made_in_a_row > self._few_updates:  # they have cost what making the agents does
            worth = _UPDATES_PER_BINDING
        if self._parameters.updates_per_step <= worth:
            self._with_agents()

    def _run_to_a_sample(self, goal: int, due: int, every: int, detail: bool) -> Any:
        """Python takes the sample. It may change the model in doing so, hence the new binding."""
        self._binding(_LOOP).run(min(goal, due, _FAR), _FAR, _FAR, 0)
        self._show_the_grid()
        return [self._network.sample(detail)] if self.updates == due else []

    def _show_the_grid(self) -> None:
        """A column may read a graph that the set-up has kept, and not ask for ``grid`` again."""
        network = self._network
        if network.grid_copy is None:
            return
        if network.tally.edges_change and network.grid_copy.has_data_on_edges():
            problem = f"{type(self).__name__}, which keeps data on edges that come and go"
            raise refusal(None, problem, f"Keep them in attributes of the voters. {USE_AGENTS}")
        network.grid  # noqa: B018  (this brings it up to date)

    def _run_block(self, binding: Binding, goal: int, due: int, every: int, detail: bool) -> Any:
        storage, width = self._network.storage, self._network.layout.width + len(self.extra_columns)
        rows = min((goal - self.updates) // every + 1, _ROWS_PER_BLOCK)
        samples = binding.new_samples(rows * width)
        binding.run(min(goal, _FAR), min(due, _FAR), min(every, _FAR), int(detail))
        return samples[: storage.fields["samples_used"]].reshape(-1, width)

    def _is_jammed(self) -> bool:
        """The first edge tried nearly always settles it, so no agents are read for a binding."""
        if self._compiles and not self._network.has_agents:
            return self._kept_binding("_is_jammed").run()
        return super()._is_jammed()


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
        model._binding(_LOOP, tries_it=False)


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
