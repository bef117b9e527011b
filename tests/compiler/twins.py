"""Running a class as agents and compiled, and comparing all that can be seen."""

import pandas as pd

from asvm_mesa.engine.compiler.model import compiled_class


def attributes(model):
    plain = bool | int | float | str | None
    found = {name: getattr(model, name) for name in vars(model) if not name.startswith("_")}
    found.pop("agent_id_counter", None)  # Mesa 3.5's; a compiled model makes agents on demand
    return {name: repr(value) for name, value in found.items() if isinstance(value, plain)}


def neighbors(model):
    return [[other.pos for other in voter.neighbors] for voter in model.agents]


def attempt(model, updates):
    try:
        return model.run(updates, every=1), None
    except Exception as error:
        return pd.DataFrame(), (type(error), str(error))


def assert_twins(model_class, updates=1500, **arguments):
    """Return the error that both raised, if any."""
    arguments = {"seed": 1, "on_depletion": "continue"} | arguments
    agents, compiled = model_class(**arguments), compiled_class(model_class)(**arguments)
    for _ in range(2):
        (ours, error), (theirs, same_error) = (attempt(m, updates // 2) for m in (agents, compiled))
        assert error == same_error
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True)
        pd.testing.assert_frame_equal(
            agents.voter_frame(), compiled.voter_frame(), check_exact=True
        )
        seen = attributes(compiled)
        assert seen == {name: attributes(agents)[name] for name in seen}
        assert all(repr(getattr(compiled, name)) == v for name, v in attributes(agents).items())
        assert (agents.updates, agents.snapshot()) == (compiled.updates, compiled.snapshot())
        assert neighbors(agents) == neighbors(compiled)
        compiled.verify()
        if error:
            return error
