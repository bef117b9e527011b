"""Each model of the gallery on the page, without a browser."""

import pytest

from asvm_mesa import examples
from asvm_mesa.app.launch import Launch
from asvm_mesa.app.tab import Tab


@pytest.mark.parametrize(
    ("name", "argument", "value", "first_plot"),
    [
        ("HolmeNewman", "n_opinions", 7, "largest_share"),
        ("NonlinearVoter", "alpha", 0.5, "magnetisation m"),
        ("Epidemic", "recovery", 0.1, "prevalence"),
        ("BoundedConfidence", "confidence", 0.25, "clusters"),
        ("ChangingTies", "forming", 0.2, "magnetisation m"),
    ],
)
def test_the_page_shows_the_run_that_its_controls_ask_for(name, argument, value, first_plot):
    model_class = getattr(examples, name)
    tab = Tab(Launch(model_class, n=40, seed=1))
    tab.set(argument, str(value))
    model, alone = tab.new_model(), model_class(n=40, seed=1, **{argument: value})
    model.step()
    alone.run(alone.n_edges // 2)
    assert model.updates == alone.updates > 0 and model.snapshot() == alone.snapshot()
    assert f"{argument} = {value}" in tab.frame(model).status and not tab.problem.value
    plot = tab._dashboard.figure.axes[1]
    assert first_plot in (plot.get_xlabel(), plot.get_ylabel())
    assert not tab.launch.has_presets
