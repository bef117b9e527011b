"""Where Mesa's model needs a hand, on one of its versions or on all."""

import math
import random
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import mesa
import numpy as np

from asvm_mesa.common.ownership import is_ours
from asvm_mesa.common.parameters import Parameters
from asvm_mesa.common.randomness import resolve_seed
from asvm_mesa.engine.endings import is_endless
from asvm_mesa.engine.interrupts import hold_ctrl_c, release_ctrl_c
from asvm_mesa.engine.network import Network

_LONGEST_HELD_STEP = 100_000  # updates, which take agents about a second


class MesaModel(mesa.Model):
    seed: int
    _network: Network
    _parameters: Parameters

    def run_model(self) -> None:
        """Step until the run has ended."""
        if is_ours(type(self).step) and is_endless(self):
            raise ValueError(
                "under these rules the run may never end: call step() in a loop of your own, or "
                "give run() a limit, max_updates"
            )
        super().run_model()

    def reset_rng(self, rng: Any = None) -> None:
        """Take all further random decisions from the start of this seed, or of the model's own.

        The state stays as it is, and so does ``seed``, which built it.
        """
        seed = self.seed if rng is None else resolve_seed(rng)
        super().reset_rng(seed)
        self.random.seed(seed)
        self._network.reseed(seed)

    def reset_randomizer(self, seed: int | None = None) -> None:
        """The older name of ``reset_rng``."""
        self.reset_rng(seed)

    @contextmanager
    def _draws_undone(self) -> Iterator[None]:
        """Our streams go back afterwards, and so do Mesa's two unless a subclass has others."""
        with ExitStack() as afterwards, self._network.draws_undone():
            if type(self.random) is random.Random:
                afterwards.callback(self.random.setstate, self.random.getstate())
            if isinstance(self.rng, np.random.Generator):
                bits = self.rng.bit_generator
                afterwards.callback(setattr, bits, "state", bits.state)
            yield

    def register_agent(self, agent: mesa.Agent) -> None:
        """Number agents here on Mesa 3.3, whose own numbering keeps every model alive for ever."""
        if getattr(mesa.Agent, "_ids", {}).pop(self, None) is not None:
            self._last_id: int = getattr(self, "_last_id", 0) + 1
            agent.unique_id = self._last_id
        super().register_agent(agent)

    if hasattr(mesa.Model, "_do_step"):

        def _do_step(self) -> None:
            """From Mesa 3.5 on, ``step``, ``run_for`` and ``run_until`` all come here."""
            held = self._parameters.updates_per_step <= _LONGEST_HELD_STEP and hold_ctrl_c()
            try:
                super()._do_step()
            finally:
                if held:
                    release_ctrl_c()

    else:

        def _wrapped_step(self, *arguments: Any, **keywords: Any) -> None:
            held = self._parameters.updates_per_step <= _LONGEST_HELD_STEP and hold_ctrl_c()
            try:
                super()._wrapped_step(*arguments, **keywords)
            finally:
                if held:
                    release_ctrl_c()

    def _advance_time(self, until: float) -> None:
        """Mesa 3.5 schedules a step when the one before returns, so never after an exception."""
        try:
            super()._advance_time(until)
        except BaseException:
            event = self._default_schedule._current_event
            if event is not None and event not in self._event_list:
                self._default_schedule._schedule_next(math.floor(self.time) + 1.0)
            raise


def refuse_scenario(scenario: Any) -> None:
    """Reset in Mesa 3.5's SolaraViz passes an empty one. Any other would be ignored."""
    if scenario is None:
        return
    values = scenario if isinstance(scenario, dict) else getattr(scenario, "__dict__", None)
    if values is None or any(value is not None for value in values.values()):
        raise ValueError(
            "scenario is not supported: pass its values as keywords, as in p=0.3 and seed=1"
        )
