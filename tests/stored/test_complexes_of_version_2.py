"""Larger groups and more opinions, as 0.3.0 saved them. Never make these files anew."""

from pathlib import Path

import pytest

from asvm_mesa import SimplicialComplex, read_complex

STORED = Path(__file__).parent / "version2"
PARTS = {"nodes": ["alone"], "edges": [(7, "007")], "groups": [(7, "Zoë", (0, 1), "dee")]}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", ["hif.json", "graphml"])
def test_stored_groups_and_opinions_open_whole(suffix):
    held = {"alone": 0, 7: 3, "007": 3, "Zoë": 0, (0, 1): 0, "dee": 3}
    complex = read_complex(STORED / f"opinions.{suffix}")
    assert complex == SimplicialComplex(**PARTS, opinions=held, n_opinions=5)
    assert complex.groups == ((7, "Zoë", "dee", (0, 1)),)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", ["hif.json", "graphml"])
def test_stored_groups_without_opinions_open_whole(suffix):
    complex = read_complex(STORED / f"groups.{suffix}")
    assert complex == SimplicialComplex(**PARTS)
    assert complex.groups == ((7, "Zoë", "dee", (0, 1)),)


def test_groups_alone_are_still_version_1():
    assert '"asvm_format": 1' in (STORED / "groups.hif.json").read_text()


def test_a_stored_group_that_no_run_takes_opens_whole():
    assert read_complex(STORED / "nine.hif.json.gz").groups == (tuple(range(9)),)
