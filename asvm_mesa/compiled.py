"""Any model's rules, compiled."""

from typing import TypeVar

from asvm_mesa.engine.compiler.model import Compiled, compiled_class, refuse_early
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
