"""An edit of anything that the rules use is refused by name, and nothing else is."""

import json
import linecache
import sys
from types import ModuleType

import pytest

from asvm_mesa import find_threshold, load_results, sweep
from asvm_mesa.studies.design.study import load_study
from asvm_mesa.studies.digest import digest
from asvm_mesa.studies.fingerprint.comparing import refuse_changes, to_store

pytestmark = pytest.mark.filterwarnings("ignore:.*(settled|first sweep|p_c|no simplex)")

HELPERS = """
import functools

import networkx as nx

LIMIT = 11
UNUSED = 12
DEGREE = 4
TABLE = {0: 0.013}

def inner(x):
    return x * 0.014

def outer(x):
    return inner(x)

@functools.cache
def cached(k):
    return 0.015 if k < 1 else cached(k - 1)

def remember(k):
    if k not in TABLE:
        TABLE[k] = k / 2
    return TABLE[k]

def never_called():
    return 16

def chance_of_a_shortcut():
    return 1e-9

def ring(seed):
    return nx.watts_strogatz_graph(20, DEGREE, chance_of_a_shortcut(), seed)
"""

MODEL = '''
import dataclasses, enum, functools, itertools, logging, math, typing
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pandas as pd

import beside
from asvm_mesa import SimplicialVoterModel, Voter
from beside import cached, outer, remember

RATE = 0.021
RATES = [0.022, {"a": (0.023,)}]
NAMES = {"ann", "bob", "cy"}
WEIGHTS = np.array([0.024, 1])
FRAME = pd.DataFrame({"w": [0.025]})
SHARE = Fraction(1, 26)
SETTINGS = {"strength": 0.027, "runs": 28}
FLAGS = SimpleNamespace(strength=0.029, workers=30)
DEFAULT = 0.031
SQUASH = math.tanh
RULES = {"soft": lambda x: x + 0.032}
CURVE = np.poly1d([0.033, 1])
START = 34
BUDGET = [START]
CALLS = 0
ALIASED = {}
NUMBERS = itertools.count()
log = logging.getLogger(__name__)

class Mood(enum.Enum):
    CALM = 0.035

@dataclasses.dataclass(frozen=True, slots=True)
class Config:
    gain: float = 0.036
    loss: float = 1.0

    def net(self):
        return self.gain - self.loss * 37

class Pair(typing.NamedTuple):
    low: float
    high: float = 0.038

class Memo:
    def __init__(self, scale):
        self.scale, self.table, self.hits = scale, {}, 0

    def get(self, k):
        self.hits += 1
        return self.table.setdefault(k, k * self.scale)

CONFIG, PAIR, MEMO = Config(loss=0.039), Pair(0.04), Memo(0.041)

def scaled(factor):
    return lambda x: factor * x

halved = scaled(0.042)
bound = functools.partial(max, 0.043)

def damped(strength):
    def decorate(method):
        @functools.wraps(method)
        def wrapper(self, *arguments):
            return method(self, *arguments) * strength
        return wrapper
    return decorate

class Base(Voter):
    stubbornness = 0.044

    def adopt(self, opinion):
        if not self.model.chance(self.stubbornness):
            super().adopt(opinion)

class Stubborn(Base):
    pass

class Mixin:
    offset = 0.045

class Model(Mixin, SimplicialVoterModel):
    """A model that uses everything."""

    patience = 0.046
    voter_class = Stubborn
    built = 0
    seen = {}

    def __init__(self, **arguments):
        type(self).built += 1
        super().__init__(**arguments)

    @classmethod
    def configure(cls, patience):
        cls.patience = patience

    def create_voter(self, node, opinion):
        return self.voter_class(self, opinion)

    @functools.cached_property
    def scale(self):
        return 0.047

    @staticmethod
    def floor(x: float, least=DEFAULT, memo={}) -> float:
        memo[x] = x + 1
        return max(x, least)

    @damped(0.048)
    def pull(self):
        from lazy import LATE
        return LATE + sum(RATE for _ in range(2))

    def persuade(self, a, b):
        """Nothing here decides anything."""
        global CALLS
        CALLS += 1
        BUDGET[0] -= 1
        alias = ALIASED
        alias[next(NUMBERS)] = self.seen[self.updates] = 0
        log.debug("%s", (RATES, NAMES, WEIGHTS, FRAME, SHARE, CURVE, PAIR, Mood.CALM))
        self.floor(SETTINGS["strength"] + FLAGS.strength + self.scale + self.pull())
        SQUASH(RULES["soft"](halved(bound(CONFIG.net() + MEMO.get(self.updates)))))
        outer(beside.LIMIT) + cached(3) + remember(self.updates)
        super().persuade(a, b)
'''

EDITS = [
    ("LIMIT = 11", "LIMIT = 12", "LIMIT was 11 and is 12"),
    ("0.013", "0.9", "TABLE differs"),
    ("0.014", "0.9", "inner differs"),
    ("0.015", "0.9", r"cached\(\) differs"),
    ("0.021", "0.9", "RATE was 0.021 and is 0.9"),
    ("0.022", "0.9", "RATES differs"),
    ("0.023", "0.9", "RATES differs"),
    ('"cy"', '"dee"', "NAMES differs"),
    ("0.024", "0.9", "WEIGHTS differs"),
    ("0.025", "0.9", "FRAME differs"),
    ("1, 26", "1, 2", "SHARE was"),
    ("0.027", "0.9", r"SETTINGS\['strength'\] was 0.027"),
    ("0.029", "0.9", "FLAGS.strength was 0.029"),
    ("0.031", "0.9", r"the default of least in Model.floor\(\) was 0.031"),
    ("math.tanh", "math.sin", "SQUASH differs"),
    ("0.032", "0.9", "<lambda> in RULES differs"),
    ("0.033", "0.9", "CURVE differs"),
    ("START = 34", "START = 3", "START was 34"),
    ("0.035", "0.9", "Mood.CALM was 0.035"),
    ("0.036", "0.9", "Config.gain"),
    ("* 37", "* 3", "Config.net differs"),
    ("0.038", "0.9", "PAIR differs"),
    ("0.039", "0.9", "CONFIG differs"),
    ("0.041", "0.9", "MEMO differs"),
    ("0.042", "0.9", "factor in halved was 0.042"),
    ("0.043", "0.9", "bound differs"),
    ("0.044", "0.9", "Base.stubbornness was 0.044"),
    ("0.045", "0.9", "Mixin.offset was 0.045"),
    ("0.046", "0.9", "Model.patience was 0.046"),
    ("0.047", "0.9", r"Model.scale\(\) differs"),
    ("0.048", "0.9", "strength in Model.pull was 0.048"),
    ("range(2)", "range(3)", "Model.pull differs"),
    ("= Stubborn", "= Base", "Model.voter_class differs"),
    ("Stubborn(Base)", "Stubborn(Voter)", "Stubborn differs"),
    ("    built = 0", "    built = 0\n    def reconvert(self): pass", "Model.reconvert is new"),
    ("START = 34", "START = 34\ndef sum(x): return 0", "sum is new"),
]

HARMLESS = [
    ("RATE = 0.021", "# How fast.\n\n\nRATE = (\n    0.0210\n)"),
    ("uses everything", "is documented better"),
    ("Nothing here decides anything.", "Another docstring."),
    ("x: float", "x: int"),
    ("UNUSED = 12", "UNUSED = 13"),
    ("return 16", "return 17"),
    ('"runs": 28', '"runs": 280'),
    ("workers=30", "workers=2"),
    (
        "    patience = 0.046\n    voter_class = Stubborn",
        "    voter_class = Stubborn\n    patience = 0.046",
    ),
]


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write the project, with some text replaced, and return its study."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def write(*edits):
        files = {"model.py": MODEL, "beside.py": HELPERS, "lazy.py": "LATE = 0.049"}
        for old, new in edits:
            (name,) = (name for name, text in files.items() if old in text)
            files[name] = files[name].replace(old, new)
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        study = {"model": "model.py:Model", "agents": True, "max_sweeps": 1}
        return study | {"parameters": {"n": 20}}

    yield write
    for name in ("beside", "lazy"):
        sys.modules.pop(name, None)


def run(study, **options):
    return sweep(study, "out", **{"workers": 1, "progress": False} | options)


def stored(study):
    return json.loads(json.dumps(to_store(load_study(study).fingerprints, {})))


@pytest.mark.parametrize(("old", "new", "named"), [*EDITS, ("0.049", "0.9", "LATE was 0.049")])
def test_an_edit_is_refused_by_name(write, old, new, named):
    before = stored(write())
    with pytest.raises(ValueError, match=f"the code of Model has changed .*{named}"):
        refuse_changes(before, load_study(write((old, new))).fingerprints)


def test_a_folder_goes_on_after_harmless_edits_and_refuses_another(write):
    run(write())
    run(write(*HARMLESS) | {"runs": 2})
    with pytest.raises(ValueError, match=r"different study.*\(LIMIT was 11 and is 10\)"):
        run(write(("LIMIT = 11", "LIMIT = 10")) | {"runs": 3})
    assert len(load_results("out")) == 2


def test_an_entry_of_null_is_never_compared(write, tmp_path):
    run(write())
    manifest = json.loads((file := tmp_path / "out/manifest.json").read_text())
    manifest["code"]["Model"]["RATE"] = None
    file.write_text(json.dumps(manifest))
    for runs, rate in enumerate(("0.5", "0.6"), start=2):
        assert run(write(("0.021", rate)) | {"runs": runs})["runs"].item() == runs


def test_a_threshold_folder_is_guarded_too(write):
    search = {"precision": 0.1, "max_runs": 100, "workers": 1, "progress": False}
    idle = {"max_sweeps": 0}
    find_threshold(write() | idle, "out", **search)
    with pytest.raises(ValueError, match=r"Base\.stubbornness was 0\.044"):
        find_threshold(write(("0.044", "0.9")) | idle, "out", **search)


def notebook(*cells):
    """Run cells as IPython does, or without their source if a cell is bytes."""
    scope = vars(ModuleType("__main__")) | {"_ih": []}
    for cell in cells:
        file = f"<cell {hash(cell)}>"
        if isinstance(cell, str):
            linecache.cache[file] = len(cell), None, cell.splitlines(keepends=True), file
            scope["_ih"].append(cell)
        exec(compile(cell, file, "exec"), scope)
    return scope


def test_caches_that_runs_fill_are_no_change_but_a_setting_is(write, tmp_path):
    study = write()
    sys.path.append(str(tmp_path))
    scope = notebook(MODEL)
    study["model"] = scope["Model"]
    for runs in (1, 2):
        run(study | {"runs": runs})
        scope["Model"](n=30).run(50)
    assert scope["CALLS"] and scope["ALIASED"] and scope["MEMO"].hits and scope["Model"].seen
    run(study | {"runs": 3, "model": notebook(MODEL)["Model"]})  # after a restart
    scope["Model"].configure(0.5)
    with pytest.raises(ValueError, match=r"\(Model.patience was 0.046 and is 0.5\)"):
        run(study | {"runs": 4})


SMALL = """
from asvm_mesa import SimplicialVoterModel

class Model(SimplicialVoterModel):
    def persuade(self, a, b):
        if self.chance(rate()):
            super().persuade(a, b)
"""


@pytest.mark.parametrize("kind", [str, str.encode], ids=["with source", "without"])
def test_a_helper_in_another_cell_counts(kind):
    def study(helper):
        return {"model": notebook(kind(helper), kind(SMALL))["Model"], "parameters": {"n": 20}}

    before = stored(study("def rate():\n    return 0.5"))
    refuse_changes(
        before, load_study(study("# Why.\ndef rate():\n\n    return (\n0.5)")).fingerprints
    )
    with pytest.raises(ValueError, match="rate differs"):
        refuse_changes(before, load_study(study("def rate():\n    return 0.6")).fingerprints)


@pytest.mark.parametrize(
    ("holder", "count", "read", "edit"),
    [
        ("dict(rate=0.5)", "A['n'] = A.get('n', 0) + 1", "A.get('rate')", "A['rate'] = 0.6"),
        ("dict(rate=0.5)", "A.setdefault('n', []).append(1)", "A['rate']", "A['rate'] = 0.6"),
        ("SimpleNamespace(rate=0.5, n=0)", "A.n += 1", "A.rate", "A.rate = 0.6"),
        ("SimpleNamespace(rate=0.5, n=[])", "A.n.append(1)", "A.rate", "A.rate = 0.6"),
        ("dict(rate=0.5)", "A['rate'] *= 0.9", "A['rate']", "A = dict(rate=0.6)"),
        ("dict(rate=0.5)", "B = dict(A); B['rate'] *= 0.9", "B['rate']", "A['rate'] = 0.6"),
        ("{0: 0.5}", "A[len(A)] = 1", "A[0]", "A = {0: 0.6}"),
        ("Path('a/w.csv')", "pass", "A", "A = Path('b/w.csv')"),
        ("Path('/a/w.csv')", "pass", "A", "A = Path('/b/w.csv')"),
        ("csr_array([[0, 1]])", "pass", "A", "A[0, 1] = 2"),
    ],
)
def test_what_a_rule_writes_hides_no_setting_beside_it(holder, count, read, edit):
    imports = "from pathlib import Path\nfrom scipy.sparse import csr_array\nfrom types import *"
    cells = imports, f"A = {holder}", f"def rate():\n    {count}\n    return {read}", SMALL

    def study(*more):
        return {"model": notebook(*cells, *more)["Model"], "parameters": {"n": 20}}

    before = stored(study())
    refuse_changes(before, load_study(study("rate(), rate()")).fingerprints)
    with pytest.raises(ValueError, match=r"has changed \(A"):
        refuse_changes(before, load_study(study(edit)).fingerprints)


def test_a_table_that_rules_change_is_known_by_all_the_cells_that_filled_it():
    rest = "A[1] = 0.2", "def rate():\n    A[len(A)] = 1\n    return A[0]", SMALL

    def taken(*cells):
        study = {"model": notebook(*cells, *rest)["Model"], "parameters": {"n": 20}}
        return load_study(study).fingerprints

    before = to_store(taken("A = {0: 0.5}"), {})
    refuse_changes(before, taken("A = {0: 0.6}", "A = {0: 0.5}", "A[1] = 0.2"))
    with pytest.raises(ValueError, match=r"has changed \(A differs"):
        refuse_changes(before, taken("A = {0: 0.6}"))


def test_the_code_that_runs_counts_and_not_a_later_edit_of_its_file(write, tmp_path):
    study = write()
    model = load_study(study).model
    before = stored(study)
    edited = write(("0.047", "0.9"))
    refuse_changes(before, load_study(study | {"model": model}).fingerprints)
    with pytest.raises(ValueError, match="scale"):
        refuse_changes(stored(study | {"model": model}), load_study(edited).fingerprints)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("1e-9", "2e-9", "chance_of_a_shortcut differs"),
        ("DEGREE = 4", "DEGREE = 6", "DEGREE was 4"),
    ],
)
@pytest.mark.parametrize("as_generator", [False, True])
def test_a_network_function_is_guarded(write, old, new, named, as_generator):
    def study(text):
        ring = notebook(text)["ring"]
        initial = {"generator": ring} if as_generator else ring
        return {"max_sweeps": 0, "agents": True, "parameters": {"initial": initial}}

    before = stored(study(HELPERS))
    with pytest.raises(ValueError, match=f"the code of ring has changed .*{named}"):
        refuse_changes(before, load_study(study(HELPERS.replace(old, new))).fingerprints)


def test_two_projects_may_have_helpers_of_one_name(write, tmp_path):
    study, other = write(), tmp_path / "other"
    before = stored(study)
    other.mkdir()
    (other / "model.py").write_text(MODEL)
    (other / "beside.py").write_text(HELPERS.replace("LIMIT = 11", "LIMIT = 1"))
    with pytest.raises(ValueError, match="LIMIT was 11 and is 1"):
        refuse_changes(before, load_study(study | {"model": "other/model.py:Model"}).fingerprints)


def test_a_fingerprint_is_the_same_under_every_python(write):
    """Never change the digest: stored folders hold its parts."""
    entries = stored(write())["Model"]
    portable = {label: next(iter(entry.items())) for label, entry in entries.items()}
    assert digest(json.dumps(portable, sort_keys=True)) == "f0d358832c549972"
