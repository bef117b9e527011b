"""What the page offers of the variants and how it draws zealots, without a browser."""

import numpy as np
import pytest

from asvm_mesa import GeneralVoterModel, SimplicialVoterModel, compile_model
from asvm_mesa.app.launch import Launch
from asvm_mesa.app.settings import DEFAULTS, VARIANTS
from asvm_mesa.app.tab import Tab
from asvm_mesa.pictures import film
from asvm_mesa.pictures.dashboard import Dashboard, zealots_in


def test_the_default_page_runs_the_papers_rules():
    tab = Tab(Launch())
    tab.set("seed", "2")
    arguments = {name: value for name, value in DEFAULTS.items() if name not in VARIANTS}
    assert tab.new_model().run(3000).equals(SimplicialVoterModel(**arguments, seed=2).run(3000))


def test_the_fields_show_the_variants_in_force():
    class Noisy(GeneralVoterModel):
        def __init__(self, noise=0.25, **arguments):
            super().__init__(noise=noise, **arguments)

    assert Launch(p=0.3).texts["pick"] == "edge"
    texts = Launch(Noisy, closure=1).texts
    assert (texts["noise"], texts["closure"], texts["rewire_to"]) == ("0.25", "1", "same")


def test_a_subclass_with_its_own_noise_keeps_it():
    class Loud(SimplicialVoterModel):
        def __init__(self, noise=0, **arguments):
            self.noise = noise
            super().__init__(**arguments)

    tab = Tab(Launch(Loud, noise=90))
    tab.apply_preset("Consensus")
    assert tab.texts.value.keys() & VARIANTS == {"noise"}
    assert tab.launch.fields["noise"].slider == (0, 1000, 10)
    assert tab.new_model().noise == 90


def stars_and_legend(dashboard):
    network = dashboard.figure.axes[0]
    voters, *stars = (
        each for each in network.collections if hasattr(each, "get_sizes") and len(each.get_sizes())
    )
    starred = [
        np.flatnonzero((voters.get_offsets() == at).all(axis=1))[0]
        for each in stars
        for at in each.get_offsets()
    ]
    return starred, [
        text.get_text() for text in network.get_legend().texts if "zealot" in text.get_text()
    ]


@pytest.mark.parametrize(
    ("zealots", "compiled"), [(0, False), (3, False), pytest.param(3, True, marks=pytest.mark.slow)]
)
def test_the_app_and_a_film_mark_the_zealots(zealots, compiled, monkeypatch, tmp_path):
    arguments = {"n": 30, "zealots_plus": zealots, "zealots_minus": zealots, "seed": 1}
    tab, filmed = Tab(Launch(GeneralVoterModel, **arguments)), Dashboard(dpi=50)
    model = tab.new_model()
    tab.frame(model)
    monkeypatch.setattr(film, "Dashboard", lambda dpi: filmed)
    model_class = compile_model(GeneralVoterModel) if compiled else GeneralVoterModel
    film.save_film(model_class(**arguments), [0, 20], tmp_path / "a.gif")
    labels = [label for label, voter in model.voters.items() if voter.is_zealot]
    assert len(labels) == 2 * zealots
    for dashboard in (tab._dashboard, filmed):
        assert stars_and_legend(dashboard) == (
            labels,
            ["zealot +1", "zealot −1"] if zealots else [],
        )


def test_the_papers_model_has_no_zealots(model_class):
    assert zealots_in(model_class(n=20).voter_frame()) is None
