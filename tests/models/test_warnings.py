"""Python shows a warning once for each line, so each must name the user's line and not ours."""

import networkx as nx
import pytest

from asvm_mesa import CompiledVoterModel, GeneralVoterModel, SimplicialVoterModel, sweep


@pytest.mark.parametrize("model", [SimplicialVoterModel, GeneralVoterModel, CompiledVoterModel])
def test_a_model_warns_at_the_users_line(model):
    with pytest.warns(UserWarning, match="no simplex") as caught:
        model(initial=nx.cycle_graph(9), seed=1)
    assert {warning.filename for warning in caught} == {__file__}


def test_a_study_warns_at_the_users_line(tmp_path):
    initial = {"generator": "configuration_model", "deg_sequence": [[5] * 6]}
    with pytest.warns(UserWarning, match="parallel edges") as caught:
        sweep({"parameters": {"initial": initial, "q": 0}}, tmp_path, workers=1, progress=False)
    assert {warning.filename for warning in caught} == {__file__}
