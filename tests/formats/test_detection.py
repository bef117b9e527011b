"""What each kind of file is read as. ``/`` ends a line; the counts are voters, edges, simplices."""

import pytest

from asvm_mesa import load_results, sweep
from asvm_mesa.cli import main
from asvm_mesa.formats.kinds import FORMATS

GEXF = '<gexf><graph><edges><edge source="a" target="b"></edge></edges></graph></gexf>'
GRAPHML = '<graphml><graph><edge source="a" target="b"></edge></graph></graphml>'
BANNER = "MatrixMarket matrix coordinate pattern symmetric"

SAMPLES = {
    "matrix": ("a.csv", '"V1","V2","V3","V4"/0,1,0,0/1,0,1,0/0,1,0,1/0,0,1,0', (4, 3, 0)),
    "people-by-groups": ("a.csv", ",chess,choir/ann,1,0/bob,1,1/cy,1,0/dee,0,1", (4, 4, 1)),
    "groups-by-people": ("a.csv", "club,ann,bob,cy,dee/chess,1,1,1,0/choir,0,1,0,1", (4, 4, 1)),
    "edges": ("a.csv", "ego,alter,tie/a,b,1/a,c,0/b,c,1", (3, 2, 0)),
    "groups": ("a.txt", "a b c/c d", (4, 4, 1)),
    "matrix-market": ("a.txt", f"%{BANNER}/4 4 5/2 1/3 1/3 2/4 2/4 3", (4, 5, 0)),
    "adjlist": ("a.adjlist", "ann bob cy/bob dee/cy/dee", (4, 3, 0)),
    "hmetis": ("a.hgr", "2 4/1 2 3/3 4", (4, 4, 1)),
    "memberships": ("a.csv", "edge,node/0,1/0,2/0,3/1,3/1,4", (4, 4, 1)),
    "contacts": ("a.dat", "20 1 2 A A/40 2 3 A B/60 1 2 A A", (3, 2, 0)),
    "json-groups": ("a.json", "[[1,2,3],[3,4]]", (4, 4, 1)),
    "xgi": ("a.json", '{"edge-dict": {"0": [1, 2, 3], "1": [3, 4]}}', (4, 4, 1)),
    "hypergraphx": ("a.json", '[{"type": "edge", "interaction": [1, 2, 3]}]', (3, 3, 1)),
    "node-link": ("a.json", '{"links": [{"source": 1, "target": 2}]}', (2, 1, 0)),
    "hif": ("a.json", '{"incidences": [{"edge": 0, "node": 1}]}', (1, 0, 0)),
    "pajek": ("a.net", "*Vertices 4/*Edges/1 2/2 3", (4, 2, 0)),
    "gml": ("a.gml", "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]", (2, 1, 0)),
    "gexf": ("a.gexf", GEXF, (2, 1, 0)),
    "graphml": ("a.graphml", GRAPHML, (2, 1, 0)),
    "benson": ("a-simplices.txt", "1/2/3/3/4", (4, 4, 1)),
}


@pytest.mark.parametrize("format", [each.name for each in FORMATS])
@pytest.mark.parametrize("named", [False, True], ids=["detected", "named"])
def test_info_says_what_a_file_was_read_as(saved, capsys, format, named):
    name, text, expected = SAMPLES[format]
    saved("3\n2\n", "a-nverts.txt")
    path = saved(text if text[0] == "<" else text.replace("/", "\n"), name)
    assert main(["info", str(path), *["--format", format] * named]) == 0
    facts = dict(line.split(":", 1) for line in capsys.readouterr().out.splitlines())
    assert facts["read as"].endswith(f"(--format {format})")
    said = tuple(int(facts[name].split()[0]) for name in ("voters", "edges", "simplices"))
    assert said == expected


@pytest.mark.parametrize("format", [each.name for each in FORMATS])
def test_the_wrong_format_gives_a_complex_or_a_message(read, format):
    for _, text, _ in [*SAMPLES.values(), ("", "# nothing", ()), ("", "[]", ())]:
        try:
            read(text.replace("/", "\n"), format=format)
        except ValueError as error:
            assert "network.txt" in str(error)


def test_the_format_overrides_the_name_and_the_shape(counts):
    assert counts("ann bob cy/bob dee/cy/dee", "a.adjlist", format="groups") == (4, 4, 1)
    assert counts("edge,node/0,1/0,2/0,3/1,3/1,4", format="edges") == (5, 5, 0)
    assert counts("2 4/1 2 3/3 4", format="hmetis") == (4, 4, 1)
    with pytest.raises(ValueError, match="did you mean 'matrix'"):
        counts("a b", format="matirx")


@pytest.mark.slow
def test_the_format_is_a_key_of_a_study(saved, tmp_path):
    path = saved("ann bob cy\nbob dee\ncy\ndee\n")
    study = {"parameters": {"initial": str(path)}, "reading": {"format": "adjlist"}}
    sweep(study, tmp_path / "out", workers=1, progress=False)
    assert load_results(tmp_path / "out")["n_edges"].tolist() == [3]


def test_an_option_that_does_not_apply_is_refused(counts):
    with pytest.raises(ValueError, match=r"--columns.*read as Pajek"):
        counts("*Vertices 2/*Edges/1 2", columns="1,2")
    with pytest.raises(ValueError, match=r"--sheet.*workbook"):
        counts("a b", sheet="edges")


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.net", "a b/b c", (3, 2, 0)),
        ("a.mtx", "1 2/2 3", (3, 2, 0)),
        ("a.txt", "0 1/1 2", (3, 2, 0)),
        ("a.txt", "2 3/1 2/1 3", (3, 3, 0)),
        ("a.txt", "0 1 0.5/1 2 1.5/2 0 1", (3, 3, 0)),
        ("a.txt", "0 1 2/3 0/1 2", (4, 4, 1)),
        ("a.txt", "ann bob cy/bob cy/cy ann", (3, 3, 1)),
        ("a.txt", "a b c/b d/c d/d b", (4, 5, 1)),
        ("a.txt", "paper pen/pen ink/ink paper", (3, 3, 0)),
        ("a.csv", "source,target,weight/0,1,2/1,0,3/2,3,1", (4, 2, 0)),
        ("a.txt", "pat tom team user/hal pat sue", (6, 9, 5)),
        ("a.csv", "u,v,t/0,1,5/2,0,3/1,2,0", (3, 3, 0)),
        ("a.csv", "v1,v2,v3/1,2,3/2,3,4/3,4,5", (5, 7, 3)),
        ("a.csv", "edge,source,target/0,a,b/1,b,c", (3, 2, 0)),
        ("a.csv", "source,target,group/a,b,g/b,c,g", (3, 2, 0)),
        ("a.csv", "team1,team2/ajax,psv/psv,az", (3, 2, 0)),
        ("a.csv", "team,opponent/ajax,psv/psv,az/az,rkc", (4, 3, 0)),
    ],
)
def test_edges_and_groups_that_resemble_another_kind_stay_what_they_are(
    counts, name, text, expected
):
    assert counts(text, name) == expected


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("graph g {/a -- b/}", "DOT"),
        ("c a comment/p edge 3 2/e 1 2/e 2 3", "DIMACS"),
        ("DL n=3/format = edgelist1/data:/1 2", "DL"),
        ("4 4/2 3/1 3/1 2 4/3", "METIS"),
    ],
)
def test_a_format_that_is_not_read_is_named(counts, text, name):
    with pytest.raises(ValueError, match=f"{name}.*not read"):
        counts(text)


def test_a_format_that_only_its_name_shows_is_refused_unless_columns_are_named(counts):
    with pytest.raises(ValueError, match=r"TGF.*not read"):
        counts("1 ann/2 bob/#/1 2", "a.tgf")
    with pytest.raises(ValueError, match=r"SIF.*not read"):
        counts("a pp b/b pd c", "a.sif")
    assert counts("a pp b/b pd c", "a.sif", columns="1,3") == (3, 2, 0)


def test_the_fence_of_a_markdown_block_is_no_voter(counts):
    with pytest.raises(ValueError, match="Markdown"):
        counts("```csv/a,b/b,c/```")
