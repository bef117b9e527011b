"""HIF, Benson's pairs, the graph formats, and XGI."""

import gzip
import json
import os

import networkx as nx
import pytest
import xgi

from asvm_mesa import CompiledVoterModel, SimplicialComplex, read_complex, write_complex

LABELS = ["007", "7", "NA", "Zoë <&>", "=1+1", "alone"]
COMPLEX = SimplicialComplex(
    nodes=LABELS,
    edges=[("7", "Zoë <&>"), ("NA", "Zoë <&>"), ("=1+1", "007")],  # with a spare triangle
    simplices=[("007", "7", "NA")],
    opinions=dict(zip(LABELS, [1, -1, 1, 1, -1, -1], strict=True)),
)


def hif(groups, **more):
    incidences = [{"edge": e, "node": node} for e, group in enumerate(groups) for node in group]
    return json.dumps({"incidences": incidences, **more})


@pytest.mark.parametrize("name", ["a.hif.json", "a.hif.gz", "a.graphml", "a.graphml.gz"])
def test_what_is_written_comes_back_whole(tmp_path, name):
    write_complex(COMPLEX, tmp_path / name)
    assert read_complex(tmp_path / name) == COMPLEX
    assert os.listdir(tmp_path) == [name]


@pytest.mark.parametrize("name", ["a.json", "a.graphml"])
def test_labels_keep_their_types(tmp_path, name):
    complex = SimplicialComplex(edges=[(7, "7"), ((0, 1), 2.5)], simplices=[(7, 8, (0, 1))])
    write_complex(complex, tmp_path / name)
    assert read_complex(tmp_path / name) == complex


def test_written_hif_keeps_to_the_standard_and_xgi_opens_it(tmp_path):
    write_complex(COMPLEX, tmp_path / "a.json")
    document = json.loads((tmp_path / "a.json").read_bytes())
    assert document.keys() <= {"network-type", "metadata", "nodes", "edges", "incidences"}
    assert {tuple(record) for record in document["incidences"]} == {("edge", "node")}
    theirs = xgi.read_hif(tmp_path / "a.json")
    assert set(map(frozenset, theirs.edges.members())) == {
        *map(frozenset, COMPLEX.edges + COMPLEX.simplices)
    }
    assert theirs.nodes.attrs("opinion").asdict() == COMPLEX.opinions


def test_a_failed_write_leaves_the_old_file(tmp_path):
    write_complex(COMPLEX, tmp_path / "a.json")
    with pytest.raises(ValueError, match="label"):
        write_complex(SimplicialComplex(nodes=[object()]), tmp_path / "a.json")
    assert read_complex(tmp_path / "a.json") == COMPLEX
    assert os.listdir(tmp_path) == ["a.json"]


@pytest.mark.parametrize("kind", ["asc", "undirected"])
def test_hif_needs_no_faces_and_keeps_isolated_nodes(read, kind):
    nodes = [{"node": node, "attrs": {"opinion": 1 if node < 3 else -1}} for node in range(1, 5)]
    complex = read(hif([[1, 2, 3]], nodes=nodes, **{"network-type": kind}), "a.json")
    assert (len(complex.edges), complex.opinions) == (3, {1: 1, 2: 1, 3: -1, 4: -1})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (hif([[1, 2]], **{"network-type": "directed"}), "directed"),
        (hif([[1, 2]], metadata={"asvm_format": 2}), "version 2"),
        (hif([[1, None]]), "record 2"),
        (hif([[1, 2]])[:-5], "line 1.*JSON"),
        ('{"nodes": [], "links": []}', "not HIF"),
    ],
)
def test_faulty_hif_is_refused_with_the_reason(read, content, message):
    with pytest.raises(ValueError, match=f"a.json.*{message}"):
        read(content, "a.json")


def test_either_file_of_a_benson_pair_reads_both(read, saved):
    sizes, ids = "3\n2\n3\n1\n", gzip.compress(b"1\n5\n90\n5\n200\n90\n5\n1\n7\n")
    saved(sizes, "mail-nverts.txt")
    expected = SimplicialComplex(nodes=[7], edges=[(5, 200)], simplices=[(1, 5, 90)])
    assert read(ids, "mail-simplices.txt.gz") == read(sizes, "mail-nverts.txt") == expected
    with pytest.raises(ValueError, match="add up to 5"):
        read("3\n2\n", "mail-nverts.txt")
    with pytest.raises(ValueError, match=r"other-simplices\.txt"):
        read(sizes, "other-nverts.txt")


@pytest.mark.parametrize("suffix", ["graphml", "gml", "gexf"])
def test_graph_formats(tmp_path, suffix):
    write, path = getattr(nx, f"write_{suffix}"), tmp_path / f"a.{suffix}"
    graph = nx.Graph(COMPLEX.edges)
    graph.add_nodes_from((node, {"opinion": value}) for node, value in COMPLEX.opinions.items())
    expected = SimplicialComplex(nodes=LABELS, edges=COMPLEX.edges, opinions=COMPLEX.opinions)
    write(graph, path)
    assert read_complex(path) == expected
    write(nx.DiGraph(COMPLEX.edges), path)
    with pytest.raises(ValueError, match="--ignore-direction"):
        read_complex(path)
    assert len(read_complex(path, ignore_direction=True).edges) == len(COMPLEX.edges)


def test_a_path_and_xgi_objects_serve_as_initial(tmp_path, model_class):
    write_complex(COMPLEX, tmp_path / "a.json")
    for initial in (tmp_path / "a.json", str(tmp_path / "a.json"), COMPLEX.to_xgi()):
        assert model_class(initial=initial).snapshot() == COMPLEX
    model = model_class(initial=xgi.Hypergraph([[1, 2, 3, 4], [4, 5]]))
    assert (model.n_edges, model.simplices) == (7, 4)


def test_a_saved_state_runs_like_the_one_in_memory(tmp_path):
    model = CompiledVoterModel(n=60, seed=1)
    model.run(300)
    write_complex(model.snapshot(), tmp_path / "a.json")
    one, other = (
        CompiledVoterModel(initial=initial, seed=2).run()
        for initial in (model.snapshot(), tmp_path / "a.json")
    )
    assert one.equals(other)
