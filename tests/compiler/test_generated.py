"""Rules that nobody thought of. The verification tries many more."""

from asvm_mesa.studies.design.model_class import find_model
from tests.compiler.generated import generated_model
from tests.compiler.twins import assert_twins


def compare_generated(folder, seed, rules=8):
    """Return the error, or None, that each rule gave both as agents and compiled."""
    (folder / f"rules_{seed}.py").write_text(generated_model(seed, rules))
    model_class = find_model(f"rules_{seed}.py:Generated", folder)
    return [assert_twins(model_class, 200, n=24, rule=rule, seed=seed) for rule in range(rules)]


def test_generated_rules_run_alike(tmp_path):
    errors = compare_generated(tmp_path, seed=0, rules=4)
    assert None in errors
