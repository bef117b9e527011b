import gzip

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from asvm_mesa import SimplicialComplex, read_complex
from asvm_mesa.formats.text import read_text

CLEAN = 'Source,Target,Weight\nZoë,Ann Lee,3\nAnn Lee,NA,1\n007,7,2\n"Roe, Jo",7,5\n'
EDGES = [("Zoë", "Ann Lee"), ("Ann Lee", "NA"), ("007", "7"), ("Roe, Jo", "7")]

AS_PEOPLE_SAVE_IT = {
    "clean": CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";").replace("Roe;", "Roe,"),
    "tabs": CLEAN.replace(",", "\t").replace("Roe\t", "Roe,"),
    "title": "Contacts in May\n\n" + CLEAN,
    "upper case": CLEAN.replace("Source,Target,Weight", "SOURCE,TARGET,WEIGHT"),
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "weight first": 'w,target,source\n3,Zoë,Ann Lee\n1,Ann Lee,NA\n2,007,7\n5,"Roe, Jo",7',
    "quoted with spaces": 'Zoë "Ann Lee"\n"Ann Lee" NA\n007 7\n"Roe, Jo" 7\n',
}


@pytest.mark.parametrize("form", AS_PEOPLE_SAVE_IT)
def test_every_way_of_saving_gives_the_same_complex(read, form):
    assert read(AS_PEOPLE_SAVE_IT[form], "edges.csv") == SimplicialComplex(edges=EDGES)


@pytest.mark.parametrize(
    "content",
    [
        "# Undirected graph\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
        "% sym weighted\n% 2 3 3\n1 2 3 1262304000\n2 3 1 1262304020\n",
        "1 2 0.5\n2 3 1.5\n",
        "1 2 {'weight': 3}\n2 3 {}\n",
        "time,i,j\n3,1,2\n1,2,3\n",
    ],
    ids=["SNAP", "KONECT", "fractions", "NetworkX", "time first"],
)
def test_a_weight_or_time_is_no_voter(read, content):
    assert read(content) == SimplicialComplex(edges=[("1", "2"), ("2", "3")])


def test_three_whole_numbers_are_ambiguous_until_an_option_settles_it(read):
    with pytest.raises(ValueError, match=r"network.txt.*line 1.*--columns"):
        read("1 2 3\n2 3 4\n")
    assert len(read("1 2 3\n2 3 4\n", columns="1,2").edges) == 2
    assert len(read("1 2 3\n2 3 4\n", columns="all").simplices) == 2


def test_a_large_group_gives_all_its_pairs_and_triples(read):
    complex = read("a b c d e\na f\n")
    assert (len(complex.edges), len(complex.simplices)) == (11, 10)


def test_a_huge_group_is_refused_or_left_out(read):
    content = "a b c\n" + " ".join(f"v{i}" for i in range(5000))
    with pytest.raises(ValueError, match="--max-group-size"):
        read(content, columns="all")
    assert read(content, columns="all", max_group_size=10).simplices == (("a", "b", "c"),)
    assert "1 group of more than 10" in read.notes


def test_repeats_and_self_loops_are_dropped_with_a_count(read):
    assert len(read("a b\nb a\na b\nc c\nb c\n").edges) == 2
    assert "1 self-loop, 2 repeated edges" in read.notes


def test_another_code_page_needs_naming(read):
    content = "Source,Target\nАнна,Борис\n".encode("cp1251")
    with pytest.raises(ValueError, match=r"line 2.*--encoding"):
        read(content)
    assert set(read(content, encoding="cp1251").nodes) == {"Анна", "Борис"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("Source,Target\n", "no edges"),
        ("Source,Target\na,b\nc,\n", "line 3.*missing"),
        ("Source,Target\na,b\nRoe, Jo,c\n", "line 3.*quotes"),
        ('Source,Target\na,b\n"c,d\ne,f\n', "line 3"),
        ("who,whom,where\n1,2,3\n4,5,6\n", "--columns"),
        (b"PK\x03\x04\x14\x00", "workbook"),
        (gzip.compress(b"a b\n" * 100)[:-9], "cut short"),
        ("% bip unweighted\n1 1\n", "bipartite"),
    ],
)
def test_a_faulty_file_is_named_with_the_cause(read, content, message):
    with pytest.raises(ValueError, match=f"network.txt.*{message}"):
        read(content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ValueError, match=r"nowhere\.csv"):
        read_complex(tmp_path / "nowhere.csv")


@pytest.mark.slow
@settings(max_examples=500, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.binary(max_size=30) | st.text(' \t\n,;"#%.01ab{}<', max_size=30))
def test_any_content_gives_a_complex_or_a_message(read, content):
    try:
        complex = read(content)
    except ValueError as error:
        assert "network.txt" in str(error)
    else:
        assert complex.nodes


def test_labels_that_only_look_alike_are_kept_apart_with_a_warning(read):
    assert len(read("Source,Target\nAnn Lee,bob\nAnn\xa0Lee,cy\n").nodes) == 4
    assert r"'Ann\xa0Lee'" in read.notes


@pytest.mark.parametrize(
    ("one", "other"), [("cy", "CY"), ("cy", "ｃｙ"), ("Cy Jr.", "Cy Jr"), ("7", "7.0")]
)
def test_names_that_are_nearly_the_same_stay_two_voters_with_a_note(read, one, other):
    assert len(read(f"Source,Target\n{one},ann\n{other},bob\n").nodes) == 4
    assert f"{one!r} and {other!r}" in read.notes


def test_two_spellings_of_an_accent_are_one_voter(read):
    assert read("Zoe\u0308 ann\nZo\xeb bob\n").nodes == ("Zo\xeb", "ann", "bob")
    assert read('[["Zoe\u0308", "ann"], ["Zo\xeb", "bob"]]').nodes == ("Zo\xeb", "ann", "bob")
    assert read("Zoe\u0308 ann\n").nodes == ("Zoe\u0308", "ann")


@pytest.mark.parametrize(
    "text",
    ["Name,Friend/ann,bob/bob,cy", "wer,wen,gewicht/ann,bob,2/bob,cy,1", "node neighbor/a b/b c"],
)
def test_a_header_above_names_is_no_edge(counts, text):
    assert counts(text, columns="1,2") == (3, 2, 0)


def test_a_caller_without_the_option_gets_no_advice_on_encodings(saved):
    with pytest.raises(ValueError, match=r"save it as UTF-8$"):
        read_text(saved("Анна".encode("cp1251")), offer_encoding=False)
    with pytest.warns(match=r"Windows-1252.*save it as UTF-8$"):
        assert read_text(saved("Zoë".encode("cp1252")), offer_encoding=False) == "Zoë"
