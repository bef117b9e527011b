from asvm_mesa import SimplicialVoterModel


class Tiring(SimplicialVoterModel):
    def update(self):
        super().update()
        if self.updates == 50:
            self.running = False
