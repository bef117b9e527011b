"""What the page offers of a subclass's own arguments, columns and colours, without a browser."""

import numpy as np
import pytest
from matplotlib import colormaps

from asvm_mesa import GeneralVoterModel, SimplicialVoterModel, Voter
from asvm_mesa.app.launch import Launch
from asvm_mesa.app.tab import Tab
from asvm_mesa.pictures import film
from asvm_mesa.pictures.dashboard import Dashboard


class Viewer(Voter):
    @property
    def side(self):
        return "left" if self.view < 0.5 else "right"


class Meeting(SimplicialVoterModel):
    """Neighbours meet ``half`` way.

    Parameters
    ----------
    """

    extra_columns = summary_columns = ("spread", "meetings")
    voter_color_attribute = "view"

    def __init__(self, reach=0.3, patience=40, polite=True, name="x", n=30, **arguments):
        self.reach, self.patience, self.polite, self.meetings = reach, patience, polite, 0
        super().__init__(n=n, **arguments)

    def create_voter(self, node, opinion):
        voter = Viewer(self, opinion)
        voter.view = node / 29
        return voter

    def update(self):
        a, b = self.pick_edge_ends()
        self.meetings += 1
        if abs(a.view - b.view) < self.reach:
            a.view = b.view = (a.view + b.view) / 2

    @property
    def spread(self):
        return np.std([voter.view for voter in self.agents])

    @property
    def outcome(self):
        return "tired" if self.meetings >= self.patience else "running"


def legend_of(dashboard):
    return [text.get_text().strip() for text in dashboard.figure.axes[0].get_legend().texts]


def test_own_numbers_and_truths_have_fields_that_reach_the_model():
    tab = Tab(Launch(Meeting, patience=50))
    assert list(tab.texts.value.items())[:4] == [
        *{"reach": "0.3", "patience": "50", "polite": "True", "p": "0.55"}.items()
    ]
    assert tab.launch.fields["reach"].slider == (0, 1, 0.01)
    assert tab.launch.description == "Neighbours meet half way." and not tab.launch.has_presets
    for name, text in {"reach": "0.75", "patience": "7", "polite": "False"}.items():
        tab.set(name, text)
    model = tab.new_model()
    assert (model.reach, model.patience, model.polite) == (0.75, 7, False)


def test_an_argument_that_the_class_works_out_stays_blank():
    class Scaled(GeneralVoterModel):
        def __init__(self, n=40, zealots_plus=None, **arguments):
            super().__init__(n=n, zealots_plus=zealots_plus or n // 10, **arguments)

    tab = Tab(Launch(Scaled))
    tab.set("n", "80")
    assert (tab.texts.value["zealots_plus"], tab.new_model().zealots_plus) == ("", 8)


def test_the_view_shows_the_models_columns_colours_and_ending():
    tab = Tab(Launch(Meeting, seed=1))
    model = tab.new_model()
    model.step()
    status = tab.frame(model).status
    assert "(40 updates) · N = 30, reach = 0.3, patience = 40" in status and "p =" not in status
    assert status.endswith("tired") and not model.running
    network, *plots = tab._dashboard.figure.axes
    assert [ax.get_ylabel() for ax in plots] == ["spread", "meetings"]
    assert plots[1].lines[0].get_ydata().tolist() == [0, 40]
    colors = colormaps["viridis"](model.voter_frame()["view"].to_numpy())
    assert np.allclose(network.collections[-1].get_facecolors(), colors)
    assert legend_of(tab._dashboard)[::4] == ["view = 0", "view = 1"]


def test_a_film_is_coloured_by_a_property(monkeypatch, tmp_path):
    filmed = Dashboard(dpi=40)
    monkeypatch.setattr(film, "Dashboard", lambda dpi: filmed)
    monkeypatch.setattr(Meeting, "voter_color_attribute", "side")
    film.save_film(Meeting(seed=1), [0, 20], tmp_path / "a.gif")
    assert legend_of(filmed) == ["side = left", "side = right", "edge", "simplex"]


def test_an_attribute_that_no_voter_has_gives_the_opinions(monkeypatch):
    monkeypatch.setattr(Meeting, "voter_color_attribute", "veiw")
    model, dashboard = Meeting(seed=1), Dashboard(dpi=40)
    with pytest.warns(UserWarning, match="'veiw', which no voter has"):
        dashboard.show(model, model.run(5))
    assert legend_of(dashboard)[0] == "opinion +1"


@pytest.mark.parametrize("name", ["n_opinions", "group_size"])
@pytest.mark.parametrize("own", [7, np.arange(3), lambda self: 7], ids=["7", "array", "method"])
def test_an_attribute_with_the_name_of_a_variant_is_not_shown_as_ours(name, own):
    tab = Tab(Launch(type("Mine", (GeneralVoterModel,), {name: own}), n=30, seed=1))
    assert (tab.texts.value["n_opinions"], tab.texts.value["group_size"]) == ("2", "3")
    assert "q = 0.75 · seed" in tab.frame(tab.new_model()).status


def test_an_argument_with_the_name_of_a_variant_has_its_own_field_which_presets_leave():
    class Committees(GeneralVoterModel):
        def __init__(self, group_size=20, **arguments):
            self.group_size = group_size
            super().__init__(**arguments)

    tab = Tab(Launch(Committees, n=30))
    assert tab.launch.fields["group_size"].slider == (0, 100, 1)
    assert tab.launch.description.startswith("Committees starts from the paper's rules")
    tab.apply_preset("Consensus")
    assert tab.new_model().group_size == 20
