"""The compiled model: a thin Mesa model over the arrays and the loop."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common.randomness import Purpose
from asvm_mesa.engine.arrays import draws, links, loop, reading, state
from asvm_mesa.engine.audit import Indexes
from asvm_mesa.engine.base import BaseVoterModel
from asvm_mesa.engine.columns import SAMPLE_WIDTH
from asvm_mesa.engine.start import Start
from asvm_mesa.model import RULES
from asvm_mesa.topology.arrays import ComplexArrays

_ROWS_PER_BLOCK = 4096


class CompiledVoterModel(BaseVoterModel):
    """``SimplicialVoterModel`` without agent objects, and about as fast as C.

    It has the same arguments, columns and methods, and the same seed gives the same trajectory,
    update for update. Its rules cannot be overridden; subclass the agent model for that.

    Examples
    --------
    >>> from asvm_mesa import SimplicialVoterModel
    >>> CompiledVoterModel(n=100, seed=1).run().equals(SimplicialVoterModel(n=100, seed=1).run())
    True
    """

    def __init_subclass__(cls, **kwargs: object) -> None:
        super().__init_subclass__(**kwargs)
        for name in (*RULES, "create_voter", "extra_columns"):
            if name in vars(cls):
                raise TypeError(f"the compiled loop cannot use {name}: use SimplicialVoterModel")

    def _build(self, start: Start) -> None:
        edges = start.network.edges
        self._state = state.allocate(
            self._tally,
            degrees=np.bincount(edges.ravel(), minlength=self.n),
            choices=draws.stream(self.seed, Purpose.CHOICES),
            picks=draws.stream(self.seed, Purpose.EDGES),
        )
        self._state.plus[:] = start.opinions > 0
        loop.fill(self._state, edges, *start.triangles)

    def _advance(self, goal: int, every: int, detail: bool) -> Iterator[NDArray[np.float64]]:
        first, stop = self.updates, self._parameters.on_depletion == "stop"
        samples = np.empty((min((goal - first) // every + 1, _ROWS_PER_BLOCK), SAMPLE_WIDTH))
        while self.updates < goal and self.outcome == "running":
            self._make_room()
            due = self.updates + every - (self.updates - first) % every
            try:
                rows = loop.advance(
                    self._state, self.p, self.q, stop, goal, due, every, bool(detail), samples
                )
            finally:  # Ctrl-C arrives here, and the model can run on afterwards
                reading.copy_counts(self._state, self._tally)
            yield samples[:rows].copy()

    def _make_room(self) -> None:
        """Grow the arrays so that the next rewiring fits, whatever it is."""
        s = self._state
        max_degree = int(s.counts["max_degree"][0])
        if s.counts["links_used"][0] + 2 * max_degree > len(s.links):
            voters, counts = s.voters.copy(), s.counts.copy()
            packed = np.empty(state.link_room(self.n, self.n_edges, max_degree), state.LINK)
            links.repack(counts, voters, s.links, packed)
            s = s._replace(counts=counts, voters=voters, links=packed)
        n_triangles = self.simplices + self.spare_triangles
        if n_triangles + max_degree >= len(s.triangles):
            s = state.with_triangle_room(s, state.triangle_room(n_triangles, max_degree))
        self._state = s

    def _sample(self, detail: bool) -> NDArray[np.float64]:
        block = np.empty((1, SAMPLE_WIDTH))
        loop.sample(self._state, bool(detail), block[0])
        return block

    def _is_jammed(self) -> bool:
        return loop.is_jammed(self._state)

    def _arrays(self) -> ComplexArrays:
        return reading.arrays(self._state, self._labels)

    def _indexes(self) -> Indexes:
        return reading.indexes(self._state)
