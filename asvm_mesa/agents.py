"""The voter: what one agent can do."""

from asvm_mesa.engine.voter import BaseVoter
from asvm_mesa.primitives import are_joined, has_like_minded_stranger, random_like_minded


class Voter(BaseVoter):
    """An agent with an ``opinion`` and ``neighbors``, on the node ``pos``.

    Examples
    --------
    >>> class Zealot(Voter):
    ...     def adopt(self, opinion):
    ...         pass
    """

    def adopt(self, opinion: int) -> None:
        """Give in to a neighbour or to a majority."""
        self.opinion = opinion

    def rewire(self, neighbor: "Voter") -> None:
        """Drop ``neighbor`` for a new friend, if there is one."""
        friend = self.find_friend()
        if friend is not None:
            self.model.move_edge(self, neighbor, friend)

    def find_friend(self) -> "Voter | None":
        """A uniformly chosen voter of the same opinion that is not yet a neighbour."""
        if not has_like_minded_stranger(self):
            return None
        while True:
            other = random_like_minded(self)
            if other is not self and not are_joined(self, other):
                return other
