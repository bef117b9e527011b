"""The collector's first row is the state that the run starts from."""

import pytest

from asvm_mesa import SimplicialVoterModel, compile_model
from asvm_mesa.primitives import random_edge, random_voter


class Seeded(SimplicialVoterModel):
    """Its set-up goes on after ours, and one column draws from every generator."""

    extra_columns = ("seeds", "poll")
    seeds = 0

    def __init__(self, **arguments):
        super().__init__(**arguments)
        for voter in list(self.voters.values())[:30]:
            voter.opinion = 1
            self.seeds += 1

    @property
    def poll(self):
        opinions = random_voter(self).opinion + random_edge(self)[0].opinion
        return opinions + self.random.random() + self.rng.random()


BOTH = pytest.mark.parametrize(
    "form", [lambda cls: cls, pytest.param(compile_model, marks=pytest.mark.slow)]
)


@BOTH
def test_it_shows_what_a_subclass_has_set_up_after_ours(form):
    model = form(Seeded)(n=60, seed=1)
    start = {name: getattr(model, name) for name in ("updates", "m", "rho", "seeds")}
    model.step()
    rows = model.datacollector.get_model_vars_dataframe()
    assert (len(rows), start["seeds"]) == (2, 30)
    assert rows.loc[0, list(start)].to_dict() == start


@BOTH
def test_taking_it_again_uses_up_no_random_number(form):
    stepped, updated = (form(Seeded)(n=60, seed=1) for _ in range(2))
    stepped.step()
    updated.update()
    assert stepped.datacollector.model_vars["poll"][1] == updated.poll
    assert stepped.poll == updated.poll


def test_rows_that_a_subclass_collected_in_its_set_up_stay():
    class Twice(Seeded):
        def __init__(self, **arguments):
            super().__init__(**arguments)
            self.datacollector.collect(self)

    model = Twice(n=60, seed=1)
    model.step()
    assert model.datacollector.model_vars["seeds"] == [0, 30, 30]


def test_a_column_that_is_set_too_late_says_where_to_set_it():
    class Late(SimplicialVoterModel):
        extra_columns = ("cultures",)

        def __init__(self):
            super().__init__()
            self.cultures = 3

    with pytest.raises(AttributeError, match=r"(?s)'cultures'.*before that call, or in the class"):
        Late()
