"""Subclasses as a user of release 0.2.0 wrote them. Some have names that we have taken since."""

from asvm_mesa import GeneralVoterModel, SimplicialVoterModel

PATIENCE = 0.5


class Patient(SimplicialVoterModel):
    def __init__(self, patience=PATIENCE, **arguments):
        self.patience = patience
        super().__init__(**arguments)

    def persuade(self, a, b):
        if not self.chance(self.patience):
            super().persuade(a, b)


class NoisyPatient(GeneralVoterModel):
    def persuade(self, a, b):
        if not self.chance(PATIENCE):
            super().persuade(a, b)


class FixedP(SimplicialVoterModel):
    p = 0.9


class OwnNames(SimplicialVoterModel):
    extra_columns = ("diversity",)

    def __init__(self, n_opinions=2, group_size=3, **arguments):
        self.n_opinions, self.group_size = n_opinions, group_size
        super().__init__(**arguments)

    @property
    def diversity(self):
        return 100 * self.n_opinions + self.group_size


class GeneralOwnNames(GeneralVoterModel):
    extra_columns = ("diversity",)

    def __init__(self, n_opinions=2, group_size=3, **arguments):
        self.n_opinions, self.group_size = n_opinions, group_size
        super().__init__(**arguments)

    @property
    def diversity(self):
        return 100 * self.n_opinions + self.group_size


class OwnColumns(GeneralVoterModel):
    extra_columns = ("n_opinions", "group_size", "edges", "tau_4")
    n_opinions, group_size, edges, tau_4 = 7, 9, 0.5, 1.5
