"""Checks of groups of more than three: one update, the law at p = 1, and another program."""

import math

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from asvm_mesa import GeneralVoterModel, compile_model
from tests.verification import enumerated, group_mutants
from tests.verification.checks import MOST_ERRORS, REFERENCE, Result, mean_is, standard_errors_apart
from tests.verification.exact import small_complex

# Edge 01 lies in a group of five with a majority at +1, one of four with a tie, and one of three
# with a majority at -1. Two spares of five overlap, and the edge 5b would close more.
SHAPE = "5689a 689ab", "01234 0156 017 2789"
OVERLAPPING = small_complex("+-++-+---+++", *SHAPE)
# Here the group of five has 3 + 1 + 1 voters, and those of four 2 + 1 + 1 and 2 + 2.
THREE_OPINIONS = small_complex("010021220201", *SHAPE)
# Few active edges, so that it matters which of its groups the edge 01 or 12 picks.
SHARED_EDGES = small_complex("+-++-+-", "", "01234 0125 016")
# A single spare of five, whose faces are all the other spares but one triangle.
LAST_SPARES = small_complex("+-+-++-+-", "12345 678", "01234 067")
# A spare of five, and no simplex of that size for its τ.
NO_FIVE = small_complex("+-+-++--", "01234 67", "0123 456")

ALL_VARIANTS = {"rewire_to": "random", "closure": 0.7, "noise": 0.2, "pick": "voter"}
FIVE = {"group_size": 5, "q": 0.8}
ONE_UPDATE = {
    "majorities": (OVERLAPPING, FIVE | {"p": 0.1}),
    "choice of a group": (SHARED_EDGES, FIVE | {"p": 0, "q": 1}),
    "rewiring": (OVERLAPPING, FIVE | {"p": 0.9}),
    "last spares": (LAST_SPARES, FIVE | {"p": 0.8}),
    "no simplex of five": (NO_FIVE, FIVE | {"p": 0.8}),
    "cut to groups of four": (LAST_SPARES, FIVE | {"p": 0.5, "group_size": 4}),
    "groups, closure": (OVERLAPPING, FIVE | {"p": 0.9, "closure": 0.8}),
    "groups, zealots": (OVERLAPPING, FIVE | {"p": 0, "zealots_plus": 1, "zealots_minus": 1}),
    "groups, all variants": (LAST_SPARES, FIVE | ALL_VARIANTS | {"p": 0.5, "zealots_minus": 1}),
    "groups, three opinions": (THREE_OPINIONS, FIVE | {"p": 0.3}),
    "groups, three opinions, all variants": (THREE_OPINIONS, FIVE | ALL_VARIANTS | {"p": 0.5}),
}
MUTANTS = {
    group_mutants.MajorityAmongTriples: "majorities",
    group_mutants.FacesCountAsGroups: "majorities",
    group_mutants.LargestGroupTaken: "choice of a group",
    group_mutants.OnlyOneGivesIn: "majorities",
    group_mutants.NothingWithoutMajority: "majorities",
    group_mutants.PluralityWins: "groups, three opinions",
    group_mutants.OnlyTriplesReplaced: "rewiring",
    group_mutants.FirstLargerSpareTaken: "rewiring",
    group_mutants.SmallestReplacedFirst: "rewiring",
    group_mutants.EveryLossReplaced: "rewiring",
    group_mutants.FacesNotPromoted: "rewiring",
    group_mutants.TauBeforePromotions: "last spares",
    group_mutants.TauWithoutSimplices: "no simplex of five",
}
REFERENCE_RUNS = 40  # behind each row of groups.csv


def planted_share(size, sweeps):
    """At p = 1 a clique lasts until one of its j(K − j) active edges is picked."""
    terms = (math.comb(size, j) * math.exp(-j * (size - j) * sweeps) for j in range(size + 1))
    return sum(terms) / 2**size


def pure_rewiring(model_class, size, runs, n=20_000):
    """The planted cliques that are left at three times, and the τ of their size.

    With the paper's densities, the spares are gone when a fifth of the cliques is left.
    """
    tau = brentq(lambda sweeps: planted_share(size, sweeps) - 0.2, 0, 10)
    every, shares, taus = round(tau / 2 * 4 * n), [], []
    for seed in range(runs):
        model = model_class(n=n, p=1, group_size=size, on_depletion="continue", seed=seed)
        trace = model.run(4 * every, every)
        left = (trace[f"simplices_{size}"] + trace[f"spares_{size}"]).to_numpy()
        shares.append(left / left[0])
        taus.append(getattr(model, f"tau_{size}") / model.n_edges)
    for row in (1, 2, 4):
        sweeps = row * every / model.n_edges
        name = f"p = 1, share of the cliques of {size} left after {sweeps:.3f} sweeps"
        yield mean_is(name, np.array(shares)[:, row], planted_share(size, sweeps))
    yield mean_is(f"p = 1, τ of size {size} in sweeps", taus, tau)


def other_program(row, runs):
    """The state after two sweeps, and the τ of the largest size and of triangles, at N = 3,000."""
    arguments = {
        name: getattr(row, name) for name in ("group_size", "n_opinions", "p", "q", "closure")
    }
    size = row.group_size
    state = {name: name for name in ("rho", "simplices", "spare_triangles")}
    if size > 3:
        state |= {"simplices_top": f"simplices_{size}", "spares_top": f"spares_{size}"}
    times = {"tau_top": f"tau_{size}"} if size > 3 else {}
    times |= {} if math.isnan(row.tau) else {"tau": "tau"}
    samples = []
    for seed in range(runs):
        model = compile_model(GeneralVoterModel)(
            n=3000, on_depletion="continue", seed=1000 * row.Index + seed, **arguments
        )
        model.run(2 * model.n_edges)
        samples.append([getattr(model, name) for name in state.values()])
        model.run(18 * model.n_edges)
        samples[-1] += [getattr(model, name) / model.n_edges for name in times.values()]
    names = [*state, *times]
    theirs, spread = (np.array([getattr(row, name + end) for name in names]) for end in ("", "_sd"))
    rounding = [5e-5 if name in ("rho", *times) else 0.05 for name in names]
    distance = standard_errors_apart(samples, theirs, spread, REFERENCE_RUNS, rounding)
    return Result(
        ", ".join(names) + " at " + ", ".join(f"{name} = {x}" for name, x in arguments.items()),
        ", ".join(f"{value:.4g}" for value in theirs),
        ", ".join(f"{value:.4g}" for value in np.mean(samples, axis=0))
        + f" ({distance:.1f} standard errors)",
        bool(distance < MOST_ERRORS),
    )


def results():
    yield from enumerated.results(ONE_UPDATE, MUTANTS)
    for size in (4, 5, 6, 8):
        yield from pure_rewiring(compile_model(GeneralVoterModel), size, 30)
    for row in pd.read_csv(REFERENCE / "groups.csv").itertuples():
        yield other_program(row, REFERENCE_RUNS)
