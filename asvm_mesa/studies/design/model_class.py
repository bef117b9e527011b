"""Finding the model class that a study file or ``--model`` names."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from asvm_mesa.common import checks
from asvm_mesa.common.declaring import declarations
from asvm_mesa.common.parameters import Variants
from asvm_mesa.compiled import CompiledVoterModel
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.model import SimplicialVoterModel
from asvm_mesa.studies.design.importing import import_users
from asvm_mesa.variants import GeneralVoterModel

VARIANTS = declarations(Variants)

STOCK: dict[str, type[BaseVoterModel]] = {
    "CompiledVoterModel": CompiledVoterModel,
    "GeneralVoterModel": GeneralVoterModel,
    "SimplicialVoterModel": SimplicialVoterModel,
}


def find_model(name: Any, folder: Path) -> type[BaseVoterModel]:
    """The class for ``"file.py:Class"``, ``"module:Class"`` or a stock model's name.

    Files and modules are looked for from ``folder``.
    """
    found = name
    if isinstance(name, str):
        home, _, attribute = name.rpartition(":")
        if not home:
            checks.known_names("model", [name], [*STOCK, "FILE.py:CLASS", "MODULE:CLASS"])
            return STOCK[name]
        module = import_users(home, folder)
        classes = [key for key, value in vars(module).items() if _is_model(value)]
        checks.known_names(f"model in {home}", [attribute], classes)
        found = getattr(module, attribute)
    if not _is_model(found):
        raise ValueError(f"model must be a subclass of SimplicialVoterModel, not {name!r}")
    return vars(found).get("_made_from") or found  # compiled or not is no part of what it is


def with_variants(model: type[BaseVoterModel], arguments: Iterable[str]) -> type[BaseVoterModel]:
    """Naming a variant selects ``GeneralVoterModel``, unless the class is the user's own."""
    selected = model in STOCK.values() and not VARIANTS.keys().isdisjoint(arguments)
    return GeneralVoterModel if selected else model


def _is_model(value: Any) -> bool:
    return isinstance(value, type) and issubclass(value, SimplicialVoterModel)
