"""Groups of more than three voters, and more than two opinions, in files and in ``asvm info``."""

import json
from itertools import combinations

import networkx as nx
import pytest
import xgi

from asvm_mesa import SimplicialComplex, read_complex, write_complex
from asvm_mesa.cli import main
from asvm_mesa.topology import cliques

GROUPS = [("a", "b", "c", "d", "e"), ("a", "b", "f", "g"), ("f", "g", "h"), ("h", "i")]
NAMES = ["a.json", "a.graphml"]
PATH = "1 2\n2 3\n3 4\n"

LISTINGS = {
    "groups.txt": "a b c d e\na b f g\nf g h\nh i\n",
    "memberships.csv": "group,member\n"
    + "".join(f"{at},{voter}\n" for at, group in enumerate(GROUPS) for voter in group),
    "lists.json": json.dumps(GROUPS),
    "xgi.json": json.dumps({"edge-dict": dict(enumerate(GROUPS))}),
    "hypergraphx.json": json.dumps([{"type": "edge", "interaction": each} for each in GROUPS]),
    "hif.json": json.dumps(xgi.to_hif_dict(xgi.Hypergraph(list(map(list, GROUPS))))),
}


def info(capsys, *arguments):
    assert main(["info", *map(str, arguments)]) == 0
    lines = capsys.readouterr().out.splitlines()
    return {name: value.strip() for name, value in (line.split(":", 1) for line in lines)}


@pytest.mark.parametrize("name", LISTINGS)
def test_every_reader_keeps_larger_groups_and_gives_their_triples(read, name):
    complex = read(LISTINGS[name], name)
    assert set(complex.groups) == set(GROUPS[:2])
    assert set(complex.simplices) == {face for each in GROUPS for face in combinations(each, 3)}


def test_numbered_groups_stay_whole(read, saved):
    saved("4\n2\n", "a-nverts.txt")
    assert read("1\n2\n3\n4\n4\n5\n", "a-simplices.txt").groups == ((1, 2, 3, 4),)
    assert read("2 5\n1 2 3 4\n4 5\n", "a.hgr").groups == ((1, 2, 3, 4),)


@pytest.mark.parametrize("name", NAMES)
def test_written_groups_come_back_as_listed(tmp_path, name):
    complex = SimplicialComplex(groups=[*GROUPS, GROUPS[0][:4], (1, "1", (0, 1), "a")])
    write_complex(complex, tmp_path / name)
    back = read_complex(tmp_path / name)
    assert (back, back.groups) == (complex, complex.groups)


@pytest.mark.parametrize("size", [5, 30])
def test_xgi_opens_our_groups_whole(tmp_path, size):
    write_complex(SimplicialComplex(groups=[range(size)]), tmp_path / "a.json")
    members = xgi.read_hif(tmp_path / "a.json").edges.members()
    assert max(members, key=len) == set(range(size))


def test_a_group_that_lost_an_edge_in_another_program_is_dropped(tmp_path):
    write_complex(SimplicialComplex(groups=[["a", "b", "c", "d"]]), tmp_path / "a.graphml")
    graph = nx.read_graphml(tmp_path / "a.graphml")
    graph.remove_edge("c", "d")
    nx.write_gexf(graph, tmp_path / "a.gexf")
    with pytest.warns(match="dropped 3 groups"):
        complex = read_complex(tmp_path / "a.gexf")
    assert (complex.groups, complex.simplices) == ((), (("a", "b", "c"), ("a", "b", "d")))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("held", "count"), [((0, 1, 2), 3), ((0, 1, 1), 3), ((1, 1, 1), 3), ((200, 7, 7), 300)]
)
def test_the_number_of_opinions_survives_even_if_some_have_died_out(tmp_path, name, held, count):
    complex = SimplicialComplex(
        "abc", opinions=dict(zip("abc", held, strict=True)), n_opinions=count
    )
    write_complex(complex, tmp_path / name)
    assert read_complex(tmp_path / name) == complex


@pytest.mark.parametrize("held", [(0, 1), (1, 1)])
def test_the_last_opinions_are_no_camps_once_the_graphs_attributes_are_lost(tmp_path, held):
    opinions = dict(zip("ab", held, strict=True))
    complex = SimplicialComplex(edges=[("a", "b")], opinions=opinions, n_opinions=5)
    write_complex(complex, tmp_path / "a.graphml")
    nx.write_gexf(nx.read_graphml(tmp_path / "a.graphml"), tmp_path / "a.gexf")
    assert read_complex(tmp_path / "a.gexf") == complex


def test_other_libraries_carry_the_number_of_opinions(tmp_path, read):
    complex = SimplicialComplex(edges=[("a", "b")], opinions={"a": 0, "b": 3}, n_opinions=5)
    assert read("\n".join(nx.generate_gml(complex.to_networkx()))) == complex
    assert read(json.dumps(nx.node_link_data(complex.to_networkx(), edges="links"))) == complex
    assert read(json.dumps(xgi.to_hif_dict(complex.to_xgi()))) == complex


@pytest.mark.parametrize(("opinions", "version"), [((1, -1), 1), ((0, 2), 2)])
def test_hif_gets_the_lowest_version_that_holds_it(tmp_path, opinions, version):
    held = dict(zip("abcd", opinions * 2, strict=True))
    write_complex(SimplicialComplex(groups=[tuple("abcd")], opinions=held), tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_text())["metadata"]["asvm_format"] == version


@pytest.mark.parametrize(
    ("table", "expected", "said"),
    [
        ("1,red/2,Green/3,blue/4,green", [2, 1, 0, 1], "'Green' is 1 (2 voters)"),
        ("1,10/2,9/3,-1/4,10.0", [2, 1, 0, 2], "'-1' is 0 (1 voter)"),
        ("1,0/2,1/3,2/4,0", [0, 1, 2, 0], "read 3 opinions"),
        ("1,yes/2,no/3,yse/4,yes", [1, 0, 2, 1], "'yse' is 2 (1 voter)"),
        ("red/green/blue/green", [2, 1, 0, 1], "read 3 opinions"),
        ("party/red/green/blue/green", [2, 1, 0, 1], "took 'party' as the header"),
        ("very red/a bit green/Blue, dark/a bit green", [2, 0, 1, 0], "read 3 opinions"),
        ("3/1/2/1", [2, 0, 1, 0], "read 3 opinions"),
    ],
)
def test_more_than_two_labels_are_numbered_and_shown(read, saved, table, expected, said):
    complex = read(PATH, opinions=saved(table.replace("/", "\n"), "votes.csv"))
    assert (list(complex.opinions.values()), complex.n_opinions) == (expected, 3)
    assert said in read.notes


def test_a_slip_among_many_labels_is_among_those_shown(read, saved):
    labels = [f"party{at % 20}" for at in range(60)] + ["prty7"]
    table = saved("".join(f"v{at},{label}\n" for at, label in enumerate(labels)), "votes.csv")
    assert read("".join(f"v{at} v{at + 1}\n" for at in range(60)), opinions=table).n_opinions == 21
    assert "'prty7' is 20 (1 voter)" in read.notes


def test_a_short_scale_is_read_and_a_score_is_not(read, saved):
    def with_levels(levels):
        rows = "".join(f"v{at},{at % levels / levels}\n" for at in range(100))
        network = "".join(f"v{at} v{at + 1}\n" for at in range(99))
        return read(network, opinions=saved(rows, "votes.csv"))

    assert with_levels(4).n_opinions == 4
    with pytest.raises(ValueError, match=r"20 values.*a score"):
        with_levels(20)


def test_plus_and_minus_are_two_camps(read, saved):
    held = read(PATH, opinions=saved("1,+\n2,-\n3,+\n4,-\n", "votes.csv")).opinions
    assert held["1"] == held["3"] == -held["2"] == -held["4"]


@pytest.mark.parametrize("mark", ["?", ".", "missing", "NA", "n.a.", "#VALUE!"])
def test_no_answer_is_not_the_other_camp(read, saved, mark):
    with pytest.raises(ValueError, match="marks a missing one"):
        read(PATH, opinions=saved(f"1,yes\n2,{mark}\n3,yes\n4,yes\n", "votes.csv"))


def test_info_names_the_flags_that_a_file_needs(saved, capsys, monkeypatch):
    path = saved(LISTINGS["groups.txt"])
    facts = info(
        capsys,
        path,
        "--opinions",
        saved("".join(f"{v},{at % 3}\n" for at, v in enumerate("abcdefghi")), "votes.csv"),
    )
    assert facts["larger groups"] == "1 of 4, 1 of 5 voters"
    assert facts["group size"].startswith("--group-size 5 keeps them whole")
    assert facts["opinions"] == "3 hold 0, 3 hold 1, 3 hold 2; a run needs --n-opinions 3"
    facts = info(
        capsys, saved(json.dumps([[*range(9)], [*range(1, 13)], [0, 20, 21, 22]]), "b.json")
    )
    assert facts["larger groups"] == "1 of 4, 2 of 9 to 12 voters"
    assert facts["group size"].startswith("--group-size 8 is the most")
    monkeypatch.setattr(cliques, "MAX_CLIQUES", 6)  # the file has six of four, and one of five
    assert "4 is the most that a run with so many cliques" in info(capsys, path)["group size"]
    assert "group size" not in info(capsys, saved("a b c\nc d\n"))
