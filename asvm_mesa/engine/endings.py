"""Telling the user of a run that would not end, or whose end may mislead."""

import warnings
from typing import Any

EARLY_DEPLETION = (
    "ended as depleted within the first sweep: the spare triangles ran out, as they soon do in a "
    "network that has few. To go on past that, use --on-depletion continue "
    '(on_depletion="continue")'
)


def is_ours(code: Any) -> bool:
    """Whether a function or a class is this package's own."""
    return (getattr(code, "__module__", None) or "").partition(".")[0] == "asvm_mesa"


def is_endless(model: Any) -> bool:
    """Whether the run is going on, and only τ could end it. In many networks τ never comes."""
    return model.outcome == "running" and not model.rules_can_end()


def depleted_early(outcome: Any, tau: Any, n_edges: Any) -> Any:
    """For one run, or for arrays of them."""
    return (outcome == "depleted") & (tau <= n_edges)


def doubt_the_depletion(model: Any) -> None:
    if depleted_early(model.outcome, model.tau, model.n_edges):
        warnings.warn(f"the run {EARLY_DEPLETION}", stacklevel=3)


def doubt_the_jam(model: Any) -> None:
    voters = model._network.voter_classes()
    rules = [getattr(cls, name) for cls in voters for name in ("rewire", "find_friend")]
    rules += [getattr(type(model), name) for name in ("update", "rewire")]
    if is_ours(model.rules_can_rewire) and not all(map(is_ours, rules)):
        warnings.warn(
            f"{type(model).__name__} changes how edges move, but the run was found jammed by the "
            "stock rule: override rules_can_rewire(voter) to say who can move an edge",
            stacklevel=4,
        )
