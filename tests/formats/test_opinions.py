import pytest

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
    assert said in read.notes if said else not read.notes


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("007,1\n7,-1\n", "missing.*'NA'"),
        ("007,1\n7,-1\nNA,1\nbob,1\n", "line 4.*unknown.*'bob'"),
        ("007,a\n7,b\nNA,c\n", "line 3.*at most two"),
        ("007,1\n7,-1\nNA,1\n7,1\n", "line 4.*two opinions"),
    ],
)
def test_a_table_that_does_not_fit_names_the_voters(read, saved, table, message):
    with pytest.raises(ValueError, match=f"opinions.csv.*{message}"):
        read(NETWORK, opinions=saved(table, "opinions.csv"))


def test_an_accent_may_be_encoded_otherwise_than_in_the_network(read, saved):
    table = saved("Zoe\u0308,1\nbob,-1\n", "opinions.csv")
    assert read("Zo\xeb bob\n", opinions=table).opinions == {"Zo\xeb": 1, "bob": -1}
