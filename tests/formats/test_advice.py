"""Every option that a message suggests is followed, and must give the network that it promises."""

import ast
import re
import shlex
import sys
import warnings
from pathlib import Path

import pytest

from asvm_mesa import formats, read_complex
from asvm_mesa.cli import main
from asvm_mesa.formats import messages

ADVICE = re.compile(r"(--[a-z-]+(?: [^ (]+)*) \(([a-z_]+=[^)]+)\)")

PATH = "/".join(f"{i} {i + 1}" for i in range(1, 12))
ARCS = "graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]"
HUGE = "a b c/" + " ".join(f"v{i}" for i in range(400))
SHEETS = {"ties": [["a", "b"]], "more ties": [["a", "b"], ["b", "c"]]}

# A file, in which / ends a line, and the voters, edges and simplices that each advice must give.
CASES = [
    ("1 2 3/2 3 4", {"--columns 1,2": (3, 2, 0), "--columns all": (4, 5, 2)}),
    (",1,2,7/,2,3,7", {"--columns 2,3": (3, 2, 0), "--columns all": (4, 5, 2)}),
    ("25 1 2/47 2 3/63 1 2", {"--columns 2,3": (3, 2, 0), "--columns all": (6, 8, 3)}),
    ("7 a b c/8 c d", {"--columns 2,3,4": (4, 4, 1), "--columns all": (6, 9, 5)}),
    ("a likes b/b likes c/c likes d", {"--columns 1,3": (4, 3, 0), "--columns all": (5, 7, 3)}),
    (
        "1 2 1/1 3 0/1 4 0/2 3 1/2 4 0/3 4 0",
        {
            "--columns 1,2 --weight 3": (4, 2, 0),
            "--columns 1,2": (4, 6, 0),
            "--columns all": (5, 10, 5),
        },
    ),
    (
        "0 1 5/2 0 3/1 2 0",
        {
            "--columns 1,2": (3, 3, 0),
            "--columns 1,2 --weight 3": (3, 2, 0),
            "--columns all": (5, 7, 3),
            "--format matrix --ignore-direction": (3, 3, 0),
        },
    ),
    ("1 2 3/3 4", {"--columns 1,2": (4, 2, 0)}),
    ("where,who,whom/9,1,2/9,2,3/8,3,4", {"--columns 2,3": (4, 3, 0)}),
    ("a,b,c,time/1,2,3,0/2,3,4,5", {"--columns 1,2": (3, 2, 0), "--columns 1,2,3": (4, 5, 2)}),
    ("a,b/1,2/2,3", {"--header 0": (5, 3, 0)}),
    ("Some friends of mine/1 2/2 3", {"--header 0": (7, 8, 4)}),
    ("Some friends of mine/wer wen/a b/b c", {"--header 0": (9, 9, 4), "--header 2": (3, 2, 0)}),
    ("wer wen/1 a b/2 b c", {"--header 0": (7, 7, 2), "--header 1": (3, 2, 0)}),
    (
        "V1,V2,V3/1,2,7/2,3,8/3,4,7/4,1,9",
        {"--columns 1,2": (4, 4, 0), "--columns 1,2,3": (7, 12, 4)},
    ),
    (
        "Column1,Column2,Column3/a,b,friend/b,c,foe",
        {"--columns 1,2": (3, 2, 0), "--columns 1,2,3": (5, 6, 2)},
    ),
    (
        ",V1,V2/a,1,0/b,1,1/c,1,0/d,0,1",
        {
            "--format people-by-groups": (4, 4, 1),
            "--format groups-by-people": (2, 1, 0),
            "--columns 2,3": (2, 1, 0),
        },
    ),
    (
        "name,chess,choir/a,2,1/b,1,3/c,1,2",
        {
            "--format people-by-groups": (3, 3, 1),
            "--format groups-by-people": (2, 1, 0),
            "--columns 2,3": (3, 2, 0),
        },
    ),
    ("Old Mill ann/bob Old Mill/Old Mill cy/ann bob", {"--format groups": (5, 8, 3)}),
    ("1 0/2 0/3 0/3 1/4 1", {"--format memberships --columns 2,1": (4, 4, 1)}),
    ("a #x/b #x/#y c", {"--hashtags": (5, 3, 0), "--no-hashtags": (3, 2, 0)}),
    ("a:b/b:c", {"--delimiter :": (3, 2, 0)}),
    ("a\tb/b c/c\td", {"--delimiter space": (4, 3, 0)}),
    ("wer,wen/a,b/b,c/c,a", {"--header 1": (3, 3, 0), "--header 0": (5, 4, 0)}),
    ("wer,wen/a,b/b,c", {"--header 1": (3, 2, 0)}),
    ("0,1/1,2/2,3/3,1", {"--header 1": (3, 3, 0)}),
    ("a,b/#x,b/b,c", {"--hashtags": (4, 3, 0), "--no-hashtags": (3, 2, 0)}),
    (
        "who,whom,from,to/a,b,1990,1995/b,c,1992,1999",
        {"--columns 1,2": (3, 2, 0), "--columns 3,4": (4, 2, 0)},
    ),
    ("begin,finish,x,y/0.1,0.1,11,2/0.2,0.2,2,5/0.4,0.4,5,7", {"--columns 3,4": (4, 3, 0)}),
    (
        "a 0/b 0/c 0/c 1/d 1",
        {"--columns 1,2": (6, 5, 0), "--format memberships --columns 2,1": (4, 4, 1)},
    ),
    (",x,y/a,1,0/b,1,1/c,1,0", {"--format groups-by-people": (2, 1, 0)}),
    (
        "1 0 0/1 1 0/1 0 0/0 1 1",
        {"--format people-by-groups": (4, 4, 1), "--format groups-by-people": (3, 2, 0)},
    ),
    (
        "nr,schach,chor/1,1,0/2,1,1/3,1,0/4,0,1",
        {
            "--format people-by-groups": (4, 4, 1),
            "--format groups-by-people": (2, 1, 0),
            "--columns 2,3": (2, 1, 0),
            "--columns 1,2": (5, 3, 0),
            "--columns 1,2 --weight 3": (5, 2, 0),
            "--columns 1,2,3": (5, 6, 2),
        },
    ),
    ("emisor,receptor/ana,luis/eva,juan/pep,ana/leo,max", {"--header 1": (7, 4, 0)}),
    ("a;x,b/b,c/c,d", {"--delimiter ,": (4, 3, 0)}),
    ("ego,alter,tie/a,b,1/a,c,0/b,c,1", {"--weight none": (3, 3, 0)}),
    ("ego,alter,tie/a,b,1/a,c,/b,c,1", {"--weight 3": (3, 2, 0)}),
    ("ego,alter,tie/a,b,0/b,c,0", {"--weight none": (3, 2, 0)}),
    (
        "ego,alter,tie,count/a,b,1,0/a,c,0,0/b,c,1,2",
        {"--weight 3": (3, 2, 0), "--weight 4": (3, 1, 0), "--weight none": (3, 3, 0)},
    ),
    ("a,b,1/a,c,0/b,c,1", {"--weight 3": (3, 2, 0), "--weight none": (3, 3, 0)}),
    ("from,to,likes/a,b,1/b,c,0/c,d,1", {"--weight 3": (4, 2, 0)}),
    ("edge,node/0,1/0,2/0,3/1,3/1,4", {"--columns 1,2": (5, 5, 0)}),
    (
        "id,shop/7,1/8,1/9,1/9,2/6,2",
        {"--format memberships --columns 2,1": (4, 4, 1), "--header 0": (8, 6, 0)},
    ),
    (
        "paper,cites/1,2/1,3/1,4/2,4/2,5",
        {
            "--columns 1,2": (5, 5, 0),
            "--format memberships --columns 1,2": (4, 4, 1),
        },
    ),
    (
        "% bip unweighted/1 1/2 1/3 1/3 2/4 2",
        {
            "--format memberships --columns 2,1": (4, 4, 1),
            "--format memberships --columns 1,2": (2, 1, 0),
        },
    ),
    ("20 1 2/40 2 3/60 1 2", {"--columns all": (6, 8, 3)}),
    ("a b c/b d/c/d", {"--format adjlist": (4, 3, 0), "--format groups": (4, 4, 1)}),
    ("a: b c/b: d", {"--format adjlist": (4, 3, 0), "--format groups": (5, 4, 1)}),
    ("2 4/1 2 3/3 4", {"--format hmetis": (4, 4, 1), "--header 0 --columns all": (4, 5, 1)}),
    ("2 3/1 2/1 3", {"--format hmetis": (3, 2, 0)}),
    (f"12 11/{PATH}", {"--header 1": (12, 11, 0), "--header 0 --columns all": (12, 11, 0)}),
    (("a.hgr", "1 2 3/3 4"), {"--format groups": (4, 4, 1)}),
    ("5 5 2/2 1/3 2", {"--format matrix-market": (5, 2, 0), "--format edges": (4, 2, 0)}),
    (",4,3/4,,2/3,2,", {"--header 1": (2, 1, 0), "--header 0": (3, 3, 0)}),
    (",0,7/0,,0/7,0,", {"--header 1": (2, 0, 0), "--header 0": (3, 1, 0)}),
    (
        "/".join(f"{step} {step % 3} {(step + 1) % 3}" for step in range(40)),
        {"--columns 2,3": (3, 3, 0), "--columns all": (40, 77, 37)},
    ),
    ("a -> b/b -> c", {"--columns 1,3": (3, 2, 0), "--columns all": (4, 5, 2)}),
    ("ann bob cy/bob/cy", {"--format adjlist": (3, 2, 0), "--format groups": (3, 3, 1)}),
    (
        "pupil,friend1,friend2/ann,bob,cy/bob,ann,/cy,dee,",
        {"--format adjlist": (4, 3, 0), "--format groups": (4, 4, 1)},
    ),
    (
        "id,alter1,alter2/1,2,3/2,1,/3,4,",
        {"--format adjlist": (4, 3, 0), "--format groups": (4, 4, 1)},
    ),
    (
        "he_id,node_id/0,1/0,2/0,3/1,3/1,4",
        {"--format memberships --columns 1,2": (4, 4, 1), "--header 0": (7, 6, 0)},
    ),
    (
        "user,friend,class/1,6,x/1,7,y/2,8,x",
        {"--columns 1,2": (5, 3, 0), "--format memberships --columns 3,1": (2, 1, 0)},
    ),
    (
        "140 15 31/161 15 22/500 15 16",
        {"--columns 1,2": (4, 3, 0), "--columns 2,3": (4, 3, 0), "--columns all": (7, 9, 3)},
    ),
    (
        "0 1 0/0 0 1/1 0 0",
        {
            "--ignore-direction": (3, 3, 0),
            "--format people-by-groups": (3, 0, 0),
            "--format groups-by-people": (3, 0, 0),
        },
    ),
    ("*Vertices 3/*Arcs/1 2/2 1/*Edges/2 3", {"--ignore-direction": (3, 2, 0)}),
    (ARCS, {"--ignore-direction": (2, 1, 0)}),
    ('[["a", "b", 1], ["b", "c", 2]]', {"--format json-groups": (5, 6, 2)}),
    (HUGE, {"--max-group-size 3": (403, 3, 1)}),
    (SHEETS, {"--sheet ties": (2, 1, 0), "--sheet 'more ties'": (3, 2, 0)}),
]
CODE_PAGES = {
    "cp1251": "Анна",
    "cp1250": "Dvořák",
    "mac_roman": "Zoë",
    "gb18030": "王伟",
    "cp932": "さくら",
}
VOTERS = "id,age,party,smokes\na,31,left,no\nb,45,right,no\nc,52,left,yes\n"


def advice_on(path, **options):
    """The keywords of each advice that reading gives, by its flags."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        try:
            read_complex(path, **options)
            said = "\n".join(str(note.message) for note in notes)
        except ValueError as error:
            said = str(error)
    return {flags: eval(f"dict({keywords})") for flags, keywords in ADVICE.findall(said)}, said


def save_case(saved, file):
    name, content = file if isinstance(file, tuple) else ("network.txt", file)
    return saved(content.replace("/", "\n") if isinstance(content, str) else content, name)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("file", "expected"), CASES, ids=lambda value: str(value)[:30])
def test_following_the_advice(saved, capsys, file, expected):
    path = save_case(saved, file)
    advice, said = advice_on(path)
    assert advice.keys() == expected.keys(), said
    for flags, keywords in advice.items():
        complex = read_complex(path, **keywords)
        assert tuple(map(len, (complex.nodes, complex.edges, complex.simplices))) == expected[flags]
        assert main(["info", str(path), *shlex.split(flags)]) == 0
        assert re.search(rf"edges: +{len(complex.edges)}\n", capsys.readouterr().out)


@pytest.mark.parametrize("page", CODE_PAGES)
def test_each_code_page_that_is_suggested_reads_as_shown(saved, page):
    path = saved(f"source,target\n{CODE_PAGES[page]},bob\n".encode(page))
    advice, said = advice_on(path)
    spelled = {each["encoding"]: read_complex(path, **each).nodes[0] for each in advice.values()}
    assert spelled[page] == CODE_PAGES[page]
    for encoding, name in spelled.items():
        assert f'"{encoding}") if it reads {name!r}' in said


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("mark", ["", "# "])
def test_each_column_that_is_suggested_holds_opinions(saved, mark):
    path, table = saved("a b\nb c\n"), saved(mark + VOTERS, "voters.csv")
    held = {
        flags: list(read_complex(path, opinions=table, **keywords).opinions.values())
        for flags, keywords in advice_on(path, opinions=table)[0].items()
    }
    assert held == {"--opinion-field party": [-1, 1, -1], "--opinion-field smokes": [-1, -1, 1]}


def test_no_advice_in_the_source_lacks_a_case(saved, monkeypatch):
    places, reached = set(), set()
    for file in Path(formats.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "option":
                places.add((file.name, node.lineno))

    def quote(word):
        caller = sys._getframe(2)
        reached.add((Path(caller.f_code.co_filename).name, caller.f_lineno))
        return word

    monkeypatch.setattr(messages.shlex, "quote", quote)
    for file, _ in CASES:
        advice_on(save_case(saved, file))
    advice_on(saved("Анна,bob".encode("cp1251")))
    advice_on(saved("a b\nb c\n"), opinions=saved(VOTERS, "voters.csv"))
    assert places - reached == set()
