"""Many opinions, and communities that form around them.

asvm run --model asvm_mesa.examples:HolmeNewman --seed 1 --animate communities.gif
"""

from contextlib import suppress
from typing import Any

import networkx as nx

from asvm_mesa import GeneralVoterModel
from asvm_mesa.primitives import random_voter

DEFAULTS: dict[str, Any] = {"q": 0, "on_depletion": "continue"}
RANDOM_GRAPH = {"n": 500, "mean_degree": 4, "simplex_density": 0, "triangle_density": 0}


class HolmeNewman(GeneralVoterModel):
    """The model of Holme and Newman (2006), on a simple graph.

    A random voter picks one of its edges. With probability p, their φ, it moves the edge to a
    like-minded voter, even if the old neighbour agreed. Otherwise it copies that neighbour. In the
    end one community holds most voters if p is small, and all communities are small if p is large.

    Parameters
    ----------
    n_opinions
        Three or more; by default one for every ten voters. Beside ``initial`` it must be given.
    """

    summary_columns = ("largest_share", "opinions_left", "rho")

    def __init__(
        self,
        *,
        p: float = 0.4,
        n_opinions: int | None = None,
        pick: str = "voter",
        **arguments: Any,
    ) -> None:
        if arguments.get("initial") is None:
            arguments = RANDOM_GRAPH | arguments
            if n_opinions is None:
                n_opinions = 3
                with suppress(TypeError, ValueError):  # the model will say what is wrong with n
                    n_opinions = max(int(arguments["n"] // 10), 3)
        if n_opinions is None or n_opinions == 2:
            raise ValueError("n_opinions must be three or more: a tenth of the voters, say")
        super().__init__(p=p, n_opinions=n_opinions, pick=pick, **DEFAULTS | arguments)
        if self.q or self.noise or self.pick != "voter":
            raise ValueError("q, noise and pick are no part of these rules: leave them out")

    def update(self) -> None:
        voter = random_voter(self)
        if not voter.neighbors:
            return
        neighbor = self.choice(voter.neighbors)
        if self.chance(self.p):
            voter.rewire(neighbor)
        else:
            voter.adopt(neighbor.opinion)

    def largest_community(self) -> float:
        """The share of voters in the largest component. At the end of a run, they all agree.

        The column ``largest_share`` is nearly the same then, and costs no pass over the network.
        """
        return max(map(len, nx.connected_components(self.grid.G))) / self.n
