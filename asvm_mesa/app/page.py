"""The page: Mesa's SolaraViz, with our controls in its sidebar and our view in its grid."""

from importlib.resources import files
from typing import Any

import solara
import solara.server.settings
from mesa.visualization import SolaraViz
from mesa.visualization.utils import update_counter

from asvm_mesa.app.controls import Controls
from asvm_mesa.app.launch import Launch
from asvm_mesa.app.tab import Tab

solara.server.settings.telemetry.mixpanel_enable = False

_TITLE = "The adaptive voter model on simplicial complexes"
_STYLE = (files("asvm_mesa.app") / "page.css").read_text(encoding="utf-8")


@solara.component
def Page() -> None:
    tab = solara.use_memo(lambda: Tab(Launch.chosen or Launch()), [])
    first: Any = solara.use_memo(tab.new_model, [])
    model, set_model = solara.use_state(first)
    solara.use_effect(lambda: tab.close, [])

    # A preset takes SolaraViz away for one render. Only then do its buttons in the sidebar forget
    # that the last run was playing, or had ended.
    def apply_preset(name: str) -> None:
        tab.apply_preset(name)
        set_model(None)

    def bring_back() -> None:
        if model is None:
            set_model(tab.new_model())

    solara.use_effect(bring_back, [model])

    solara.Title(_TITLE)
    solara.Style(_STYLE)
    with solara.Sidebar():
        Controls(tab, apply_preset)
    if model is not None:
        SolaraViz(model, components=[(View, 0)], model_params={}, name=_TITLE)


@solara.component
def View(model: Any) -> None:
    update_counter.get()
    tab = model._tab
    frame = solara.use_memo(lambda: tab.frame(model), [model, model.updates])
    with solara.Div(classes=["asvm-view"]):
        if tab.problem.value:
            solara.Div(children=[solara.Text(tab.problem.value)], classes=["asvm-problem"])
        if frame:
            solara.Text(frame.status, classes=["asvm-status"])
            solara.Image(frame.png, classes=["asvm-picture"])
        solara.Text(tab.launch.description, classes=["asvm-rules"])
