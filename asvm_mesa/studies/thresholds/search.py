"""The search for p_c as a pure algorithm: it asks for runs, and is sent their apexes.

It brackets the crossing, aims a window at it, and then measures in that window with fresh runs.
It draws no random number and reads no clock, so the same runs always lead to the same requests.
That is all that resuming needs.
"""

import math
from collections.abc import Generator, Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from asvm_mesa.analysis.threshold import THRESHOLD, Floats
from asvm_mesa.studies.thresholds.fit import Fit, fit_crossing

DIGITS = 5  # of p
FEW = 4  # runs at each p while the crossing is being bracketed
CLEAR = 4  # standard errors from the threshold, at every p, before there is said to be no crossing
RISE = 0.025  # the change in ξ that is wanted from the middle of a window to each end
STEEP = 2 * RISE  # a larger change is too much for a parabola
GENTLE = (
    0.75  # as the slope of ξ in p, which at the crossing is about 2 for N = 500, and 0.5 for 60
)
WIDEST = 0.1  # from the middle of a window to an end
END_SHARE = 1 / 8  # of the measuring runs, for each end. The ends only give the slope and the bend
FEWEST_MEASURED = 42

Request = dict[float, int]  # how many runs each p is to have in all
Apexes = Mapping[float, Floats]  # of just those runs, in order of replicate
T = TypeVar("T")
Step = Generator[Request, Apexes, T]


class Found(NamedTuple):
    p_c: float
    low: float
    high: float
    runs: int
    problem: str = ""  # why p_c is NaN
    gentle: bool = False  # whether ξ falls too slowly there to mark a transition


class _GivenUp(Exception):
    """Its text is for the user."""


class _Window(NamedTuple):
    middle: float
    reach: float

    @property
    def points(self) -> tuple[float, float, float]:
        """Both ends and the middle, which keeps its distance from an end at p = 0 or 1."""
        left, right = max(self.middle - self.reach, 0), min(self.middle + self.reach, 1)
        apart = (right - left) / 8
        return left, min(max(self.middle, left + apart), right - apart), right


def search(precision: float, budget: int) -> Step[Found]:
    """Find where the mean apex falls through the threshold, within ``budget`` runs."""
    state = _Search(precision, budget)
    try:
        window = yield from state.bracket()
        while True:
            result = yield from state.measure((yield from state.aim(window)))
            if isinstance(result, Fit):
                gentle = result.slope + 2 * result.slope_error < GENTLE
                return Found(result.p_c, result.low, result.high, state.runs, gentle=gentle)
            window = result
    except _GivenUp as problem:
        return Found(math.nan, *state.interval, state.runs, str(problem))


class _Search:
    def __init__(self, precision: float, budget: int) -> None:
        self.precision, self.budget = precision, budget
        self.runs = 0
        self.interval = math.nan, math.nan  # the last that was measured, however wide
        self._apexes: dict[float, Floats] = {}
        self._shortfall = "to tell whether there is a crossing"

    def bracket(self) -> Step[_Window]:
        """Scan p from 0 to 1, and halve the first gap in which the mean falls through."""
        yield from self._run((p, FEW) for p in np.linspace(0, 1, 5))
        while True:
            if not (gap := self._first_fall()):
                yield from self._look_harder()
                continue
            (left, upper), (right, lower) = gap
            gentle = upper - lower <= 6 * RISE
            fewest = min(len(self._apexes[left]), len(self._apexes[right]))
            if not gentle and right - left > self.precision:
                yield from self._run([((left + right) / 2, FEW)])
            elif not gentle and fewest < 3 * FEW:  # a step, or a mean that was a fluke
                yield from self._run([(left, FEW), (right, FEW)])
            else:
                self._shortfall = f"for a precision of ±{self.precision:g}"
                slope = (upper - lower) / (right - left)
                return self._window(left + (upper - THRESHOLD) / slope, RISE / slope)

    def aim(self, window: _Window) -> Step[_Window]:
        """Move and scale the window until the crossing is near its middle, and the slope known."""
        size = FEW
        while True:
            yield from self._run((p, size) for p in window.points)
            near = [p for p in self._apexes if abs(p - window.middle) <= 1.6 * window.reach]
            fit = self._fit({p: self._apexes[p] for p in near})
            was, window = window, self._better(window, fit)
            moved = abs(fit.p_c - was.middle) / was.reach
            if moved < 0.5 and window.reach > was.reach / 1.5 and fit.slope > 4 * fit.slope_error:
                return window
            size += size // 2 if moved < 0.9 else 1

    def measure(self, first: _Window) -> Step[Fit | _Window]:
        """Add runs until the interval is narrow enough, or return a better window to aim from.

        The runs that chose the window are left out, and each round is fixed before it is run. The
        search ends only on a round that was planned to be the last, so that an interval which is
        narrow by luck does not end it early.
        """
        earlier = {p: len(xi) for p, xi in self._apexes.items()}
        window, size, done, last = first, FEWEST_MEASURED // 2, 0, False
        while True:
            size = max(min(size, self.budget - self.runs), 3 * FEW)
            end = max(round(size * END_SHARE), FEW)
            yield from self._run(zip(window.points, (end, size - 2 * end, end), strict=True))
            done += size
            fit = self._fit({p: xi[earlier.get(p, 0) :] for p, xi in self._apexes.items()})
            if steep := (fit.slope - 2 * fit.slope_error) * window.reach > STEEP:
                left, _, right = window.points  # a step may lie anywhere between them
                fit = fit._replace(low=min(fit.low, left), high=max(fit.high, right))
            if math.isfinite(fit.width):
                self.interval = fit.low, fit.high
            if last and fit.width <= self.precision:
                return fit
            if (steep or fit.kinked) and min(fit.width, 2 * window.reach) > self.precision:
                return self._window(fit.p_c, window.reach / 2)
            if abs(fit.p_c - first.middle) > first.reach and done >= self.runs / 4:
                return self._better(window, fit)
            size, last = self._next_round(fit, done)
            window = _following(window, fit, widest=1.5 * first.reach)

    def _next_round(self, fit: Fit, done: int) -> tuple[int, bool]:
        """Its size, and whether it should be the last. A long way to go is taken in stages."""
        # An interval that is open or lopsided shrinks faster than by the root of the runs.
        width = min(max(fit.width, 2 * fit.error), max(3 * fit.error, 1.1 * self.precision), 1)
        lacking = math.ceil(done * ((width / self.precision) ** 2 - 1))
        last = lacking <= done / 2
        size = lacking if last else min(lacking, done) * 2 // 3
        return max(size, done // 10, FEWEST_MEASURED - done), last

    def _better(self, window: _Window, fit: Fit) -> _Window:
        """A window on the fitted crossing, half way in scale to what the fitted slope asks for."""
        slope = max(fit.slope, fit.slope_error, 1e-9)
        factor = min(max(RISE / slope / window.reach, 1 / 4), 4)
        return self._window(fit.p_c, window.reach * math.sqrt(factor))

    def _window(self, middle: float, reach: float) -> _Window:
        return _Window(middle, min(max(reach, self.precision / 2.1), WIDEST))

    def _run(self, more: Iterable[tuple[float, int]]) -> Step[None]:
        request: Request = {}
        total = self.runs
        for p, count in more:
            p = round(float(p), DIGITS)
            request[p] = request.get(p, len(self._apexes.get(p, ()))) + count
            total += count
        if total > self.budget:
            raise _GivenUp(f"{self.budget:,} runs are too few {self._shortfall}")
        self._apexes.update((yield request))
        self.runs = total

    def _fit(self, apexes: Apexes) -> Fit:
        if len(known := _known(apexes)) < 3:
            raise _GivenUp("the runs near the crossing have no settled sample, and so no apex")
        return fit_crossing(known)

    def _first_fall(self) -> tuple[tuple[float, float], tuple[float, float]] | None:
        means = [(p, float(xi.mean())) for p, xi in _known(self._apexes).items()]
        return next(((a, b) for a, b in pairwise(means) if a[1] >= THRESHOLD > b[1]), None)

    def _look_harder(self) -> Step[None]:
        """Scan more finely, then double the runs wherever the side of the threshold is in doubt."""
        finer = [p for p in np.linspace(0, 1, 21).round(DIGITS) if p not in self._apexes]
        known = _known(self._apexes)
        doubtful = [
            p
            for p, xi in known.items()
            if len(xi) < 2 or abs(xi.mean() - THRESHOLD) < CLEAR * xi.std(ddof=1) / len(xi) ** 0.5
        ]
        if finer or doubtful:
            yield from self._run(
                [(p, FEW) for p in finer] or [(p, len(self._apexes[p])) for p in doubtful]
            )
        elif not known:
            raise _GivenUp("no run has a settled sample, and so none has an apex")
        else:
            means = [xi.mean() for xi in known.values()]
            raise _GivenUp(
                f"there is no crossing: from p = {min(known):g} to {max(known):g} the mean ξ lies "
                f"between {min(means):.3f} and {max(means):.3f}, and never falls through "
                f"{THRESHOLD}"
            )


def _following(window: _Window, fit: Fit, widest: float) -> _Window:
    """The window moved after the crossing, and wider if only its ends keep the interval open."""
    cramped = math.isinf(fit.width) and 4 * fit.error < window.reach
    middle = fit.p_c if 5 * fit.error < window.reach else (window.middle + 2 * fit.p_c) / 3
    return _Window(middle, min(1.25 * window.reach, widest) if cramped else window.reach)


def _known(apexes: Apexes) -> dict[float, Floats]:
    """The apexes in order of p, less those of runs with no settled sample."""
    kept = {p: xi[~np.isnan(xi)] for p, xi in sorted(apexes.items())}
    return {p: xi for p, xi in kept.items() if len(xi)}
