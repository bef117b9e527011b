"""Where Mesa's model needs a hand, on one of its versions or on all."""

import _signal  # `signal` wraps it in enums, which cost as much as a short step
import math
from collections.abc import Callable
from threading import current_thread, main_thread
from typing import Any, TypeVar

import mesa
import pandas as pd

from asvm_mesa.common.parameters import Parameters
from asvm_mesa.common.randomness import resolve_seed
from asvm_mesa.engine.endings import is_endless, is_ours
from asvm_mesa.engine.network import Network

T = TypeVar("T")

_LONGEST_HELD_STEP = 100_000  # updates, which take agents about a second


class Collector(mesa.DataCollector):
    """Mesa's collector, whose frame also tells the estimators the model's constants."""

    constants: dict[str, float]

    def collect(self, model: Any) -> None:
        """Half a row would make the columns unequal, and the frame impossible, for good."""
        try:
            super().collect(model)
        except BaseException:
            rows = min(map(len, self.model_vars.values()), default=0)
            for column in (*self.model_vars.values(), getattr(self, "_collection_steps", [])):
                del column[rows:]
            raise

    def get_model_vars_dataframe(self) -> pd.DataFrame:
        frame = super().get_model_vars_dataframe()
        frame.attrs.update(self.constants)
        return frame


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

    def register_agent(self, agent: mesa.Agent) -> None:
        """Number agents here on Mesa 3.3, whose own numbering keeps every model alive for ever."""
        if getattr(mesa.Agent, "_ids", {}).pop(self, None) is not None:
            self._last_id: int = getattr(self, "_last_id", 0) + 1
            agent.unique_id = self._last_id
        super().register_agent(agent)

    def _wrapped_step(self, *arguments: Any, **keywords: Any) -> None:
        self._whole_step(super()._wrapped_step, *arguments, **keywords)

    def _do_step(self) -> None:
        """Mesa 3.5's ``run_for`` and ``run_until`` come here, and not by way of ``step``."""
        self._whole_step(super()._do_step)

    def _whole_step(self, step: Callable[..., None], /, *arguments: Any, **keywords: Any) -> None:
        if self._parameters.updates_per_step <= _LONGEST_HELD_STEP:
            holding_ctrl_c(step, *arguments, **keywords)
        else:
            step(*arguments, **keywords)

    def _advance_time(self, until: float) -> None:
        """Mesa 3.5 schedules a step when the one before returns, so never after an exception."""
        try:
            super()._advance_time(until)
        except BaseException:
            event = self._default_schedule._current_event
            if event is not None and event not in self._event_list:
                self._default_schedule._schedule_next(math.floor(self.time) + 1.0)
            raise


def holding_ctrl_c(work: Callable[..., T], /, *arguments: Any, **keywords: Any) -> T:
    """Let Ctrl-C wait for ``work``, since half an update leaves the counters wrong.

    A second Ctrl-C does not wait. A handler that the program has set is left alone.
    """
    usual, pressed = _signal.default_int_handler, []
    if _signal.getsignal(_signal.SIGINT) is not usual or current_thread() is not main_thread():
        return work(*arguments, **keywords)

    def hold(number: int, frame: Any) -> None:
        pressed.append(number)
        _signal.signal(_signal.SIGINT, usual)

    _signal.signal(_signal.SIGINT, hold)
    try:
        return work(*arguments, **keywords)
    finally:
        if _signal.getsignal(_signal.SIGINT) is hold:
            _signal.signal(_signal.SIGINT, usual)
        if pressed:
            raise KeyboardInterrupt


def refuse_scenario(scenario: Any) -> None:
    """Reset in Mesa 3.5's SolaraViz passes an empty one. Any other would be ignored."""
    if scenario is None:
        return
    values = scenario if isinstance(scenario, dict) else getattr(scenario, "__dict__", None)
    if values is None or any(value is not None for value in values.values()):
        raise ValueError(
            "scenario is not supported: pass its values as keywords, as in p=0.3 and seed=1"
        )
