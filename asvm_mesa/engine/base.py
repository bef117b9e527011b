"""A model without its rules: arguments, seeding, columns, the update loop and its end."""

import dataclasses
import inspect
from collections.abc import Callable, Hashable, Sequence
from dataclasses import fields
from typing import Any, ClassVar, Self

import pandas as pd

from asvm_mesa.common import checks
from asvm_mesa.common.garbage import free_earlier_models
from asvm_mesa.common.ownership import is_ours
from asvm_mesa.common.parameters import Parameters
from asvm_mesa.common.randomness import resolve_seed
from asvm_mesa.engine import subclasses
from asvm_mesa.engine.collector import Collector
from asvm_mesa.engine.columns import COLUMNS, DETAIL_COLUMNS, OPINION_COLUMNS, STATE_COLUMNS
from asvm_mesa.engine.live.graph import LiveNetwork
from asvm_mesa.engine.loop import LoopingModel, constants
from asvm_mesa.engine.losses import make_up_for_losses, simplex_counts
from asvm_mesa.engine.mesa_model import refuse_scenario
from asvm_mesa.engine.network import Network
from asvm_mesa.engine.properties import Counter, FurtherColumn, OfNetwork, Probability
from asvm_mesa.engine.signatures import whole_signature
from asvm_mesa.engine.start import Start, make_start
from asvm_mesa.engine.tally import OF_ONE_SIZE
from asvm_mesa.engine.too_early import BeforeInit, first_row_failed
from asvm_mesa.engine.voter_table import voter_table
from asvm_mesa.topology.complex import SimplicialComplex, complex_of

_RULES = (
    *("update", "pick_edge_ends", "order_edge_ends", "rewire", "apply_majority", "persuade"),
    *("reconvert", "move_edge", "simplices_on"),
)
_MAKEUPS = {f"simplices_{'p' * k}{'m' * (3 - k)}": f"_tally.by_makeup[{k}]" for k in range(4)}
_PARAMETERS = {field.name for field in fields(Parameters)}


class BaseVoterModel(LoopingModel):
    """All that runs rules. The compiler reads ``outcome`` and ``move_edge`` from here.

    Attributes
    ----------
    chance, choice : Callable
        ``chance(probability)`` and ``choice(options)`` make the rules' random decisions.
    extra_columns : Sequence[str]
        Numeric attributes of a subclass, to be collected beside the usual columns.
    """

    n = Counter("n", "The number of voters, N.")
    n_edges = Counter("n_edges", "The number of edges. Its first value is the length of a sweep.")
    updates = Counter("updates", "The updates so far, inert ones included.")
    m = Counter("m", "The magnetisation (N₊ − N₋) / N; NaN with more than two opinions.")
    rho = Counter("rho", "The share of edges that are active.")
    tau = Counter("tau", "The update that used up the spare triangles; NaN until then.")
    simplices = Counter("simplices", "The number of simplices of three voters.")
    active_simplices = Counter("active_simplices", "The simplices that hold more than one opinion.")
    simplices_ppp = Counter("simplices_ppp", "The simplices with three voters at +1.")
    simplices_ppm = Counter("simplices_ppm", "The simplices with two voters at +1.")
    simplices_pmm = Counter("simplices_pmm", "The simplices with one voter at +1.")
    simplices_mmm = Counter("simplices_mmm", "The simplices with no voter at +1.")
    spare_triangles = Counter("spare_triangles", "The triangles that are not simplices.")
    plus_edges = Counter("plus_edges", "The edges with +1 at both ends.")
    p = Probability("p", "The probability of rewiring. It may be set during a run.")
    q = Probability("q", "The probability of the majority rule. It may be set during a run.")
    grid = OfNetwork("grid", "A `NetworkGrid`, whose graph `G` is on the labels of `initial`.")
    voters = OfNetwork("by_label", "The voter on each node.")

    extra_columns: ClassVar[Sequence[str]] = ()
    _opinions_and_group_size = 2, 3

    # The rules, which a subclass gives.
    create_voter: Callable[[Hashable, int], Any]
    update: Callable[[], None]
    reconvert: Callable[..., None]
    rules_can_rewire: Callable[[Any], bool]
    rules_can_revive: Callable[[], bool]
    rules_can_end: Callable[[], bool]

    def __new__(cls, *arguments: Any, **keywords: Any) -> Self:
        model: Any = super().__new__(cls)
        model._tally = model._parameters = BeforeInit()
        return model

    def __init__(
        self, *, rng: Any = None, seed: int | None = None, detail: bool = False, **parameters: Any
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
            A ``SimplicialComplex``, a NetworkX graph, an XGI object, a path, or a function
            from a seed to one of those. It is not changed.
        rng, seed
            Two names for the seed. Without one, a seed is drawn and kept as ``model.seed``.
        detail
            Add the columns ``plus_edges``, ``simplex_edges`` and ``majority_pull``, which the
            exact estimators use. Each row then costs a pass over the simplices.
        """
        refuse_scenario(parameters.pop("scenario", None))
        if unknown := [name for name in parameters if name not in _PARAMETERS]:
            checks.known_names("argument", unknown, argument_names(type(self)))
        self._parameters = Parameters(**{k: v for k, v in parameters.items() if k not in unknown})
        subclasses.check_class_attributes(type(self), BaseVoterModel, parameters)
        if detail not in (True, False):
            raise ValueError(f"detail must be True or False, not {detail!r}")
        self._detail = bool(detail)
        self.__stops_at_tau = self._parameters.on_depletion == "stop"
        self._has_own_outcome = type(self).outcome is not BaseVoterModel.outcome
        self.__rewirable = 0  # the edge that last showed that the network is not jammed
        self.seed = resolve_seed(rng, seed)
        super().__init__(rng=self.seed)
        subclasses.check_group_rules(self)
        start = self._make_start(self.seed)
        free_earlier_models(len(start.edges) + len(start.opinions))
        self._network = network = self._new_network(start)
        self._tally, self.chance, self.choice = network.tally, network.chance, network.choice
        network.populate(start)
        self._tally = network.tally
        for name in ("grid", "voters"):  # the set-up has the last word on these
            self.__dict__.pop(name, None)
        further = network.layout.further
        names = (*COLUMNS, *further, *(DETAIL_COLUMNS if detail else ()), *self.extra_columns)
        # A subclass may have put a column of its own in the place of one of ours.
        ours = [name for name in STATE_COLUMNS if isinstance(getattr(type(self), name), Counter)]
        paths = {name: f"_tally.{name}" for name in (*ours, *further)}
        if self._tally.has_two_opinions:  # straight from the counters, at a third of the cost
            paths |= {name: path for name, path in _MAKEUPS.items() if name in ours}
        self.datacollector = Collector(names, paths | {"outcome": "outcome", "seed": "seed"})
        self.datacollector.constants = constants(self)
        try:
            self.datacollector.collect(self)
        except AttributeError as error:
            raise first_row_failed(error) from error

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        cls.__signature__ = whole_signature(cls, BaseVoterModel)
        subclasses.let_mixins_keep_their_names(cls, BaseVoterModel)

    @property
    def simplex_edges(self) -> int:
        """The edges that lie in a simplex."""
        return int(self._network.details()[0])

    @property
    def majority_pull(self) -> float:
        """See ``analysis.expected_drift``."""
        return self._network.details()[1]

    @property
    def outcome(self) -> str:
        """``running``, ``consensus``, ``fragmented``, ``depleted``, ``jammed`` or ``stopped``.

        A subclass may override it: the run ends at the first update after which it is any other
        word than ``running``.
        """
        tally = self._tally
        if not tally.active_edges and not self.rules_can_revive():
            return self._absorbed_outcome()
        if tally.tau > 0 and self.__stops_at_tau:
            return "depleted"
        if self.p == 1 and not self.rules_can_revive() and self._is_jammed():
            return "jammed"
        return "stopped" if self._stopped_by_a_rule else "running"

    def rules_are_the_papers(self) -> bool:
        """Whether the exact rates, which assume those, hold for this model."""
        rules = [*self._network.voter_classes(), *(getattr(self, rule) for rule in _RULES)]
        return not self._network.layout.constants and all(map(is_ours, rules))

    def simplices_on(self, a: Any, b: Any) -> list[Any]:
        """The simplices that hold the edge between two voters, each as three voters."""
        return self._network.simplices_on(a, b)

    def move_edge(self, keeper: Any, old: Any, new: Any) -> None:
        """Turn the edge keeper–old into keeper–new, replace the simplices lost, and note τ."""
        before = simplex_counts(self)
        if largest := self._network.move_edge(keeper, old, new):
            make_up_for_losses(self, before, largest)

    def snapshot(self) -> SimplicialComplex:
        """The present state, as a complex that later updates do not change."""
        state = self._network.arrays()
        groups = {size: rows for size, rows in state.outermost().items() if size > 3}
        return complex_of(dataclasses.replace(state, groups=groups))

    def voter_frame(self) -> pd.DataFrame:
        """A row for each voter: ``label``, ``opinion``, ``degree`` and its own attributes."""
        return voter_table(self._network)

    def verify(self) -> None:
        """Recount every counter and index from scratch, and raise ``AssertionError`` on a fault."""
        self._network.verify()

    def _set_shape(self, n_opinions: int, group_size: int) -> None:
        """A subclass that has its own use for either name keeps it."""
        self._opinions_and_group_size = n_opinions, group_size
        for name, value in {"n_opinions": n_opinions, "group_size": group_size}.items():
            if name not in vars(self) and not hasattr(type(self), name):
                setattr(self, name, value)

    def _make_start(self, seed: int) -> Start:
        return make_start(self._parameters, seed, *self._opinions_and_group_size)

    def _new_network(self, start: Start) -> Network:
        return LiveNetwork(self, start)

    def _absorbed_outcome(self) -> str:
        """The outcome at ρ = 0. Where there is no edge at all, the voters are counted instead."""
        tally = self._tally
        total = tally.n_edges or tally.n
        if tally.has_two_opinions:
            plus = tally.at_plus_edges if tally.n_edges else tally.plus_voters
            most = max(plus, total - plus)
        else:
            most = self._network.most_edges_in_a_camp() if tally.n_edges else tally.largest_camp
        return "consensus" if 10 * most >= 9 * total else "fragmented"

    def _is_jammed(self) -> bool:
        """Whether no active edge can be rewired.

        The search goes on from the edge last found. At p = 1 an edge that was passed over stays
        useless under the paper's rules, so a whole run makes two passes at most.
        """
        number, n_edges = int(self.__rewirable), self._tally.n_edges
        for _ in range(n_edges):
            number = number if number < n_edges else 0
            a, b = self._network.edge(number)
            if a.opinion != b.opinion and (self.rules_can_rewire(a) or self.rules_can_rewire(b)):
                self.__rewirable = number
                return False
            number += 1
        return True


for _name in (*OPINION_COLUMNS, *OF_ONE_SIZE):
    setattr(BaseVoterModel, _name, FurtherColumn(_name))


def argument_names(model_class: type[BaseVoterModel]) -> list[str]:
    return list(inspect.signature(model_class).parameters)


def seed_argument(model_class: type[BaseVoterModel]) -> str:
    """The name under which a class takes its seed. A subclass may have kept only one of them."""
    return "seed" if "seed" in argument_names(model_class) else "rng"
