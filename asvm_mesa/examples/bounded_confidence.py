"""Views on a scale, which move only towards views that are near.

asvm run --model asvm_mesa.examples:BoundedConfidence --seed 1 --animate views.gif
"""

from typing import Any, SupportsFloat

from asvm_mesa import SimplicialVoterModel, Voter
from asvm_mesa.primitives import are_joined, random_edge, random_voter

DEFAULTS: dict[str, Any] = {"q": 0, "on_depletion": "continue"}
SAME = 1e-3  # neighbours this close have nothing left to settle
BINS = 100  # views in the same bin, or the next, count as close


class Citizen(Voter):
    """Its ``view`` starts uniform on [0, 1]. Its ``opinion`` plays no part."""

    def __init__(self, model: Any, opinion: int) -> None:
        super().__init__(model, opinion)
        self.view = self.random.random()

    def has_stranger(self) -> bool:
        return len(self.neighbors) < self.model.n - 1

    def find_friend(self) -> Voter | None:
        """Any stranger, whatever its view."""
        while self.has_stranger():
            other = random_voter(self.model)
            if other is not self and not are_joined(self, other):
                return other
        return None


class BoundedConfidence(SimplicialVoterModel):
    """Bounded confidence, with rewiring away from those who are too far off.

    An update picks an edge. If the views at its ends differ by less than ``confidence``, both move
    to their mean. If not, with probability p one end moves the edge to a random stranger. The run
    has settled when no edge has anything left to do.
    """

    extra_columns = ("clusters", "spread", "mean_view")
    summary_columns = ("clusters", "spread")
    voter_color_attribute = "view"

    def __init__(self, *, confidence: float = 0.15, p: float = 0.3, **arguments: Any) -> None:
        if not (isinstance(confidence, SupportsFloat) and 0 < float(confidence) <= 1):
            raise ValueError(f"confidence must be above 0 and at most 1, not {confidence!r}")
        self.confidence, self.has_settled = float(confidence), False
        super().__init__(p=p, **DEFAULTS | arguments)
        if self.q or not self.n_edges:
            raise ValueError("these rules need edges, and have no majority rule: q must be 0")

    def create_voter(self, node: Any, opinion: int) -> Voter:
        return Citizen(self, opinion)

    def update(self) -> None:
        a, b = random_edge(self)
        if abs(a.view - b.view) < self.confidence:
            a.view = b.view = (a.view + b.view) / 2
        elif self.chance(self.p):
            self.rewire(a, b)
        if self.updates % self.n_edges == 0:  # once a sweep
            self.has_settled = all(self.is_at_rest(v, w) for v in self.agents for w in v.neighbors)

    def is_at_rest(self, a: Citizen, b: Citizen) -> bool:
        if abs(a.view - b.view) < self.confidence:
            return abs(a.view - b.view) < SAME
        return not (self.p and a.has_stranger())

    @property
    def outcome(self) -> str:
        return "settled" if self.has_settled else super().outcome

    def rules_can_revive(self) -> bool:
        """Active edges are about opinions, and so must not end this run."""
        return True

    def rules_can_end(self) -> bool:
        """Whether the edges are sure to find room within clusters, or need not."""
        return not self.p or 2 * self.n_edges / self.n < self.n * self.confidence / 2 - 1

    @property
    def mean_view(self) -> float:
        return sum(voter.view for voter in self.agents) / self.n

    @property
    def spread(self) -> float:
        """The standard deviation of the views."""
        mean = self.mean_view
        offsets = [voter.view - mean for voter in self.agents]
        return (sum(offset * offset for offset in offsets) / self.n) ** 0.5

    @property
    def clusters(self) -> float:
        """1 / (the chance that two views are close): k for k equal clusters, whatever strays."""
        counts = [0] * (BINS + 2)
        for voter in self.agents:
            counts[int(voter.view * BINS)] += 1
        return self.n**2 / sum(counts[i] * (counts[i] + 2 * counts[i + 1]) for i in range(BINS + 1))
