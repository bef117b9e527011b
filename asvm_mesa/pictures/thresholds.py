"""The figure of a threshold study: p_c against a parameter, and the runs behind it."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from asvm_mesa.analysis.threshold import THRESHOLD
from asvm_mesa.pictures import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LINES = 12


def draw_thresholds(table: pd.DataFrame, curves: Sequence[pd.DataFrame]) -> "Figure":
    """``curves`` has, for each row, the ``mean`` and ``sem`` of ξ by p. Many would be a tangle."""
    swept, few = table.attrs["swept"], len(table) <= len(style.SERIES)
    panels = bool(swept) + few
    figure = style.new_figure(7.5 if panels == 1 else 12, 4.6)
    axes = [style.axes(ax) for ax in figure.subplots(1, panels, squeeze=False)[0]]
    if few:
        _curves(table, curves, axes[0])
    if swept:
        _against_parameter(table, axes[-1])
    if missing := table["p_c"].isna().sum():
        figure.suptitle(f"No threshold was found in {missing} of {len(table)} searches")
    elif table.attrs.get("doubts"):
        figure.suptitle("The search warned that not every threshold here can be trusted")
    return figure


def _curves(table: pd.DataFrame, curves: Sequence[pd.DataFrame], ax: "Axes") -> None:
    for i, (row, curve) in enumerate(zip(table.to_dict("records"), curves, strict=True)):
        found = f"$p_c$ = {row['p_c']:.4f}" if pd.notna(row["p_c"]) else "no $p_c$"
        label = ": ".join(filter(None, [_label({k: row[k] for k in table.attrs["swept"]}), found]))
        look: dict[str, Any] = _look(i) | {"ls": "", "ms": 3, "elinewidth": 0.6, "capsize": 0}
        ax.errorbar(curve.index, curve["mean"], curve["sem"].fillna(0), label=label, **look)
        if pd.notna(row["p_c"]):
            ax.axvspan(row["low"], row["high"], color=look["color"], alpha=0.2, lw=0)
    ax.axhline(THRESHOLD, color=style.GREY, ls=":", lw=0.8)
    if table["p_c"].notna().all():
        ax.set_xlim(max(table["low"].min() - 0.04, 0), min(table["high"].max() + 0.04, 1))
        ax.set_ylim(top=4 * THRESHOLD)
    ax.set_ylim(bottom=0)
    ax.set(xlabel=style.LABELS["p"], ylabel="mean apex ξ, with its standard error")
    ax.legend(fontsize="small")


def _against_parameter(table: pd.DataFrame, ax: "Axes") -> None:
    """The parameter with the most values is on the axis, and the others make lines."""
    x, *others = sorted(table.attrs["swept"], key=lambda name: -table[name].nunique())
    lines = list(table.groupby(others, dropna=False) if others else [((), table)])
    numeric = pd.api.types.is_numeric_dtype(table[x]) and table[x].notna().all()
    for i, (values, line) in enumerate(lines[:_MOST_LINES]):
        line = line.sort_values(x)
        ax.errorbar(
            line[x] if numeric else line[x].map(style.plain),
            line["p_c"],
            [line["p_c"] - line["low"], line["high"] - line["p_c"]],
            label=_label(dict(zip(others, values, strict=True))),
            ls="-" if numeric else "",
            **_look(i),
        )
    if x == "n" and numeric:
        sizes = sorted(table[x].unique())
        ax.set_xscale("log")
        if len(sizes) <= 8:
            ax.set_xticks(sizes, [f"{n:,}" for n in sizes])
            ax.set_xticks([], minor=True)
    ax.set_xlabel(style.LABELS.get(x, style.plain(x)))
    ax.set_ylabel("threshold $p_c$, with its 95% interval")
    if others:
        title = f"the first {_MOST_LINES} of {len(lines)}" if len(lines) > _MOST_LINES else None
        ax.legend(title=title, frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))


def _look(i: int) -> dict[str, Any]:
    marker = style.MARKERS[(i + i // len(style.MARKERS)) % len(style.MARKERS)]
    color = style.SERIES[i % len(style.SERIES)]
    return {"color": color, "marker": marker, "ms": 4, "lw": 1.1, "capsize": 2}


def _label(values: Mapping[str, Any]) -> str:
    shown = {name: f"{v:g}" if isinstance(v, float) else v for name, v in values.items()}
    return style.plain(", ".join(f"{name} = {value}" for name, value in shown.items()))
