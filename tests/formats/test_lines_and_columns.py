"""Comments, headers, totals and columns, judged by their content. ``/`` ends a line."""

import pytest

from asvm_mesa import SimplicialComplex


def edges(text):
    return SimplicialComplex(edges=[pair.split("-") for pair in text.split("/")])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("#x #y {}/#x a {}/a b {'weight': 0}/%z w {}", "#x-#y/#x-a/a-b/%z-w"),
        ("#x #y {}", "#x-#y"),
        ("#x,#y/#y,#z", "#x-#y/#y-#z"),
        ('source target {}/"a b,c {}', 'source-target/"a-b,c'),
        ("Ann Lee\tRoe, Jo\t{}", "Ann Lee-Roe, Jo"),
        ("# by me/a, b, {}/b, c, {}", "a-b/b-c"),
        ("Source,Target/#x,#y/#y,#z/#z,#x", "#x-#y/#y-#z/#z-#x"),
        ("# tags/a #x/#x b/#y a", "a-#x/#x-b/#y-a"),
        ("from,to/a,# of/# of,b", "a-# of/# of-b"),
        ('from,to,text/a,b,"one/#two/% three, four"/# a remark/b,c,five', "a-b/b-c"),
        ("#source,target/a,b/b,c", "a-b/b-c"),
        ("# Nodes: 3 Edges: 2/1 2/2 3", "1-2/2-3"),
        ("% sym unweighted/% 2 3 3/1 2 1/2 3 1", "1-2/2-3"),
        ("a,b/c,d/d,e/e,c", "a-b/c-d/d-e/e-c"),
        ("#source,target/a,#x/b,#x", "a-#x/b-#x"),
        ("0 1/1 2", "0-1/1-2"),
        ("source,target,sold_by,flown_by/1,2,AA,BA/2,3,AA,AA", "1-2/2-3"),
        ("from,to,from_name,to_name/1,2,a,b/2,3,b,c", "1-2/2-3"),
    ],
)
def test_read_without_a_note(read, text, expected):
    assert read(text.replace("/", "\n")) == edges(expected)
    assert not read.notes


def test_networkx_names_the_nodes_of_a_grid_by_tuples(read):
    assert read("(0, 0) (0, 1) {}\n(0, 1) a {}\n") == edges("(0, 0)-(0, 1)/(0, 1)-a")


@pytest.mark.parametrize(
    ("text", "expected", "said"),
    [
        ("a b/#a c/b c", "a-b/b-c", "line 2: skipped 1 comment"),
        ("a b/# a c/b c", "a-b/b-c", "line 2: skipped 1 comment"),
        ("a b {}/# d e {}/b c {}", "a-b/b-c", "line 2: skipped 1 comment"),
        ("1,2/%7,3/2,3/#x,y", "1-2/2-3", "line 2: skipped 2 comments"),
        ("#nodes 3/1 2/2 3", "1-2/2-3", "line 1: skipped 1 comment"),
        ("from,to,colour/a,b,#f00/#a,c,#f00/b,c,#0f0", "a-b/b-c", "line 3: skipped 1 comment"),
        ("0,1/a,b/b,c", "a-b/b-c", "took ['0', '1'] as the header"),
        (",0,1/0,5,6/1,6,7/2,7,8", "5-6/6-7/7-8", "as the header"),
        ("0,1/NO,SE/SE,DK/DK,FI", "NO-SE/SE-DK/DK-FI", "took ['0', '1'] as the header"),
        ("Column1,Column2/Source,Target/a,b/b,c", "a-b/b-c", "skipped 1 line above the header"),
        ("wer,was/a,1/b,2", "a-1/b-2", "as the header"),
        ("from,to,weight/a,b,2/b,c,3/Total,,5", "a-b/b-c", "line 4: skipped ['Total', '', '5']"),
        ("from;to;weight/a;b;2,5/b;c;3/Yhteensä;;5,5", "a-b/b-c", "totals"),
        ("from,to,weight/a,b,2/b,c,3/,,5", "a-b/b-c", "totals"),
        ("from,to,weight/a,b,2/b,c,3/Total,-,5", "a-b/b-c", "totals"),
        ("from,to,weight/a,b,2/b,c,3/Total,Total,5", "a-b/b-c", "totals"),
        ("from,to,weight/a,b,2/b,c,3/Yhteensä,NA,5", "a-b/b-c", "totals"),
        ("from,to,weight/a,b,2/b,c,3/c,c,5", "a-b/b-c", "1 self-loop"),
        ("from,to/a,b/b,NA", "a-b/b-NA", "read 'NA' as a voter's name"),
        ("a b 2/b c 3/TOTAL 5", "a-b/b-c", "totals"),
        ("source,target,x,y/2001,2002,a,b/2002,2003,b,c", "2001-2002/2002-2003", "like a time"),
        ("a,1990/b,1995", "a-1990/b-1995", "column 2 as voters, though '1990'"),
        ("name,from,to/a,1990,1995/b,1995,1999", "1990-1995/1995-1999", "like a time"),
    ],
)
def test_read_with_a_note(read, text, expected, said):
    assert read(text.replace("/", "\n")) == edges(expected)
    assert said in read.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Old Mill Town Gate {}/a b {}", "line 1.*NetworkX wrote two names"),
        ("a b 1.0/Old Mill b 2.0", "if a name holds a space"),
        ("#run.py/# GMT now/# /Old Mill a/a", "NetworkX gives each voter one line"),
        ("1 2 {}/#1 3 {}/2 3 {}", "line 2.*--hashtags"),
        ("tag,user/#x,a/#y,a", "line 2.*--hashtags"),
        ("#x a b/#x a/a c", "line 1.*--hashtags"),
        ("de,vers/P1,P2/P2,P3/P3,P1", "--header 1"),
        ("from,to,weight/a,b,2/b,c,3/d,,4", "line 4.*missing"),
        ("who,whom,from,to/a,b,1,3/b,c,1,2", "--columns 1,2 .*--columns 3,4"),
        ("x,y,from,to/1,2,2020-01-01,2020-02-01/2,3,2020-01-05,2020-03-01", "--columns 1,2"),
        (",chess,choir,Total/a,1,0,1/b,0,1,1/c,1,0,1/d,1,0,1", "holds totals"),
        ("V1,V2,V3/a,b,7/b,c,9", "--columns 1,2"),
        ("begin,finish,x,y/1,1,11,2/2,2,2,5/4,4,5,11", "--columns 3,4"),
    ],
)
def test_what_can_mean_two_things_stops(counts, text, message):
    with pytest.raises(ValueError, match=message):
        counts(text)


def test_a_foreign_header_above_a_column_that_is_mostly_numbers(counts):
    text = "maître,lien,chose/a,100,b/a,50,c/b,filiale,c/c,100,d"
    assert counts(text, columns="1,3") == (4, 4, 0)
    with pytest.raises(ValueError, match="--columns 1,3"):
        counts(text)


@pytest.mark.parametrize(
    ("text", "doubted"),
    [
        ("Old Mill ann/ann bob", True),
        ("ann bob cy/ann bob/bob cy", False),
        ('"Old Mill" ann bob/bob cy', False),
        ("ann,bob,cy/cy,dee", False),
    ],
)
def test_a_group_that_may_hold_a_name_with_a_space_gets_a_note(counts, read, text, doubted):
    assert counts(text)[2] == 1
    assert ("may be one name" in read.notes) == doubted


def test_a_hashtag_has_an_opinion(read, saved):
    votes = saved("#tag,opinion\n#x,1\na,-1\n# a remark\n", "votes.csv")
    assert read("a #x\n", opinions=votes).opinions == {"a": -1, "#x": 1}
