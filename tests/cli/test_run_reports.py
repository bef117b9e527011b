"""What ``asvm run`` prints has a meaning for the model that it ran."""

import itertools

import pytest
from PIL import Image

from asvm_mesa import GeneralVoterModel, SimplicialVoterModel
from asvm_mesa.primitives import add_edge, random_edge, remove_edge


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


def test_opinions_and_groups_have_flags_and_lines_of_their_own(asvm):
    flags = "--n", 60, "--n-opinions", 4, "--group-size", 4, "--max-sweeps", 1, "--seed", 1
    said = facts(asvm("run", *flags, "--agents"))
    last = GeneralVoterModel(n=60, n_opinions=4, group_size=4, seed=1).run(240).iloc[-1]
    assert "m" not in said and "tau_4" in said
    assert said["largest_share"] == f"{last['largest_share']:.4f}"
    assert said["simplices of 4"] == f"{last['simplices_4']} ({last['active_simplices_4']} active)"


class Unravelling(SimplicialVoterModel):
    def update(self):
        remove_edge(*random_edge(self))

    def rules_can_revive(self):
        return self.n_edges > 0


@pytest.mark.parametrize(
    ("limit", "updates", "edges"), [(0.5, "80 (0.50 sweeps)", "80"), (2, "160 (1.00 sweeps)", "0")]
)
def test_a_sweep_stays_the_starting_number_of_edges(asvm, limit, updates, edges):
    flags = "--model", f"{__name__}:Unravelling", "--n", 40, "--on-depletion", "continue"
    said = facts(asvm("run", *flags, "--max-sweeps", limit, "--seed", 1, "--agents"))
    assert (said["updates"], said["edges"]) == (updates, edges)


class Chain(SimplicialVoterModel):
    def update(self):
        add_edge(self.voters[self.n_edges], self.voters[self.n_edges + 1])

    def rules_can_revive(self):
        return self.n_edges < self.n - 1

    def rules_can_end(self):
        return True


def test_a_network_that_starts_without_edges_has_no_time_in_sweeps(asvm):
    flags = "--model", f"{__name__}:Chain", "--n", 10, "--mean-degree", 0, "--m0", 1
    assert facts(asvm("run", *flags, "--agents"))["updates"] == "9"


def test_a_log_gets_a_line_now_and_then_and_no_bar(monkeypatch, capsys):
    from asvm_mesa.cli.bars import passing_bar

    monkeypatch.setattr("tqdm.std.time", itertools.count().__next__)  # a second for each look
    with passing_bar(desc="Check", total=3000) as bar:
        for _ in range(3000):
            bar.update()
    said = capsys.readouterr().err
    assert "\r" not in said and 5 <= said.count("\n") == said.count("Check: ") <= 15


def test_a_frame_tells_the_estimators_which_columns_are_the_models_own():
    attrs = Rumour(n=40, seed=1).run().attrs
    assert (attrs["summary_columns"], attrs["extra_columns"]) == (("told",), ("told", "unheard"))
    assert list(GeneralVoterModel(n=40).run(0).attrs) == ["n", "n_edges", "p", "q"]


def test_a_model_that_names_m_among_its_summary_columns_is_about_two_camps():
    class Camps(Rumour):
        summary_columns = ("m", "told")

    assert "summary_columns" not in Camps(n=40, seed=1).run().attrs


def test_summary_columns_that_are_no_columns_are_ignored_aloud():
    class Misspelt(Rumour):
        summary_columns = ("tolled",)

    with pytest.warns(UserWarning, match="summary_columns is ignored, since 'tolled'"):
        assert "summary_columns" not in Misspelt(n=40, seed=1).run().attrs
