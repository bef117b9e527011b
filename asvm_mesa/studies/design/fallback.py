"""Running a model class compiled where that is possible, and as agents where it is not."""

from collections.abc import Callable
from typing import TypeVar

from asvm_mesa.common.warning import warn
from asvm_mesa.compiled import CompiledVoterModel
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.engine.compiler.model import agent_class, compiled_class
from asvm_mesa.engine.compiler.refusal import USE_AGENTS, NotCompilable
from asvm_mesa.model import SimplicialVoterModel

T = TypeVar("T")


class Fallback:
    """``model`` is the class to run. Both forms give the same runs, so it may change midway."""

    def __init__(self, model: type[BaseVoterModel], agents: bool) -> None:
        self._agents = SimplicialVoterModel if model is CompiledVoterModel else agent_class(model)
        self.model = self._agents if agents else compiled_class(model)
        self.refusal: str | None = None

    def attempt(self, job: Callable[[type[BaseVoterModel]], T], quietly: bool = False) -> T:
        """Give ``job`` the class, and again as agents if it turns out not to compile."""
        try:
            return job(self.model)
        except NotCompilable as refusal:
            self.give_up(str(refusal), quietly)
        return job(self.model)

    def give_up(self, refusal: str, quietly: bool = False) -> None:
        if self.refusal is None and not quietly:
            warn(
                f"{self.model.__name__} runs as agents, which is many times slower. "
                + refusal.replace(USE_AGENTS, "").strip()
            )
        self.model, self.refusal = self._agents, refusal
