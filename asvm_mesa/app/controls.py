"""The sidebar's presets and fields.

Mesa's own inputs round a value to the slider's grid, hide it until the slider is dragged, and do
not hand a preset's values on to Reset.
"""

from collections.abc import Callable
from functools import partial

import solara

from asvm_mesa.app.settings import FIELDS, PRESETS, Field, as_text, as_value
from asvm_mesa.app.tab import Tab


@solara.component
def Controls(tab: Tab, on_preset: Callable[[str], None]) -> None:
    with solara.Div(classes=["asvm-controls"]):
        with solara.Div(classes=["asvm-presets"]):
            for name in PRESETS:
                solara.Button(name, partial(on_preset, name), outlined=True, color="primary")
        for name, text in tab.texts.value.items():
            Row = Switch if name == "on_depletion" else Number
            Row(FIELDS[name], text, partial(tab.set, name))
        if tab.texts.value != tab.applied.value:
            solara.Text("Press Reset to start a run with these settings.", classes=["asvm-hint"])


@solara.component
def Switch(field: Field, text: str, on_text: Callable[[str], None]) -> None:
    solara.v.Checkbox(
        label=field.label,
        v_model=text == "stop",
        on_v_model=lambda stop: on_text("stop" if stop else "continue"),
        dense=True,
        hide_details=True,
    )


@solara.component
def Number(field: Field, text: str, on_text: Callable[[str], None]) -> None:
    with solara.Div(classes=["asvm-field"]):
        solara.Text(field.label)
        if field.slider:
            Slider(*field.slider, text, on_text)
        solara.InputText("", text, on_text, placeholder=field.blank, dense=True, hide_details=True)


@solara.component
def Slider(low: float, high: float, step: float, text: str, on_text: Callable[[str], None]) -> None:
    """A slider at the notch nearest to ``text``, which it changes only when it is moved."""
    value = as_value(text)
    within = min(value, high) if not isinstance(value, str) and value > low else low
    notch = round((within - low) / step)

    def move(to: int) -> None:
        if to != notch:
            on_text(as_text(round(low + to * step, 6)))

    notches = round((high - low) / step)
    solara.v.Slider(v_model=notch, on_v_model=move, max=notches, dense=True, hide_details=True)
