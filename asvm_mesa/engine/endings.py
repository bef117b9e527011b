"""Telling the user of a run that would not end, or whose end may mislead."""

from typing import Any

from asvm_mesa.common import checks
from asvm_mesa.common.ownership import is_ours
from asvm_mesa.common.parameters import ENDLESS_SWEEPS
from asvm_mesa.common.warning import warn

EARLY_DEPLETION = (
    "ended as depleted within the first sweep: the spare triangles ran out, as they soon do in a "
    "network that has few. To go on past that, use --on-depletion continue "
    '(on_depletion="continue")'
)


def is_endless(model: Any) -> bool:
    """Whether the run is going on, and has neither an end by its rules nor a fair chance of τ."""
    if model.outcome != "running" or model.rules_can_end():
        return False
    awaits_tau = model._parameters.on_depletion == "stop" and model.simplices and model.p
    return model.rules_can_revive() or not awaits_tau


def limit_of(model: Any, max_updates: int | None) -> int | None:
    """The limit for a call of ``run``. A run that waits for τ gets one, since τ may never come."""
    if max_updates is not None:
        return checks.whole_number("max_updates", max_updates, 0)
    if is_endless(model):
        raise ValueError("under these rules the run may never end: give run() a limit, max_updates")
    return None if model.rules_can_end() else ENDLESS_SWEEPS * model._network.sweep


def depleted_early(outcome: Any, tau: Any, n_edges: Any) -> Any:
    """For one run, or for arrays of them."""
    return (outcome == "depleted") & (tau <= n_edges)


def doubt_the_depletion(model: Any) -> None:
    if depleted_early(model.outcome, model.tau, model._network.sweep):
        warn(f"the run {EARLY_DEPLETION}")


def doubt_the_jam(model: Any) -> None:
    if model.outcome != "jammed":
        return
    voters = model._network.voter_classes()
    rules = [getattr(cls, name) for cls in voters for name in ("rewire", "find_friend")]
    rules += [getattr(type(model), name) for name in ("update", "rewire")]
    if is_ours(model.rules_can_rewire) and not all(map(is_ours, rules)):
        warn(
            f"{type(model).__name__} changes how edges move, but the run was found jammed by the "
            "stock rule: override rules_can_rewire(voter) to say who can move an edge"
        )
