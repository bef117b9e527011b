"""Estimators, closed forms and plots: data frames in, numbers and figures out.

A frame may come from ``model.run()``, a ``DataCollector``, ``mesa.batch_run`` or ``load_traces``.
Rates are per sweep.
"""

from asvm_mesa.analysis.drawing import draw_network
from asvm_mesa.analysis.estimators import (
    camp_degrees,
    depletion_rate,
    diffusion,
    drift,
    estimates,
    fit_parabola,
    inverse_tau,
)
from asvm_mesa.analysis.forces import layout
from asvm_mesa.analysis.plots import plot_estimate, plot_path, plot_series, plot_simplices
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
    "parabola",
    "plot_estimate",
    "plot_path",
    "plot_series",
    "plot_simplices",
    "summarize",
]
