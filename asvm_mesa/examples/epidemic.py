"""An epidemic on the adaptive complex, as the outlook of Horstmeyer and Kuehn (2020) proposes.

asvm run --model asvm_mesa.examples:Epidemic --max-sweeps 100 --seed 1 --animate epidemic.gif
"""

from typing import Any, SupportsFloat

from asvm_mesa import SimplicialVoterModel, Voter
from asvm_mesa.primitives import camp_size, random_edge, random_voter

DEFAULTS: dict[str, Any] = {"m0": -0.8, "on_depletion": "continue"}
INFECTED, SUSCEPTIBLE = +1, -1  # kept as the opinion, so an active edge is one that can infect


class Person(Voter):
    @property
    def health(self) -> str:
        return "infected" if self.opinion == INFECTED else "susceptible"


class Epidemic(SimplicialVoterModel):
    """Contagion in simplices (Iacopini et al. 2019), with rewiring (Gross et al. 2006).

    Opinion +1 is infected, and all rates are per sweep. An edge with one infected end infects the
    other at the rate ``infection``, and at the rate p the susceptible end moves it to another
    susceptible. Two infected in a simplex infect the third at the further rate q. The infected
    become susceptible again at the rate ``recovery``.

    At the start a share (1 + m0)/2 is infected, by default a tenth.
    """

    extra_columns = ("prevalence",)
    summary_columns = ("prevalence", "rho", "simplices")
    voter_color_attribute = "health"

    def __init__(
        self,
        *,
        infection: float = 0.06,
        recovery: float = 0.2,
        p: float = 0.1,
        q: float = 0.5,
        **arguments: Any,
    ) -> None:
        if not (isinstance(infection, SupportsFloat) and isinstance(recovery, SupportsFloat)):
            raise ValueError(f"infection and recovery must be numbers, not {infection, recovery}")
        self.infection, self.recovery = float(infection), float(recovery)
        super().__init__(p=p, q=q, **DEFAULTS | arguments)
        # An edge has one turn in a sweep, and a voter E/N, so a rate must fit into those.
        if not (self.infection >= 0 and self.infection + self.p <= 1):
            raise ValueError(f"infection must be from 0 to 1 - p, not {infection!r}")
        if not 0 <= self.recovery * self.n <= self.n_edges or not self.n_edges:
            raise ValueError(
                f"there must be edges, and recovery must be from 0 to half the mean degree, "
                f"{self.n_edges / self.n:g}, not {recovery!r}"
            )

    def create_voter(self, node: Any, opinion: int) -> Voter:
        return Person(self, opinion)

    def update(self) -> None:
        a, b = random_edge(self)
        if a.opinion != b.opinion:
            healthy, sick = (a, b) if a.opinion == SUSCEPTIBLE else (b, a)
            if self.chance(self.p):
                healthy.rewire(sick)
            elif self.chance(self.infection / (1 - self.p)):
                healthy.adopt(INFECTED)
        elif a.opinion == INFECTED:
            for simplex in self.simplices_on(a, b):
                for member in simplex:
                    if member.opinion == SUSCEPTIBLE and self.chance(self.q):
                        member.adopt(INFECTED)
        if self.chance(self.recovery * self.n / self.n_edges):
            random_voter(self).adopt(SUSCEPTIBLE)

    @property
    def prevalence(self) -> float:
        """The share that is infected."""
        return camp_size(self, INFECTED) / self.n

    @property
    def outcome(self) -> str:
        return super().outcome if camp_size(self, INFECTED) else "extinct"

    def rules_can_revive(self) -> bool:
        """With no active edge the infected still recover, and an endemic state need not end."""
        return True
