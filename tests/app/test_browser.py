import io
import re
import socket
import time

import networkx as nx
import numpy as np
import pytest
from PIL import Image

from asvm_mesa import CompiledVoterModel, GeneralVoterModel, examples
from asvm_mesa.app.settings import DEFAULTS, FIELDS

pytestmark = pytest.mark.slow


def expect(locator):
    from playwright import sync_api  # here, so that this file is collected without it

    return sync_api.expect(locator)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def enter(page, name, value):
    row = page.locator(".asvm-field", has_text=FIELDS[name].label)
    field = row.locator(".v-text-field input")
    field.fill(str(value))
    field.press("Enter")


def shows(page, text):
    expect(page.locator(".asvm-status")).to_contain_text(text)


def picture(page):
    return Image.open(io.BytesIO(page.locator(".asvm-picture").screenshot())).convert("RGB")


def test_the_picture_renders_and_step_and_play_advance_one_tab_only(serve, visit):
    url = serve()
    page, other = visit(url), visit(url)
    page.bring_to_front()
    page.wait_for_function("document.querySelector('.asvm-picture').naturalWidth > 0")
    first = picture(page)
    for voters in ((0, 114, 178), (230, 159, 0)):
        assert (np.abs(np.asarray(first, int) - voters).max(axis=2) < 20).sum() > 500
    expect(page.locator(".asvm-rules")).to_be_in_viewport(ratio=1)
    press(page, "Step")
    shows(page, "0.5 sweeps (250 updates)")
    press(page, "▶")
    shows(page, re.compile(r"\(\d,\d{3} updates"))
    assert picture(page) != first
    shows(other, "(0 updates)")


def test_each_control_takes_effect_at_reset(serve, visit):
    """Each change alters where the run ends, which the compiled model tells beforehand."""
    arguments = {"n": 40, "mean_degree": 4, "on_depletion": "continue", "seed": 1}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in arguments.items()]
    page = visit(serve(*flags, "--updates-per-step=1000000"))
    endings = set()

    def check():
        model = CompiledVoterModel(**arguments)
        model.run()
        assert model.updates not in endings
        endings.add(model.updates)
        press(page, "Reset")
        shows(page, "(0 updates)")
        press(page, "Step")
        shows(page, re.compile(rf"\({model.updates:,} updates\).*{model.outcome}"))

    check()
    changes = {"p": 0.3, "q": 0.1, "n": 100, "mean_degree": 3, "triangle_density": 0.3}
    for name, value in (changes | {"simplex_density": 0.3, "m0": 0.2, "seed": 77}).items():
        arguments[name] = value
        enter(page, name, value)
        check()
    arguments["on_depletion"] = "stop"
    page.get_by_role("button", name="stop", exact=True).click()
    check()
    enter(page, "updates_per_step", 7)
    enter(page, "max_sweeps", 0.06)
    press(page, "Reset")
    shows(page, "(0 updates)")
    press(page, "Step")
    shows(page, "(7 updates)")
    press(page, "Step")
    shows(page, re.compile(r"\(9 updates\).*cut off"))


def test_each_variant_takes_effect_and_a_preset_returns_to_the_papers_rules(serve, visit):
    page = visit(serve())
    expect(page.locator(".asvm-field").last).to_be_in_viewport(ratio=1)
    arguments = {"n": 40, "seed": 1, "closure": 0.5, "zealots_plus": 3, "zealots_minus": 2}
    for name, value in (arguments | {"updates_per_step": 10**6}).items():
        enter(page, name, value)
    press(page, "random")
    press(page, "voter")
    model = GeneralVoterModel(**DEFAULTS | arguments | {"rewire_to": "random", "pick": "voter"})
    model.run(10**6)
    press(page, "Reset")
    shows(page, "random, closure = 0.5, zealots_plus = 3, zealots_minus = 2, pick = voter")
    press(page, "Step")
    shows(page, re.compile(rf"\({model.updates:,} updates\).*{model.outcome}"))
    enter(page, "noise", 0.02)
    press(page, "Reset")
    shows(page, "noise = 0.02")
    enter(page, "zealots_plus", 21)
    press(page, "Reset")
    expect(page.locator(".asvm-problem")).to_contain_text("at most the 20 voters")
    press(page, "Consensus")
    shows(page, "p = 0.1, q = 0.75 · seed")
    expect(page.locator(".asvm-problem")).to_have_count(0)
    enter(page, "n_opinions", 3)
    enter(page, "group_size", 5)
    press(page, "Reset")
    shows(page, "n_opinions = 3, group_size = 5")


def test_the_page_outlives_an_impossible_setting_and_presets_play_to_their_end(serve, visit):
    page = visit(serve())
    enter(page, "n", 3)
    press(page, "Reset")
    expect(page.locator(".asvm-problem")).to_contain_text("more edges than pairs")
    for preset, shown, ending in [
        ("Consensus", "p = 0.1,", "consensus"),
        ("Fragmentation", "p = 0.7,", "fragmented"),
        ("Triangle depletion", "q = 0 ·", "depleted"),
    ]:
        press(page, preset)
        shows(page, shown)
        expect(page.locator(".asvm-problem")).to_have_count(0)
        expect(page.get_by_role("button", name="▶")).to_be_enabled()
        enter(page, "seed", 1)
        enter(page, "updates_per_step", 3000)
        press(page, "Reset")
        shows(page, "seed 1 ·")
        press(page, "▶")
        shows(page, ending)


def test_reset_keeps_the_network_and_the_seed_of_the_command(serve, visit, tmp_path):
    nx.write_graphml(nx.les_miserables_graph(), tmp_path / "novel.graphml")
    page = visit(serve("--initial", tmp_path / "novel.graphml", "--simplex-density=1", "--seed=5"))
    press(page, "Step")
    shows(page, "(127 updates)")
    press(page, "Reset")
    shows(page, re.compile(r"\(0 updates\) · N = 77,.*seed 5 "))


def test_solara_run_serves_the_module(visit, start, monkeypatch):
    monkeypatch.setenv("SOLARA_TELEMETRY_MIXPANEL_ENABLE", "False")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    flags = f"--host 127.0.0.1 --port {port} --no-open --no-check-version --production".split()
    server = start("-m", "solara", "run", "asvm_mesa.app", *flags, stdout=None, stderr=None)
    while True:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                break
        assert server.poll() is None
        time.sleep(0.2)
    page = visit(f"http://127.0.0.1:{port}")
    press(page, "Step")
    shows(page, "(250 updates)")


def test_a_subclasss_own_argument_has_a_slider_and_its_words_stay_text(serve, visit, tmp_path):
    (tmp_path / "own.py").write_text(
        "from asvm_mesa import SimplicialVoterModel\n"
        "class Own(SimplicialVoterModel):\n"
        "    '''<b>Bold</b> rules.'''\n"
        "    extra_columns = summary_columns = ('rate',)\n"
        "    def __init__(self, rate=0.25, **arguments):\n"
        "        self.rate = rate\n"
        "        super().__init__(**arguments)\n"
    )
    page = visit(serve("--model", f"{tmp_path / 'own.py'}:Own", "--n=30"))
    expect(page.locator(".asvm-rules")).to_have_text("<b>Bold</b> rules.")
    row = page.locator(".asvm-field").first
    row.get_by_role("slider").press("ArrowRight")
    expect(row.locator(".v-text-field input")).to_have_value("0.26")
    press(page, "Reset")
    shows(page, "N = 30, rate = 0.26 ·")


@pytest.mark.parametrize("name", examples.__all__)
def test_a_model_of_the_gallery_steps_and_resets(name, serve, visit):
    page = visit(serve("--model", f"asvm_mesa.examples:{name}", "--seed=1"))
    expect(page.locator(".asvm-rules")).to_contain_text(getattr(examples, name).__doc__[:20])
    press(page, "Step")
    shows(page, "0.5 sweeps")
    enter(page, "n", 80)
    press(page, "Reset")
    shows(page, "(0 updates) · N = 80")
    expect(page.locator(".asvm-problem")).to_have_count(0)
