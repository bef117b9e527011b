"""Where Mesa's model needs a hand, on one of its versions or on all."""

from typing import Any

import mesa
import pandas as pd

from asvm_mesa.common.randomness import resolve_seed
from asvm_mesa.engine.network import Network


class Collector(mesa.DataCollector):
    """Mesa's collector, whose frame also tells the estimators the model's constants."""

    constants: dict[str, float]

    def get_model_vars_dataframe(self) -> pd.DataFrame:
        frame = super().get_model_vars_dataframe()
        frame.attrs.update(self.constants)
        return frame


class MesaModel(mesa.Model):
    seed: int
    _network: Network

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

    def _do_step(self) -> None:
        """Mesa 3.5 schedules a step when the one before returns, so never after an exception."""
        try:
            super()._do_step()
        except BaseException:
            if self._default_schedule._active:
                self._default_schedule._schedule_next(self.time + 1)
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
