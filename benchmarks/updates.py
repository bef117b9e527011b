"""Updates per CPU second, and the cost of building a model.

The two sides take turns, and the median of their ratios counts, since a machine's speed drifts.
"""

import re
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from asvm_mesa import CompiledVoterModel, GeneralVoterModel, SimplicialVoterModel, compile_model
from asvm_mesa.studies.design.model_class import find_model
from benchmarks.loop import SWEEPS, Q, rate
from benchmarks.measure import Row, at_least, at_most, example, in_turns, python, yardstick

_BUILD_A_MILLION = """
import sys, time
from asvm_mesa import CompiledVoterModel
CompiledVoterModel(seed=0).run()
start = time.process_time()
model = CompiledVoterModel(n=1_000_000, p=0.3, q=0.5, on_depletion="continue", seed=0)
print(time.process_time() - start, file=sys.stderr)
model.run(10 * model.n_edges)
"""


def compiled() -> Iterator[Row]:
    for n, p, runs, rounds, target in [
        (500, 0.3, 50, 41, 1),
        (500, 0.65, 50, 41, 1),
        (100_000, 0.3, 1, 5, 1.8),
        (1_000_000, 0.3, 1, 3, 1.8),
    ]:
        ours, c = partial(rate, CompiledVoterModel, n, p, runs), partial(_c_rate, n, p, runs)
        ratio, speed = in_turns(ours, c, rounds)
        note = f"{speed / 1e6:.1f} M updates/s"
        yield at_least(f"the loop, N = {n:,}, p = {p}", ratio, "C's speed", target, note)


def rules() -> Iterator[Row]:
    for name, file in (("HubsPersuade", "hubs.py"), ("WithZealots", "zealots.py")):
        model: Any = find_model(f"{example(file)}:{name}", Path())
        fast, slow = (
            partial(rate, compile_model(model), 500, 0.3, 50),
            partial(rate, model, 500, 0.3, 3),
        )
        yield at_least(f"`{name}`, compiled", in_turns(fast, slow, 9)[0], "its agents", 50)
    general = compile_model(GeneralVoterModel)
    for n, runs, rounds in ((500, 50, 9), (100_000, 1, 5)):
        variants: dict[str, dict[str, Any]] = {
            "rewiring to random": {"rewire_to": "random"},
            "closure 0.5": {"closure": 0.5},
            "noise 0.01": {"noise": 0.01},
            "2% zealots in each camp": {"zealots_plus": n // 50, "zealots_minus": n // 50},
            "voter first": {"pick": "voter"},
        }
        stock = partial(rate, CompiledVoterModel, n, 0.3, runs)
        for name, arguments in variants.items():
            ratio, _ = in_turns(partial(rate, general, n, 0.3, runs, **arguments), stock, rounds)
            yield at_least(f"{name}, N = {n:,}", ratio, "the stock rules' speed", 0.5)


def agents() -> Iterator[Row]:
    small = partial(rate, SimplicialVoterModel, 500, 0.3, 3)
    ratio, speed = in_turns(small, partial(_c_rate, 500, 0.3, 200), 15)
    yield at_most("agents, N = 500", 1 / ratio, "C's time", 150, f"{speed / 1e3:.0f} k updates/s")
    kept, _ = in_turns(partial(rate, SimplicialVoterModel, 50_000, 0.3, 1), small, 1)
    yield at_least("agents, N = 50,000", kept, "their speed at 500", 0.33)


def building() -> Iterator[Row]:
    def whole_runs() -> float:
        start = time.process_time()
        for seed in range(1000):
            CompiledVoterModel(seed=seed).run()
        return time.process_time() - start

    def in_c() -> float:
        return yardstick(500, 0.55, 0.75, 1000, 10_000, True).cpu_seconds

    ratio, seconds = in_turns(whole_runs, in_c, 5)
    yield at_most("`CompiledVoterModel(seed=s).run()`", ratio, "C", 1.4, f"{seconds:.1f} ms")

    cost, c = python("-c", _BUILD_A_MILLION), yardstick(1_000_000, 0.3, Q, 1, 0, False)
    seconds = float(cost.stderr.split()[-1])
    yield at_most("building, N = 1,000,000", seconds / c.cpu_seconds, "C", 0.7, f"{seconds:.1f} s")
    measured = f"{cost.peak_gb:.2f} GB ({cost.peak_gb / c.peak_gb:.2f} × C)"
    yield Row("peak memory, N = 1,000,000", measured, "≤ 1 GB", cost.peak_gb <= 1)


def _c_rate(n: int, p: float, runs: int) -> float:
    output = yardstick(n, p, Q, runs, SWEEPS, stop_at_tau=False).stderr
    return float(re.findall(r"([\d.e+]+) updates/s", output)[0])
