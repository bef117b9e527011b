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
        (hif([[1, 2]], metadata={"asvm_format": 3}), "version 3"),
        (hif([[1, None]]), "record 2"),
        ("// by me\n" + hif([[1, 2]]), "line 1.*JSON"),
        (hif([[1, 2]])[:-5], "line 1.*JSON"),
        ('{"nodes": [], "ties": []}', "not HIF"),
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


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["a.json", "a.graphml"])
def test_voters_that_we_saved_are_never_joined(tmp_path, name):
    complex = SimplicialComplex(edges=[("Zoe\u0308", "Zo\xeb")])
    write_complex(complex, tmp_path / name)
    assert read_complex(tmp_path / name) == complex


@pytest.mark.filterwarnings("ignore")
def test_xgis_own_json(read):
    network = xgi.Hypergraph([[1, 2, 3], [3, 4]])
    network.add_nodes_from((node, {"opinion": 1}) for node in range(1, 6))
    expected = SimplicialComplex("5", [("3", "4")], [("1", "2", "3")], dict.fromkeys("12345", 1))
    assert read(json.dumps(xgi.to_hypergraph_dict(network))) == expected


def test_the_json_of_hypergraphx_now_and_earlier(read):
    expected = SimplicialComplex([4], [], [(1, 2, 3)], dict.fromkeys([1, 2, 3, 4], -1))
    now = [
        {"hypergraph_type": "Hypergraph", "hypergraph_metadata": {"weighted": False}},
        *({"type": "node", "idx": node, "metadata": {"party": -1}} for node in range(1, 5)),
        {"type": "edge", "interaction": [1, 2, 3], "metadata": {}},
    ]
    earlier = [
        *({"type": "node", "name": node, "party": -1} for node in range(1, 5)),
        {"type": "edge", "name": [1, 2, 3], "weight": 2},
    ]
    for records in (now, list(map(json.dumps, earlier))):
        assert read(json.dumps(records), opinion_field="party") == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[[1, 2, 0.5]]", "strings or integers"),
        ("[[1, 2], 3]", "in a list"),
        ("[[0, 1, 0], [1, 0, 1], [0, 1, 0]]", "adjacency matrix"),
        ('[{"hypergraph_type": "DirectedHypergraph"}]', "directed"),
        ('{"edge-dict": {"0": [[1], [2]]}}', "strings or integers"),
        ("*Vertices 3 2\n*Edges\n1 3", "line 1.*two modes"),
        ("*Vertices 3\n*Edges\n1 4", "line 3.*from 1 to 3"),
        ("*Vertices 2\n*Edges\n1 2\n*Vertices 2", "line 4.*second network"),
        ("graph [\nnode [ id 1 _x 1 ]\n]\n]", "line 4.*not valid GML"),
        (
            '<graphml><graph>\n<node id="a"/><edge source="a" target="b"/></graph></graphml>',
            "line 2.*'b'",
        ),
        ("<graphml><graph>\n<hyperedge/></graph></graphml>", "line 2.*hyperedges"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "entity"),
        ("<html></html>", "neither GraphML nor GEXF"),
    ],
)
def test_a_faulty_document_is_refused_with_the_reason(read, content, message):
    with pytest.raises(ValueError, match=f"network.txt.*{message}"):
        read(content)


@pytest.mark.parametrize(
    "links",
    [
        "*Arcs\n*Edges\n1 2 1.5 c Blue\n2 3 1",
        "*edgeslist\n2 1 3",
        '*Edges :1 "kin"\n1 2\n*Edges :2 "work"\n3 2',
        "*Matrix\n0 1 0 0\n1 0 2 0\n0 2 0 0\n0 0 0 0",
        "*Edges\n1 2\n2 3\n*Partition class\n*Vertices 4\n1\n1\n2\n2",
    ],
)
def test_pajek(read, links):
    top = '% by me\n*Network a\n*Vertices 4\n 1 "Ann Lee" 0.1 0.2 0.5\n2 O\'Neil\n3 "cy"\n4 "dee"\n'
    expected = SimplicialComplex(["dee"], [("Ann Lee", "O'Neil"), ("O'Neil", "cy")])
    assert read(top + links, "a.net") == expected


def test_pajek_vertices_with_one_label_stay_apart(read):
    assert read('*Vertices 2\n1 "ann"\n2 "ann"\n*Edges\n1 2').edges == ((1, 2),)


GML = """Creator "graph-tool"
graph [ _name "two

lines # not a comment" # a "comment
  node [ id 0 label "a" _pos "1, 2" score NaN size 1e-05 _side 1 ]
  node [ id 1 label "b" score -Inf graphics [ fill "#ff0000" ] _side -1 ]
  edge [ source 0 target 1 key 0 weight nan ] edge [ source 0 target 1 key 0 ]
]"""
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="_side"><default>-1</default></key> <key id="d1" for="node" attr.type="vector_float"/>
  <graph edgedefault="undirected">
    <node id="a"><data key="_side">1</data><data key="d1">0x1p+0, 2</data></node> <node id="b"/>
    <edge source="a" target="b"/>
  </graph>
</graphml>"""
GEXF = """<?xml version="1.0"?>
<gexf xmlns="http://gexf.net/{0}" xmlns:viz="http://gexf.net/{0}/viz" version="{0}">
  <graph mode="dynamic" timeformat="dateTime" timerepresentation="timestamp">
    <attributes class="node" mode="dynamic">
      <attribute id="0" title="_side" type="byte"><default>-1</default></attribute>
      <attribute id="1" title="tags" type="listinteger"/>
    </attributes>
    <nodes>
      <node id="a" start="2020-01-01T00:00:00"><viz:color hex="#FF7700"/>
        <attvalues>
          <attvalue for="0" value="1" timestamp="2020-01-01T00:00:00"/>
          <attvalue for="1" value="[1, 2]" end="2021"/> <attvalue for="1" value="[]" start="2021"/>
        </attvalues>
      </node>
      <node id="b"><spells><spell start="2020-01-01T00:00:00"/></spells></node>
    </nodes>
    <edges><edge source="a" target="b" timestamps="&lt;[2020-01-01]&gt;" kind="x"/></edges>
  </graph>
</gexf>"""


@pytest.mark.parametrize(
    "content",
    [GML, GRAPHML, GEXF.format("1.2draft"), GEXF.format("1.3")],
    ids=lambda text: text[:5],
)
def test_valid_graph_files_that_networkx_refuses(read, content):
    expected = SimplicialComplex(edges=[("a", "b")], opinions={"a": 1, "b": -1})
    assert read(content, opinion_field="_side") == expected


def test_an_opinion_that_changes_with_time_is_refused(read):
    with pytest.raises(ValueError, match="opinion of 'a' is no number or label"):
        read(GEXF.format("1.3"), opinion_field="tags")


def test_simplices_outlive_a_conversion_to_gexf(tmp_path):
    write_complex(COMPLEX, tmp_path / "a.graphml")
    nx.write_gexf(nx.read_graphml(tmp_path / "a.graphml"), tmp_path / "a.gexf")
    assert read_complex(tmp_path / "a.gexf") == COMPLEX
