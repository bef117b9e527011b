import json

import networkx as nx
import pytest

from asvm_mesa import read_complex

NETWORK = "007 7\n7 NA\n"


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("007,1\n7,-1\nNA,+1\n", ""),
        ("Voter;OPINION\r\n007;1\r\n7;0\r\nNA;1\r\n", "'1' became +1"),
        ("name\tparty\n007\tright\n7\tleft\nNA\tRight\n", "'right' became +1"),
    ],
)
def test_opinions_in_any_two_spellings(read, saved, table, said):
    complex = read(NETWORK, opinions=saved(table, "opinions.csv"))
    assert complex.opinions == {"007": 1, "7": -1, "NA": 1}
    assert said in read.notes if said else "opinions.csv" not in read.notes


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("007,1\n7,-1\n", "missing.*'NA'"),
        ("voter,opinion\n007,\n7,\n", "line 2.*'007' is missing"),
        ("7,1\nNA,-1\n", "missing.*'007'"),
        ("007,1\n7.0,-1\nNA,1\n", "line 2 has '7.0', which is not '7'"),
        ("007,yes\n7,NA\nNA,yes\n", "line 2.*missing for the voters '7'"),
        ("007,1\n7,-1\nNA,n/a\n", "line 3.*missing for the voters 'NA'"),
        ("007,yes\n7,no\nNA,?\n", "line 3.*'\\?' marks a missing"),
        ("007,1\n7,-1\nNA,#DIV/0!\n", "DIV.*marks a missing"),
        ("007,1\n7,-1\nNA,unsure\n", "unsure.*alone among numbers"),
        ("007,0.31\n7,-0.5\nNA,1\n", "3 values like 0.31 are a score"),
        ("007,1\n7,-1\nNA,1\n7,1\n", "line 4.*two opinions"),
    ],
)
def test_a_table_that_does_not_fit_names_the_voters(read, saved, table, message):
    with pytest.raises(ValueError, match=f"opinions.csv.*{message}"):
        read(NETWORK, opinions=saved(table, "opinions.csv"))


def test_an_accent_may_be_encoded_otherwise_than_in_the_network(read, saved):
    table = saved("Zoe\u0308,1\nbob,-1\n", "opinions.csv")
    assert read("Zo\xeb bob\n", opinions=table).opinions == {"Zo\xeb": 1, "bob": -1}


@pytest.mark.parametrize("first", [False, True])
def test_people_who_are_not_in_the_network_get_a_note(read, saved, first):
    rows = ["007,1\n7,-1\nNA,1\n", "bob,1\ncy,undecided\ndee,\n"]
    table = saved("".join(rows[::-1] if first else rows), "opinions.csv")
    assert read(NETWORK, opinions=table).opinions == {"007": 1, "7": -1, "NA": 1}
    assert "not in the network: 'bob', 'cy', 'dee'" in read.notes


@pytest.mark.parametrize(
    ("table", "field"),
    [
        ("age,Party,id\n31,left,1\n45,right,2\n52,left,3\n", "party"),
        ('# index, name, value, _pos\n1,ann,l,"0, 1"\n2,bob,r,"1, 1"\n3,cy,l,\n', "value"),
        ("# A survey\n#who age party\n1 31 left\n2 45 right\n3 52 left\n", "party"),
        ("id,code,opinion\n0,1,no\n1,2,yes\n2,3,no\n", None),
        ("1\t2BIO\tF\n2\t2BIO\tM\n3\tPC\tF\n", 3),
        ("id,class,sex\n1,2BIO,F\n2,2BIO,M\n3,PC,F\n", "3"),
        ("1\n2\n1\n", None),
        ("0\n-1\n1\n-1\n", None),
        ("# party\nleft\nright\nleft\nright\n", None),
        ("party\nleft\nright\nleft\n", None),
        ("Very much against\nVery much for\nVery much against\n", None),
        ({"ties": [[1, 2]], "people": [["id", "party"], [1, 0], [2, 1], [3, 0]]}, "party"),
    ],
)
def test_opinions_in_a_named_column_or_by_line(read, saved, table, field):
    for network, labels in [("1,2\n2,3\n", "123"), ("[[1, 2], [2, 3]]", [1, 2, 3])]:
        complex = read(network, opinions=saved(table, "labels.txt"), opinion_field=field)
        assert complex.opinions == dict(zip(labels, [-1, 1, -1], strict=True))


def test_bensons_hyperedges_with_their_labels(read, saved):
    labels = saved("1\n2\n2\n1\n", "node-labels-senate.txt")
    complex = read("1,2,3\n2,3,4\n", "hyperedges-senate.txt", opinions=labels)
    assert (len(complex.simplices), complex.opinions) == (2, {"1": -1, "2": 1, "3": 1, "4": -1})


@pytest.mark.parametrize(
    ("network", "table", "message"),
    [
        ("0 1\n1 2\n", "1\n2\n1\n", "'0'.*voters 1 to 3"),
        ("1 2\n2 3\n", "1\n\n2\n1\n", "line 2"),
        ("1 2\n2 3\n", "3\n1\n2\n1\n", "line 1.*header or an opinion"),
        ("1 2\n2 3\n", "\n1\n2\n1\n", "line 1"),
        ('[[1, "1"]]', "1,yes\n", "both 1 and '1'"),
    ],
)
def test_labels_that_would_go_to_the_wrong_voters_are_refused(read, saved, network, table, message):
    with pytest.raises(ValueError, match=message):
        read(network, opinions=saved(table, "labels.txt"))


@pytest.mark.parametrize("suffix", ["graphml", "gml", "gexf", "pajek"])
def test_a_named_node_attribute(tmp_path, suffix):
    graph, path = nx.Graph([("a", "b")]), tmp_path / "network"
    nx.set_node_attributes(graph, {"a": "-1", "b": "1"}, "value")
    getattr(nx, f"write_{suffix}")(graph, path)
    assert read_complex(path).opinions is None
    assert read_complex(path, opinion_field="Value").opinions == {"a": -1, "b": 1}
    with pytest.raises(ValueError, match=r"no node has the attribute 'party'.*'value'"):
        read_complex(path, opinion_field="party")


def test_a_number_that_fails_to_match_its_text_is_pointed_out(read):
    nodes = [{"node": "1", "attrs": {"opinion": 1}}]
    with pytest.raises(ValueError, match="the number 1 and the text '1'"):
        read(json.dumps({"nodes": nodes, "incidences": [{"edge": 0, "node": 1}]}))
