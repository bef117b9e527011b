from asvm_mesa import SimplicialVoterModel, Voter


class Zealot(Voter):
    def adopt(self, opinion):
        self.opinion = +1


class Contrarian(Voter):
    def adopt(self, opinion):
        self.opinion = -opinion


class Model(SimplicialVoterModel):
    extra_columns = ("rho_late",)

    def __init__(self, xi_late=0, **arguments):
        self.xi_late = xi_late
        self.title = f"{arguments['n']} voters"
        super().__init__(**arguments)

    @property
    def contrarians(self):
        return [voter for voter in self.agents if isinstance(voter, Contrarian)]

    def create_voter(self, node, opinion):
        return Zealot(self, +1) if node < 3 else Voter(self, opinion)

    @property
    def rho_late(self):
        return 2 * self.xi_late
