"""The paper's voters on a network whose ties also come and go by themselves.

asvm run --model asvm_mesa.examples:ChangingTies --max-sweeps 400 --seed 1 --animate ties.gif
"""

from typing import Any, SupportsFloat

from asvm_mesa import SimplicialVoterModel
from asvm_mesa.primitives import add_edge, are_joined, random_voter, remove_edge

DEFAULTS: dict[str, Any] = {"on_depletion": "continue"}


class ChangingTies(SimplicialVoterModel):
    """The rules of Horstmeyer and Kuehn (2020), with ties that form and break at their own rates.

    Before each update, two random voters meet. Strangers form a tie with the chance ``forming``,
    and neighbours break theirs with the chance ``breaking``. In the long run, a share
    forming / (forming + breaking) of all pairs is tied, whatever the voters do.
    """

    def __init__(self, *, forming: float = 0.03, breaking: float = 0.5, **arguments: Any) -> None:
        for name, chance in {"forming": forming, "breaking": breaking}.items():
            if not (isinstance(chance, SupportsFloat) and 0 <= float(chance) <= 1):
                raise ValueError(f"{name} must be from 0 to 1, not {chance!r}")
        self.forming, self.breaking = float(forming), float(breaking)
        if arguments.get("initial") is None:
            arguments = {"n": 200} | arguments
        super().__init__(**DEFAULTS | arguments)

    def update(self) -> None:
        a, b = random_voter(self), random_voter(self)
        if are_joined(a, b):
            if self.chance(self.breaking):
                remove_edge(a, b)
        elif a is not b and self.chance(self.forming):
            add_edge(a, b)
        super().update()

    def rules_can_revive(self) -> bool:
        """The ties go on changing when no edge is active."""
        return self.forming > 0 or self.breaking > 0
