"""The apex ξ against p, and the threshold p_c, from stock ``mesa.batch_run``."""

import argparse

import matplotlib.pyplot as plt
import mesa

from asvm_mesa import CompiledVoterModel, analysis


def main(n: int, runs: int, processes: int | None, out: str) -> None:
    rows = mesa.batch_run(
        CompiledVoterModel,
        parameters={
            "n": n,
            "mean_degree": 8,
            "p": [i / 10 for i in range(11)],
            "q": [0, 0.75],
            "updates_per_step": 2 * n,  # half a sweep
            "detail": True,
            "rng": range(runs),  # the seeds: Mesa's `iterations` would repeat one
        },
        max_steps=20_000,
        data_collection_period=1,  # the fit needs the path, not only its end
        number_processes=processes,
    )
    summary = analysis.summarize(analysis.estimates(rows))
    for q, line in summary.groupby("q"):
        print(f"q = {q}: p_c = {analysis.critical_p(line):.3f}")
    analysis.plot_estimate(summary, "xi", error="sd")
    plt.savefig(out, dpi=150, bbox_inches="tight")


if __name__ == "__main__":  # batch_run's workers import this file
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--n", type=int, default=500)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--processes", type=int, help="by default one for each core")
    parser.add_argument("--out", default="phase_diagram.png")
    main(**vars(parser.parse_args()))
