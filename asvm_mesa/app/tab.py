"""One browser tab's settings and run, and the model class that SolaraViz is given."""

import dataclasses
import io
import threading
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

import solara

from asvm_mesa.app.launch import Launch
from asvm_mesa.app.settings import PRESETS, as_text
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.engine.loop import NO_LIMIT, constants, sweeps_to_updates
from asvm_mesa.pictures.captions import rules_in_words, time_in_words
from asvm_mesa.pictures.dashboard import Dashboard, thinned

_OUTCOMES = {
    "running": "running",
    "consensus": "consensus: one opinion has won",
    "fragmented": "fragmented: no edge joins two opinions",
    "depleted": "depleted: the spare triangles have run out",
    "jammed": "jammed: no active edge can be rewired",
    "stopped": "stopped by the model's own rule",
}


class Frame(NamedTuple):
    status: str
    png: bytes


class Tab:
    """Builds, steps and draws the model of one tab. Play steps it from another thread."""

    def __init__(self, launch: Launch) -> None:
        self.launch = launch
        self.texts = solara.Reactive(launch.texts)
        self.applied = solara.Reactive(launch.texts)
        self.problem = solara.Reactive("")
        self.model: BaseVoterModel | None = None
        self._model_class = _watched(launch.model_class, self)
        self._last_possible = launch.arguments
        self._lock = threading.Lock()

    def new_model(self) -> BaseVoterModel:
        return self._model_class()

    def set(self, name: str, text: str) -> None:
        self.texts.value = self.texts.value | {name: text}

    def apply_preset(self, name: str) -> None:
        own = {key: self.texts.value[key] for key in self.launch.own_names}
        self.texts.value = {key: as_text(PRESETS[name].get(key)) for key in self.launch.texts} | own

    def close(self) -> None:
        """End a Play that nobody sees any more."""
        self.model = None

    def build(self, model: BaseVoterModel, construct: Callable[..., None]) -> None:
        """Set ``model`` up as the fields say; if it cannot be, as the last one was."""
        texts, problem = self.texts.value, ""
        with self._lock:
            try:
                self._start(model, construct, self.launch.arguments_for(texts))
            except Exception as error:  # in Mesa's Reset, it would take the page down
                problem = f"{_in_words(error)}. The last possible settings are shown."
                model.__dict__.clear()
                self._start(model, construct, self._last_possible)
        self.problem.value, self.applied.value = problem, texts

    def step(self, model: BaseVoterModel, usual_step: Callable[[], None]) -> None:
        """One Mesa step, cut short at the limit."""
        try:
            with self._lock:
                model.running = False
                if model is self.model and model.updates < self._limit:
                    size = min(self._step_size, self._limit - model.updates)
                    model._parameters = dataclasses.replace(
                        model._parameters, updates_per_step=size
                    )
                    usual_step()
                    model.running &= model.outcome == "running" and model.updates < self._limit
        except Exception as error:  # a user's own rule
            traceback.print_exc()
            model.running = False
            self.problem.value = f"The step failed: {_in_words(error)}."

    def frame(self, model: BaseVoterModel) -> Frame | None:
        """The present state in words and as a picture, unless ``model`` has been replaced."""
        with self._lock:
            if model is not self.model:
                return None
            columns = model.datacollector.model_vars
            trace = thinned(columns, len(columns["updates"]), constants(model))
            png = io.BytesIO()
            self._dashboard.show(model, trace).save(png, "PNG", compress_level=1)
            return Frame(self._status(model), png.getvalue())

    def _start(
        self, model: BaseVoterModel, construct: Callable[..., None], arguments: dict[str, Any]
    ) -> None:
        construct(**{name: value for name, value in arguments.items() if name != "max_sweeps"})
        limit = sweeps_to_updates(arguments.get("max_sweeps"), model)
        self._limit = NO_LIMIT if limit is None else limit
        self._step_size = model._parameters.updates_per_step
        if self._step_size == 1 and "updates_per_step" not in arguments:
            self._step_size = max(model._network.sweep // 2, 1)
        seed = {"seed": model.seed} if "seed" in self.launch.texts else {}
        self.model, self._last_possible = model, arguments | seed
        self._dashboard = Dashboard(dpi=110)

    def _status(self, model: BaseVoterModel) -> str:
        outcome = _OUTCOMES.get(model.outcome, model.outcome)
        if model.outcome == "running" and model.updates >= self._limit:
            outcome = "cut off at the limit on sweeps"
        rules = rules_in_words(model, self.launch.model_class)
        sizes = f"N = {model.n:,}, {rules}".removesuffix(", ")
        return f"{time_in_words(model)} · {sizes} · seed {model.seed} · {outcome}"


def _watched(model_class: type[BaseVoterModel], tab: Tab) -> type[Any]:
    """``model_class`` with its arguments taken from ``tab``, since Reset calls the class anew."""

    class Watched(model_class):  # type: ignore[valid-type, misc]
        def __init__(self) -> None:
            tab.build(self, super().__init__)
            self._tab = tab

        def step(self) -> None:
            tab.step(self, super().step)

    return Watched


def _in_words(error: Exception) -> str:
    return str(error) if isinstance(error, ValueError) else repr(error)
