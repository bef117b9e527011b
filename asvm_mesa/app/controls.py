"""The sidebar's presets and fields.

Mesa's own inputs round a value to the slider's grid, hide it until the slider is dragged, and do
not hand a preset's values on to Reset.
"""

from collections.abc import Callable
from functools import partial

import solara

from asvm_mesa.app.settings import BLANK, FIELDS, PRESETS, VARIANTS, as_text
from asvm_mesa.app.tab import Tab
from asvm_mesa.common.checks import as_number


@solara.component
def Controls(tab: Tab, on_preset: Callable[[str], None]) -> None:
    with solara.Div(classes=["asvm-controls"]):
        with solara.Div(classes=["asvm-presets"]):
            for name in PRESETS:
                solara.Button(name, partial(on_preset, name), outlined=True, color="primary")
        first_variant = next((name for name in tab.texts.value if name in VARIANTS), None)
        for name, text in tab.texts.value.items():
            if name == first_variant:
                solara.Text("Variants of the rules", classes=["asvm-heading"])
            Row = Options if FIELDS[name].options else Number
            Row(name, text, partial(tab.set, name))
        if tab.texts.value != tab.applied.value:
            solara.Text("Press Reset to start a run with these settings.", classes=["asvm-hint"])


@solara.component
def Options(name: str, text: str, on_text: Callable[[str], None]) -> None:
    with solara.Div(classes=["asvm-field"]):
        solara.Text(FIELDS[name].label)
        solara.ToggleButtonsSingle(text, list(FIELDS[name].options), on_value=on_text, dense=True)


@solara.component
def Number(name: str, text: str, on_text: Callable[[str], None]) -> None:
    field, blank = FIELDS[name], BLANK.get(name, "")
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
            on_text(as_text(round(low + to * step, 6)))

    notches = round((high - low) / step)
    solara.v.Slider(v_model=notch, on_v_model=move, max=notches, dense=True, hide_details=True)
