"""Any model's rules, compiled."""

from typing import Any, TypeVar

from asvm_mesa.engine.compiler.checking import check
from asvm_mesa.engine.compiler.model import Compiled, agent_class, compiled_class, refuse_early
from asvm_mesa.model import SimplicialVoterModel

M = TypeVar("M", bound=SimplicialVoterModel)


class CompiledVoterModel(Compiled, SimplicialVoterModel):
    """``SimplicialVoterModel``, compiled: about as fast as C, with the same trajectories.

    Examples
    --------
    >>> CompiledVoterModel(n=100, seed=1).run().equals(SimplicialVoterModel(n=100, seed=1).run())
    True
    """


def compile_model(model: type[M]) -> type[M]:
    """A subclass of ``model`` that runs its methods, and its voters', as machine code.

    It has the same arguments, columns and attributes, and a seed gives the same trajectory. The
    first instance takes a few seconds to compile, and the code is kept for later processes.

    Raises
    ------
    ValueError
        If a rule cannot be compiled. It names the line, and what to write instead. What depends on
        the arguments is refused only when an instance is made.
    """
    if not (isinstance(model, type) and issubclass(model, SimplicialVoterModel)):
        raise ValueError(f"compile_model needs a subclass of SimplicialVoterModel, not {model!r}")
    if model is SimplicialVoterModel:
        return CompiledVoterModel
    compiled = compiled_class(model)
    refuse_early(compiled)
    return compiled


def check_compiled(model: type[M], /, max_updates: int | None = None, **arguments: Any) -> M:
    """Make one whole run both compiled and as agents on a ``NetworkGrid``, and compare the two.

    It compares every row, and from time to time the whole state: the network, the random streams,
    and the attributes of the model and its voters. It takes a few times as long as the agents.

    Parameters
    ----------
    model
        A model class, compiled or not.
    max_updates
        As in ``run``.
    arguments
        The model's own, with the seed. Without a seed, one is drawn for both.

    Returns
    -------
    The compiled model at the end of the run.

    Raises
    ------
    AssertionError
        If they part. It names the first update after which they differ, and both values.

    Examples
    --------
    >>> check_compiled(SimplicialVoterModel, n=100, p=0.9, seed=1).outcome
    'fragmented'
    """
    return check(both_forms(model), arguments, lambda _: max_updates)


def both_forms(model: type[M]) -> tuple[type[M], type[M]]:
    """A class as agents, and compiled."""
    compiled = compile_model(model)
    return SimplicialVoterModel if compiled is CompiledVoterModel else agent_class(model), compiled
