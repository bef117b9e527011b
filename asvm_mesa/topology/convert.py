"""To and from the objects of other libraries."""

import sys
from itertools import chain
from typing import Any

import networkx as nx

from asvm_mesa.topology.complex import SimplicialComplex
from asvm_mesa.topology.groups import TooManyTriples, expand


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


def to_networkx(complex: SimplicialComplex) -> nx.Graph:
    graph = nx.Graph()
    graph.add_nodes_from(complex.nodes)
    graph.add_edges_from(complex.edges)
    nx.set_node_attributes(graph, complex.opinions or {}, "opinion")
    return graph


def to_xgi(complex: SimplicialComplex) -> Any:
    try:
        import xgi
    except ImportError as error:
        raise ImportError(
            'to_xgi() needs XGI: run pip install ".[xgi]" in the folder of asvm-mesa'
        ) from error
    network = xgi.SimplicialComplex()
    for label in complex.nodes:
        network.add_node(label)
    network.set_node_attributes(complex.opinions or {}, "opinion")
    # As a dict, because XGI takes a listed pair of tuples for members and an id.
    network.add_simplices_from(dict(enumerate(chain(complex.edges, complex.simplices))))
    return network


def _from_networkx(graph: nx.Graph) -> SimplicialComplex:
    if graph.is_directed():
        raise ValueError("initial must be undirected, not directed: pass graph.to_undirected()")
    if graph.is_multigraph() and graph.size() > nx.Graph(graph).size():
        raise ValueError("initial must have no parallel edges: pass networkx.Graph(graph)")
    opinions = nx.get_node_attributes(graph, "opinion")
    try:
        return SimplicialComplex(graph.nodes, graph.edges(), opinions=opinions or None)
    except ValueError as error:
        raise ValueError(f"initial: {error}") from None


def _from_xgi(network: Any) -> SimplicialComplex:
    groups = network.edges.members()
    opinions = {
        node: attrs["opinion"] for node, attrs in network.nodes.items() if "opinion" in attrs
    }
    members, sizes = list(chain.from_iterable(groups)), list(map(len, groups))
    try:
        return expand(network.nodes, members, sizes, opinions=opinions or None)[0]
    except TooManyTriples as error:
        raise ValueError(
            f"initial: {error}; leave out the large ones with "
            f"xgi.cut_to_order(network, {error.size_that_fits - 1})"
        ) from None
    except ValueError as error:
        raise ValueError(f"initial: {error}") from None
