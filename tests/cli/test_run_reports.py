"""What ``asvm run`` prints has a meaning for the model that it ran."""

import pytest
from PIL import Image

from asvm_mesa import GeneralVoterModel, SimplicialVoterModel


def facts(result):
    assert result.status == 0, result.err
    lines = (line.split(":", 1) for line in result.out.splitlines() if ":" in line)
    return {name: value.strip() for name, value in lines}


class Rumour(SimplicialVoterModel):
    extra_columns = ("told", "unheard")
    summary_columns = ("told",)
    told = 0
    unheard = property(lambda self: 1 / (1 + self.told))

    def __init__(self, enough=10, **arguments):
        self.enough = enough
        super().__init__(**arguments)

    def update(self):
        self.told += self.chance(0.5)
        if self.told == self.enough:
            self.running = False


def test_a_model_of_its_own_columns_shows_those_and_no_camps(asvm, tmp_path):
    flags = "--model", f"{__name__}:Rumour", "--set", "enough=31", "--n", 40, "--seed", 2
    said = facts(asvm("run", *flags, "--agents", "--out", tmp_path))
    assert list(said) == ["outcome", "updates", "told", "unheard", "seed"]
    assert (said["outcome"], said["told"], said["unheard"]) == ("stopped", "31", "0.03125")
    with Image.open(tmp_path / "run.png") as picture:
        assert len(picture.getcolors(2**20)) > 100


def test_a_frame_tells_the_estimators_which_columns_are_the_models_own():
    attrs = Rumour(n=40, seed=1).run().attrs
    assert (attrs["summary_columns"], attrs["extra_columns"]) == (("told",), ("told", "unheard"))
    assert list(GeneralVoterModel(n=40).run(0).attrs) == ["n", "n_edges", "p", "q"]


def test_summary_columns_that_are_no_columns_are_ignored_aloud():
    class Misspelt(Rumour):
        summary_columns = ("tolled",)

    with pytest.warns(UserWarning, match="summary_columns is ignored, since 'tolled'"):
        assert "summary_columns" not in Misspelt(n=40, seed=1).run().attrs
