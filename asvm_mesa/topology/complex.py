"""The public, immutable simplicial complex, on the user's own labels."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.common import checks
from asvm_mesa.common.parameters import MAX_VOTERS
from asvm_mesa.common.warning import warn
from asvm_mesa.topology.arrays import (
    ComplexArrays,
    Groups,
    canonical_arrays,
    check_triples,
    distinct,
    distinct_rows,
)

if TYPE_CHECKING:
    import networkx as nx

_MAX_XGI_FACES = 1_000_000  # of more than three voters; one group of 20 is past it


class SimplicialComplex:
    """Voters, edges and simplices, with or without opinions.

    Two complexes with the same content are equal and give the same runs, in whatever order the
    content was listed. The class is not iterable, so ``mesa.batch_run`` takes it as one value.

    Parameters
    ----------
    nodes
        Labels of any hashable type. Those that occur in an edge or a simplex may be left out.
    edges
        Pairs of labels. Repeats count once.
    simplices
        Triples of labels, or larger groups. Their faces are added to the edges.
    opinions
        For every label +1 or −1, or with more than two opinions a number from 0 up. Or None.
    groups
        Groups of any size. Those of more than three stay whole, and their triples are simplices.
    n_opinions
        How many opinions there are, where that is more than the largest one shows.

    Examples
    --------
    >>> trio = SimplicialComplex(nodes=["dee"], simplices=[("ann", "bob", "cy")])
    >>> trio.edges
    (('ann', 'bob'), ('ann', 'cy'), ('bob', 'cy'))
    >>> trio
    <SimplicialComplex: 4 voters, 3 edges, 1 simplices, no opinions>
    >>> board = SimplicialComplex(groups=[(1, 2, 3, 4)], opinions={1: 0, 2: 0, 3: 1, 4: 2})
    >>> board.groups, len(board.simplices), board.n_opinions
    (((1, 2, 3, 4),), 4, 3)
    """

    def __init__(
        self,
        nodes: Iterable[Hashable] = (),
        edges: Iterable[Iterable[Hashable]] = (),
        simplices: Iterable[Iterable[Hashable]] = (),
        opinions: Mapping[Any, int] | None = None,
        *,
        groups: Iterable[Iterable[Hashable]] = (),
        n_opinions: int | None = None,
    ) -> None:
        given = {
            "edges": _members("edges", edges, 2, exactly=True),
            "simplices": _members("simplices", simplices, 3),
            "groups": _members("groups", groups, 2),
        }
        try:
            listed = dict.fromkeys(chain(nodes, *(members for members, _ in given.values())))
        except TypeError as error:
            raise ValueError(f"nodes, edges and simplices need hashable labels: {error}") from None
        if None in listed:
            raise ValueError("nodes, edges and simplices cannot have None as a label")
        self._nodes: Sequence[Hashable] = tuple(listed)
        labels = tuple(map(self._nodes.__getitem__, canonical_order(self._nodes)))
        number = {label: i for i, label in enumerate(labels)}
        parts: dict[int, list[NDArray[np.int32]]] = {}
        for name, (members, sizes) in given.items():
            for size, rows in _numbered(name, members, sizes, number).items():
                parts.setdefault(size, []).append(rows)
        by_size = {size: np.concatenate(rows) for size, rows in parts.items()}
        by_size |= {k: distinct_rows(rows, len(labels)) for k, rows in by_size.items() if k > 3}
        self._arrays = from_rows(labels, by_size, opinions, n_opinions)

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
        """Each simplex of three once, as a triple of labels, also those within a larger group."""
        return self._labelled(self._arrays.simplices)

    @cached_property
    def groups(self) -> tuple[tuple[Hashable, ...], ...]:
        """Each listed group of more than three voters once, the smaller ones first."""
        return tuple(chain.from_iterable(map(self._labelled, self._arrays.groups.values())))

    @property
    def n_opinions(self) -> int:
        """2 for +1 and −1, or for no opinions. Otherwise they run from 0 to ``n_opinions - 1``."""
        return self._arrays.n_opinions

    @cached_property
    def opinions(self) -> dict[Hashable, int] | None:
        """The opinions by label, or None. A copy: to change them, make a new complex with it."""
        if self._arrays.opinions is None:
            return None
        return dict(zip(self._arrays.labels, self._arrays.opinions.tolist(), strict=True))

    def to_networkx(self) -> "nx.Graph":
        """The voters and edges as a new graph, with the node attribute ``opinion``."""
        import networkx as nx

        graph = nx.Graph(**self._attributes())
        graph.add_nodes_from(self.nodes)
        graph.add_edges_from(self.edges)
        nx.set_node_attributes(graph, self.opinions or {}, "opinion")
        return graph

    def to_xgi(self) -> Any:
        """A new ``xgi.SimplicialComplex``, with the node attribute ``opinion``.

        That class stores every face of a group. Where those would be over a million, the result is
        an ``xgi.Hypergraph`` of the edges, the triples and the whole groups, with a warning.
        """
        try:
            import xgi
        except ImportError as error:
            raise ImportError(
                'to_xgi() needs XGI: run pip install ".[xgi]" in the folder of asvm-mesa'
            ) from error
        n_faces = sum(
            len(rows) * sum(math.comb(size, k) for k in range(4, size))
            for size, rows in self._arrays.groups.items()
        )
        closed = n_faces <= _MAX_XGI_FACES
        if not closed:
            warn("the groups have too many faces for xgi.SimplicialComplex: this is a Hypergraph")
        network = (xgi.SimplicialComplex if closed else xgi.Hypergraph)(**self._attributes())
        for label in self.nodes:
            network.add_node(label)
        network.set_node_attributes(self.opinions or {}, "opinion")
        # As a dict, because XGI takes a listed pair of tuples for members and an id.
        listed = dict(enumerate(chain(self.edges, self.simplices, self.groups)))
        (network.add_simplices_from if closed else network.add_edges_from)(listed)
        return network

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SimplicialComplex):
            return NotImplemented
        ours, theirs = self._arrays, other._arrays
        return (
            tuple(ours.labels) == tuple(theirs.labels)
            and all(
                np.array_equal(getattr(ours, part), getattr(theirs, part))
                for part in ("edges", "simplices", "opinions", "n_opinions")
            )
            # A group that is listed within another adds nothing to the content.
            and (_same(ours.groups, theirs.groups) or _same(ours.outermost(), theirs.outermost()))
        )

    def __hash__(self) -> int:
        return hash((len(self._nodes), len(self._arrays.edges), len(self._arrays.simplices)))

    def __repr__(self) -> str:
        arrays = self._arrays
        parts = [f"{len(arrays.labels):,} voters", f"{len(arrays.edges):,} edges"]
        parts.append(f"{len(arrays.simplices):,} simplices")
        if groups := arrays.groups:
            parts.append(f"{sum(map(len, groups.values())):,} groups of up to {max(groups):,}")
        held = "with" if arrays.n_opinions == 2 else f"with {arrays.n_opinions:,}"
        parts.append(f"{'no' if arrays.opinions is None else held} opinions")
        return f"<SimplicialComplex: {', '.join(parts)}>"

    def _attributes(self) -> dict[str, Any]:
        """What another library's network must carry, since its opinions may not show it."""
        return {"n_opinions": self.n_opinions} if self.n_opinions > 2 else {}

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


def from_rows(
    labels: Sequence[Hashable],
    rows: Groups,
    opinions: Mapping[Any, int] | None,
    n_opinions: int | None,
) -> ComplexArrays:
    """The arrays of a user's edges, triples and groups, which are rows of places in ``labels``."""
    check_triples(rows)
    if n_opinions is not None:
        n_opinions = checks.whole_number("n_opinions", n_opinions, 2, MAX_VOTERS)
    held, count = (None, 2) if opinions is None else _opinion_array(opinions, labels, n_opinions)
    edges, triples = (rows.get(size, np.empty((0, size), np.int32)) for size in (2, 3))
    groups = {size: listed for size, listed in rows.items() if size > 3}
    return canonical_arrays(labels, edges, triples, held, groups, count)


def _same(ours: Groups, theirs: Groups) -> bool:
    return ours.keys() == theirs.keys() and all(np.array_equal(ours[k], theirs[k]) for k in ours)


def _members(
    name: str, groups: Iterable[Iterable[Hashable]], least: int, exactly: bool = False
) -> tuple[list[Hashable], NDArray[np.int64]]:
    """The labels in all groups, in one flat list, and the size of each group."""
    members: list[Hashable] = []
    sizes = []
    for group in groups:
        before = len(members)
        if hasattr(group, "__iter__") and not isinstance(group, str):
            members.extend(group)
        size = len(members) - before
        if size < least or (exactly and size > least):
            wanted = f"{least} labels{'' if exactly else ' or more'}"
            raise ValueError(f"{name} must each have {wanted}, and {group!r} does not")
        sizes.append(size)
    return members, np.array(sizes, np.int64)


def _numbered(
    name: str, members: list[Hashable], sizes: NDArray[np.int64], number: dict[Hashable, int]
) -> Groups:
    voters = np.fromiter(map(number.__getitem__, members), np.int32, len(members))
    starts = sizes.cumsum() - sizes
    groups = {}
    for size in distinct(sizes).tolist():
        groups[size] = rows = np.sort(voters[starts[sizes == size, None] + np.arange(size)], axis=1)
        if len(loops := rows[:, 1:][rows[:, 1:] == rows[:, :-1]]):
            label = list(number)[loops[0]]
            raise ValueError(f"{name} must join different voters: self-loop at {label!r}")
    return groups


def _opinion_array(
    opinions: Mapping[Any, int], labels: Sequence[Hashable], n_opinions: int | None
) -> tuple[NDArray[np.int32], int]:
    """The opinions in the order of ``labels``, and how many there are to choose from."""
    number = dict.fromkeys(labels)
    if not hasattr(opinions, "items"):
        raise ValueError(f"opinions must map each label to +1 or -1, not be a {type(opinions)}")
    given = dict(opinions.items())
    if unknown := [label for label in given if label not in number]:
        cause = f"opinions are given for unknown voters: {checks.some(unknown)}"
        raise ValueError(cause + number_or_text(unknown, number))
    if missing := [label for label in number if label not in given]:
        cause = f"opinions are missing for the voters {checks.some(missing)}"
        raise ValueError(cause + number_or_text(missing, given))
    if n_opinions is None:
        numbers: set[Any] = {value for value in given.values() if isinstance(value, Real)}
        many = [int(value) for value in numbers if 2 <= value < MAX_VOTERS]
        n_opinions = max(many) + 1 if many and -1 not in numbers else 2
        wanted = "+1 or -1, or whole numbers from 0 up for three or more opinions (n_opinions)"
    else:
        wanted = "+1 or -1" if n_opinions == 2 else f"whole numbers from 0 to {n_opinions - 1:,}"
    allowed = (1, -1) if n_opinions == 2 else range(n_opinions)
    for label, opinion in given.items():
        if not (isinstance(opinion, Real) and opinion % 1 == 0 and math.floor(opinion) in allowed):
            raise ValueError(f"opinions must be {wanted}, and voter {label!r} has {opinion!r}")
    return np.array([given[label] for label in number], np.int32), n_opinions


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
