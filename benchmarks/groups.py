"""Larger groups and more opinions: their speed beside the stock rules', and how they scale."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from asvm_mesa import CompiledVoterModel, GeneralVoterModel, compile_model
from benchmarks.loop import rate
from benchmarks.measure import Row, at_least, in_turns, python

_WITH_GROUPS_OF_FIVE = """
import sys, time
from asvm_mesa import GeneralVoterModel, compile_model
Model = compile_model(GeneralVoterModel)
arguments = dict(p=0.3, q=0.5, group_size=5, on_depletion="continue", seed=0)
Model(**arguments).run(1000)
start = time.process_time()
model = Model(n=int(sys.argv[1]), **arguments)
built = time.process_time()
first = model.run(2 * model.n_edges, every=model.n_edges).iloc[0]
cliques = first.filter(regex="^(simplices|spare_triangles|(simplices|spares)_.)$").sum()
print(cliques, built - start, time.process_time() - built, file=sys.stderr)
"""


def groups() -> Iterator[Row]:
    general = compile_model(GeneralVoterModel)
    stock = partial(rate, CompiledVoterModel, 20_000, 0.3, 3, sweeps=2)
    cases: list[tuple[str, Any, float]] = [("group_size", 4, 0.25), ("n_opinions", 10, 0.5)]
    for name, value, target in cases:
        ours = partial(rate, general, 20_000, 0.3, 3, sweeps=2, **{name: value})
        case = f"`{name}={value}`, the first two sweeps at N = 20,000"
        yield at_least(case, in_turns(ours, stock, 15)[0], "the stock rules' speed", target)

    python("-c", _WITH_GROUPS_OF_FIVE, 500)  # compile it
    idle = python("-c", _WITH_GROUPS_OF_FIVE, 500).peak_gb
    for n in (100_000, 1_000_000):
        cost = python("-c", _WITH_GROUPS_OF_FIVE, n)
        cliques, building, running = map(float, cost.stderr.split()[-3:])
        each = (
            f"{(cost.peak_gb - idle) * 1e9 / cliques:.0f} bytes, {building * 1e6 / cliques:.2f} µs"
            f" to build and {running * 1e6 / cliques:.2f} µs for two sweeps"
        )
        yield Row(f"`group_size=5`, N = {n:,}: each of {cliques / 1e6:.2f} M cliques", each)
    yield Row("its peak memory", f"{cost.peak_gb:.2f} GB", "≤ 3 GB", cost.peak_gb <= 3)
