"""Runs a table of cases for one update, on the model and on its mutants."""

from asvm_mesa import GeneralVoterModel, compile_model
from asvm_mesa.engine.loop import record
from tests.verification import exact
from tests.verification.checks import Result
from tests.verification.group_mutants import Restated
from tests.verification.variants import against_enumeration

RUNS, TWIN_RUNS, MUTANT_RUNS = 5000, 500, 2000


def one_update(model_class, cases, case, runs):
    return against_enumeration(model_class, case, *cases[case], runs)


def follow_a_run(model_class, complex, arguments, updates):
    """Assert that each update is a possible one, and return how many changed the state."""
    model = model_class(
        initial=complex, n_opinions=complex.n_opinions, on_depletion="continue", seed=1, **arguments
    )
    rules = {
        name: getattr(model, name) for name in ("p", "q", "rewire_to", "closure", "noise", "pick")
    }
    rules["zealots"] = {label for label, voter in model.voters.items() if voter.is_zealot}
    states = [exact.present_state(model)]
    while model.updates < updates and model.outcome == "running":
        record(model, 1)
        if (state := exact.present_state(model)) != states[-1]:
            assert state in exact.next_states(states[-1], **rules), f"update {model.updates}"
            states.append(state)
        assert exact.counters_fit(model, state), f"update {model.updates}"
    return len(states) - 1


def results(cases, mutants):
    """A mutant must fail a case that the class it is made from passes."""
    compiled = compile_model(GeneralVoterModel)
    for case in cases:
        found = one_update(compiled, cases, case, RUNS)
        ours, twin = (one_update(c, cases, case, TWIN_RUNS) for c in (GeneralVoterModel, compiled))
        yield found._replace(passed=found.passed and ours.passed and ours == twin)
    unbroken = {c: one_update(Restated, cases, c, MUTANT_RUNS) for c in set(mutants.values())}
    for mutant, case in mutants.items():
        found = one_update(mutant, cases, case, MUTANT_RUNS)
        measured = f"{found.measured}; unbroken, {unbroken[case].measured}"
        caught = unbroken[case].passed and not found.passed
        yield Result(mutant.__name__, f"fails {found.name}", measured, caught)
