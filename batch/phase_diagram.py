"""The late apex ξ against p, and the threshold p_c, from stock ``mesa.batch_run``.

The runs continue past τ, which in a large network comes before ρ has settled. For p_c to a stated
precision, use ``asvm threshold``.
"""

import argparse

import matplotlib.pyplot as plt
import mesa
import pandas as pd

from asvm_mesa import CompiledVoterModel, analysis


def main(n: int, runs: int, processes: int | None, out: str) -> None:
    def runs_at(p: list[float], q: list[float]) -> pd.DataFrame:
        rows = mesa.batch_run(
            CompiledVoterModel,
            parameters={
                "n": n,
                "mean_degree": 8,
                "p": p,
                "q": q,
                "on_depletion": "continue",
                "updates_per_step": 4 * n,  # a sweep
                "detail": True,
                # The seeds. `iterations` would repeat one; from Mesa 3.4 on, `seed` is dropped.
                "rng": range(runs),
            },
            max_steps=200,
            data_collection_period=1,  # the fit needs the path, not only its end
            number_processes=processes,
        )
        return analysis.estimates(rows)

    found = [runs_at([i / 10 for i in range(11)], [0, 0.75])]
    for q, line in found[0].groupby("q"):
        # A line across a step of 0.1 would miss the knee of ξ(p), so fill that step in.
        means = line.groupby("p")["xi_late"].mean()
        below = means.index[means < 0.05].min()
        if below > 0:
            found.append(runs_at([round(below - i / 100, 2) for i in range(1, 10)], [q]))
    summary = analysis.summarize(pd.concat(found))
    for q, line in summary.groupby("q"):
        print(f"q = {q}: p_c = {analysis.critical_p(line):.2f}")
    analysis.plot_estimate(summary, "xi_late")
    plt.savefig(out, dpi=150, bbox_inches="tight")


if __name__ == "__main__":  # batch_run's workers import this file
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--n", type=int, default=500)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--processes", type=int, help="by default one for each core")
    parser.add_argument("--out", default="phase_diagram.png")
    main(**vars(parser.parse_args()))
