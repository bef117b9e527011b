"""Complexes from the objects of other libraries."""

import sys
from itertools import chain
from typing import Any

import networkx as nx

from asvm_mesa.topology.complex import SimplicialComplex
from asvm_mesa.topology.groups import TooManyTriples, expand, numbered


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
        return _from_xgi(source)
    raise ValueError(
        "initial must be a SimplicialComplex, a path, a NetworkX graph, or an XGI hypergraph or "
        f"simplicial complex, not {type(source).__name__}"
    )


def _from_networkx(graph: nx.Graph) -> SimplicialComplex:
    _check_simple(graph)
    opinions = nx.get_node_attributes(graph, "opinion")
    try:
        return SimplicialComplex(graph.nodes, graph.edges(), opinions=opinions or None)
    except ValueError as error:
        raise ValueError(f"initial: {error}") from None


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
        return expand(*numbered(network.nodes, members), sizes, opinions=opinions or None)[0]
    except TooManyTriples as error:
        raise ValueError(
            f"initial: {error}; leave out the large ones with "
            f"xgi.cut_to_order(network, {error.size_that_fits - 1})"
        ) from None
    except ValueError as error:
        raise ValueError(f"initial: {error}") from None
