"""The agent model: the rules, written to be read and changed."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import mesa

from asvm_mesa.agents import Voter
from asvm_mesa.common.randomness import Purpose, Stream
from asvm_mesa.engine.audit import Indexes
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.engine.live.network import LiveNetwork
from asvm_mesa.engine.start import Start
from asvm_mesa.topology.arrays import ComplexArrays

Simplex = tuple[Voter, Voter, Voter]

RULES = ("update", "rewire", "apply_majority", "persuade", "reconvert", "move_edge")
_UPDATES_PER_BLOCK = 4096


class SimplicialVoterModel(BaseVoterModel):
    """The adaptive voter model on a simplicial complex, with an agent for each voter.

    To change a rule, override ``update``, ``rewire``, ``apply_majority``, ``persuade`` or
    ``reconvert``; for other agents, ``create_voter``. The counters stay right as long as opinions
    change through ``voter.opinion`` and edges through ``move_edge``.

    Attributes
    ----------
    grid : mesa.space.NetworkGrid
        Its graph ``grid.G`` is the live network, on the labels of ``initial``.
    voters : Mapping
        The voter on each node.
    chance, choice : Callable
        ``chance(probability)`` and ``choice(options)`` make the rules' random decisions.
    extra_columns : Sequence[str]
        Numeric attributes of a subclass, to be collected beside the usual columns.

    Examples
    --------
    >>> model = SimplicialVoterModel(n=100, p=0.9, seed=1)
    >>> trace = model.run()
    >>> model.outcome, model.rho
    ('fragmented', 0.0)
    """

    def create_voter(self, node: Hashable, opinion: int) -> Voter:
        """Make the agent for one node."""
        return Voter(self, opinion)

    def update(self) -> None:
        """Pick an edge and, if it is active, apply one of the three rules."""
        a, b = self._pick(self._network.edges)
        if a._opinion == b._opinion:
            return
        if self.chance(self.p):
            self.rewire(a, b)
        elif (simplices := self.simplices_on(a, b)) and self.chance(self.q):
            self.apply_majority(self.choice(simplices))
        else:
            self.persuade(a, b)

    def rewire(self, a: Voter, b: Voter) -> None:
        """One end keeps the edge and moves it to a voter of its own opinion."""
        keeper, dropped = (a, b) if self.chance(0.5) else (b, a)
        keeper.rewire(dropped)

    def apply_majority(self, simplex: Simplex) -> None:
        """The minority voter of an active simplex gives in."""
        majority = 1 if sum(voter.opinion for voter in simplex) > 0 else -1
        for voter in simplex:
            if voter.opinion != majority:
                voter.adopt(majority)

    def persuade(self, a: Voter, b: Voter) -> None:
        """One end takes the opinion of the other."""
        listener, speaker = (a, b) if self.chance(0.5) else (b, a)
        listener.adopt(speaker.opinion)

    def reconvert(self) -> None:
        """Make up for one lost simplex with a random spare triangle, if there is one."""
        if spares := self._network.registry.spares:
            self._network.promote(self.choice(spares))

    def move_edge(self, keeper: Voter, old: Voter, new: Voter) -> None:
        """Turn the edge keeper–old into keeper–new, replace the simplices lost, and note τ."""
        had_simplices = bool(self._network.registry.simplices)
        broken = self._network.move_edge(keeper, old, new)
        for triangle in broken:
            if triangle.is_simplex:
                self.reconvert()
        if had_simplices and broken and not self.spare_triangles and not self.tau > 0:
            self._tally.tau = float(max(self.updates, 1))

    def simplices_on(self, a: Voter, b: Voter) -> list[Simplex]:
        """The simplices that hold the edge between two voters."""
        network, simplices = self._network, []
        for triangle in network.registry.on_edge[network.edge_between(a, b)]:
            if triangle.is_simplex:
                simplices.append(triangle.voters)
        return simplices

    def register_agent(self, agent: mesa.Agent) -> None:
        """Number agents here on Mesa 3.3, whose own numbering keeps every model alive for ever."""
        if getattr(mesa.Agent, "_ids", {}).pop(self, None) is not None:
            self._last_id: int = getattr(self, "_last_id", 0) + 1
            agent.unique_id = self._last_id
        super().register_agent(agent)

    def _build(self, start: Start) -> None:
        choices = Stream(self.seed, Purpose.CHOICES)
        self.chance, self.choice = choices.chance, choices.choice
        self._pick = Stream(self.seed, Purpose.EDGES).choice
        opinions = zip(self._labels, start.opinions.tolist(), strict=True)
        self._network = LiveNetwork(start, [self.create_voter(*pair) for pair in opinions])
        self._tally = self._network.tally
        self.grid = self._network.grid
        self.voters: Mapping[Any, Voter] = self._network.by_label

    def _advance(self, goal: int, every: int, detail: bool) -> Iterator[list[list[float]]]:
        tally, due = self._tally, self.updates + every
        stops = self._parameters.on_depletion == "stop"
        while tally.updates < goal and self.outcome == "running":
            block = []
            for _ in range(min(goal - tally.updates, _UPDATES_PER_BLOCK)):
                tally.updates += 1
                self.update()
                if tally.updates == due:
                    block += self._sample(detail)
                    due += every
                if not tally.active_edges or (stops and tally.tau > 0):
                    break
                if self._parameters.p == 1 and self._is_jammed():
                    break
            yield block

    def _sample(self, detail: bool) -> list[list[float]]:
        details = self._network.details() if detail else [0, 0]
        extras = [float(getattr(self, name)) for name in self.extra_columns]
        return [[*self._tally.sample(), *details, *extras]]

    def _is_jammed(self) -> bool:
        return self._network.is_jammed()

    def _arrays(self) -> ComplexArrays:
        return self._network.arrays()

    def _indexes(self) -> Indexes:
        return self._network.indexes()
