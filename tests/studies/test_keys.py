"""An argument that our classes gain must not move the keys and seeds of stored studies."""

from asvm_mesa import GeneralVoterModel
from asvm_mesa.studies.design.study import load_study


def gaining_an_argument(module):
    class Later(GeneralVoterModel):
        __module__ = module

        def __init__(self, *, memory=1, **arguments):
            super().__init__(**arguments)

    return Later


def points(model, **parameters):
    return load_study({"model": model, "parameters": {"n": 20, **parameters}}).points


def test_an_argument_of_ours_is_in_no_key_and_no_column_at_its_default():
    (released,), later = points(GeneralVoterModel), gaining_an_argument("asvm_mesa.variants")
    for (point,) in (points(later), points(later, memory=1)):
        assert (point.key, point.values) == (released.key, released.values)
    usual, other = points(later, memory=[1, 2])
    assert usual.key == released.key != other.key
    assert (usual.values["memory"], other.values["memory"]) == (1, 2)


def test_a_users_argument_is_in_the_key_at_its_default():
    (point,) = points(gaining_an_argument(__name__))
    assert point.key != points(GeneralVoterModel)[0].key
    assert point.values["memory"] == 1
