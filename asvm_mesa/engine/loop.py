"""Making a model's updates: Mesa's ``step``, our ``run``, and the loop that serves both."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from asvm_mesa.common import checks
from asvm_mesa.common.ownership import is_ours
from asvm_mesa.common.warning import warn
from asvm_mesa.engine.collector import Collector
from asvm_mesa.engine.columns import DETAIL_COLUMNS, OPINION_COLUMNS, STATE_COLUMNS
from asvm_mesa.engine.endings import doubt_the_depletion, doubt_the_jam, limit_of
from asvm_mesa.engine.frames import trace_frame
from asvm_mesa.engine.interrupts import hold_ctrl_c, release_ctrl_c
from asvm_mesa.engine.mesa_model import MesaModel
from asvm_mesa.engine.tally import OF_ONE_SIZE, Tally

NO_LIMIT = 2**62
_STRETCH = 4096  # the most updates between two looks at the outcome
_STOCK_COLUMNS = (*STATE_COLUMNS, *OPINION_COLUMNS, *OF_ONE_SIZE, "edges")
Columns = dict[str, NDArray[Any]]


class LoopingModel(MesaModel):
    """The compiler reads the loop, ``_update_until``, from here."""

    # What a subclass gives.
    update: Callable[[], None]
    rules_are_the_papers: Any
    outcome: Any
    updates: Any
    n: Any
    p: Any
    q: Any
    extra_columns: ClassVar[Sequence[str]]
    datacollector: Collector
    _tally: Tally
    _detail: bool
    _has_own_outcome: bool

    _stopped_by_a_rule = False
    __running = False

    @property
    def running(self) -> bool:
        """Mesa's flag. A rule that clears it ends the run, until it is set again."""
        return self.__running

    @running.setter
    def running(self, running: bool) -> None:
        if running:
            self._stopped_by_a_rule = False
        elif self.__running:
            self._network.pause_at(0)
        self.__running = running

    def step(self) -> None:
        """Make ``updates_per_step`` updates, or fewer at the end of the run, and collect.

        Only the step after the last update clears ``running``. Mesa 3.3's ``batch_run`` leaves
        out the last step, and would otherwise lose the final state.
        """
        if not self.__running:
            self.running = self._goes_on()
        tally = self._tally
        first = tally.updates
        if not first:
            self._collect_the_finished_set_up()
        goal = first + self._parameters.updates_per_step
        self._update_towards(goal)
        while tally.updates < goal and self._goes_on():
            self._update_towards(goal)
        if tally.updates == first:
            self.running = False
            return
        if self.p == 1:
            doubt_the_jam(self)
        self.datacollector.collect(self)
        if self._stopped_by_a_rule:
            self.__running = True

    def run(self, max_updates: int | None = None, every: int | None = None) -> pd.DataFrame:
        """Run on to the end, and return samples of the run. The ``DataCollector`` is not used.

        Parameters
        ----------
        max_updates
            Stop after this many further updates, if the run has not ended by then. A run that
            cannot end needs it.
        every
            The updates between two rows; by default a tenth of a sweep.

        Returns
        -------
        pandas.DataFrame
            The starting state, a row each ``every`` updates, and the final state.
        """
        columns = record(self, max_updates, every)
        doubt_the_depletion(self)
        if max_updates is None and self.running:
            warn("τ has not come, and the run was cut off: see max_updates")
        return as_frame(self, columns)

    def _collect_the_finished_set_up(self) -> None:
        """The first row was taken in our ``__init__``, and a subclass's may have gone on since.

        What a column draws in being read again is put back, so that the seed keeps its run.
        """
        if not is_ours(type(self).__init__) and isinstance(self.datacollector, Collector):
            with self._draws_undone():
                self.datacollector.retake_first_row(self)

    def _advance(
        self, goal: int, every: int, detail: bool, make_block: Any = None
    ) -> Iterator[Any]:
        """Update up to number ``goal`` or the end, yielding blocks of samples now and then."""
        first = self.updates
        while self.updates < goal and self._goes_on():
            due = self.updates + every - (self.updates - first) % every
            yield (make_block or self._make_block)(goal, due, every, detail)
        if self.p == 1:
            doubt_the_jam(self)

    def _goes_on(self) -> bool:
        return not self._stopped_by_a_rule and self.outcome == "running"

    def _update_towards(self, goal: int) -> None:
        """Make some of the updates up to ``goal``, or all, if the run goes on, without samples."""
        if goal > self._tally.updates + 1:
            self._make_block(goal, NO_LIMIT, NO_LIMIT, False)
        elif self._goes_on():  # the loop would take longer than its one update
            self._tally.updates = goal
            self.update()
            if not self.__running:
                self._stopped_by_a_rule = True

    def _make_block(self, goal: int, due: int, every: int, detail: bool) -> Any:
        held = hold_ctrl_c()
        try:
            self._update_until(goal, due, every, detail)
        finally:
            samples = self._network.take_samples()
            if held:
                release_ctrl_c()
        return samples

    def _update_until(self, goal: int, due: int, every: int, detail: bool) -> None:
        """The network cuts a stretch short at τ, at ρ = 0, and when p or ``running`` is set."""
        network, tally = self._network, self._tally
        while tally.updates < goal and self._goes_on() and network.has_time():
            may_end_anyhow = self.p == 1 or not tally.active_edges or self._has_own_outcome
            network.pause_at(min(goal, due, tally.updates + (1 if may_end_anyhow else _STRETCH)))
            while network.begin_update():
                self.update()
            if not self.running:
                self._stopped_by_a_rule = True
            if tally.updates == due:
                network.keep_sample(detail)
                due += every


def record(
    model: LoopingModel,
    max_updates: int | None = None,
    every: int | None = None,
    detail: bool = False,
    go_on: Callable[[], bool] = lambda: True,
) -> Columns:
    """The work of ``run``, as plain arrays.

    ``go_on`` is called several times a second, and stops the run by returning False.
    """
    detail = detail or model._detail
    samples = np.concatenate(sampled(model, max_updates, every, detail, go_on))
    return model._network.layout.columns(samples, detail, model.extra_columns)


def sampled(
    model: LoopingModel,
    max_updates: int | None,
    every: int | None,
    detail: bool,
    go_on: Callable[[], bool] = lambda: True,
) -> list[Any]:
    """The work of ``record``: blocks of samples, which a study joins for many runs at once."""
    limit = limit_of(model, max_updates)
    every = (
        max(model._network.sweep // 10, 1)
        if every is None
        else checks.whole_number("every", every, 1)
    )
    first, model.running = model.updates, model._goes_on()
    blocks = [[model._network.sample(detail)]]
    for block in model._advance(first + (NO_LIMIT if limit is None else limit), every, detail):
        if len(block):
            blocks.append(block)
        if not go_on():
            break
    if (model.updates - first) % every:
        blocks.append([model._network.sample(detail)])
    model.running = model._goes_on()
    return blocks


def as_frame(model: LoopingModel, columns: Columns) -> pd.DataFrame:
    """What ``record`` gave, with the outcome and seed, and in ``attrs`` what estimators need."""
    frame = trace_frame(columns, model.outcome, model.seed)
    frame.attrs.update(constants(model))
    return frame


def constants(model: LoopingModel) -> dict[str, Any]:
    """What estimators need to know of a run, beside its columns."""
    usual = {"n": model.n, "n_edges": model._network.sweep, "p": model.p, "q": model.q}
    unusual = {
        "changed_rules": not model.rules_are_the_papers(),
        "extra_columns": tuple(model.extra_columns),
        "summary_columns": summary_columns(model),
    }
    return (
        usual
        | model._network.layout.constants
        | {name: value for name, value in unusual.items() if value}
    )


def summary_columns(model: Any) -> tuple[str, ...]:
    """The columns that a model, or its class, names to stand for it in place of m and ρ.

    One that names m is about two camps after all, and keeps the usual summaries.
    """
    names = getattr(model, "summary_columns", ())
    if isinstance(names, str):
        names = (names,)
    if not isinstance(names, tuple | list) or not names or "m" in names:
        return ()
    network = getattr(model, "_network", None)
    ours = (*network.layout.names, "edges") if network else _STOCK_COLUMNS
    known = (*model.extra_columns, *ours, *DETAIL_COLUMNS)
    if unknown := [name for name in names if name not in known]:
        warn(f"summary_columns is ignored, since {unknown[0]!r} is not among the extra_columns")
        return ()
    return tuple(names)


def sweeps_to_updates(max_sweeps: float | None, model: LoopingModel) -> int | None:
    if max_sweeps is None:
        return None
    sweeps, sweep = checks.number("max_sweeps", max_sweeps, 0, 1e15), model._network.sweep
    if sweeps and not sweep and model.outcome == "running":
        raise ValueError(
            "a sweep is an update for each starting edge, and this network starts with none: "
            "start with an edge, or count updates with model.run(max_updates)"
        )
    return min(round(sweeps * sweep), NO_LIMIT)
