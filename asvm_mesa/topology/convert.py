"""To and from the objects of other libraries."""

from typing import Any

import networkx as nx

from asvm_mesa.topology.complex import SimplicialComplex


def to_complex(source: Any) -> SimplicialComplex:
    """A complex from any object that ``initial=`` takes."""
    if isinstance(source, SimplicialComplex):
        return source
    if isinstance(source, nx.Graph):
        return _from_networkx(source)
    raise ValueError(
        f"initial must be a SimplicialComplex or a NetworkX graph, not {type(source).__name__}"
    )


def to_networkx(complex: SimplicialComplex) -> nx.Graph:
    graph = nx.Graph()
    graph.add_nodes_from(complex.nodes)
    graph.add_edges_from(complex.edges)
    nx.set_node_attributes(graph, complex.opinions or {}, "opinion")
    return graph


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
