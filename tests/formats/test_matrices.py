"""Adjacency matrices and Matrix Market."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import mmwrite

from asvm_mesa import SimplicialComplex

WEIGHTS = np.array(
    [[0, 2, 0.5, 0, 0], [2, 0, 1, 0, 0], [0.5, 1, 0, 3, 0], [0, 0, 3, 0, 0], [0, 0, 0, 0, 0]]
)
MATRICES = {
    "binary": (WEIGHTS > 0) * 1,
    "weights": WEIGHTS,
    "upper half": np.triu(WEIGHTS),
    "lower half": np.tril(WEIGHTS > 0) * 1,
    "ones on the diagonal": WEIGHTS + np.eye(5),
}
NAMES = ["ann", "Bob Lee", "cy", "dee", "Zoë"]
NUMBERS = [1, 2, 3, 4, 5]


def network(labels):
    edges = [(labels[a], labels[b]) for a, b in [(0, 1), (0, 2), (1, 2), (2, 3)]]
    return SimplicialComplex(labels, edges)


def savetxt(matrix, **options):
    np.savetxt(file := io.StringIO(), matrix, **options)
    return file.getvalue()


def frame(matrix):
    return pd.DataFrame(matrix, NAMES, NAMES)


def blanks(matrix):
    return frame(matrix).replace(0, np.nan)


def as_r(matrix, sep, rows, columns):
    lines = [sep.join(f'"{name}"' for name in columns)]
    for name, row in zip(rows, matrix, strict=True):
        lines.append(sep.join([f'"{name}"', *(f"{value:g}" for value in row)]))
    return "\n".join(lines)


WRITERS = {
    "savetxt": (savetxt, NUMBERS),
    "savetxt with commas": (lambda m: savetxt(m, delimiter=",", fmt="%g"), NUMBERS),
    "savetxt with a header": (lambda m: savetxt(m, delimiter=",", header=",".join(NAMES)), NAMES),
    "names on both sides": (lambda m: frame(m).to_csv(), NAMES),
    "a name in the corner": (lambda m: frame(m).to_csv(index_label="source"), NAMES),
    "names above": (lambda m: frame(m).to_csv(index=False), NAMES),
    "names beside": (lambda m: frame(m).to_csv(header=False), NAMES),
    "columns in another order": (lambda m: frame(m)[NAMES[::-1]].to_csv(), NAMES),
    "pandas' numbers": (lambda m: pd.DataFrame(m).to_csv(), list("01234")),
    "pandas' numbers above": (lambda m: pd.DataFrame(m).to_csv(index=False), list("01234")),
    "German Excel": (lambda m: frame(m).to_csv(sep=";", decimal=","), NAMES),
    "logical": (lambda m: frame(m > 0).to_csv(), NAMES),
    "a title": (lambda m: "Who knows whom,,,,,\n,,,,,\n" + frame(m).to_csv(), NAMES),
    "blanks": (lambda m: blanks(m).to_csv(), NAMES),
    "blanks between tabs": (lambda m: blanks(m).to_csv(sep="\t"), NAMES),
    "blanks, names above": (lambda m: blanks(m).to_csv(index=False), NAMES),
    "blanks, names beside": (lambda m: blanks(m).to_csv(header=False), NAMES),
    "blanks, no names": (lambda m: blanks(m).to_csv(index=False, header=False), NUMBERS),
    "blanks and tabs only": (
        lambda m: blanks(m).to_csv(None, sep="\t", index=False, header=False),
        NUMBERS,
    ),
    "write.table": (lambda m: as_r(m, " ", NAMES, NAMES), NAMES),
    "write.csv": (
        lambda m: as_r(m, ",", NUMBERS, ["", *(f"V{i}" for i in NUMBERS)]),
        list("12345"),
    ),
    "R's dots": (lambda m: as_r(m, ",", NAMES, ["", *(n.replace(" ", ".") for n in NAMES)]), NAMES),
    "R's row numbers": (lambda m: as_r(m, ",", NUMBERS, ["", *NAMES]), NAMES),
    "a sheet": (lambda m: {"s": [[None, *NAMES], *frame(m).reset_index().values.tolist()]}, NAMES),
    "a sheet from B2": (lambda m: {"s": [[], *([None, *row] for row in m.tolist())]}, NUMBERS),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_a_matrix_as_programs_write_it(read, writer):
    write, labels = WRITERS[writer]
    for kind, matrix in MATRICES.items():
        assert read(write(matrix)) == network(labels), kind
        assert "repeated" not in read.notes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 1 0/1 0 1/0 1 0", (3, 2, 0)),
        ("0 1 2/1 0 3/2 3 0", (3, 3, 0)),
        ("0 1 2 3/1 0 4 5/2 4 0 6/3 5 6 0", (4, 6, 0)),
        ("0/1 0/0 1 0/0 0 1 0", (4, 3, 0)),
        ("a;b;c/0;0;0/5;0;0/2;1;0", (3, 3, 0)),
        (",,,/4,,,/1,4,,/4,2,5,", (4, 6, 0)),
        ("0;1;2/;;4/;;/4;;", (3, 1, 0)),
        (",a,b/a,,/b,,", (2, 0, 0)),
        (",a,b,c/a,0,2,0/b,2,0,3/c,0,3,0/Total,2,5,3", (3, 2, 0)),
        (",a,0.5,#c/a,0,1,0/0.5,1,0,1/#c,0,1,0", (3, 2, 0)),
        (",a,b/a,0,1/b,1,0", (2, 1, 0)),
        (",a,b,c/a,-,1,NA/b,1,-,1/c,NA,1,-", (3, 2, 0)),
        (",a,b,c/a,,x,/b,x,,x/c,,x,", (3, 2, 0)),
        (",A,B,C/ann,0,1,0/bob,1,0,1/cy,0,1,0", (3, 2, 0)),
        (",from,to,via/from,0,1,0/to,1,0,1/via,0,1,0", (3, 2, 0)),
    ],
)
def test_small_matrices(counts, text, expected):
    assert counts(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1 0 0/1 0 1 0/0 1 0 1", "no square"),
        ("V1,V2,V3,V4/0,1,0,0/1,0,1,0/0,1,0,1/0,0,1,0/0,0,1,0/1,0,0,0", "no square"),
        (",chess,choir,golf/ann,0,0,1/bob,1,0,0/cy,1,1,0", "not those beside"),
        (",chess,choir,golf/ann,2,0,1/bob,1,3,0/cy,0,1,0/dee,0,0,1", "no square"),
        (",a,b,c/a,0,1,0/b,1,0,1/c,0,1,0/d,0,1,0", "no square"),
        (",x,y,z/a,1,0,1/b,1,l,0/c,0,1,0/d,0,0,1", "line 3.*'l' does not say"),
        (",a,b,c/a,0,1,0/b,1,0,l/c,0,1,0", "line 3.*'l'.*no number"),
        ("V1,V2,V3,V4/0,1,0,0/1,0,#REF!,0/0,1,0,1/0,0,1,0", "line 3.*REF.*no number"),
        ("V1,V2,V3,V4,Remarks/0,1,0,0,new/1,0,1,0,/0,1,0,1,left/0,0,1,0,", "no square"),
        (",a,b,c,All/a,0,2,0,2/b,2,0,3,5/c,0,3,0,3/All,2,5,3,10", "totals"),
        (",a,b,c/a,0,1,0/b,0,0,1/c,0,1,0", "'a' and 'b' one way"),
    ],
)
def test_what_is_no_adjacency_matrix_is_not_read_as_edges(counts, text, message):
    with pytest.raises(ValueError, match=message):
        counts(text)


CLUBS = pd.DataFrame({"chess": [1, 1, 1, 0], "choir": [0, 1, 0, 1]}, ["ann", "bob", "cy", "dee"])


@pytest.mark.parametrize(
    ("content", "options", "said"),
    [
        (CLUBS.to_csv(), {}, "4 rows as people, from 'ann', and 2 columns as groups"),
        (CLUBS.to_csv(sep=";", index_label="name"), {}, "4 rows as people"),
        ("Clubs in May\n\n" + CLUBS.to_csv() + "Total,3,2\n", {}, "totals"),
        (CLUBS.replace({0: "", 1: "x"}).to_csv(), {}, "4 rows as people"),
        (CLUBS.replace({0: "", 1: "x"}).to_csv(index_label="name"), {}, "4 rows as people"),
        (CLUBS.replace({0: "no", 1: "Yes"}).to_csv(), {}, "4 rows as people"),
        ((CLUBS > 0).to_csv(sep="\t"), {}, "4 rows as people"),
        (as_r(CLUBS.to_numpy(), " ", CLUBS.index, CLUBS.columns), {}, "4 rows as people"),
        ({"s": [[None, *CLUBS], *CLUBS.reset_index().values.tolist()]}, {}, "4 rows as people"),
        (CLUBS.T.to_csv(index_label="Event"), {}, "4 columns as people"),
        (CLUBS.T.to_csv(), {"format": "groups-by-people"}, "4 columns as people"),
        ((3 * CLUBS).to_csv(), {"format": "people-by-groups"}, "such as 3, as a membership"),
        (CLUBS.to_csv(header=False), {"format": "people-by-groups"}, "4 rows as people"),
    ],
)
def test_a_matrix_of_people_against_groups(read, content, options, said):
    expected = SimplicialComplex(groups=[("ann", "bob", "cy"), ("bob", "dee")])
    assert read(content, **options) == expected
    assert said in read.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",chess,choir/ann,1,0/bob,NA,1/cy,1,1", "line 3.*'NA'"),
        (",chess,choir/ann,1,0/ann,0,1/cy,1,1", "name of their own"),
        (",chess,choir,Total/ann,1,0,1/bob,1,1,2/cy,1,1,2/dee,0,1,1", "totals"),
        (",chess,choir/ann,1,0,1/bob,1,1/cy,1,1/dee,0,1", "line 2"),
    ],
)
def test_a_faulty_matrix_of_people_against_groups(counts, text, message):
    with pytest.raises(ValueError, match=message):
        counts(text, format="people-by-groups")


@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.parametrize("form", [np.array, sparse.coo_array], ids=["array", "coordinate"])
def test_matrix_market_as_scipy_writes_it(read, kind, form):
    mmwrite(file := io.BytesIO(), form(MATRICES[kind]))
    assert read(file.getvalue()) == network(NUMBERS)
    assert read(file.getvalue()[1:].lower()) == network(NUMBERS)


def test_matrix_market_with_a_stored_zero_or_no_banner(counts):
    banner = "%%MatrixMarket matrix coordinate real general"
    assert counts(f"{banner}/% a comment//3 3 2/1 2 0.5/2 3 0") == (3, 1, 0)
    assert counts("5 5 2/2 1/3 2", "a.mtx") == (5, 2, 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 4 1/1 2", "line 2.*3 by 4"),
        ("3 3 2/1 2", "cut short"),
        ("3 3 2/1 2//1 9", "line 5.*out of bounds"),
        ("99999999999 99999999999 1/1 2", "declares 99,999,999,999 voters"),
    ],
)
def test_faulty_matrix_market(counts, text, message):
    with pytest.raises(ValueError, match=message):
        counts(f"%%MatrixMarket matrix coordinate pattern general/{text}")
