"""Saved complexes with larger groups and more opinions. Never make these files anew."""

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


def test_groups_alone_are_still_version_1():
    assert '"asvm_format": 1' in (STORED / "groups.hif.json").read_text()
    assert read_complex(STORED / "groups.hif.json") == SimplicialComplex(**PARTS)
