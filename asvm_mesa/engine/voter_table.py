"""The voters of a model as a data frame."""

import inspect
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from asvm_mesa.engine.network import Network
from asvm_mesa.engine.voter import BaseVoter

_MESAS = ("model", "pos", "unique_id")


def voter_table(network: Network) -> pd.DataFrame:
    """An attribute with the name of one of the first three columns gets the prefix ``own_``."""
    state = network.arrays()
    columns: dict[str, Any] = {
        "label": pd.Series(list(state.labels)),
        "opinion": np.asarray(state.opinions, int),
        "degree": np.bincount(state.edges.ravel(), minlength=len(state.labels)),
    }

    defaults = {cls: _defaults(cls) for cls in network.voter_classes()}
    if not network.has_agents:
        (own,) = defaults.values()
    else:
        rows = [defaults[type(voter)] | vars(voter) for voter in network.voters]
        own = {name: [_plain(row.get(name)) for row in rows] for name in set().union(*rows)}
    for name in sorted(own):
        if not name.startswith("_") and name not in _MESAS:
            columns[f"own_{name}" if name in columns else name] = own[name]
    return pd.DataFrame(columns)


def _plain(value: Any) -> Any:
    """Another voter is given by its label."""
    return value.pos if isinstance(value, BaseVoter) else value


def _defaults(cls: type) -> dict[str, Any]:
    members = inspect.getmembers_static(cls)
    return {name: value for name, value in members if isinstance(value, Real | str | None)}
