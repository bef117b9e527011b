"""Checks of more than two opinions: one update, and another simulator's plateaus."""

import pandas as pd

from tests.verification import enumerated, group_mutants
from tests.verification.checks import REFERENCE, plateau_is
from tests.verification.exact import small_complex

# Edge 01 has a simplex with a majority and one of three opinions. Voter 5 is a hub and 7 a loner.
# Voter 8 is alone in its opinion, and no voter holds opinion 3.
COMPLEX = small_complex("0102110242", "345 256 46 58 39", "012 013")
ONE_UPDATE = {
    "five opinions": (COMPLEX, {"p": 0.35, "q": 0.8}),
    "five opinions, noise": (COMPLEX, {"p": 0.35, "q": 0.8, "noise": 0.4}),
    "five opinions, closure": (COMPLEX, {"p": 0.9, "q": 0.8, "closure": 0.8}),
    "five opinions, all variants": (
        COMPLEX,
        {"p": 0.5, "q": 0.6, "rewire_to": "random", "closure": 0.7, "noise": 0.2, "pick": "voter"},
    ),
}
MUTANTS = {
    group_mutants.PluralityWins: "five opinions",
    group_mutants.NothingWithoutMajority: "five opinions",
    group_mutants.LowerOpinionPersuades: "five opinions",
    group_mutants.NoiseMayKeepTheOpinion: "five opinions, noise",
    group_mutants.NoiseTakesAHeldOpinion: "five opinions, noise",
}
TOLERANCE = 0.005  # opinions.csv has no errors; a C++ program for these rules is within 0.004


def plateau(row, runs, sweeps=100):
    arguments = {"n": 50_000, "mean_degree": 4, "rewire_to": "random"}
    arguments |= {"n_opinions": row.n_opinions, "p": row.p}
    name = f"plateau of ρ with {row.n_opinions} opinions, p = {row.p}"
    return plateau_is(name, arguments, row.rho, TOLERANCE, runs, sweeps, rows_a_sweep=1)


def results():
    yield from enumerated.results(ONE_UPDATE, MUTANTS)
    for row in pd.read_csv(REFERENCE / "opinions.csv").itertuples():
        yield plateau(row, 4)
