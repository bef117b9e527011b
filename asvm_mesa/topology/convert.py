"""Complexes from the objects of other libraries."""

import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import networkx as nx

from asvm_mesa.topology.arrays import TooManyTriples
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of, complex_of
from asvm_mesa.topology.groups import expand, numbered


def to_complex(source: Any) -> SimplicialComplex:
    """A complex from any object that ``initial=`` takes."""
    if isinstance(source, SimplicialComplex):
        return source
    if isinstance(source, nx.Graph):
        return _from_networkx(source)
    xgi = sys.modules.get("xgi")  # whoever holds one of its objects has imported it
    if xgi and isinstance(source, xgi.DiHypergraph):
        raise ValueError("initial must be undirected, not directed: pass xgi.Hypergraph(network)")
    if xgi and isinstance(source, xgi.Hypergraph):  # its SimplicialComplex is one too
        complex = _from_xgi(source)
        return _without_faces(complex) if isinstance(source, xgi.SimplicialComplex) else complex
    raise ValueError(
        "initial must be a SimplicialComplex, a path, a NetworkX graph, or an XGI hypergraph or "
        f"simplicial complex, not {type(source).__name__}"
    )


def _from_networkx(graph: nx.Graph) -> SimplicialComplex:
    _check_simple(graph)
    opinions = nx.get_node_attributes(graph, "opinion")
    try:
        return SimplicialComplex(graph.nodes, graph.edges(), **_held(opinions, graph.graph))
    except ValueError as error:
        raise ValueError(f"initial: {error}") from None


def _held(opinions: Mapping[Any, Any], attributes: Any) -> dict[str, Any]:
    """The arguments for a network's opinions. Its attribute ``n_opinions`` says how many."""
    held: dict[str, Any] = {"opinions": opinions or None}
    if opinions and not any(str(opinion).startswith("-") for opinion in opinions.values()):
        with suppress(Exception):  # XGI has its own error for a missing attribute
            held["n_opinions"] = attributes["n_opinions"]
    return held


def _without_faces(complex: SimplicialComplex) -> SimplicialComplex:
    """An ``xgi.SimplicialComplex`` lists every face of a group beside the group."""
    arrays = arrays_of(complex)
    groups = {size: rows for size, rows in arrays.outermost().items() if size > 3}
    return complex_of(replace(arrays, groups=groups), complex.nodes)


def _check_simple(graph: nx.Graph) -> None:
    """Name all that the model cannot take, with one remedy for all of it."""
    needs = []
    if graph.is_directed():
        needs.append("be undirected, not directed")
        remedy = "graph.to_undirected()"
    if graph.is_multigraph() and graph.size() > nx.Graph(graph).size():
        needs.append("have no parallel edges")
        remedy = "networkx.Graph(graph)"
    if loops := list(nx.nodes_with_selfloops(graph)):
        needs.append(f"have no self-loop, as at {loops[0]!r}")
        remedy = "networkx.restricted_view(networkx.Graph(graph), [], [(v, v) for v in graph])"
    if needs:
        raise ValueError(f"initial must {', and '.join(needs)}: pass {remedy}")


def _from_xgi(network: Any) -> SimplicialComplex:
    groups = network.edges.members()
    opinions = {
        node: attrs["opinion"] for node, attrs in network.nodes.items() if "opinion" in attrs
    }
    members, sizes = list(chain.from_iterable(groups)), list(map(len, groups))
    try:
        return expand(*numbered(network.nodes, members), sizes, **_held(opinions, network))[0]
    except TooManyTriples as error:
        raise ValueError(
            f"initial: {error}; leave out the large ones with "
            f"xgi.cut_to_order(network, {error.size_that_fits - 1})"
        ) from None
    except ValueError as error:
        raise ValueError(f"initial: {error}") from None
