"""Ties of 0, memberships, contacts, adjacency lists, hMETIS and workbooks. ``/`` ends a line."""

import datetime
import sys

import networkx as nx
import pytest

from asvm_mesa import SimplicialComplex, read_complex


@pytest.mark.parametrize(
    "text",
    [
        "ego,alter,tie/a,b,1/a,c,0/b,c,1",
        "Source;Target;Weight/a;b;0,5/a;c;0,0/b;c;2",
        "who,whom,linked/ann,bob,TRUE/ann,cy,FALSE/bob,cy,TRUE",
        "from,to,time,tie/a,b,0,yes/a,c,0,no/b,c,1,yes",
        '"","Var1","Var2","Freq"/"1","a","a",0/"2","b","a",2/"3","c","a",0/"4","c","b",1',
        '"from" "to" "value"/"1" "a" "b" 1/"2" "a" "c" 0/"3" "b" "c" 1',
        "Pair,,Answer/ego,alter,tie/a,b,1/a,c,0/b,c,about 2",
        "i j w/1 2 1.0e+00/1 3 0.0e+00/2 3 1.0e+00/3 1 -0",
    ],
)
def test_a_tie_of_zero_is_no_edge(counts, read, text):
    assert counts(text) == (3, 2, 0)
    assert "as no edge" in read.notes


def test_a_voter_with_no_ties_stays(counts):
    assert counts("ego,alter,tie/a,b,1/a,c,0/b,c,0", columns="ego,alter") == (3, 1, 0)


@pytest.mark.parametrize(
    "text",
    [
        "ego,alter,time/a,b,0/a,c,0/b,c,1",
        "ego,alter,day/a,b,0/a,c,0/b,c,1",
        ",source,target/0,a,b/1,a,c/2,b,c",
        "edge,source,target/0,a,b/1,a,c/2,b,c",
        "ego,alter,tie/a,b,f/a,c,k/b,c,f",
        "a b 0/a c 20/b c 40",
        "% sym weighted/1 2 0/1 3 1/2 3 1",
    ],
)
def test_a_time_or_an_id_of_zero_is_an_edge(counts, text):
    assert counts(text) == (3, 3, 0)


@pytest.mark.parametrize(
    "text",
    [
        "edge,node/0,1/0,2/0,3/1,3/1,4",
        "node_id,hyperedge_id/1,1/3,2/2,1/4,2/3,1",
        "edge_uid,node_uid/0,1/0,2/0,3/1,3/1,4",
        "Person;Committee/ann;rules/bob;rules/cy;rules/cy;budget/dee;budget",
        "team,player,role/red,ann,captain/red,bob,wing/red,cy,wing/blue,cy,wing/blue,dee,captain",
        "event,name,date/e1,a,2020-01-01/e1,b,2020-01-01/e1,c,2020-01-01/e2,c,0/e2,d,0",
        "group,abgeordnete/x,ann/x,bob/x,cy/y,cy/y,dee",
        "group,member,weight/g,a,1/g,b,1/g,c,1/g,d,0/h,c,1/h,d,2",
        "# group member/g a/g b/g c/h c/h d",
        "Clubs in May//club,member/Zoe\u0308,ann/Zo\xeb,bob/Zo\xeb,cy/go,cy/go,dee",
    ],
)
def test_a_table_of_memberships(counts, text):
    assert counts(text) == (4, 4, 1)


def test_groups_with_nearly_the_same_name_get_a_note(counts, read):
    assert counts("team,person/red,ann/red,bob/Red,cy") == (3, 1, 0)
    assert "'red' and 'Red'" in read.notes


@pytest.mark.parametrize(
    ("text", "expected", "said"),
    [
        ("node1,node2,node3/a,b,NA/b,c,NA", (4, 5, 2), "read 'NA' as a voter's name"),
        ('name,friends/ann,"bob, cy"/bob,dee', (4, 2, 0), "line 2: read 'bob, cy' as one voter"),
        ("id,name/1,ann/2,bob/3,cy", (6, 3, 0), "a table of voters"),
    ],
)
def test_cells_that_may_be_no_voters_get_a_note(counts, read, text, expected, said):
    assert counts(text) == expected
    assert said in read.notes


def test_a_sheet_of_remarks_is_passed_over(read):
    assert read({"Read me": [["From our survey"]], "ties": [["a", "b"]]}).edges == (("a", "b"),)


def test_members_that_share_a_cell_are_refused(counts):
    with pytest.raises(ValueError, match="row of their own"):
        counts("group,members/red,ann;bob;cy/blue,cy;dee", delimiter=",")


@pytest.mark.parametrize(
    "text",
    [
        "20 1 2 A A/40 2 3 A B/60 1 2 A A",
        "31220\t1558\t1567\t3B\t3B/31220\t1567\t1570\t3B\t5A",
        "20\t1 2\tA A/40\t2 3\tA B",
        "0 1 2/20 2 3/60 1 2",
        "20 1 2 A A F M/40 2 3 A B M F/60 1 2 A A F M",
        "20 1 2 7 7/40 2 3 7 8/60 1 2 7 7",
        "5 ann bob/7 bob cy/9 ann bob",
        "2020-01-01 10:00,1,2/2020-01-01 10:05,2,3",
        "t i j Ci Cj/0 1 2 A A/20 2 3 A B",
    ],
)
def test_timed_contacts(counts, text):
    assert counts(text) == (3, 2, 0)


@pytest.mark.parametrize("write", [nx.write_adjlist, nx.write_multiline_adjlist])
@pytest.mark.parametrize("delimiter", [" ", ","])
def test_adjacency_lists_as_networkx_writes_them(tmp_path, write, delimiter):
    graph = nx.relabel_nodes(nx.karate_club_graph(), str)
    graph.add_node("alone")
    write(graph, tmp_path / "a.txt", delimiter=delimiter)
    assert read_complex(tmp_path / "a.txt") == SimplicialComplex(graph.nodes, graph.edges)


def test_an_adjacency_list_has_no_header_and_may_list_both_ends(counts, read):
    assert counts("source target/target source x/x target", "a.adjlist") == (3, 2, 0)
    assert not read.notes


@pytest.mark.parametrize(
    "text",
    [
        "% a comment/2 5/1 2 3/3 4",
        "2 5 1/9 1 2 3/7 3 4",
        "2 5 10/1 2 3/3 4/6/6/6/6/6",
        "2 5 11/9 1 2 3/7 3 4/6/6/6/6/6",
    ],
)
def test_hmetis_with_and_without_weights(read, text):
    expected = SimplicialComplex([5], [(3, 4)], [(1, 2, 3)])
    assert read(text.replace("/", "\n"), "a.hgr") == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 4/1 2 3/3 4", "3 lines, and 2"),
        ("2 4/1 2 3/0 4", "line 3.*voter 0"),
        ("1 2/a", "line 2"),
    ],
)
def test_faulty_hmetis(counts, text, message):
    with pytest.raises(ValueError, match=message):
        counts(text, "a.hgr")


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Who met"],
            [],
            ["Source", "Target", "Weight"],
            [1.0, 2, 0.5],
            [2, "Roe, Jo", 1],
            [1, 2, 0],
        ],
        [[], [None, 1, 2], [None, 2, "Roe, Jo"]],
        [["team", "member"], ["a", 1], ["a", 2], ["b", 2], ["b", "Roe, Jo"]],
        [["time", "i", "j"], [datetime.date(2020, 1, 1), 1, 2], [0, "2", "Roe,\nJo"]],
        [["source;target"], ["1;2"], ["2;Roe, Jo"]],
    ],
    ids=["edges", "margins", "memberships", "contacts", "one column"],
)
def test_a_sheet_is_read_as_any_table(read, rows):
    expected = SimplicialComplex(edges=[("1", "2"), ("2", "Roe, Jo")])
    assert read({"empty": [], "ties": rows}, "a.xlsx") == expected


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([["source", "target"], [], ["a", "b"], ["c"]], {}, "line 4.*missing"),
        ([[0, 1, 0], [1, 0, "=1"], [0, 1, 0]], {}, "line 2.*formula"),
        ([["a", "b"]], {"sheet": "other"}, "no sheet 'other'.*'ties'"),
        ([], {}, "empty"),
    ],
)
def test_a_faulty_sheet(read, rows, options, message):
    with pytest.raises(ValueError, match=message):
        read({"ties": rows}, "a.xlsx", **options)


def test_a_workbook_without_openpyxl_or_cut_short(saved, monkeypatch):
    path = saved({"ties": [["a", "b"]]}, "a.xlsx")
    with pytest.raises(ValueError, match="damaged"):
        read_complex(saved(path.read_bytes()[:-30], "b.xlsx"))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ValueError, match=r"\[xlsx\]"):
        read_complex(path)
