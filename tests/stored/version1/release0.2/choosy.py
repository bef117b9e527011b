"""A subclass of release 0.2.0 with defaults of its own, which that release's rows did not show."""

from asvm_mesa import GeneralVoterModel


class Choosy(GeneralVoterModel):
    def __init__(self, **arguments):
        super().__init__(**{"pick": "voter", "closure": 0.5} | arguments)
