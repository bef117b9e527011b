"""The sidebar's presets and fields.

Mesa's own inputs round a value to the slider's grid, hide it until the slider is dragged, and do
not hand a preset's values on to Reset.
"""

import math
from collections.abc import Callable
from functools import partial

import solara

from asvm_mesa.app.launch import Launch
from asvm_mesa.app.settings import BLANK, PRESETS, VARIANTS, as_text
from asvm_mesa.app.tab import Tab
from asvm_mesa.common.checks import as_number
from asvm_mesa.common.declaring import Declaration


@solara.component
def Controls(tab: Tab, on_preset: Callable[[str], None]) -> None:
    with solara.Div(classes=["asvm-controls"]):
        if tab.launch.has_presets:
            with solara.Div(classes=["asvm-presets"]):
                for name in PRESETS:
                    solara.Button(name, partial(on_preset, name), outlined=True, color="primary")
        headings = _headings(tab.launch)
        for name, text in tab.texts.value.items():
            if name in headings:
                solara.Text(headings[name], classes=["asvm-heading"])
            field = tab.launch.fields[name]
            if field.options:
                Options(field, text, partial(tab.set, name))
            else:
                Number(field, BLANK.get(name, ""), text, partial(tab.set, name))
        if tab.texts.value != tab.applied.value:
            solara.Text("Press Reset to start a run with these settings.", classes=["asvm-hint"])


@solara.component
def Options(field: Declaration, text: str, on_text: Callable[[str], None]) -> None:
    with solara.Div(classes=["asvm-field"]):
        solara.Text(field.label)
        solara.ToggleButtonsSingle(text, list(field.options), on_value=on_text, dense=True)


@solara.component
def Number(field: Declaration, blank: str, text: str, on_text: Callable[[str], None]) -> None:
    with solara.Div(classes=["asvm-field"]):
        solara.Text(field.label)
        if field.slider:
            Slider(*field.slider, text, on_text)
        solara.InputText("", text, on_text, placeholder=blank, dense=True, hide_details=True)


@solara.component
def Slider(low: float, high: float, step: float, text: str, on_text: Callable[[str], None]) -> None:
    """A slider at the notch nearest to ``text``, which it changes only when it is moved."""
    value = as_number(text)
    within = min(value, high) if not isinstance(value, str) and value > low else low
    notch = round((within - low) / step)

    def move(to: int) -> None:
        if to != notch:
            on_text(as_text(round(low + to * step, 6 - min(math.floor(math.log10(step)), 0))))

    notches = round((high - low) / step)
    solara.v.Slider(v_model=notch, on_v_model=move, max=notches, dense=True, hide_details=True)


def _headings(launch: Launch) -> dict[str, str]:
    """Each heading, by the field that it stands above."""
    usual = [name for name in launch.fields if name not in launch.own_names]
    sections = {"Variants of the rules": [name for name in usual if name in VARIANTS]}
    if launch.own_names:
        sections = {launch.model_class.__name__: launch.own_names, "The run": usual} | sections
    return {names[0]: heading for heading, names in sections.items() if names}
