"""``report.html``: one file, with the figures inside it."""

import base64
import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from asvm_mesa.analysis.threshold import FEWEST_RUNS
from asvm_mesa.common.atomic import atomic_write
from asvm_mesa.studies.paper.evidence import Check, Claim, interval

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 66rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.2rem; } h3 { font-size: 1.05rem; margin: 1.8rem 0 .2rem; }
p { margin: .4rem 0; } a { color: inherit; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
section table { width: 100%; font-size: .92rem; } section td:first-child { width: 46%; }
th, td { text-align: left; padding: .25rem 1.2rem .25rem 0; border-bottom: 1px solid #ddd; }
.verdict { padding: .05rem .5rem; border-radius: .3rem; font-weight: 600; white-space: nowrap; }
.holds { background: #d6eaf7; } .does-not-hold { background: #fbd9bf; }
.undecided { background: #e8e8e8; }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr));
           gap: 1.5rem; }
figure { margin: 0; } figure:last-child { grid-column: 1 / -1; } img { width: 100%; }
figcaption, section p { font-size: .92rem; color: #444; }
"""


class Findings(NamedTuple):
    thresholds: pd.DataFrame  # from the search, with its doubts in `attrs`
    claims: list[Claim]


def write_report(path: Path, setting: str, findings: Findings, figures: Mapping[Path, str]) -> None:
    """``setting`` says what was run, and ``figures`` has the caption of each PNG file."""
    overview = [
        (f'<a href="#claim-{i}">{_text(claim.statement)}</a>', _badge(claim.verdict))
        for i, claim in enumerate(findings.claims)
    ]
    thresholds = [
        (f"{at.q:g}", _number(at.p_c, ".4f"), _span((at.low, at.high), ".4f"), f"{at.runs:,}")
        for at in findings.thresholds.itertuples()
    ]
    doubts = "".join(
        f"<p><b>At q = {at['q']:g}, {_text(doubt)}.</b></p>"
        for at, doubt in findings.thresholds.attrs["doubts"]
    )
    page = f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>The adaptive voter model on simplicial complexes, reproduced</title>
<style>{_STYLE}</style></head><body>
<h1>The adaptive voter model on simplicial complexes, reproduced</h1>
<p>After L. Horstmeyer and C. Kuehn, Phys. Rev. E 101, 022305 (2020).</p>
<p>{_text(setting)}</p>
<h2>The paper's claims</h2>
{_table(("Claim", "Verdict"), overview)}
<h2>The fragmentation threshold</h2>
{_table(("q", _text("p_c"), "95% interval", "Runs"), thresholds)}
{doubts}
<p>Each threshold comes from a search of its own, with runs that stop at τ as in the paper. The
interval covers both sampling and interpolation.</p>
<h2>Figures</h2>
<div class="figures">{"".join(_figure(i, *pair) for i, pair in enumerate(figures.items(), 1))}</div>
<h2>The evidence</h2>
<p>A check holds if its whole 95% interval is in the claimed range, and does not hold if
the whole interval is outside. Otherwise, and always with fewer than {FEWEST_RUNS} runs a point, it
is undecided. A claim holds if all its checks do, and does not hold if one does not. Where the paper
says “about” or “near”, the range is this report's reading. No correction is made for the number of
checks. All intervals but those of the thresholds come from a bootstrap.</p>
{"".join(_claim(i, claim) for i, claim in enumerate(findings.claims))}
</body></html>
"""
    with atomic_write(path) as file:
        file.write(page.encode())


def _figure(number: int, png: Path, caption: str) -> str:
    data = base64.b64encode(png.read_bytes()).decode()
    return (
        f'<figure><img alt="{escape(caption)}" src="data:image/png;base64,{data}">'
        f"<figcaption><b>Figure {number}.</b> {_text(caption)}</figcaption></figure>\n"
    )


def _claim(number: int, claim: Claim) -> str:
    rows = [
        (
            _text(check.what),
            _number(check.quantity[0]),
            _span(interval(check.quantity)),
            _claimed(check),
            _badge(check.verdict),
        )
        for check in claim.checks
    ]
    table = _table(("Quantity", "Measured", "95% interval", "Claimed", "Verdict"), rows)
    return (
        f'<section id="claim-{number}"><h3>{_text(claim.statement)} {_badge(claim.verdict)}</h3>'
        f"<p>{_text(claim.method)}</p>{table}</section>\n"
    )


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>\n"

    return f"<table>{row('th', header)}{''.join(row('td', cells) for cells in rows)}</table>"


def _claimed(check: Check) -> str:
    if math.isinf(check.above):
        return f"below {check.below:g}"
    return f"above {check.above:g}" if math.isinf(check.below) else f"within ±{check.below:g}"


def _badge(verdict: str) -> str:
    return f'<span class="verdict {verdict.replace(" ", "-")}">{verdict}</span>'


def _span(ends: tuple[float, float], form: str = ".3g") -> str:
    return "none" if math.isnan(ends[0]) else " to ".join(_number(end, form) for end in ends)


def _number(value: float, form: str = ".3g") -> str:
    return format(value, form).replace("-", "−") if math.isfinite(value) else "not measurable"


def _text(text: str) -> str:
    return escape(text).replace("p_c", "p<sub>c</sub>")
