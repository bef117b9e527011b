"""The gallery's models are named, guarded and resumed in a study like a user's own."""

import json

import pytest
from pandas.testing import assert_frame_equal

from asvm_mesa import __version__, examples, load_results, sweep
from asvm_mesa.studies.digest import digest

pytestmark = pytest.mark.filterwarnings("ignore:.*(settled|first sweep|gap of p)")

QUIETLY = {"workers": 1, "progress": False}
QUICK = "Epidemic", "HolmeNewman"
ABOUT = {
    "BoundedConfidence": "clusters",
    "ChangingTies": "edges",
    "Epidemic": "prevalence",
    "HolmeNewman": "largest_share",
    "NonlinearVoter": "abs_m",
}


def study(name, **changes):
    given = {"model": f"asvm_mesa.examples:{name}", "agents": True, "runs": 2, "max_sweeps": 2}
    return given | {"parameters": {"n": 40}} | changes


@pytest.mark.parametrize(
    "name",
    [x if x in QUICK else pytest.param(x, marks=pytest.mark.slow) for x in examples.__all__],
)
def test_a_study_is_resumed_by_name_or_by_class_and_its_rows_replay(tmp_path, name):
    model = getattr(examples, name)
    sweep(study(name, runs=1), tmp_path, **QUIETLY)
    summary = sweep(study(name, model=model), tmp_path, **QUIETLY)
    assert json.loads((tmp_path / "manifest.json").read_text())["study"]["model"] == name
    assert summary[ABOUT[name]].notna().all()
    assert ("xi" in summary) == (name in ("ChangingTies", "NonlinearVoter"))
    runs = load_results(tmp_path)
    row = runs.iloc[-1].dropna()
    given = {key: row[key] for key in runs.attrs["parameters"] if key in row}
    last = model(**given, seed=row["seed"]).run(2 * row["n_edges"]).iloc[-1]
    for column in ("updates", "rho", *model.extra_columns):
        assert last[column] == row[column], column


def test_a_changed_constant_of_an_example_is_refused(tmp_path, monkeypatch):
    sweep(study("BoundedConfidence"), tmp_path, **QUIETLY)
    monkeypatch.setattr(examples.bounded_confidence, "SAME", 0.05)
    with pytest.raises(ValueError, match=r"SAME was 0\.001 and is 0\.05"):
        sweep(study("BoundedConfidence"), tmp_path, **QUIETLY)


@pytest.mark.parametrize(
    ("name", "state"),
    [
        ("BoundedConfidence", "0a6c47fa10709334"),
        ("ChangingTies", "d8be42a78ab7606b"),
        ("Epidemic", "3be205a51f9aba2d"),
        ("HolmeNewman", "7cf6d289501ba699"),
        ("NonlinearVoter", "8d4d4fcb10bd948e"),
    ],
)
def test_a_seed_keeps_its_run(name, state):
    """Never change these: after an upgrade, stored folders go on in the trust that they hold."""
    model = getattr(examples, name)(n=40, seed=1)
    model.run(400)
    voters = [(v.opinion, sorted(w.unique_id for w in v.neighbors)) for v in model.agents]
    assert digest(repr(voters)) == state


def test_a_release_may_tidy_an_example_but_a_user_may_not_change_one(tmp_path):
    class Mine(examples.BoundedConfidence):
        def rewire(self, a, b):
            pass

    def resume(release, *changed):
        """As if the folder had been made by that release, with other code under those labels."""
        manifest = json.loads(first)
        manifest["versions"]["asvm-mesa"] = release
        manifest["code"]["Mine"] |= {label: {"syntax": "0", "value": "0"} for label in changed}
        file.write_text(json.dumps(manifest))
        sweep(study("", model=Mine, runs=1), tmp_path, **QUIETLY)

    sweep(study("", model=Mine, runs=1), tmp_path, **QUIETLY)
    first = (file := tmp_path / "manifest.json").read_text()
    resume("0.2.9", "BoundedConfidence", "BoundedConfidence.update", "Citizen.since_renamed")
    assert json.loads(file.read_text())["code"] == json.loads(first)["code"]
    for release, label in [
        (__version__, "BoundedConfidence.update"),
        ("0.2.9", "Mine.rewire"),
        ("0.2.9", "SAME"),
    ]:
        with pytest.raises(ValueError, match=f"has changed .{label}"):
            resume(release, label)


@pytest.mark.slow
def test_compiled_on_two_workers_the_runs_are_the_agents(tmp_path):
    sweep(study("HolmeNewman"), tmp_path / "here", **QUIETLY)
    sweep(study("HolmeNewman", agents=False), tmp_path / "there", workers=2, progress=False)
    assert_frame_equal(load_results(tmp_path / "there"), load_results(tmp_path / "here"))
