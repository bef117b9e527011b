"""The public, immutable simplicial complex, on the user's own labels."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common import checks
from asvm_mesa.topology.arrays import ComplexArrays, canonical_arrays

if TYPE_CHECKING:
    import networkx as nx


class SimplicialComplex:
    """Voters, edges and 2-simplices, with or without opinions.

    Two complexes with the same content are equal and give the same runs, in whatever order the
    content was listed. The class is not iterable, so ``mesa.batch_run`` takes it as one value.

    Parameters
    ----------
    nodes
        Labels of any hashable type. Those that occur in an edge or a simplex may be left out.
    edges
        Pairs of labels. Repeats count once.
    simplices
        Triples of labels. Their faces are added to the edges.
    opinions
        +1 or −1 for every label, or None.

    Examples
    --------
    >>> trio = SimplicialComplex(nodes=["dee"], simplices=[("ann", "bob", "cy")])
    >>> trio.edges
    (('ann', 'bob'), ('ann', 'cy'), ('bob', 'cy'))
    >>> trio
    <SimplicialComplex: 4 voters, 3 edges, 1 simplices, no opinions>
    """

    def __init__(
        self,
        nodes: Iterable[Hashable] = (),
        edges: Iterable[Iterable[Hashable]] = (),
        simplices: Iterable[Iterable[Hashable]] = (),
        opinions: Mapping[Any, int] | None = None,
    ) -> None:
        pairs, triples = _members("edges", edges, 2), _members("simplices", simplices, 3)
        try:
            listed = dict.fromkeys(chain(nodes, pairs, triples))
        except TypeError as error:
            raise ValueError(f"nodes, edges and simplices need hashable labels: {error}") from None
        if None in listed:
            raise ValueError("nodes, edges and simplices cannot have None as a label")
        self._nodes: Sequence[Hashable] = tuple(listed)
        labels = tuple(map(self._nodes.__getitem__, canonical_order(self._nodes)))
        number = {label: i for i, label in enumerate(labels)}
        self._arrays = canonical_arrays(
            labels,
            _numbered("edges", pairs, 2, number),
            _numbered("simplices", triples, 3, number),
            None if opinions is None else opinion_array(opinions, number),
        )

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The labels, in the order in which they were first given."""
        return tuple(self._nodes)

    @cached_property
    def edges(self) -> tuple[tuple[Hashable, ...], ...]:
        """Each edge once, as a pair of labels."""
        return self._labelled(self._arrays.edges)

    @cached_property
    def simplices(self) -> tuple[tuple[Hashable, ...], ...]:
        """Each simplex once, as a triple of labels."""
        return self._labelled(self._arrays.simplices)

    @cached_property
    def opinions(self) -> dict[Hashable, int] | None:
        """+1 or −1 by label, or None. A copy: to change opinions, make a new complex with it."""
        if self._arrays.opinions is None:
            return None
        return dict(zip(self._arrays.labels, self._arrays.opinions.tolist(), strict=True))

    def to_networkx(self) -> "nx.Graph":
        """The voters and edges as a new graph, with the node attribute ``opinion``."""
        import networkx as nx

        graph = nx.Graph()
        graph.add_nodes_from(self.nodes)
        graph.add_edges_from(self.edges)
        nx.set_node_attributes(graph, self.opinions or {}, "opinion")
        return graph

    def to_xgi(self) -> Any:
        """A new ``xgi.SimplicialComplex``, with the node attribute ``opinion``."""
        try:
            import xgi
        except ImportError as error:
            raise ImportError(
                'to_xgi() needs XGI: run pip install ".[xgi]" in the folder of asvm-mesa'
            ) from error
        network = xgi.SimplicialComplex()
        for label in self.nodes:
            network.add_node(label)
        network.set_node_attributes(self.opinions or {}, "opinion")
        # As a dict, because XGI takes a listed pair of tuples for members and an id.
        network.add_simplices_from(dict(enumerate(chain(self.edges, self.simplices))))
        return network

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SimplicialComplex):
            return NotImplemented
        ours, theirs = self._arrays, other._arrays
        return tuple(ours.labels) == tuple(theirs.labels) and all(
            np.array_equal(getattr(ours, part), getattr(theirs, part))
            for part in ("edges", "simplices", "opinions")
        )

    def __hash__(self) -> int:
        return hash((len(self._nodes), len(self._arrays.edges), len(self._arrays.simplices)))

    def __repr__(self) -> str:
        arrays = self._arrays
        return (
            f"<SimplicialComplex: {len(arrays.labels):,} voters, {len(arrays.edges):,} edges, "
            f"{len(arrays.simplices):,} simplices, "
            f"{'no' if arrays.opinions is None else 'with'} opinions>"
        )

    def _labelled(self, rows: NDArray[np.int32]) -> tuple[tuple[Hashable, ...], ...]:
        labels = map(self._arrays.labels.__getitem__, rows.ravel().tolist())
        return tuple(zip(*[labels] * rows.shape[1], strict=True))


def arrays_of(complex: SimplicialComplex) -> ComplexArrays:
    """The complex's own arrays, which must not be changed."""
    return complex._arrays


def complex_of(arrays: ComplexArrays, nodes: Sequence[Hashable] | None = None) -> SimplicialComplex:
    """Wrap arrays whose labels are in canonical order already. ``nodes`` is their given order."""
    complex = SimplicialComplex.__new__(SimplicialComplex)
    complex._nodes, complex._arrays = nodes or arrays.labels, arrays
    return complex


def _members(name: str, groups: Iterable[Iterable[Hashable]], size: int) -> list[Hashable]:
    """The labels in all groups, in one flat list."""
    members: list[Hashable] = []
    for count, group in enumerate(groups, start=1):
        if hasattr(group, "__iter__") and not isinstance(group, str):
            members.extend(group)
        if len(members) != count * size:
            raise ValueError(f"{name} must each have {size} labels, and {group!r} does not")
    return members


def _numbered(
    name: str, members: list[Hashable], size: int, number: dict[Hashable, int]
) -> NDArray[np.int32]:
    rows = np.fromiter(map(number.__getitem__, members), np.int32, len(members)).reshape(-1, size)
    loops = np.flatnonzero(rows == np.roll(rows, 1, axis=1))
    if len(loops):
        raise ValueError(f"{name} must join different voters: self-loop at {members[loops[0]]!r}")
    return rows


def opinion_array(opinions: Mapping[Any, int], number: Mapping[Hashable, Any]) -> NDArray[np.int8]:
    if not hasattr(opinions, "items"):
        raise ValueError(f"opinions must map each label to +1 or -1, not be a {type(opinions)}")
    given = dict(opinions.items())
    if unknown := [label for label in given if label not in number]:
        cause = f"opinions are given for unknown voters: {checks.some(unknown)}"
        raise ValueError(cause + number_or_text(unknown, number))
    if missing := [label for label in number if label not in given]:
        cause = f"opinions are missing for the voters {checks.some(missing)}"
        raise ValueError(cause + number_or_text(missing, given))
    for label, opinion in given.items():
        if not isinstance(opinion, Real) or opinion not in (1, -1):
            raise ValueError(f"opinions must be +1 or -1, and voter {label!r} has {opinion!r}")
    return np.array([given[label] for label in number], np.int8)


def number_or_text(unmatched: Iterable[Hashable], others: Iterable[Hashable]) -> str:
    """The end of a message, if a label is among ``others`` but for its type.

    >>> number_or_text([1], ["1"])
    "; the number 1 and the text '1' are different labels"
    """
    spelled = {str(other): other for other in others}
    for label in unmatched:
        other = spelled.get(str(label), label)
        number, text = (other, label) if isinstance(label, str) else (label, other)
        if isinstance(number, Real) and isinstance(text, str):
            return f"; the number {number} and the text {text!r} are different labels"
    return ""


def canonical_order(labels: Sequence[Any]) -> list[int]:
    """Their places when sorted, so that neither the listing nor the hash seed reaches a run."""
    plain = set(map(type, labels)) in ({int}, {str})
    keys = labels if plain else list(map(_sort_key, labels))
    return sorted(range(len(keys)), key=keys.__getitem__)


def _sort_key(label: Any) -> tuple[int, Any]:
    if isinstance(label, Real):
        return 0, label
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 2, [_sort_key(part) for part in label]
    if isinstance(label, frozenset):
        return 3, sorted(map(_sort_key, label))
    # The default repr holds a memory address; such labels keep the order they were given in.
    return 4, "" if type(label).__repr__ is object.__repr__ else repr(label)
