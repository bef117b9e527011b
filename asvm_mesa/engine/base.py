"""All that the two models share: arguments, seeding, columns, the Mesa step and ``run``."""

import dataclasses
import inspect
from collections.abc import Callable, Hashable, Iterator, Sequence
from operator import attrgetter
from typing import Any, ClassVar

import mesa
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.common import checks
from asvm_mesa.common.garbage import free_earlier_models
from asvm_mesa.common.parameters import Parameters
from asvm_mesa.common.randomness import resolve_seed
from asvm_mesa.engine.audit import Indexes, audit
from asvm_mesa.engine.columns import COLUMNS, DETAIL_COLUMNS, Tally, recount, sample_columns
from asvm_mesa.engine.framing import trace_frame
from asvm_mesa.engine.start import Start, make_start
from asvm_mesa.topology.arrays import ComplexArrays
from asvm_mesa.topology.complex import SimplicialComplex, complex_of

NO_LIMIT = 2**62
Columns = dict[str, NDArray[Any]]


def _counter(name: str, meaning: str) -> Any:
    return property(attrgetter(f"_tally.{name}"), doc=meaning)


def _detail(name: str, meaning: str) -> Any:
    def measure(model: "BaseVoterModel") -> float:
        sample = np.asarray(model._sample(detail=True), float)
        return sample_columns(sample, model.n, model.n_edges, detail=True)[name].item()

    return property(measure, doc=meaning)


def _adjustable(name: str, meaning: str) -> Any:
    def change(model: "BaseVoterModel", value: float) -> None:
        changes: dict[str, Any] = {name: value}
        model._parameters = dataclasses.replace(model._parameters, **changes)
        if hasattr(model, "datacollector"):  # it is no longer one value for the collected run
            getattr(model.datacollector, "constants", {}).pop(name, None)

    return property(attrgetter(f"_parameters.{name}"), change, doc=meaning)


class _Collector(mesa.DataCollector):
    """Mesa's collector, whose frame also tells the estimators the model's constants."""

    constants: dict[str, float]

    def get_model_vars_dataframe(self) -> pd.DataFrame:
        frame = super().get_model_vars_dataframe()
        frame.attrs.update(self.constants)
        return frame


class BaseVoterModel(mesa.Model):
    """A model without its rules. The two subclasses state those, once each."""

    n = _counter("n", "The number of voters, N.")
    n_edges = _counter("n_edges", "The number of edges, E, which is the length of a sweep.")
    updates = _counter("updates", "The updates so far, inert ones included.")
    m = _counter("m", "The magnetisation (N₊ − N₋) / N.")
    rho = _counter("rho", "The share of edges that are active.")
    tau = _counter("tau", "The update that used up the spare triangles; NaN until then.")
    simplices = _counter("simplices", "The number of simplices.")
    active_simplices = _counter("active_simplices", "The simplices that hold both opinions.")
    simplices_ppp = _counter("simplices_ppp", "The simplices with three voters at +1.")
    simplices_ppm = _counter("simplices_ppm", "The simplices with two voters at +1.")
    simplices_pmm = _counter("simplices_pmm", "The simplices with one voter at +1.")
    simplices_mmm = _counter("simplices_mmm", "The simplices with no voter at +1.")
    spare_triangles = _counter("spare_triangles", "The triangles that are not simplices.")
    plus_edges = _counter("plus_edges", "The edges with +1 at both ends.")
    simplex_edges = _detail("simplex_edges", "The edges that lie in a simplex.")
    majority_pull = _detail("majority_pull", "See `analysis.expected_drift`.")
    p = _adjustable("p", "The probability of rewiring. It may be set during a run.")
    q = _adjustable("q", "The probability of the majority rule. It may be set during a run.")

    extra_columns: ClassVar[Sequence[str]] = ()

    def __init__(
        self,
        *,
        n: int | None = None,
        mean_degree: float | None = None,
        simplex_density: float | None = None,
        triangle_density: float | None = None,
        p: float = Parameters.p,
        q: float = Parameters.q,
        m0: float = Parameters.m0,
        on_depletion: str = Parameters.on_depletion,
        updates_per_step: int = Parameters.updates_per_step,
        initial: Any = None,
        rng: Any = None,
        seed: int | None = None,
        detail: bool = False,
        **unknown: Any,
    ) -> None:
        """Build the starting state and collect it.

        Parameters
        ----------
        n, mean_degree, simplex_density, triangle_density
            The random complex; by default the paper's 500, 8, 0.2 and 0.8. Beside ``initial``,
            only ``simplex_density`` is allowed, and it promotes random triangles.
        p, q
            The probabilities of rewiring and of the majority rule.
        m0
            The starting magnetisation, unless ``initial`` has opinions.
        on_depletion
            Whether the run is to ``"stop"`` or ``"continue"`` at τ.
        updates_per_step
            The updates in one Mesa ``step()``. It has no effect on the trajectory.
        initial
            A ``SimplicialComplex``, a NetworkX graph, an XGI object or a path. It is not changed.
        rng, seed
            Two names for the seed. Without one, a seed is drawn and kept as ``model.seed``.
        detail
            Add the columns ``plus_edges``, ``simplex_edges`` and ``majority_pull``, which the
            exact estimators use. Each row then costs a pass over the simplices.
        """
        unknown.pop("scenario", None)  # Reset in Mesa 3.5's SolaraViz adds an empty one
        if unknown:
            checks.known_names("argument", unknown, argument_names(type(self)))
        self._parameters = Parameters(
            n=n,
            mean_degree=mean_degree,
            simplex_density=simplex_density,
            triangle_density=triangle_density,
            p=p,
            q=q,
            m0=m0,
            on_depletion=on_depletion,
            updates_per_step=updates_per_step,
            initial=initial,
        )
        if detail not in (True, False):
            raise ValueError(f"detail must be True or False, not {detail!r}")
        self._detail = bool(detail)
        self.seed = resolve_seed(rng, seed)
        super().__init__(rng=self.seed)
        start = make_start(self._parameters, self.seed)
        free_earlier_models(len(start.network.edges) + len(start.opinions))
        self._labels: Sequence[Hashable] = start.network.labels
        self._tally: Tally = recount(start.opinions, start.network.edges, start.triangles)
        self._build(start)
        names = (*COLUMNS, *(DETAIL_COLUMNS if detail else ()), *self.extra_columns)
        self.datacollector = _Collector({name: name for name in names})
        self.datacollector.constants = constants(self)
        self.datacollector.collect(self)

    def __init_subclass__(cls, **kwargs: Any) -> None:
        """Show the arguments that a subclass passes on as ``**kwargs`` in its signature.

        Mesa 3.5's ``batch_run`` overwrites ``rng`` unless it sees ``seed`` there.
        """
        super().__init_subclass__(**kwargs)
        arguments: dict[str, inspect.Parameter] = {}
        for owner in cls.__mro__:
            if "__init__" not in vars(owner):
                continue
            own = list(inspect.signature(vars(owner)["__init__"]).parameters.values())[1:]
            for argument in own:
                if argument.kind not in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL):
                    named = argument.replace(kind=argument.KEYWORD_ONLY)
                    arguments.setdefault(argument.name, named)
            if owner is BaseVoterModel or all(a.kind != a.VAR_KEYWORD for a in own):
                break
        cls.__signature__ = inspect.Signature(list(arguments.values()))

    @property
    def outcome(self) -> str:
        """``running``, ``consensus``, ``fragmented``, ``depleted`` or ``jammed``."""
        tally, parameters = self._tally, self._parameters
        if not tally.active_edges:
            return tally.absorbed_outcome()
        if tally.tau > 0 and parameters.on_depletion == "stop":
            return "depleted"
        if parameters.p == 1 and self._is_jammed():
            return "jammed"
        return "running"

    def step(self) -> None:
        """Make ``updates_per_step`` updates, or fewer at the end of the run, and collect.

        Only the step after the last update clears ``running``. Mesa 3.3's ``batch_run`` leaves
        out the last step, and would otherwise lose the final state.
        """
        self.running = self.outcome == "running"
        if self.running:
            goal = self.updates + self._parameters.updates_per_step
            for _ in self._advance(goal, NO_LIMIT, detail=False):
                pass
            self.datacollector.collect(self)

    def run(self, max_updates: int | None = None, every: int | None = None) -> pd.DataFrame:
        """Run on to the end, and return samples of the run. The ``DataCollector`` is not used.

        Parameters
        ----------
        max_updates
            Stop after this many further updates, if the run has not ended by then.
        every
            The updates between two rows; by default a tenth of a sweep.

        Returns
        -------
        pandas.DataFrame
            The starting state, a row each ``every`` updates, and the final state.
        """
        return as_frame(self, record(self, max_updates, every))

    def snapshot(self) -> SimplicialComplex:
        """The present state, as a complex that later updates do not change."""
        return complex_of(self._arrays())

    def verify(self) -> None:
        """Recount every counter and index from scratch, and raise ``AssertionError`` on a fault."""
        audit(self._arrays(), self._tally, self._indexes())

    def _build(self, start: Start) -> None:
        raise NotImplementedError

    def _advance(self, goal: int, every: int, detail: bool) -> Iterator[Any]:
        """Update up to number ``goal`` or the end, yielding blocks of samples now and then."""
        raise NotImplementedError

    def _sample(self, detail: bool) -> Any:
        """The present state as a block of one sample."""
        raise NotImplementedError

    def _is_jammed(self) -> bool:
        raise NotImplementedError

    def _arrays(self) -> ComplexArrays:
        raise NotImplementedError

    def _indexes(self) -> Indexes:
        raise NotImplementedError


def argument_names(model_class: type[BaseVoterModel]) -> list[str]:
    return list(inspect.signature(model_class).parameters)


def seed_argument(model_class: type[BaseVoterModel]) -> str:
    """The name under which a class takes its seed. A subclass may have kept only one of them."""
    return "seed" if "seed" in argument_names(model_class) else "rng"


def record(
    model: BaseVoterModel,
    max_updates: int | None = None,
    every: int | None = None,
    detail: bool = False,
    go_on: Callable[[], bool] = lambda: True,
) -> Columns:
    """The work of ``run``, as plain arrays: a study has no time for a data frame in each run.

    ``go_on`` is called several times a second, and stops the run by returning False.
    """
    limit = NO_LIMIT if max_updates is None else checks.whole_number("max_updates", max_updates, 0)
    every = max(model.n_edges // 10, 1) if every is None else checks.whole_number("every", every, 1)
    first, detail = model.updates, detail or model._detail
    blocks = [model._sample(detail)]
    for block in model._advance(first + limit, every, detail):
        if len(block):
            blocks.append(block)
        if not go_on():
            break
    if (model.updates - first) % every:
        blocks.append(model._sample(detail))
    model.running = model.outcome == "running"
    samples = np.concatenate(blocks)
    columns = sample_columns(samples, model.n, model.n_edges, detail)
    for place, name in enumerate(reversed(model.extra_columns), start=1):
        columns[name] = samples[:, -place]
    return columns


def as_frame(model: BaseVoterModel, columns: Columns) -> pd.DataFrame:
    """What ``record`` gave, with the outcome and seed, and in ``attrs`` what estimators need."""
    frame = trace_frame(columns, model.outcome, model.seed)
    frame.attrs.update(constants(model))
    return frame


def constants(model: BaseVoterModel) -> dict[str, float]:
    return {"n": model.n, "n_edges": model.n_edges, "p": model.p, "q": model.q}


def sweeps_to_updates(max_sweeps: float | None, n_edges: int) -> int | None:
    if max_sweeps is None:
        return None
    return min(round(checks.number("max_sweeps", max_sweeps, 0, 1e15) * n_edges), NO_LIMIT)
