"""Estimators, closed forms and plots: data frames in, numbers and figures out.

A frame may come from ``model.run()``, a ``DataCollector``, ``mesa.batch_run`` or ``load_traces``.
Rates are per sweep.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from asvm_mesa.analysis.estimators import (
    camp_degrees,
    depletion_rate,
    diffusion,
    drift,
    estimates,
    fit_parabola,
    inverse_tau,
)
from asvm_mesa.analysis.moments import moment_equations
from asvm_mesa.analysis.summary import summarize
from asvm_mesa.analysis.theory import (
    expected_camp_degrees,
    expected_change,
    expected_depletion_rate,
    expected_diffusion,
    expected_drift,
    parabola,
)
from asvm_mesa.analysis.threshold import critical_p, critical_p_interval

if TYPE_CHECKING:
    from asvm_mesa.pictures.drawing import draw_network
    from asvm_mesa.pictures.forces import layout
    from asvm_mesa.pictures.plots import plot_estimate, plot_path, plot_series, plot_simplices

__all__ = [
    "camp_degrees",
    "critical_p",
    "critical_p_interval",
    "depletion_rate",
    "diffusion",
    "draw_network",
    "drift",
    "estimates",
    "expected_camp_degrees",
    "expected_change",
    "expected_depletion_rate",
    "expected_diffusion",
    "expected_drift",
    "fit_parabola",
    "inverse_tau",
    "layout",
    "moment_equations",
    "parabola",
    "plot_estimate",
    "plot_path",
    "plot_series",
    "plot_simplices",
    "summarize",
]

# The pictures are built on this package, so they are imported on first use.
_PICTURES = {"draw_network": "drawing", "layout": "forces"}
_PICTURES |= {name: "plots" for name in __all__ if name.startswith("plot_")}


def __getattr__(name: str) -> Any:
    if name not in _PICTURES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"asvm_mesa.pictures.{_PICTURES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
