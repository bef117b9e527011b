"""What igraph, yEd, Pajek, D3 and others write is read as they meant it."""

import json

import networkx as nx
import pytest

from asvm_mesa import SimplicialComplex

PATH = SimplicialComplex(edges=[("a", "b"), ("b", "c")])

IGRAPH_GML = """Creator "igraph version 1.0.0"
Version 1
graph
[
  directed 0
  node [ id 0 name "1" ] node [ id 1 name "2" ] node [ id 2 name "0" ]
  node [ id 3 name "Zoë &quot;Z&quot;" ]
  edge [ source 1 target 0 ] edge [ source 2 target 1 ]
]"""
IGRAPH_GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="v_name" for="node" attr.name="name" attr.type="string"/>
<graph id="G" edgedefault="undirected">
<node id="n0"><data key="v_name">1</data></node><node id="n1"><data key="v_name">2</data></node>
<node id="n2"><data key="v_name">0</data></node>
<node id="n3"><data key="v_name">Zoë &quot;Z&quot;</data></node>
<edge source="n0" target="n1"/><edge source="n1" target="n2"/></graph></graphml>"""
IGRAPH_PAJEK = '*Vertices 4\n1 "1"\n2 "2"\n3 "0"\n4 "Zoë &#34;Z&#34;"\n*Edges\n1 2\n2 3\n'

# Graph.from_networkx keeps the names in an attribute of its own.
CONVERTED = [
    IGRAPH_GML.replace("name", "igraphnxname"),
    IGRAPH_GRAPHML.replace("v_name", "v__nx_name").replace('"name"', '"_nx_name"'),
]


@pytest.mark.parametrize(
    "text", [IGRAPH_GML, IGRAPH_GRAPHML, IGRAPH_PAJEK, *CONVERTED], ids=lambda at: at[:8]
)
def test_opinions_reach_igraphs_voters_by_name(read, saved, text):
    votes = saved('name,opinion\n0,-1\n1,-1\n2,1\n"Zoë ""Z""",-1\n', "votes.csv")
    held = {"0": -1, "1": -1, "2": 1, 'Zoë "Z"': -1}
    assert read(text, opinions=votes) == SimplicialComplex(held, [("1", "2"), ("2", "0")], (), held)


def test_igraphs_voters_with_one_name_stay_apart(read):
    assert read(IGRAPH_GML.replace('"2"', '"1"')).nodes == (0, 1, 2, 3)
    assert "named by id" in read.notes


def test_names_from_an_unknown_writer_are_pointed_out(read):
    assert read(IGRAPH_GML.replace("igraph version", "mine")).nodes == (0, 1, 2, 3)
    assert "named by id" in read.notes


@pytest.mark.parametrize("generate", [nx.generate_gml, nx.generate_graphml])
def test_a_name_is_just_an_attribute_to_networkx(read, generate):
    graph = PATH.to_networkx()
    nx.set_node_attributes(graph, {"a": "b", "b": "c", "c": "a"}, "name")
    assert read("\n".join(generate(graph))) == PATH


def graphml(body):
    spaces = 'xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:y"'
    edges = '<edge source="a" target="b"/><edge source="b" target="c"/>'
    return f'<graphml {spaces}><graph><node id="a"/>{body}{edges}</graph></graphml>'


def test_a_group_node_of_yed_is_no_voter(read):
    box = (
        '<node id="g" yfiles.foldertype="group"><graph><node id="b"/><node id="c"/></graph></node>'
    )
    assert read(graphml(box)) == PATH
    assert "1 node that only enclosed others" in read.notes
    with pytest.raises(ValueError, match="ends at 'g'"):
        read(graphml(box + '<edge source="a" target="g"/>'))


@pytest.mark.parametrize(
    "foreign",
    [
        '<y:node id="x"/><y:edge source="a" target="c"/><y:graph/>',
        '<node xmlns="urn:other" id="x"/>',
        '<y:layout><node id="x"/></y:layout>',
        '<data key="d"><node id="x"/></data>',
        '<undeclared:node id="x"/>',
    ],
)
def test_an_element_of_another_namespace_is_no_voter(read, foreign):
    assert read(graphml(f'<node id="b"/>{foreign}<node id="c"/>')) == PATH


@pytest.mark.parametrize(
    ("links", "merged"),
    [
        ('*Edges :1 "likes"/1 2/*Edges :2 "dislikes"/2 3', True),
        ("*Edges/1: 1 2/2: 2 3", True),
        ('*Edges :1 "likes"/*Edges :2 "dislikes"/*Edges/2: 1 2/2: 2 3', False),
        ("*Edges/1 2/*Edgeslist/2 3", False),
    ],
)
def test_pajek_with_a_description_and_relations(read, links, merged):
    top = '*Network "n"/*Description "of three"/in two lines/*Vertices 3/1 "a"/2 "b"/3 "c"/'
    assert read((top + links).replace("/", "\n")) == PATH
    assert ("merged its 2 relations" in read.notes) == merged


@pytest.mark.parametrize(
    "rows", ["  4  4  2/2\t1\t1e0/ 3   2  -2.5E-1", "4\t4 2/2\t\t1 1/\t3\xa02\t1 "]
)
def test_matrix_market_with_any_blank_space(counts, rows):
    assert counts(f"%%MatrixMarket\tmatrix coordinate  real symmetric/%/{rows}") == (4, 2, 0)


def node_link(nodes, ends, **more):
    links = [{"source": source, "target": target, "value": 1} for source, target in ends]
    return json.dumps({"nodes": nodes, "links": links, **more})


IDS, NAMES = ([{key: name} for name in "abc"] for key in ("id", "name"))


@pytest.mark.parametrize(
    "text",
    [
        node_link(IDS, ["ab", "bc"]),
        node_link(IDS, [(0, 1), (1, 2)]),
        node_link(NAMES, [(0, 1), (1, 2)]),
        node_link(NAMES, ["ab", "bc"]),
        node_link(list("abc"), ["ab", "bc"]),
        node_link(IDS, [IDS[:2], IDS[1:]]),
        node_link(IDS, ["ab", "bc"]).replace("links", "edges"),
    ],
)
def test_node_link_json_by_id_place_or_name(read, text):
    assert read(text) == PATH


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (node_link(IDS, ["ab"], directed=True), "--ignore-direction"),
        (node_link(IDS, ["ax"]), "ends at 'x'"),
        (node_link(NAMES, [(1, 3)]), "ends at 3"),
        (node_link([{"id": "1"}, {"id": "2"}, {"id": "0"}], [(0, 1)]), "ends at 0"),
        (node_link([{"name": 1}, {"name": 2}, {"name": 3}], [(1, 2)]), "names or places"),
        (node_link(IDS + IDS, []), "same 'id'"),
        (node_link(IDS, [("a", None)]), "not None"),
        ('{"nodes": [1, 2], "edges": [{"from": 1, "to": 2}]}', "needs a 'source'"),
        ('{"nodes": [], "links": []}', "must have a list"),
    ],
)
def test_faulty_node_link_json(read, text, message):
    with pytest.raises(ValueError, match=f"network.txt.*{message}"):
        read(text)
