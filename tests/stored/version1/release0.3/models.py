"""Subclasses as a user of release 0.3.0 wrote them."""

from settings import share_of

from asvm_mesa import GeneralVoterModel, SimplicialVoterModel
from asvm_mesa.primitives import remove_edge

PATIENCE = 0.5


class Cutting(SimplicialVoterModel):
    extra_columns = ("cuts",)
    summary_columns = ("cuts",)
    cuts = 0

    def rewire(self, a, b):
        self.cuts += 1
        remove_edge(a, b)

    @property
    def outcome(self):
        return "frayed" if self.cuts > share_of(self.n) else super().outcome


class Patient(GeneralVoterModel):
    def __init__(self, **arguments):
        super().__init__(**{"n_opinions": 3, "closure": 0.5} | arguments)

    def persuade(self, a, b):
        if not self.chance(PATIENCE):
            super().persuade(a, b)
