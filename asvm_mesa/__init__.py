"""The adaptive voter model on simplicial complexes (Horstmeyer and Kuehn, 2020) in Mesa.

The names in ``__all__``, here and in :mod:`asvm_mesa.analysis`, are the public interface. They
are imported on first use, so that ``asvm --help`` does not wait for Mesa and Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from asvm_mesa.common import own_sources as _own_sources  # noqa: F401  (it must come first)

if TYPE_CHECKING:
    from asvm_mesa import analysis, primitives
    from asvm_mesa.agents import Voter
    from asvm_mesa.compiled import CompiledVoterModel, check_compiled, compile_model
    from asvm_mesa.formats import read_complex, write_complex
    from asvm_mesa.model import SimplicialVoterModel
    from asvm_mesa.studies.folder.loading import load_results, load_traces
    from asvm_mesa.studies.sweep import sweep
    from asvm_mesa.studies.thresholds.finding import find_threshold
    from asvm_mesa.topology.colex import colex_unrank
    from asvm_mesa.topology.complex import SimplicialComplex
    from asvm_mesa.variants import GeneralVoterModel

__version__ = "0.3.0"

__all__ = [
    "CompiledVoterModel",
    "GeneralVoterModel",
    "SimplicialComplex",
    "SimplicialVoterModel",
    "Voter",
    "analysis",
    "check_compiled",
    "colex_unrank",
    "compile_model",
    "find_threshold",
    "load_results",
    "load_traces",
    "primitives",
    "read_complex",
    "sweep",
    "write_complex",
]

_HOMES = {
    "CompiledVoterModel": "compiled",
    "GeneralVoterModel": "variants",
    "SimplicialComplex": "topology.complex",
    "SimplicialVoterModel": "model",
    "Voter": "agents",
    "check_compiled": "compiled",
    "colex_unrank": "topology.colex",
    "compile_model": "compiled",
    "find_threshold": "studies.thresholds.finding",
    "load_results": "studies.folder.loading",
    "load_traces": "studies.folder.loading",
    "read_complex": "formats",
    "sweep": "studies.sweep",
    "write_complex": "formats",
}


def __getattr__(name: str) -> Any:
    if name in ("analysis", "primitives"):
        return import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
