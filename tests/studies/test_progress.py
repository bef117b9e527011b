import io
import secrets
import sys

import pytest

from asvm_mesa.studies.running import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_log_gets_a_line_now_and_then(monkeypatch, capsys):
    seconds = 0
    monkeypatch.setattr(progress, "monotonic", lambda: seconds)
    with progress.progress_bar("Study", 4000, 400) as bar:
        while (seconds := seconds + 1) <= 3600:
            bar.update(1)
    lines = capsys.readouterr().err.split("\n")
    assert lines[:2] == [
        "Study: 400 of 4,000 runs",
        "Study: 410 of 4,000 runs after 00:10, about 59:50 to go",
    ]
    assert lines[-2:] == ["Study: 4,000 of 4,000 runs after 1:00:01", ""]
    assert len(lines) == 13


@pytest.mark.parametrize(("stream", "has_bar"), [(Terminal, True), (io.StringIO, False)])
@pytest.mark.parametrize("label", ["Thresholds", None])
def test_only_a_terminal_gets_the_bar(monkeypatch, stream, has_bar, label):
    monkeypatch.setattr(sys, "stderr", stream())
    with progress.progress_bar(label) as bar:
        bar.update(7)
        bar.set_postfix_str("1 of 1 done")
    said = sys.stderr.getvalue()
    assert ("\r" in said, "7 runs" in said and "1 of 1 done" in said) == (
        bool(label) and has_bar,
        bool(label),
    )


NEVER_COMPILED = """
from asvm_mesa import SimplicialVoterModel

class Model(SimplicialVoterModel):
    def __init__(self, doubt=0, **arguments):
        self.doubt = doubt
        super().__init__(**arguments)

    def persuade(self, a, b):
        if self.updates != {mark} and not self.chance(self.doubt):
            super().persuade(a, b)
"""


@pytest.mark.slow
def test_a_log_tells_of_compiling_once_though_the_workers_compile_too(start, tmp_path):
    """The whole number is compiled beforehand, and the fraction on the workers."""
    (tmp_path / "model.py").write_text(NEVER_COMPILED.format(mark=-secrets.randbits(50)))
    (file := tmp_path / "study.toml").write_text(
        'model = "model.py:Model"\nruns = 8\nmax_sweeps = 1\n[parameters]\nn = 40\ndoubt = [0, 0.5]'
    )
    process = start("-m", "asvm_mesa", "sweep", file, "--out", tmp_path / "out", "--workers", 2)
    log = process.communicate(timeout=900)[1]
    assert process.returncode == 0, log
    assert log.count("Compiling the model") == 1
    assert "Study: 16 of 16 runs" in log and "%|" not in log
