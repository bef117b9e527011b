"""Random networks, saved by other libraries with their defaults, read back the same or stop.

Where the message offers options, one of them must lead to the network that was saved.
"""

import json
import random
import re
import warnings
from contextlib import suppress
from functools import partial
from itertools import combinations

import networkx as nx
import pandas as pd
import pytest
import xgi
from scipy.io import mmwrite

from asvm_mesa import read_complex

LABELS = {
    "numbers": list(range(14)),
    "words": ["ann", "bob", "cy", "dee", "eve", "fay", "gus", "hal", "ida", "jo", "kim", "lee"],
    "marks": [
        *("#vote", "#poll", "%x", "007", "7", "NA", "None", "nan", "1990", "0.5", "-1", "1e3"),
        *("Zoë", "王伟", "O'Neil", 'q"x', "a;b", "a,b", "a|b", "=1+1", "<&>", "(a", "x#y", "*a"),
        *("source", "to", "name", "Total", "TRUE", "y"),
    ],
}
LABELS["spaces"] = [*LABELS["marks"], "Ann Lee", "Roe, Jo", "North Hall", "12 B", "a b c"]


def dump(document):
    return lambda network, path: path.write_text(json.dumps(document(network)))


def frame(table, **options):
    return lambda network, path: table(network).to_csv(path, **options)


def matrix_market(form):
    def write(graph, path):
        with path.open("wb") as file:
            mmwrite(file, form(graph))

    return write


def people_against_groups(hypergraph):
    groups = {f"club {at}": members for at, members in enumerate(hypergraph.edges.members())}
    people = list(hypergraph.nodes)
    return pd.DataFrame(
        {name: [int(at in groups[name]) for at in people] for name in groups}, people
    )


NETWORKX = ("edgelist", "weighted_edgelist", "adjlist", "multiline_adjlist")
NETWORKX += ("gml", "graphml", "gexf", "pajek")
GRAPHS = {
    **{f"nx.write_{name}": getattr(nx, f"write_{name}") for name in NETWORKX},
    **{
        f"nx.write_{name}, with tabs": partial(getattr(nx, f"write_{name}"), delimiter="\t")
        for name in ("edgelist", "adjlist")
    },
    "nx.node_link_data": dump(nx.node_link_data),
    "pandas edges": frame(nx.to_pandas_edgelist),
    "pandas edges, no index": frame(nx.to_pandas_edgelist, index=False),
    "pandas pairs": frame(lambda graph: pd.DataFrame(list(graph.edges))),
    "pandas adjacency": frame(nx.to_pandas_adjacency),
    "scipy sparse": matrix_market(nx.to_scipy_sparse_array),
    "scipy dense": matrix_market(nx.to_numpy_array),
}
HYPERGRAPHS = {
    "xgi.write_hif": xgi.write_hif,
    "xgi.to_hypergraph_dict": dump(xgi.to_hypergraph_dict),
    "xgi.write_edgelist": xgi.write_edgelist,
    "xgi.write_bipartite_edgelist": xgi.write_bipartite_edgelist,
    "xgi.write_incidence_matrix": xgi.write_incidence_matrix,
    "pandas memberships": frame(xgi.to_bipartite_pandas_dataframe),
    "pandas people against groups": frame(people_against_groups),
}
NUMBERED = ("scipy sparse", "scipy dense", "xgi.write_incidence_matrix")  # they keep no labels
# With a space in a name, these write the very file that they write for another network, so the
# last test can ask no more than a question or a note.
LOSSY = {
    (name, "spaces")
    for name in ("nx.write_weighted_edgelist", "xgi.write_edgelist", "xgi.write_bipartite_edgelist")
}


def random_groups(rng, labels, largest):
    """Groups of two up to ``largest``, each of which overlaps an earlier one."""
    people = rng.sample(labels, rng.randint(6, 12))
    groups = [people[:2]]
    while len(set().union(*groups)) < len(people):
        group = dict.fromkeys(
            [rng.choice(rng.choice(groups)), *rng.sample(people, rng.randint(1, largest - 1))]
        )
        if len(group) > 1 and set(group) not in map(set, groups):
            groups.append(rng.sample(list(group), len(group)))
    return rng.sample(groups, len(groups))


def faces(groups):
    sets = (combinations(map(str, group), size) for group in groups for size in (1, 2, 3))
    return {frozenset(face) for each in sets for face in each}


def readings(path, **options):
    """What the file is read as: once, or once for each way of following the advice."""
    try:
        complex = read_complex(path, **options)
    except ValueError as error:
        assert str(error).startswith(str(path))
        advice = [eval(f"dict({each})") for each in re.findall(r" \((\w+=[^)]+)\)", str(error))]
        new = [each for each in advice if each.keys() - options.keys()]
        return [found for each in new for found in readings(path, **options | each)]
    return [faces([*zip(complex.nodes), *complex.edges, *complex.simplices])]


def round_trip(path, writer, kind, seed):
    """The readings of a random network's file, and the right one."""
    rng = random.Random(f"{writer} {kind} {seed}")
    groups = random_groups(rng, LABELS[kind], 2 if writer in GRAPHS else 4)
    if writer in GRAPHS:
        network = nx.Graph(map(tuple, groups))
        if seed % 2:
            nx.set_edge_attributes(
                network, {at: rng.choice([1, 2, 2.5]) for at in network.edges}, "weight"
            )
    else:
        network = xgi.Hypergraph(dict(enumerate(groups)))
    (GRAPHS | HYPERGRAPHS)[writer](network, path)
    if writer in NUMBERED:
        number = {label: at for at, label in enumerate(network.nodes, start=1)}
        groups = [[number[label] for label in group] for group in groups]
    return readings(path), faces(groups)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "seeds", [range(2), pytest.param(range(2, 40), marks=pytest.mark.slow)], ids=["few", "many"]
)
@pytest.mark.parametrize("writer", [*GRAPHS, *HYPERGRAPHS])
def test_a_file_reads_back_the_same_or_stops(tmp_path, writer, seeds):
    for kind in LABELS:
        for seed in seeds if (writer, kind) not in LOSSY else ():
            found, right = round_trip(tmp_path / "network", writer, kind, seed)
            may_stop = kind in ("marks", "spaces") and not found  # with no option to settle it
            assert right in found or may_stop, (
                kind,
                seed,
                (tmp_path / "network").read_text("utf-8"),
            )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("writer", sorted(writer for writer, _ in LOSSY))
def test_a_name_with_a_space_is_never_cut_in_silence(tmp_path, monkeypatch, writer):
    names = ["Ann Lee", "Ann Roe", "Jo Roe", "North Hall", "de la Cruz", "Room 12", "Plant B"]
    monkeypatch.setitem(LABELS, "spaces", [*names, "bob", "cy", "dee", "eve", "fay"])
    for seed in range(20):
        right = round_trip(path := tmp_path / "network", writer, "spaces", seed)[1]
        with suppress(ValueError), warnings.catch_warnings(record=True, action="always") as notes:
            complex = read_complex(path)
            same = faces([*complex.edges, *complex.simplices]) == right
            assert same or any("may be one name" in str(each.message) for each in notes), seed


def test_names_with_spaces_are_read_once_written_as_advised(tmp_path):
    graph = nx.Graph([("Old Mill", name) for name in ("Town Gate", "North Hall", "Ann Lee")])
    for name in NETWORKX[:4]:
        getattr(nx, f"write_{name}")(graph, tmp_path / name)
        with pytest.raises(ValueError, match="write the file again with delimiter"):
            read_complex(tmp_path / name)
        getattr(nx, f"write_{name}")(graph, tmp_path / name, delimiter="\t")
        assert readings(tmp_path / name) == [faces(graph.edges)]
