from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from asvm_mesa import CompiledVoterModel, SimplicialComplex, analysis
from asvm_mesa.engine.columns import STATE_COLUMNS
from asvm_mesa.pictures.dashboard import MOST_ROWS, Dashboard, thinned


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.fixture(scope="module")
def trace():
    return CompiledVoterModel(q=0, on_depletion="continue", seed=1).run(40_000)


def lines(ax):
    return {line.get_label(): line.get_xydata() for line in ax.lines}


def test_the_path_changes_shade_at_tau(ax, trace):
    assert analysis.plot_path(trace, ax) is ax
    early = trace[trace["updates"] <= trace["tau"].max()]
    assert np.array_equal(lines(ax)["path"], early[["m", "rho"]])
    assert len(lines(ax)["path, after τ"]) == len(trace) - len(early) + 1
    assert f"fit, ξ = {analysis.fit_parabola(trace):.3f}" in lines(ax)


@pytest.mark.parametrize("plot", [analysis.plot_series, analysis.plot_simplices])
def test_time_is_in_sweeps_with_tau_marked(ax, trace, plot):
    plot(trace, ax)
    assert ax.lines[0].get_xdata()[-1] == 20
    assert ax.lines[-1].get_xdata()[0] == trace["tau"].max() / 2000


def test_a_users_text_is_not_read_as_mathematics(ax):
    summary = pd.DataFrame({"p": 0.1, "initial": [r"$\bad{$.csv"], "xi": 0.3, "xi_se": 0.01})
    analysis.plot_estimate(summary, "xi", ax, by="initial").figure.draw_without_rendering()
    assert "bad{" in ax.get_legend().get_texts()[0].get_text()


def test_the_network_shows_each_voter_and_simplex(ax):
    opinions = {"a": 1, "b": 1, "c": -1, "d": -1}
    complex = SimplicialComplex(simplices=[tuple("abc"), tuple("bcd")], opinions=opinions)
    analysis.draw_network(complex, ax)
    simplices, *_, voters = ax.collections
    plus, also_plus, minus, _ = voters.get_facecolors()[:, :3].tolist()
    assert plus == also_plus != minus
    assert simplices.get_facecolors()[:, :3].tolist() == [plus, minus]


def test_the_layout_moves_on_from_the_last_and_parts_the_fragments():
    def distance(one, other):
        return np.linalg.norm(np.subtract(list(one.values()), list(other.values())))

    model = CompiledVoterModel(n=100, p=0.9, seed=1)
    places = analysis.layout(model.snapshot())
    for _ in range(40):
        model.run(200)
        mirrored = {voter: (-x, y) for voter, (x, y) in places.items()}
        moved = analysis.layout(model.snapshot(), mirrored)
        assert distance(moved, mirrored) < distance(moved, places)
        places = moved
    assert model.outcome == "fragmented"
    parts = sorted(nx.connected_components(model.snapshot().to_networkx()), key=len)[-2:]
    one, other = (np.array([places[voter] for voter in part]) for part in parts)
    apart = np.linalg.norm(one.mean(axis=0) - other.mean(axis=0))
    assert apart > 2 * max(np.linalg.norm(part.std(axis=0)) for part in (one, other))


@pytest.mark.slow
def test_a_kept_background_gives_the_picture_of_a_fresh_one(trace):
    snapshot = CompiledVoterModel(n=50, seed=1).snapshot()
    kept, fresh = Dashboard(dpi=50), Dashboard(dpi=50)
    for rows in (5, 6, 80, 81, 200):
        fresh._look = None
        assert kept.draw(snapshot, trace[:rows]) == fresh.draw(snapshot, trace[:rows])


def test_a_long_run_is_thinned_but_keeps_its_last_row():
    frame = thinned(dict.fromkeys(STATE_COLUMNS, range(123_457)), 123_457, {})
    assert len(frame) <= MOST_ROWS + 1
    assert frame["updates"].iloc[[0, -1]].tolist() == [0, 123_456]


def test_a_group_is_one_shape_in_the_colour_of_its_majority(ax):
    opinions = dict(enumerate([2, 0, 2, 1, 2, 0, 0, 1]))
    complex = SimplicialComplex(
        groups=[range(5), range(4), (4, 5, 6, 7), (0, 5, 6)], opinions=opinions
    )
    positions = {voter: (np.cos(2.4 * voter), np.sin(2.4 * voter)) for voter in range(8)}
    analysis.draw_network(complex, ax, positions=positions)
    *shapes, _, _, voters = ax.collections
    assert [[len(path) - 1 for path in each.get_paths()] for each in shapes] == [[3], [4], [5]]
    colors = voters.get_facecolors()[:, :3].tolist()
    three, four, five = (each.get_facecolors()[0, :3].tolist() for each in shapes)
    assert (three, five) == (colors[1], colors[0]) and four not in colors
    corners = shapes[2].get_paths()[0].vertices[:5] @ [1, 1j]
    assert (np.diff(np.angle(corners - corners.mean())) > 0).all()


def test_each_of_many_opinions_has_its_own_colour_and_the_legend_stays_short(ax):
    complex = SimplicialComplex(range(300), opinions={voter: voter // 2 for voter in range(300)})
    analysis.draw_network(complex, ax, positions=dict.fromkeys(range(300), (0, 0)))
    colors = ax.collections[-1].get_facecolors()
    assert len(np.unique(colors, axis=0)) == 150 and np.array_equal(colors[::2], colors[1::2])
    assert ax.get_legend().texts[0].get_text() == "one of 150 opinions"


@pytest.mark.parametrize(
    ("values", "keys"),
    [
        ([-3, 40, np.nan], ["_$ = -20", "_$ = 0", "_$ = 20", "_$ = 40", "no value"]),
        ([True, False, None], ["_$ = False", "_$ = True", "no value"]),
        ([r"$\bad{$", "b", "c"], [r"_$ = $\bad{$", "_$ = b", "_$ = c"]),
    ],
)
def test_voters_are_coloured_by_any_values(ax, values, keys):
    complex = SimplicialComplex(simplices=[range(3)])
    analysis.draw_network(complex, ax, color_by=pd.Series(values, name="_$"))
    ax.figure.draw_without_rendering()
    assert len(np.unique(ax.collections[-1].get_facecolors(), axis=0)) == 3
    shown = [text.get_text().strip().replace(r"\$", "$") for text in ax.get_legend().texts]
    assert shown == [*keys, "edge", "simplex"]
    with pytest.raises(ValueError, match="no value for the voter 2"):
        analysis.draw_network(complex, ax, color_by={0: 1, 1: 1})


def test_groups_that_pile_up_are_drawn_paler():
    def opacity(groups):
        ax, complex = Figure().subplots(), SimplicialComplex(range(12), groups=groups)
        analysis.draw_network(complex, ax, positions={v: (np.cos(v), np.sin(v)) for v in range(12)})
        return ax.collections[1].get_facecolors()[0, 3]

    assert 0 < opacity(combinations(range(8), 4)) < opacity([range(4)]) / 4
