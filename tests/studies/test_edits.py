"""Small projects of many styles. In each, ``«old|new»`` marks an edit that changes the runs."""

import json
import re
import sys
import textwrap

import pytest

from asvm_mesa.studies.design.importing import import_users
from asvm_mesa.studies.fingerprint.comparing import refuse_changes, to_store
from asvm_mesa.studies.fingerprint.taking import take_fingerprint

IMPORTS = """
import argparse, dataclasses, enum, functools, math, os
import numpy as np
from scipy import interpolate, stats
from asvm_mesa import SimplicialVoterModel
"""
ENCLOSING = "def enclose(curve):\n    return lambda x: curve(x)\n"
SETTER = "k = 1\n@classmethod\ndef set_k(cls, value): cls.k = value / 2"


def project(before="", rule="pass", members="", after="", beside=()):
    body = textwrap.indent(f"{members}\ndef persuade(self, a, b):\n    {rule}", "    ")
    model = f"{IMPORTS}{before}\nclass Model(SimplicialVoterModel):\n{body}\n{after}"
    return {"model.py": model} | dict(beside)


EDITS = {
    "a setting becomes a list": project("S = {'w': «None|[1, 2]»}", "S['w']"),
    "a setting becomes NumPy's": project("S = {'w': «3|np.int64(4)»}", "S['w']"),
    "a setting stops being a function": project("S = argparse.Namespace(f=«abs|None»)", "S.f"),
    "a module is replaced": project(
        "import «mine|math» as lib", "lib.sqrt(1)", beside={"mine.py": "def sqrt(x): return 1"}
    ),
    "a builtin is no longer hidden": project("«def round(x): return 0|»", "round(1)"),
    "a curve as a default": project("P = np.poly1d([«1|2», 2])", members="def f(s, c=P): c(1)"),
    "a curve in a closure": project(
        ENCLOSING + "f = enclose(interpolate.CubicSpline([0, 1, 2], [0, «1|2», 0]))", "f(1)"
    ),
    "a law in a closure": project(ENCLOSING + "f = enclose(stats.«beta|gamma»(1, 2))", "f(1)"),
    "a curve given to the class": project(after="Model.curve = np.poly1d([«1|2», 2])"),
    "a curve under another name": project(
        "from mine import P as Q",
        "Q(1)",
        beside={"mine.py": "import numpy as np\nP = np.polynomial.Polynomial([«1|2», 2])"},
    ),
    "a curve through data": project(
        "P = interpolate.CubicSpline(*np.loadtxt('data.txt'))",
        "P(1)",
        beside={"data.txt": "0 1 2\n0 «1|2» 0"},
    ),
    "a module that a rule imports": project(
        rule="from mine import part; part.X",
        beside={"mine/__init__.py": "", "mine/part.py": "X = «1|2»"},
    ),
    "the order of fields": project(
        "@dataclasses.dataclass\nclass C: «a: int; b: int|b: int; a: int»", "C(1, 2).a"
    ),
    "the order of members": project("class E(enum.Enum): «A = 1; B = 2|B = 2; A = 1»", "[*E][0]"),
    "a setter is called": project(members=SETTER, after="Model.set_k(«1|2»)"),
    "a counter starts elsewhere": project(rule="Model.k += 1", after="Model.k = «1|2»"),
    "a table is scaled": project("W = np.ones(3)\nW *= «1|2»", "W[0] += 1"),
    "a table is named like a model's": project(
        "W = [«1|2»]", members="def f(self, w=W): self.w = list(w); self.w[0] += 1"
    ),
    "a private constant": project("__rate = «1|2»\ndef f(): return __rate", "f()"),
    "a file in the project": project(
        "DATA = os.path.join(os.path.dirname(__file__), '«a|b».csv')", "DATA"
    ),
    "two lambdas on a line": project("R = [lambda x: x + «1|5», lambda x: x + 2]", "R[0](1)"),
    "a library's law": project("from scipy.stats import «norm|expon» as law", "law.cdf(1)"),
    "a vectorised function": project("@np.vectorize\ndef f(x): return x * «1|2»", "f(1)"),
    "a registered rule": project(
        "R = []\ndef rule(f): R.append(f)\n@rule\ndef a(): return «1|2»", "R[0]()"
    ),
}


def fingerprints(files, side, folder, monkeypatch):
    for name, text in files.items():
        (file := folder / name).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(re.sub(r"«(.*?)\|(.*?)»", lambda edit: edit[side], text))
    monkeypatch.chdir(folder)
    return {"Model": take_fingerprint(import_users("model.py", folder).Model, "Model")}


@pytest.mark.parametrize("name", EDITS)
def test_a_project_may_move_but_not_change(name, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    try:
        first = fingerprints(EDITS[name], 1, tmp_path / "here", monkeypatch)
        stored = json.loads(json.dumps(to_store(first, {})))
        refuse_changes(stored, fingerprints(EDITS[name], 1, tmp_path / "there", monkeypatch))
        with pytest.raises(ValueError, match="the code of Model has changed"):
            refuse_changes(stored, fingerprints(EDITS[name], 2, tmp_path / "there", monkeypatch))
    finally:
        for module in ("mine", "mine.part"):
            sys.modules.pop(module, None)


def test_the_insides_of_a_library_are_not_taken_for_the_users(tmp_path, monkeypatch):
    """They differ between its versions, and so between one Python and the next."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    files = project("from numpy.random import rand", "rand()")
    entries = fingerprints(files, 1, tmp_path, monkeypatch)["Model"].entries
    assert set(entries) == {"Model", "Model.persuade", "rand"}
