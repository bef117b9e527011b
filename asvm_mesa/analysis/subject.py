"""What a run is about: two camps, many opinions, or a model's own columns; and its group sizes.

That decides which estimates have a meaning. A subclass may have a column of its own under a name
that is used here, so no name counts by itself.
"""

import numpy as np
import pandas as pd

from asvm_mesa.analysis.frames import Array, Run

OF_MANY_OPINIONS = ("diversity", "largest_share", "opinions_left")
LARGER_SIZES = range(4, 9)


def own_columns(run: Run) -> tuple[str, ...]:
    """The model's ``summary_columns``. A model that has some is not about opinions."""
    return tuple(run.constants.get("summary_columns", ()))


def has_many_opinions(run: Run) -> bool:
    return "m" in run.columns and not _is_filled(run, "m")


def is_of_two_camps(run: Run) -> bool:
    return not own_columns(run) and not has_many_opinions(run)


def has_diversity(run: Run) -> bool:
    """Whether the column is H. Then 1 − H = Σu² lies between the largest share and its square."""
    if not has_many_opinions(run) or not _is_ours(run, "diversity"):
        return False
    if not _is_ours(run, "largest_share"):
        return True
    alike, largest = 1 - run["diversity"], run["largest_share"]
    return bool(np.all((largest**2 - 1e-9 <= alike) & (alike <= largest + 1e-9)))


def has_apex(run: Run) -> bool:
    return not own_columns(run) and (has_diversity(run) or not has_many_opinions(run))


def larger_sizes(run: Run) -> list[int]:
    """The sizes above three whose cliques the run counts."""
    stems = ("simplices", "active_simplices", "spares")
    return [
        size
        for size in LARGER_SIZES
        if _is_ours(run, f"tau_{size}") and all(_is_filled(run, f"{s}_{size}") for s in stems)
    ]


def has_changing_edges(run: Run) -> bool:
    if not (_is_ours(run, "edges") and _is_filled(run, "edges")):
        return False
    if run.constants.get("changed_rules"):
        return True
    return bool(np.all(run.first(run["edges"]) == run.constant("n_edges")))  # from `batch_run`


def has_no_sweep(run: Run) -> bool:
    """A sweep is the starting number of edges, so a network that grows from none has none."""
    return has_changing_edges(run) and run.constant("n_edges") == 0


def present_edges(run: Run) -> Array:
    """The number of edges at each sample."""
    if has_changing_edges(run):
        return run["edges"]
    return np.broadcast_to(run.constant("n_edges"), len(run["updates"]))


def state_columns(run: Run) -> list[str]:
    """What describes the state besides m and ρ, or in their place."""
    names = list(own_columns(run))
    if has_many_opinions(run):
        names += [name for name in OF_MANY_OPINIONS if _is_ours(run, name)]
    return list(dict.fromkeys(names + ["edges"] * has_changing_edges(run)))


def beyond_camps(run: Run) -> str | None:
    """What keeps a run from having a magnetisation, in words, if anything does."""
    if names := own_columns(run):
        return f"a model that is about its own columns ({', '.join(names)})"
    return "a run with more than two opinions" if has_many_opinions(run) else None


def beyond_closed_forms(run: Run) -> str | None:
    """The same for the exact rates, which also need triples and a fixed number of edges."""
    if reason := beyond_camps(run):
        return reason
    if larger_sizes(run):
        return "a run with groups of more than three"
    # Without word of changed rules, a column that stays as it is may be a subclass's own count.
    if has_changing_edges(run) and (run.constants.get("changed_rules") or np.ptp(run["edges"])):
        return "a run whose edges come and go"
    return None


def _is_ours(run: Run, name: str) -> bool:
    return name in run.columns and name not in run.constants.get("extra_columns", ())


def _is_filled(run: Run, name: str) -> bool:
    """In a frame of many points, a run's rows are empty in the columns that only others have."""
    return name in run.columns and bool(pd.notna(run[name][:1]).all())
