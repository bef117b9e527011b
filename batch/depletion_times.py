"""⟨1/τ⟩ against p, from the last row that stock ``mesa.batch_run`` gives for each run."""

import argparse

import matplotlib.pyplot as plt
import mesa
import pandas as pd

from asvm_mesa import CompiledVoterModel, analysis


def main(n: int, runs: int, processes: int | None, out: str) -> None:
    n_edges = 4 * n
    rows = mesa.batch_run(
        CompiledVoterModel,
        parameters={
            "n": n,
            "p": [i / 10 for i in range(11)],
            "q": [0, 0.75],
            "updates_per_step": 100 * n_edges,  # τ is exact however long a step is
            # The seeds. `iterations` would repeat one; from Mesa 3.4 on, `seed` is dropped.
            "rng": range(runs),
        },
        max_steps=100,
        number_processes=processes,
    )
    last = pd.DataFrame(rows)
    last["inv_tau"] = (n_edges / last["tau"]).fillna(0)  # 0 for a run that never depletes
    summary = last.groupby(["q", "p"], as_index=False)["inv_tau"].agg(
        inv_tau="mean", inv_tau_se="sem"
    )
    print(summary.to_string(index=False))
    analysis.plot_estimate(summary, "inv_tau")
    plt.savefig(out, dpi=150, bbox_inches="tight")


if __name__ == "__main__":  # batch_run's workers import this file
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--n", type=int, default=500)
    parser.add_argument("--runs", type=int, default=50)
    parser.add_argument("--processes", type=int, help="by default one for each core")
    parser.add_argument("--out", default="depletion_times.png")
    main(**vars(parser.parse_args()))
