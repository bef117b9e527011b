"""The table in docs/theory.md: the moment equations against simulation.

python -m tests.analysis.moment_table
"""

import math

import numpy as np

from asvm_mesa import GeneralVoterModel, analysis, compile_model

SWEEPS = 40
POINTS = [  # group size, voters, p and q
    (3, 50_000, 0.2, 0),
    (3, 50_000, 0.55, 0),
    (3, 50_000, 0.55, 0.75),
    (3, 50_000, 0.75, 0),
    (3, 50_000, 0.9, 0),
    (4, 50_000, 0.55, 0.75),
    (4, 50_000, 1, 0),
    (5, 50_000, 0.2, 0.75),
    (5, 50_000, 0.55, 0),
    (8, 50_000, 0.55, 0.75),
    (3, 500, 0.55, 0),
    (5, 500, 0.55, 0),
]


def with_error(values: list[float]) -> str:
    """The mean, with its standard error in units of the last digit, as in 6.479(7)."""
    error = float(f"{np.std(values, ddof=1) / math.sqrt(len(values)):.0e}")
    if not error > 0:
        return f"{np.mean(values):g}"
    digits = max(-math.floor(math.log10(error)), 0)
    return f"{np.mean(values):.{digits}f}({error * 10**digits:.0f})"


def row(size: int, n: int, p: float, q: float) -> str:
    theory = analysis.moment_equations(p=p, q=q, group_size=size, max_sweeps=SWEEPS)
    taus, rhos = [], []
    for seed in range(10 if n > 1000 else 200):
        model = compile_model(GeneralVoterModel)(
            n=n, p=p, q=q, group_size=size, on_depletion="continue", seed=seed
        )
        last = model.run(SWEEPS * model.n_edges).iloc[-1]
        taus.append(last["tau" if size == 3 else f"tau_{size}"] / model.n_edges)
        rhos.append(last["rho"])
    cells = [
        *(f"{value:,}" for value in (size, n, p, q)),
        *(f"{theory.attrs['tau']:.3f}", with_error(taus)),
        *(f"{theory['rho'].iloc[-1]:.3f}", with_error(rhos)),
    ]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    for point in POINTS:
        print(row(*point), flush=True)
