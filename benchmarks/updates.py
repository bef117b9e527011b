"""Updates per CPU second beside the yardstick's, and the cost of building a model.

The two sides take turns, and the median of their ratios counts, since a machine's speed drifts.
"""

import re
import time
from collections.abc import Iterator
from statistics import median

from asvm_mesa import CompiledVoterModel, SimplicialVoterModel
from asvm_mesa.engine.base import NO_LIMIT, BaseVoterModel
from benchmarks.measure import Row, python, yardstick

Q, SWEEPS, ROUNDS = 0.5, 10, 5

_BUILD_A_MILLION = """
import sys, time
from asvm_mesa import CompiledVoterModel
CompiledVoterModel(seed=0).run()
start = time.perf_counter()
model = CompiledVoterModel(n=1_000_000, p=0.3, q=0.5, on_depletion="continue", seed=0)
print(time.perf_counter() - start, file=sys.stderr)
model.run(10 * model.n_edges)
"""


def compiled() -> Iterator[Row]:
    for n, p, runs, rounds, target in [
        (500, 0.3, 50, 41, 0.8),
        (500, 0.65, 50, 41, 0.8),
        (100_000, 0.3, 1, 5, 1.0),
        (1_000_000, 0.3, 1, 3, 1.0),
    ]:
        loops, ratios, whole_ratios = [], [], []
        for _ in range(rounds):
            loops.append(_rate(CompiledVoterModel, n, p, runs))
            c = _c_rate(n, p, runs)
            ratios.append(loops[-1] / c)
            whole_ratios.append(_rate(CompiledVoterModel, n, p, runs, with_frame=True) / c)
        measured = (
            f"{median(ratios):.2f} × C ({median(loops) / 1e6:.1f} M updates/s); "
            f"{median(whole_ratios):.2f} × C for all of `run()`"
        )
        case = f"compiled, N = {n:,}, p = {p}"
        yield Row(case, measured, f"≥ {target} × C", median(ratios) >= target)


def agents() -> Iterator[Row]:
    def small() -> float:
        return _rate(SimplicialVoterModel, 500, 0.3, 3, with_frame=True)

    pairs = [(small(), _c_rate(500, 0.3, 200)) for _ in range(15)]
    behind, ours = median(c / ours for ours, c in pairs), median(ours for ours, _ in pairs)
    measured = f"1/{behind:.0f} of C ({ours / 1e3:.0f} k updates/s)"
    yield Row("agents, N = 500, p = 0.3", measured, "≥ 1/150 of C", behind <= 150)
    large = _rate(SimplicialVoterModel, 50_000, 0.3, 1, with_frame=True)
    kept = large / median([ours, small(), small()])
    yield Row("agents, N = 50,000", f"{kept:.2f} × its speed at 500", "≥ 1/3", kept >= 1 / 3)


def building() -> Iterator[Row]:
    def build(runs: int = 500) -> float:
        start = time.process_time()
        for seed in range(runs):
            CompiledVoterModel(seed=seed)
        return (time.process_time() - start) / runs

    pairs = [
        (build(), yardstick(500, 0.55, 0.75, 500, 10_000, True).cpu_seconds / 500)
        for _ in range(ROUNDS)
    ]
    ratio, ours = median(a / b for a, b in pairs), median(a for a, _ in pairs)
    measured = f"{1e3 * ours:.2f} ms ({ratio:.2f} × a default run in C)"
    yield Row("building, N = 500", measured, "≤ 1 ms", ours <= 1e-3)

    cost, c = python("-c", _BUILD_A_MILLION), yardstick(1_000_000, 0.3, Q, 1, 0, False)
    seconds = float(cost.stderr.split()[-1])
    measured = f"{seconds:.1f} s ({seconds / c.seconds:.2f} × C)"
    yield Row("building, N = 1,000,000", measured, "≤ 5 s", seconds <= 5)
    measured = f"{cost.peak_gb:.2f} GB ({cost.peak_gb / c.peak_gb:.2f} × C)"
    yield Row("peak memory, N = 1,000,000", measured, "≤ 1 GB", cost.peak_gb <= 1)


def _rate(
    model_class: type[BaseVoterModel], n: int, p: float, runs: int, with_frame: bool = False
) -> float:
    """The yardstick times the updates alone. ``run()`` adds 100 samples and their data frame."""
    updates, seconds = 0, 0.0
    for seed in range(runs):
        model = model_class(n=n, p=p, q=Q, on_depletion="continue", seed=seed)
        start = time.process_time()
        if with_frame:
            model.run(SWEEPS * model.n_edges)
        else:
            list(model._advance(SWEEPS * model.n_edges, NO_LIMIT, detail=False))
        seconds += time.process_time() - start
        updates += model.updates
    return updates / seconds


def _c_rate(n: int, p: float, runs: int) -> float:
    output = yardstick(n, p, Q, runs, SWEEPS, stop_at_tau=False).stderr
    return float(re.findall(r"([\d.e+]+) updates/s", output)[0])
