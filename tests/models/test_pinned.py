"""Trajectories of users' subclasses, as release 0.1.0 made them. Stored seeds depend on these."""

import hashlib

import pytest

from asvm_mesa import compile_model
from tests.models import subclasses

PINNED = {
    "WithZealots": (6000, "b25218a2d6ddacbe"),
    "HubsPersuade": (6000, "e7308d49e3eb38f1"),
    "Mixed": (6000, "fe9112c481cb98f7"),
    "Purge": (6000, "b549dc36cd583d02"),
}


def fingerprint(model_class):
    model = model_class(n=150, p=0.4, on_depletion="continue", seed=2020)
    trace = model.run(6000, every=50).drop(columns="outcome").fillna(-1).round(9)
    order = [[other.pos for other in voter.neighbors] for voter in model.agents]
    whole = trace.to_numpy("<f8").tobytes() + repr(order).encode()
    return model.updates, hashlib.sha256(whole).hexdigest()[:16]


@pytest.mark.parametrize("name", PINNED)
def test_a_subclass_keeps_its_trajectory(name):
    model_class = getattr(subclasses, name)
    assert fingerprint(model_class) == fingerprint(compile_model(model_class)) == PINNED[name]
