"""The digests written here hold under every Python. Never change them."""

import pytest

from asvm_mesa import CompiledVoterModel, SimplicialVoterModel
from asvm_mesa.studies.design.model_class import find_model
from asvm_mesa.studies.fingerprint.release_0_1 import old_digests
from asvm_mesa.studies.fingerprint.release_0_2 import model_digest

CODE = """
from asvm_mesa import SimplicialVoterModel, Voter

class Stubborn(Voter):
    def adopt(self, opinion):
        pass

class Zealot(Stubborn):
    def rewire(self, neighbor):
        return None

class Model(SimplicialVoterModel):
    def report(self, names):
        count = len([voter for voter in self.agents if isinstance(voter, Zealot)])
        return f"{names['zealot']}: {count:>{self.width()}}\\n" f'"{f"{count}"}"'

    @staticmethod
    def width():
        return 5
"""


def model_of(code, folder):
    (folder / "model.py").write_text(code)
    return find_model("model.py:Model", folder)


def test_the_digest_is_the_same_under_every_python(tmp_path):
    assert model_digest(model_of(CODE, tmp_path)) == "08ace260231f5ca1"


def test_the_digests_of_the_first_release_stay_valid(tmp_path):
    """Release 0.1.0 gave the first under Python 3.11.7, and the second under 3.13.0."""
    assert {"9e1508aaf168f245", "2207359e8e0c9428"} <= old_digests(model_of(CODE, tmp_path))


@pytest.mark.parametrize(
    ("old", "new"), [("pass", "return"), ("None", "0"), ("return 5", "return 5.0"), (":>", ":<")]
)
def test_a_change_of_code_shows(tmp_path, old, new):
    before = model_digest(model_of(CODE, tmp_path))
    assert model_digest(model_of(CODE.replace(old, new), tmp_path)) != before


def test_the_packages_own_classes_do_not_count():
    class Ours(SimplicialVoterModel):
        __module__ = "asvm_mesa.variants"

        def update(self):
            pass

    def subclass(base):
        class Model(base):
            def reconvert(self):
                pass

        return Model

    assert model_digest(Ours) is model_digest(CompiledVoterModel) is None
    assert model_digest(subclass(Ours)) == model_digest(subclass(SimplicialVoterModel)) is not None
